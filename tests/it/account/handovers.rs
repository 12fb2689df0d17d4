//! What the shop's own acts, and a change of email, must not hand over or lock up.

use crate::harness::*;

const TYPO: &str = "anna@example.com";

fn accept(shop: &Shop, invitation: &Mail) -> Reply {
    let fields = [("token", invitation.token()), ("password", PASSWORD)];
    Browser::new(shop).submit("/account/invitation", &fields)
}

#[test]
fn an_admins_invitations_end_with_any_session_that_could_have_sent_them() {
    for way in ["passwd", "reset", "everywhere", "one device", "theft"] {
        let (mailbox, shop) = Mailbox::with_shop("tokens.refresh_grace = '0s'");
        let (thief, owner) = (shop.staff(ANA, "ADMIN"), shop.sign_in(ANA));
        shop.by(&thief, "POST", "/admin/invitations", json!({"email": TYPO, "role": "ADMIN"}))
            .is(201);
        let invitation = mailbox.link_for(&shop, TYPO);
        match way {
            "passwd" => {
                _ = shop
                    .run_with_input(&format!("user passwd {ANA} --password-stdin"), NEW_PASSWORD)
                    .ok()
            }
            "reset" => {
                shop.forgot(ANA).is(202);
                shop.reset(mailbox.link_for(&shop, ANA).token()).is(204);
            }
            "everywhere" => _ = shop.by(&owner, "POST", "/auth/logout-all", Value::Null).is(204),
            "one device" => {
                _ = shop
                    .by(&owner, "DELETE", &format!("/auth/sessions/{}", thief.session), Value::Null)
                    .is(204);
            }
            _ => {
                shop.renew(&thief);
                shop.refresh(&thief.refresh).send().fails(401, "token_reused");
            }
        }
        assert_eq!(accept(&shop, &invitation).status, 401, "{way}");
    }
}

#[test]
fn a_mistyped_inbox_is_refused_where_it_can_be_offered_no_new_account() {
    for (role, settings) in [("SELLER", ""), ("CUSTOMER", "registration.open = false\n")] {
        let (mailbox, shop) = Mailbox::with_shop(&format!("{settings}sign_in.mailed_code = true"));
        let ana = shop.staff(ANA, role);
        mailbox.change_email_by_link_alone(&shop, &ana, TYPO);
        shop.forgot(TYPO).is(202);
        let link = mailbox.link_for(&shop, TYPO);
        shop.reset(link.token()).fails(401, "password_required");
        let page = Browser::new(&shop).open(&format!("/account/reset?token={}", link.token()));
        assert!(page.body.contains("less than 7 days ago") && !page.body.contains("newPassword"));
        let mut code = mailbox.ticket_and_code(&shop, TYPO);
        code["removeOtherWaysIn"] = true.into();
        shop.post("/auth/login/code", code).send().fails(401, "password_required");
        shop.me(&ana).is(200);
        assert_contains(
            &shop.run(&format!("user show {TYPO}")).ok(),
            "cannot open the account yet",
        );

        shop.pass(7 * DAY);
        shop.forgot(TYPO).is(202);
        shop.reset(mailbox.link_for(&shop, TYPO).token()).is(204);
    }
}

#[test]
fn correcting_a_mistyped_email_gives_its_reader_no_link() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let ana = shop.staff(ANA, "CUSTOMER");
    mailbox.change_email_by_link_alone(&shop, &ana, TYPO);
    mailbox.change_email_by_link_alone(&shop, &ana, BEA);
    let notice = mailbox.last(&shop);
    assert_eq!((notice.to.as_str(), notice.body.contains("token=")), (TYPO, false));
}

#[test]
fn an_undo_link_takes_no_email_from_staff_and_works_once_they_have_another() {
    let (mailbox, shop) = Mailbox::with_shop("");
    mailbox.change_email_by_link_alone(&shop, &shop.staff(ANA, "SELLER"), BEA);
    let undo = json!({"token": mailbox.link_for(&shop, ANA).token()});
    let admin = shop.staff(ANA, "ADMIN");
    shop.post("/auth/email/undo", undo.clone()).send().fails(409, "email_taken");
    assert_eq!(shop.me(&admin).is(200)["email"], ANA);
    shop.run(&format!("user email {ANA} {TYPO}")).ok();
    shop.post("/auth/email/undo", undo).send().is(204);
}

#[test]
fn an_email_that_the_shop_gave_back_can_undo_the_next_change() {
    let (mailbox, shop) = Mailbox::with_shop("");
    mailbox.change_email_by_link_alone(&shop, &shop.staff(ANA, "CUSTOMER"), TYPO);
    assert_contains(&shop.run(&format!("user email {TYPO} {ANA}")).err, "user recover");
    mailbox.change_email_by_link_alone(&shop, &shop.sign_in(ANA), TYPO);
    let undo = json!({"token": mailbox.link_for(&shop, ANA).token()});
    shop.post("/auth/email/undo", undo).send().is(204);
    shop.login(ANA, PASSWORD).send().is(401);
}

#[test]
fn an_email_that_the_shop_mistyped_gets_no_link_when_it_is_corrected() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.add_user(ANA, "SELLER");
    shop.run(&format!("user email {ANA} {TYPO}")).ok();
    mailbox.change_email_by_link_alone(&shop, &shop.sign_in(TYPO), BEA);
    let notice = mailbox.last(&shop);
    assert_eq!((notice.to.as_str(), notice.body.contains("token=")), (TYPO, false));
}

#[test]
fn an_admins_word_does_not_open_a_newly_moved_account_that_has_no_credentials() {
    let (mailbox, shop) = Mailbox::with_shop("sign_in.mailed_code = true");
    let (admin, ana) = (shop.admin(), shop.staff(ANA, "SELLER"));
    mailbox.change_email_by_link_alone(&shop, &ana, TYPO);
    shop.db().execute_batch("UPDATE users SET password_hash = NULL WHERE role = 'SELLER'").unwrap();
    shop.by(&admin, "PATCH", &format!("/admin/users/{}", ana.id), json!({"emailVerified": true}))
        .is(200);
    let refusal =
        shop.post("/auth/login/code", mailbox.ticket_and_code(&shop, TYPO)).send().is(401);
    assert_contains(&text(&refusal["message"]), "less than 7 days ago");
}

#[test]
fn a_program_that_sets_and_confirms_a_known_users_email_keeps_their_ways_in() {
    let (mailbox, shop) = Mailbox::with_shop("sign_in.mailed_code = true");
    let path = format!("/admin/users/{}", shop.staff(ANA, "CUSTOMER").id);
    shop.by(&shop.admin(), "PATCH", &path, json!({"email": BEA, "emailVerified": true})).is(200);
    shop.post("/auth/login/code", mailbox.ticket_and_code(&shop, BEA)).send().is(200);
    shop.sign_in(BEA);
    assert_eq!(shop.entries("email_verified")[0]["email"], BEA);
}

#[test]
fn confirming_a_squatters_email_does_not_let_him_share_the_account() {
    let (mailbox, shop) = Mailbox::with_shop("sign_in.mailed_code = true");
    let squatter = shop.register(ANA);
    let path = format!("/admin/users/{}", squatter.id);
    let vouched = shop.by(&shop.admin(), "PATCH", &path, json!({"emailVerified": true})).is(200);
    assert_eq!(vouched["emailVerified"], true);
    let mut code = mailbox.ticket_and_code(&shop, ANA);
    shop.post("/auth/login/code", code.clone()).send().fails(401, "password_required");
    code["removeOtherWaysIn"] = true.into();
    shop.post("/auth/login/code", code).send().is(200);
    shop.assert_signed_out(&squatter);
    shop.login(ANA, PASSWORD).send().is(401);
}

#[test]
fn nothing_that_a_key_does_to_a_user_ends_an_admins_invitation() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.run(&format!("user invite {ANA} --role ADMIN")).ok();
    shop.pass(2 * MINUTE);
    let (invitation, key) = (mailbox.link_for(&shop, ANA), shop.api_key("job", "users:write"));
    let user = json!({"email": ANA, "password": PASSWORD});
    shop.post("/admin/users", user).bearer(&key).send().fails(403, "forbidden");
    let path = format!("/admin/users/{}", shop.register(BEA).id);
    shop.request("PATCH", &path)
        .json(&json!({"email": ANA}))
        .bearer(&key)
        .send()
        .fails(403, "forbidden");
    shop.request("DELETE", &path).bearer(&key).send().is(204);
    let path = format!("/admin/users/{}", shop.register(ANA).id);
    shop.request("PATCH", &path).json(&json!({"disabled": true})).bearer(&key).send().is(200);
    shop.request("PATCH", &path).json(&json!({"emailVerified": true})).bearer(&key).send().is(200);
    shop.request("DELETE", &format!("{path}?erase=true"))
        .bearer(&key)
        .send()
        .fails(403, "forbidden");
    shop.request("DELETE", &path).bearer(&key).send().is(204);
    accept(&shop, &invitation).is(303);
    assert_eq!(shop.users("email role"), [format!("{ANA}|ADMIN")]);
}

#[test]
fn the_last_admin_who_can_sign_in_does_not_step_down() {
    let shop = Shop::new();
    let admin = shop.admin();
    shop.run(&format!("user add {BEA} --role ADMIN --no-password")).ok();
    let step_down = || {
        shop.by(&admin, "PATCH", &format!("/admin/users/{}", admin.id), json!({"role": "SELLER"}))
    };
    step_down().fails(409, "last_admin");
    shop.by(&admin, "DELETE", "/auth/me", json!({"password": PASSWORD})).fails(409, "last_admin");
    shop.run_with_input(&format!("user passwd {BEA} --password-stdin"), PASSWORD).ok();
    step_down().is(200);
}

#[test]
fn staff_who_use_only_a_passkey_get_in_after_the_shop_corrects_their_email() {
    let strict = "registration.require_verified_email = true\ntotp.required_for = ['SELLER']";
    for password in ["NULL", "password_hash"] {
        let (mailbox, shop) = Mailbox::with_shop(strict);
        let mut key = Authenticator::of(&shop, &shop.staff(TYPO, "SELLER"));
        shop.db().execute_batch(&format!("UPDATE users SET password_hash = {password}")).unwrap();
        shop.run(&format!("user email {TYPO} {ANA}")).ok();
        shop.pass(MINUTE);
        let link = mailbox.link_for(&shop, ANA);

        shop.forgot(ANA).is(202);
        shop.reset(mailbox.link_for(&shop, ANA).token()).fails(401, "passkey_required");
        key.login(&shop).fails(403, "email_not_verified");
        Browser::new(&shop).submit("/account/verify", &[("token", link.token())]).is(303);
        key.login(&shop).is(200);
    }
}

#[test]
fn a_reset_link_and_the_passkey_that_it_cannot_pass_replace_the_password_together() {
    let (mailbox, shop) = Mailbox::with_shop("totp.required_for = ['SELLER']");
    let mut key = Authenticator::of(&shop, &shop.staff(TYPO, "SELLER"));
    shop.run(&format!("user email {TYPO} {ANA}")).ok();
    shop.forgot(ANA).is(202);
    let body = json!({"token": mailbox.link_for(&shop, ANA).token(), "newPassword": NEW_PASSWORD});
    let reset =
        |bearer: &str| shop.post("/auth/password/reset", body.clone()).bearer(bearer).send();

    reset(&shop.register("bo@example.com").access).fails(401, "passkey_required");
    reset(key.login(&shop).is(200)["accessToken"].as_str().unwrap()).is(204);
    shop.login(ANA, PASSWORD).send().fails(401, "invalid_credentials");
    key.login(&shop).is(200);
}

#[test]
fn a_session_from_before_the_passkey_was_required_does_not_stand_for_it() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let ana = shop.register(ANA);
    Authenticator::of(&shop, &shop.sign_in(ANA));
    mailbox.collect(&shop);
    let shop =
        shop.restart_with(&format!("{}totp.required_for = ['CUSTOMER']", mailbox.settings()));
    shop.forgot(ANA).is(202);
    let body = json!({"token": mailbox.link_for(&shop, ANA).token(), "newPassword": NEW_PASSWORD});
    shop.by(&ana, "POST", "/auth/password/reset", body).fails(401, "passkey_required");
}

#[test]
fn the_other_admins_are_told_when_one_changes_their_email_and_when_that_is_undone() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let (other, ana) = (shop.admin(), shop.staff(ANA, "ADMIN"));
    mailbox.change_email_by_link_alone(&shop, &ana, TYPO);
    let mails = mailbox.collect(&shop);
    let to = |email: &str| mails.iter().find(|mail| mail.to == email);
    assert_contains(&to(&other.email).unwrap().body, &format!("{ANA} made this change"));
    assert!(to(TYPO).is_none());
    shop.post("/auth/email/undo", json!({"token": to(ANA).unwrap().token()})).send().is(204);
    assert_contains(&mailbox.subjects(&shop, &other.email), "An admin's account changed");
}

#[test]
fn an_admin_saves_their_own_email_in_the_console_and_is_told_why_they_are_signed_out() {
    let shop = Shop::with("admin.confirm_changes = true");
    let mut browser = Browser::confirmed_admin(&shop);
    let own = text(&browser.user()["id"]);
    let saved = browser.submit("/account/admin/user/email", &[("id", &own), ("email", ANA)]);
    let login = browser.open(saved.header("Location").unwrap());
    assert_contains(&login.body, "is saved, and has signed you out");
    assert_eq!(shop.users("email"), [ANA]);
}

#[test]
fn a_recovery_link_that_was_handed_over_confirms_no_email() {
    let shop = Shop::new();
    shop.register(ANA);
    let link = shop.run(&format!("user recover {ANA} --yes")).ok();
    let fields = [("token", between(&link, "token=", "\n")), ("password", NEW_PASSWORD)];
    Browser::new(&shop).submit("/account/invitation", &fields).is(303);
    assert_eq!(shop.login(ANA, NEW_PASSWORD).send().is(200)["user"]["emailVerified"], false);
}

#[test]
fn the_shops_word_does_not_settle_an_account_whose_holder_has_lost_every_way_in() {
    let (mailbox, shop) = Mailbox::with_shop("fields.street.kind = 'text'");
    let body = json!({"email": ANA, "password": PASSWORD, "fields": {"street": "The stranger's"}});
    let stranger =
        shop.post("/auth/register", body).header("User-Agent", "HisPhone/1").send().is(201);
    shop.run(&format!("user reset {ANA} --remove-password")).ok();
    let path = format!("/admin/users/{}", text(&stranger["user"]["id"]));
    let vouched = shop.by(&shop.admin(), "PATCH", &path, json!({"emailVerified": true})).is(200);
    assert_eq!(vouched["fields"]["street"], "The stranger's");

    shop.pass(HOUR);
    mailbox.collect(&shop);
    shop.forgot(ANA).is(202);
    shop.reset(mailbox.link_for(&shop, ANA).token()).is(204);
    let owner = Member::from(shop.login(ANA, NEW_PASSWORD).send().is(200));
    let data = shop.by(&owner, "GET", "/auth/me/data", Value::Null).is(200).to_string();
    assert!(!data.contains("HisPhone") && !data.contains("stranger's"), "{data}");
}

#[test]
fn an_undo_past_a_thiefs_totp_costs_the_owner_neither_her_history_nor_her_standing() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let thief = shop.staff(ANA, "CUSTOMER");
    shop.by(&thief, "POST", "/auth/email/change", json!({"password": PASSWORD, "newEmail": BEA}))
        .is(202);
    shop.verify_as(&thief, mailbox.link_for(&shop, BEA).token()).is(204);
    let undo = mailbox.link_for(&shop, ANA);
    shop.enroll(&thief);
    drop(shop.post("/auth/email/undo", json!({"token": undo.token()})).send());
    mailbox.collect(&shop);
    shop.forgot(ANA).is(202);
    shop.reset(mailbox.link_for(&shop, ANA).token()).is(204);
    shop.run(&format!("user totp {ANA} --disable")).ok();
    assert_contains(&shop.run(&format!("user data {ANA}")).ok(), "user_created");
    assert_eq!(shop.count("users WHERE ownership = 0"), 1);
}
