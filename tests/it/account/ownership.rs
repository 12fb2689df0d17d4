//! The inbox's owner wins over whoever registered their email first, and honest people lose nothing.

use crate::harness::*;

const VERIFIED_ONLY: &str = "registration.require_verified_email = true";

fn start_over(shop: &Shop, token: &str) -> Reply {
    let body = json!({"token": token, "newPassword": NEW_PASSWORD, "newAccount": true});
    shop.post("/auth/password/reset", body).send()
}

fn reset_link(mailbox: &Mailbox, shop: &Shop) -> Mail {
    shop.forgot(ANA).is(202);
    mailbox.link_for(shop, ANA)
}

#[test]
fn a_stranger_who_spent_the_mail_allowance_and_registered_first_does_not_keep_the_account() {
    for (settings, status) in [(VERIFIED_ONLY, 202), ("", 409)] {
        let (mailbox, shop) = Mailbox::with_shop(settings);
        assert_eq!([(); 6].map(|()| shop.forgot(ANA).status), [202, 202, 202, 202, 202, 429]);
        assert!(shop.registration(ANA, PASSWORD).send().status < 300);
        let strangers = mailbox.last(&shop);
        shop.registration(ANA, NEW_PASSWORD).send().is(status);
        let owners = mailbox.last(&shop);

        shop.verify(strangers.token()).fails(401, "password_required");
        shop.post("/auth/email/resend", json!({"email": ANA})).send().is(202);
        let resent = json!({"token": mailbox.last(&shop).token(), "password": NEW_PASSWORD});
        shop.post("/auth/email/verify", resent).send().fails(401, "invalid_credentials");
        assert_eq!(shop.users("emailVerified"), ["false"]);

        shop.reset(owners.token()).is(204);
        shop.login(ANA, PASSWORD).send().fails(401, "invalid_credentials");
        shop.login(ANA, NEW_PASSWORD).send().is(200);
        assert_eq!(shop.count("sessions"), 1);
    }
}

#[test]
fn a_stranger_cannot_leave_the_inbox_without_a_link_that_works() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let stranger = shop.register(ANA);
    (0..5).for_each(|_| drop(shop.forgot(ANA).is(202)));
    shop.by(&stranger, "DELETE", "/auth/me", json!({"password": PASSWORD})).is(204);
    let stranger = shop.register(ANA);
    let link = reset_link(&mailbox, &shop);
    shop.forgot(ANA).is(429);
    shop.change_password(&stranger, PASSWORD, PASSWORD).is(204);
    shop.reset(link.token()).is(204);

    // Nor once the account is settled: the wait ends with the last link.
    assert_eq!(shop.forgot(ANA).header("Retry-After"), Some("1800"));
}

#[test]
fn a_strangers_authenticator_keeps_its_account_and_loses_the_email() {
    for confirms_blindly in [false, true] {
        let (mailbox, shop) = Mailbox::with_shop("");
        let stranger = shop.register(ANA);
        if confirms_blindly {
            shop.verify(mailbox.last(&shop).token()).is(204);
        }
        shop.enroll(&stranger);
        shop.reset(reset_link(&mailbox, &shop).token()).is(204);
        assert_contains(&mailbox.last(&shop).body, "choose to start a new account");
        let mut browser = Browser::new(&shop);
        let code_page =
            browser.submit("/account/login", &[("email", ANA), ("password", NEW_PASSWORD)]);
        assert_contains(&code_page.body, "I never set up an authenticator app");

        let link = reset_link(&mailbox, &shop);
        assert_contains(
            &browser.open(&format!("/account/reset?token={}", link.token())).body,
            "value=\"new\"",
        );
        browser
            .submit(
                "/account/reset",
                &[("token", link.token()), ("newPassword", NEW_PASSWORD), ("account", "new")],
            )
            .is(303);
        let owner = Member::from(shop.login(ANA, NEW_PASSWORD).send().is(200));
        assert_ne!(owner.id, stranger.id);
        shop.assert_signed_out(&stranger);
        assert_eq!(shop.users("totpEnabled emailVerified"), ["true|false", "false|true"]);
        assert_eq!(shop.entries("email_released")[0]["userId"], stranger.id);

        shop.run(&format!("user totp {} --disable", stranger.id)).ok();
        shop.pass(MINUTE);
        assert!(
            mailbox.collect(&shop).iter().all(|mail| mail.to == ANA),
            "a placeholder gets no mail"
        );
    }
}

#[test]
fn mail_alone_cannot_take_the_email_of_a_settled_account_or_of_staff() {
    let ways: [fn(&Mailbox, &Shop); 5] = [
        |_, shop| drop(shop.add_user(ANA, "CUSTOMER")),
        |_, shop| drop(shop.import(format!("email,emailVerified\n{ANA},true"), "").ok()),
        |mailbox, shop| {
            let ana = shop.register(ANA);
            shop.verify_as(&ana, mailbox.last(shop).token()).is(204);
        },
        |mailbox, shop| {
            let secret = shop.enroll(&shop.register(ANA)).secret;
            shop.reset(reset_link(mailbox, shop).token()).is(204);
            let login =
                json!({"email": ANA, "password": NEW_PASSWORD, "totpCode": shop.code(&secret, 0)});
            shop.post("/auth/login", login).send().is(200);
        },
        |_, shop| {
            shop.enroll(&shop.register(ANA));
            shop.run(&format!("user role {ANA} seller")).ok();
        },
    ];
    for settle in ways {
        let (mailbox, shop) = Mailbox::with_shop("");
        settle(&mailbox, &shop);
        let link = reset_link(&mailbox, &shop);
        assert!(
            !shop
                .get(&format!("/account/reset?token={}", link.token()))
                .send()
                .body
                .contains("radio")
        );
        start_over(&shop, link.token()).fails(409, "email_settled");
        shop.reset(link.token()).is(204);
    }
}

#[test]
fn a_customer_who_confirms_on_another_device_loses_nothing() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let ana = shop.register(ANA);
    let link = mailbox.last(&shop);
    let secret = shop.enroll(&ana).secret;
    shop.registration(ANA, WRONG_PASSWORD).send().is(409);

    let mut phone = Browser::new(&shop);
    assert_contains(
        &phone.open(&format!("/account/verify?token={}", link.token())).body,
        "type=\"password\"",
    );
    let mut confirm = |password| {
        phone.submit("/account/verify", &[("token", link.token()), ("password", password)])
    };
    confirm(WRONG_PASSWORD).is(401);
    confirm(PASSWORD).is(200);
    assert_eq!(shop.me(&ana).is(200)["emailVerified"], true);
    shop.login_with(ANA, "totpCode", &shop.code(&secret, 0)).send().is(200);
    start_over(&shop, reset_link(&mailbox, &shop).token()).is(409);
}

#[test]
fn the_browser_that_registered_confirms_in_one_click_even_after_registering_twice() {
    let (mailbox, shop) = Mailbox::with_shop(VERIFIED_ONLY);
    let (mut owner, mut stranger) = (Browser::new(&shop), Browser::new(&shop));
    owner.submit("/account/register", &[("email", ANA), ("password", PASSWORD)]).is(303);
    let link = mailbox.last(&shop);
    stranger.submit("/account/register", &[("email", ANA), ("password", WRONG_PASSWORD)]).is(303);
    assert_eq!(owner.cookies["jocoso_browser"].len(), stranger.cookies["jocoso_browser"].len());
    stranger.submit("/account/verify", &[("token", link.token())]).is(400);
    assert!(
        !owner
            .open(&format!("/account/verify?token={}", link.token()))
            .body
            .contains("type=\"password\"")
    );
    owner.submit("/account/verify", &[("token", link.token())]).is(303);

    mailbox.collect(&shop);
    assert_eq!(count_status(&at_once(3, |_| shop.registration(BEA, PASSWORD).send()), 202), 3);
    shop.verify(mailbox.collect(&shop)[0].token()).is(204);
    shop.sign_in(BEA);
}

#[test]
fn someone_imported_unconfirmed_keeps_their_account_and_their_authenticator() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let secret = "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP";
    shop.import(format!("id,email,totpEnabled,totpSecret\n41,{ANA},1,{secret}\n42,{BEA},0,\n"), "")
        .ok();
    shop.reset(reset_link(&mailbox, &shop).token()).is(204);
    shop.login(ANA, NEW_PASSWORD).send().fails(401, "totp_required");
    let login = json!({"email": ANA, "password": NEW_PASSWORD, "totpCode": shop.code(secret, 0)});
    assert_eq!(shop.post("/auth/login", login).send().is(200)["user"]["externalId"], "41");

    // With no password, there is none to ask for.
    shop.registration(BEA, PASSWORD).send().is(409);
    shop.post("/auth/email/resend", json!({"email": BEA})).send().is(202);
    shop.verify(mailbox.last(&shop).token()).is(204);
}

#[test]
fn promoting_an_unconfirmed_email_is_warned_of_and_scripts_go_on() {
    let shop = Shop::new();
    shop.register(ANA);
    shop.add_user(BEA, "CUSTOMER");
    let is_warned = |line: &str| {
        let ran = shop.run(&format!("user role {line}"));
        assert_contains(&ran.out, "is now");
        ran.err.contains("has never confirmed their email")
    };
    let lines = [
        "ana@example.com seller",
        "ana@example.com admin",
        "bea@example.com admin",
        "ana@example.com seller",
    ];
    assert_eq!(lines.map(is_warned), [true, true, false, false]);
}

#[test]
fn leaving_and_registering_again_neither_ends_a_contest_nor_floods_the_inbox() {
    let (mailbox, shop) = Mailbox::with_shop(
        "limits.registrations_per_hour = 99\nlimits.address_mails_per_hour = 999",
    );
    let leave = |stranger| {
        drop(shop.by(&stranger, "DELETE", "/auth/me", json!({"password": PASSWORD})).is(204))
    };
    for _ in 0..15 {
        let stranger = shop.register(ANA);
        drop(shop.forgot(ANA));
        leave(stranger);
    }
    let links = mailbox.collect(&shop).into_iter().filter(|mail| mail.body.contains("token="));
    assert_eq!(links.count(), 20);

    let stranger = shop.register(ANA);
    shop.registration(ANA, NEW_PASSWORD).send().is(409);
    leave(stranger);
    shop.registration(ANA, PASSWORD).send().fails(409, "email_taken");
    shop.login(ANA, PASSWORD).send().is(401);
    shop.reset(mailbox.link_for(&shop, ANA).token()).is(204);

    // Once it is settled, its owner may leave and come back like anyone.
    let owner = Member::from(shop.login(ANA, NEW_PASSWORD).send().is(200));
    shop.by(&owner, "DELETE", "/auth/me", json!({"password": NEW_PASSWORD})).is(204);
    shop.register(ANA);
}

#[test]
fn a_closed_shop_gains_no_account_by_a_reset() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.enroll(&shop.register(ANA));
    let shop = shop.restart_with(&format!("{}registration.open = false", mailbox.settings()));
    start_over(&shop, reset_link(&mailbox, &shop).token()).fails(403, "registration_closed");
}

#[test]
fn promoting_an_email_that_a_link_alone_confirmed_is_warned_of_too() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.register(ANA);
    shop.verify(mailbox.last(&shop).token()).is(204);
    assert_contains(
        &shop.run(&format!("user role {ANA} ADMIN")).err,
        "anyone could have registered it",
    );
}

#[test]
fn the_page_does_not_take_an_empty_password_for_the_link_alone() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.register(ANA);
    Browser::new(&shop)
        .submit("/account/verify", &[("token", mailbox.last(&shop).token()), ("password", "")])
        .is(400);
    assert_eq!(shop.users("emailVerified"), ["false"]);
}

#[test]
fn a_password_from_the_shop_and_a_strangers_code_do_not_settle_the_owners_email() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let secret = shop.enroll(&shop.register(ANA)).secret;
    shop.forgot(ANA).is(202);
    shop.reset(mailbox.link_for(&shop, ANA).token()).is(204);
    shop.run_with_input(&format!("user passwd {ANA} --password-stdin"), PASSWORD).ok();
    shop.pass(2 * MINUTE);
    let stranger = shop.login_with(ANA, "totpCode", &shop.code(&secret, 0)).send().is(200);
    assert_eq!(stranger["user"]["emailVerified"], false);

    shop.forgot(ANA).is(202);
    let anew = json!({"token": mailbox.link_for(&shop, ANA).token(), "newPassword": NEW_PASSWORD, "newAccount": true});
    shop.post("/auth/password/reset", anew).send().is(204);
    shop.assert_signed_out(&stranger.into());
}
