//! The inbox's owner wins, whichever ways in a stranger has put on the account.

use crate::harness::*;

const CODES: &str = "sign_in.mailed_code = true\n";

/// A stranger has registered Ana's email, and added a passkey and a provider.
fn squatted(settings: &str) -> (Mailbox, Shop, Member, Authenticator) {
    let facebook = Provider::start("facebook");
    let (mailbox, shop) = Mailbox::with_shop(&format!("{CODES}{}{settings}", facebook.settings()));
    let (stranger, mut browser) = (shop.register(ANA), Browser::signed_in(&shop, ANA));
    let page =
        browser.submit("/account/identities/add", &[("id", "facebook"), ("password", PASSWORD)]);
    let url = between(&page.body, "0;url=", "\"").replace("&amp;", "&");
    browser.visit(&facebook.callback(&facebook.approve(&url, &json!({"id": "666"})))).1.is(200);
    assert_eq!(shop.count("identities"), 1);
    let key = Authenticator::of(&shop, &stranger);
    (mailbox, shop, stranger, key)
}

#[track_caller]
fn assert_shut_out(shop: &Shop, stranger: &Member, key: &mut Authenticator) {
    shop.assert_signed_out(stranger);
    shop.login(ANA, PASSWORD).send().fails(401, "invalid_credentials");
    key.login(shop).fails(401, "invalid_credentials");
    assert_eq!(shop.count("identities"), 0);
}

#[test]
fn a_reset_or_a_code_takes_every_way_from_whoever_registered_first() {
    let (mailbox, shop, stranger, mut key) = squatted("");
    shop.forgot(ANA).is(202);
    shop.reset(mailbox.link_for(&shop, ANA).token()).is(204);
    assert_shut_out(&shop, &stranger, &mut key);

    let (mailbox, shop, stranger, mut key) = squatted("");
    assert_eq!(mailbox.sign_in(&shop, ANA).id, stranger.id);
    assert_shut_out(&shop, &stranger, &mut key);
    assert_contains(&mailbox.subjects(&shop, ANA), "Your account is now only yours");
}

#[test]
fn an_account_that_a_link_alone_confirmed_loses_nothing_unless_the_app_says_so() {
    let (mailbox, shop, stranger, mut key) = squatted("");
    shop.verify(mailbox.link_for(&shop, ANA).token()).is(204);
    let body = mailbox.ticket_and_code(&shop, ANA);
    shop.post("/auth/login/code", body.clone()).send().fails(401, "password_required");
    shop.me(&stranger).is(200);
    shop.post("/auth/login/code", merged(body, &json!({"removeOtherWaysIn": true}))).send().is(200);
    assert_shut_out(&shop, &stranger, &mut key);
}

#[test]
fn an_honest_customer_on_another_device_loses_nothing_to_a_code() {
    let (mailbox, shop, ana, mut key) = squatted("");
    let mut phone = Browser::new(&shop);
    let page = phone.visit(&format!("/account/code{TO_CART}")).1;
    let page = phone.press(&page, "/account/code/send", &[("email", ANA)]).1;
    let page =
        phone.press(&page, "/account/code", &[("mailedCode", &mailbox.code_for(&shop, ANA))]).1;
    assert_contains(&page.body, "Is this your account?");
    let page = phone.press(&page, "/account/code", &[("password", WRONG_PASSWORD)]).1;
    assert_eq!((page.status, phone.user()), (401, Value::Null));
    assert_eq!(phone.press(&page, "/account/code", &[("password", PASSWORD)]).0, CART);
    assert_eq!(shop.me(&ana).is(200)["emailVerified"], true);
    key.login(&shop).is(200);
    shop.sign_in(ANA);
}

#[test]
fn a_strangers_second_factor_gives_the_owner_a_new_account() {
    for required in ["totp.required_for = ['CUSTOMER']", ""] {
        let (mailbox, shop, stranger, mut key) = squatted(required);
        if required.is_empty() {
            shop.enroll(&stranger);
        }
        let body = mailbox.ticket_and_code(&shop, ANA);
        shop.post("/auth/login/code", body.clone()).send().is(401);
        let ana = Member::from(
            shop.post("/auth/login/code", merged(body, &json!({"newAccount": true})))
                .send()
                .is(200),
        );
        assert_ne!(ana.id, stranger.id);
        assert!(text(&key.login(&shop).is(200)["user"]["email"]).ends_with("@released.invalid"));
        let again = merged(mailbox.ticket_and_code(&shop, ANA), &json!({"newAccount": true}));
        shop.post("/auth/login/code", again).send().fails(409, "email_settled");
    }
}

#[test]
fn a_reset_never_leaves_a_strangers_needed_passkey_in_the_owners_account() {
    let required = "totp.required_for = ['CUSTOMER']\n";
    let (mailbox, shop, stranger, _) = squatted(required);
    shop.forgot(ANA).is(202);
    let link = mailbox.link_for(&shop, ANA);
    shop.reset(link.token()).fails(401, "passkey_required");
    let mut browser = Browser::new(&shop);
    let page = browser.visit(&format!("/account/reset?token={}", link.token())).1;
    browser.press(&page, "/account/reset", &[("newPassword", NEW_PASSWORD)]).1.is(200);
    assert_ne!(shop.login(ANA, NEW_PASSWORD).send().is(200)["user"]["id"], stranger.id);

    let (mailbox, shop, _, mut key) = squatted(required);
    let shop =
        shop.restart_with(&format!("{}{required}registration.open = false", mailbox.settings()));
    shop.forgot(ANA).is(202);
    shop.reset(mailbox.link_for(&shop, ANA).token()).fails(401, "passkey_required");
    assert_eq!(key.login(&shop).is(200)["user"]["emailVerified"], false);
}

#[test]
fn undoing_a_change_of_email_takes_the_thiefs_passkey_too() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let thief = shop.staff(ANA, "CUSTOMER");
    let mut key = Authenticator::of(&shop, &thief);
    shop.by(&thief, "POST", "/auth/email/change", json!({"newEmail": BEA, "password": PASSWORD}))
        .is(202);
    shop.verify_as(&thief, mailbox.link_for(&shop, BEA).token()).is(204);
    shop.post("/auth/email/undo", json!({"token": mailbox.link_for(&shop, ANA).token()}))
        .send()
        .is(204);
    assert_shut_out(&shop, &thief, &mut key);
}

#[test]
fn the_reader_of_a_mistyped_new_email_gets_no_account_by_a_code() {
    let (mailbox, shop) = Mailbox::with_shop(CODES);
    let ana = mailbox.sign_in(&shop, ANA);
    shop.by(&ana, "POST", "/auth/email/change", json!({"newEmail": BEA})).is(202);
    shop.verify(mailbox.link_for(&shop, BEA).token()).is(204);
    let body = merged(mailbox.ticket_and_code(&shop, BEA), &json!({"removeOtherWaysIn": true}));
    shop.post("/auth/login/code", body.clone()).send().fails(401, "password_required");
    assert_eq!(shop.by(&ana, "POST", "/auth/login/code", body).is(200)["user"]["id"], ana.id);
}

#[test]
fn a_reset_lists_the_other_ways_and_removes_them_only_if_asked() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let mut key = Authenticator::of(&shop, &shop.staff(ANA, "CUSTOMER"));
    for (new, ticked, status) in
        [(NEW_PASSWORD, None, 200), (PASSWORD, Some(("others", "remove")), 401)]
    {
        shop.forgot(ANA).is(202);
        let mut browser = Browser::new(&shop);
        let page = browser
            .visit(&format!("/account/reset?token={}", mailbox.link_for(&shop, ANA).token()))
            .1;
        assert_contains(&page.body, "These also open the account:");
        let fields: Vec<_> = [("newPassword", new)].into_iter().chain(ticked).collect();
        browser.press(&page, "/account/reset", &fields).1.is(200);
        assert_eq!(key.login(&shop).status, status);
        assert_eq!(
            mailbox.last(&shop).body.contains("These still open it: passkeys (1)"),
            ticked.is_none()
        );
    }
}

#[test]
fn a_second_link_alone_does_not_lift_the_bar_on_an_account_that_has_only_codes() {
    let (mailbox, shop) = Mailbox::with_shop("sign_in.mailed_code = true");
    let holder = mailbox.sign_in(&shop, BEA);
    shop.by(&holder, "POST", "/auth/email/change", json!({"newEmail": ANA})).is(202);
    shop.verify(mailbox.link_for(&shop, ANA).token()).is(204);
    let path = format!("/admin/users/{}", holder.id);
    shop.by(&shop.admin(), "PATCH", &path, json!({"emailVerified": false})).is(200);
    shop.post("/auth/email/resend", json!({"email": ANA})).send().is(202);
    shop.verify(mailbox.link_for(&shop, ANA).token()).is(204);
    shop.post("/auth/login/code", mailbox.ticket_and_code(&shop, ANA)).send().is(401);
}
