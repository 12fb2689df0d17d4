//! An account with no password, and a shop with none.

use crate::harness::*;

const CODES: &str = "sign_in.mailed_code = true\n";

#[test]
fn an_account_with_no_password_confirms_by_a_fresh_sign_in_a_code_or_a_passkey() {
    let (mailbox, shop) = Mailbox::with_shop(CODES);
    let ana = mailbox.sign_in(&shop, ANA);
    let mut key = Authenticator::added_with(&shop, &ana, json!({}));
    let mut beas_key = Authenticator::of(&shop, &shop.register(BEA));
    let set_up = || shop.by(&ana, "POST", "/auth/2fa/setup", json!({}));
    for by_code in [true, false] {
        shop.pass(5 * MINUTE);
        set_up().fails(403, "confirmation_required");
        let beas =
            if by_code { mailbox.ticket_and_code(&shop, BEA) } else { beas_key.signed(&shop) };
        shop.by(&ana, "POST", "/auth/confirm", beas).fails(401, "invalid_credentials");
        let own = if by_code { mailbox.ticket_and_code(&shop, ANA) } else { key.signed(&shop) };
        shop.by(&ana, "POST", "/auth/confirm", own.clone()).is(204);
        set_up().is(200);
        shop.by(&ana, "POST", "/auth/confirm", own).fails(401, "invalid_token");
    }
}

#[test]
fn a_code_confirms_only_with_the_second_factor() {
    let (mailbox, shop) = Mailbox::with_shop(CODES);
    let ana = shop.staff(ANA, "CUSTOMER");
    let (secret, body) = (shop.enroll(&ana).secret, mailbox.ticket_and_code(&shop, ANA));
    shop.by(&ana, "POST", "/auth/confirm", body.clone()).fails(401, "totp_required");
    shop.by(
        &ana,
        "POST",
        "/auth/confirm",
        merged(body, &json!({"totpCode": shop.code(&secret, 0)})),
    )
    .is(204);
}

#[test]
fn a_fresh_sign_in_confirms_neither_an_admin_nor_an_account_with_a_password() {
    let (mailbox, shop) = Mailbox::with_shop(&format!("{CODES}admin.confirm_changes = true"));
    shop.run(&format!("user add {ANA} --role ADMIN --no-password")).ok();
    let new_admin = json!({"email": "thief@example.com", "password": PASSWORD, "role": "ADMIN"});
    shop.by(&mailbox.sign_in(&shop, ANA), "POST", "/admin/users", new_admin)
        .fails(403, "confirmation_required");
    shop.add_user(BEA, "CUSTOMER");
    shop.by(&mailbox.sign_in(&shop, BEA), "DELETE", "/auth/me", json!({}))
        .fails(400, "validation_failed");
}

#[test]
fn it_can_change_its_email_add_a_password_and_delete_itself() {
    let (mailbox, shop) = Mailbox::with_shop(CODES);
    let ana = mailbox.sign_in(&shop, ANA);
    shop.by(&ana, "POST", "/auth/email/change", json!({"newEmail": BEA})).is(202);
    shop.verify_as(&ana, mailbox.link_for(&shop, BEA).token()).is(204);
    shop.pass(5 * MINUTE);
    let first = json!({"newPassword": PASSWORD});
    shop.by(&ana, "POST", "/auth/password", first.clone()).fails(403, "confirmation_required");
    let ana = mailbox.sign_in(&shop, BEA);
    shop.by(&ana, "POST", "/auth/password", first.clone()).is(204);
    assert_eq!(shop.sign_in(BEA).id, ana.id);
    assert_contains(
        &shop.by(&ana, "POST", "/auth/password", first).fails(400, "validation_failed"),
        "currentPassword is required",
    );
    shop.by(&mailbox.sign_in(&shop, "zoe@example.com"), "DELETE", "/auth/me", Value::Null).is(204);
    assert_eq!(shop.users("email"), [BEA]);
}

#[test]
fn the_account_page_leads_through_a_confirmation_and_back_to_the_form() {
    let (mailbox, shop) = Mailbox::with_shop(CODES);
    let mut browser = Browser::new(&shop);
    browser
        .call(
            "/auth/login/code",
            merged(mailbox.ticket_and_code(&shop, ANA), &json!({"useCookies": true})),
        )
        .is(200);
    let stale = browser.visit(&format!("/account{TO_CART}")).1;
    shop.pass(5 * MINUTE);
    let page = browser.press(&stale, "/account/password", &[("newPassword", PASSWORD)]).1;
    let page = browser.press(&page, "/account/confirm/send", &[]).1;
    let (address, page) =
        browser.press(&page, "/account/confirm", &[("mailedCode", &mailbox.code_for(&shop, ANA))]);
    assert!(address.ends_with("#account-password") && address.contains("cart"), "{address}");
    assert_contains(
        &browser.press(&page, "/account/password", &[("newPassword", PASSWORD)]).1.body,
        "Change password",
    );
    shop.sign_in(ANA);
}

#[test]
fn nobody_removes_their_own_last_way_in_and_the_operator_is_asked() {
    let facebook = Provider::start("facebook");
    let shop = Shop::with(&facebook.settings());
    let mut browser = Browser::new(&shop);
    facebook.sign_in(&mut browser, &json!({"id": "1", "email": ANA})).1.is(303);
    let identity =
        format!("/auth/identities/{}", text(&browser.open("/auth/identities").is(200)[0]["id"]));
    let delete = |browser: &mut Browser, path: &str| {
        browser.send(browser.request("DELETE", path).header("Sec-Fetch-Site", "same-origin"))
    };
    delete(&mut browser, &identity).fails(409, "last_way_in");

    let (mut key, options) =
        (Authenticator::new(), browser.call("/auth/passkeys/options", json!({})).is(200));
    let id = text(&browser.call("/auth/passkeys", key.create(&options)).is(201)["id"]);
    assert_contains(&shop.run(&format!("user show {ANA}")).ok(), "passkey \"Passkey\", facebook");
    assert_eq!(
        shop.run(&format!("user show {ANA} --json")).json()["waysIn"]["passkeys"][0]["id"],
        id
    );
    delete(&mut browser, &identity).is(204);
    delete(&mut browser, &format!("/auth/passkeys/{id}")).fails(409, "last_way_in");
    key.login(&shop).is(200);

    shop.run(&format!("user unlink {ANA} facebook")).refused("is not linked to facebook");
    shop.run(&format!("user passkeys {ANA} --remove {id}")).refused("has no other way to sign in");
    shop.run(&format!("user passkeys {ANA} --remove {id} --yes")).ok();
    assert_contains(&shop.run(&format!("user show {ANA}")).ok(), "WAYS IN      none");
    assert_eq!(browser.user(), Value::Null);
}

#[test]
fn a_shop_with_no_passwords_shows_no_field_and_takes_none() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let ana = shop.staff(ANA, "CUSTOMER");
    shop.forgot(ANA).is(202);
    let link = mailbox.link_for(&shop, ANA);
    let shop = shop.restart_with(&format!("{}{CODES}sign_in.password = false", mailbox.settings()));
    for refused in [
        shop.login(ANA, PASSWORD).send(),
        shop.registration(BEA, PASSWORD).send(),
        shop.forgot(ANA),
        shop.reset(link.token()),
        shop.by(&ana, "POST", "/auth/confirm", json!({"password": PASSWORD})),
        shop.change_password(&ana, PASSWORD, NEW_PASSWORD),
    ] {
        refused.fails(403, "method_disabled");
    }
    let (mut visitor, mut member) = (Browser::new(&shop), Browser::new(&shop));
    member
        .call(
            "/auth/login/code",
            merged(mailbox.ticket_and_code(&shop, ANA), &json!({"useCookies": true})),
        )
        .is(200);
    shop.pass(5 * MINUTE);
    for path in [
        "",
        "/login",
        "/register",
        "/forgot",
        "/code",
        "/confirm",
        &format!("/reset?token={}", link.token()),
    ] {
        for browser in [&mut visitor, &mut member] {
            assert!(
                !browser.visit(&format!("/account{path}")).1.body.contains("type=\"password\""),
                "{path}"
            );
        }
    }
    assert_eq!(
        shop.get("/auth/methods").send().is(200),
        json!({"password": false, "passkeys": true, "mailedCode": true, "providers": [], "registrationOpen": true})
    );
    shop.run(&format!("user add {BEA}")).ok();
    Home::with("sign_in.password = false\nsign_in.passkeys = false")
        .run("config")
        .refused("nobody could sign in");
}
