//! `user recover`, by command, route and button.

use crate::harness::*;

const THIEF: &str = "thief@example.net";

/// Ana's account, with the thief's email, password, TOTP and passkey.
fn stolen(role: &str) -> (Mailbox, Shop, Member, Authenticator) {
    let (mailbox, shop) = Mailbox::with_shop("sign_in.mailed_code = true");
    let thief = shop.staff(ANA, role);
    let change = json!({"password": PASSWORD, "newEmail": THIEF});
    shop.by(&thief, "POST", "/auth/email/change", change).is(202);
    let link = json!({"token": mailbox.link_for(&shop, THIEF).token()});
    shop.by(&thief, "POST", "/auth/email/verify", link).is(204);
    let key = Authenticator::of(&shop, &thief);
    shop.enroll(&thief);
    mailbox.collect(&shop);
    (mailbox, shop, thief, key)
}

fn choose_password(shop: &Shop, token: &str) -> Reply {
    Browser::new(shop)
        .submit("/account/invitation", &[("token", token), ("password", NEW_PASSWORD)])
}

fn recover(shop: &Shop, bearer: &str, id: &str, body: Value) -> Reply {
    shop.post(&format!("/admin/users/{id}/recover"), body).bearer(bearer).send()
}

#[test]
fn each_door_takes_all_that_the_thief_had_and_gives_the_owner_a_way_in() {
    for door in ["cli", "api", "console"] {
        let (mailbox, shop, thief, mut key) = stolen("SELLER");
        match door {
            "cli" => _ = shop.run(&format!("user recover {THIEF} --email {ANA} --yes")).ok(),
            "api" => {
                let answer = recover(&shop, &shop.admin().access, &thief.id, json!({"email": ANA}));
                let answer = answer.is(200);
                assert_eq!((&answer["user"]["email"], &answer["url"]), (&json!(ANA), &Value::Null));
            }
            _ => {
                let fields = [("id", thief.id.as_str()), ("email", ANA)];
                Browser::confirmed_admin(&shop)
                    .submit("/account/admin/user/recover", &fields)
                    .is(303);
            }
        }
        shop.assert_signed_out(&thief);
        key.login(&shop).fails(401, "invalid_credentials");
        shop.login(ANA, PASSWORD).send().fails(401, "invalid_credentials");

        let link = mailbox.link_for(&shop, ANA);
        let page = Browser::new(&shop).open(&format!("/account/invitation?token={}", link.token()));
        assert!(
            page.body.contains("Choose how to sign in") && !page.body.contains("invite"),
            "{door}"
        );
        choose_password(&shop, link.token()).is(303);
        let user = shop.login(ANA, NEW_PASSWORD).send().is(200)["user"].take();
        assert_eq!(
            [&user["id"], &user["role"], &user["emailVerified"], &user["totpEnabled"]],
            [&json!(thief.id), &json!("SELLER"), &json!(true), &json!(false)]
        );
        choose_password(&shop, link.token()).is(401);
        assert_eq!(shop.entries("user_recovered").len(), 1);
    }
}

#[test]
fn the_command_says_what_will_go_and_changes_nothing_until_it_is_told_to() {
    let (_mailbox, shop, thief, _) = stolen("SELLER");
    let asked = shop.run(&format!("user recover {THIEF} --email {ANA}"));
    for loss in
        ["the password", "authenticator app", "passkeys (1)", "sessions (1)", "becomes ana@"]
    {
        assert_contains(&asked.err, loss);
    }
    asked.refused("pass --yes");
    shop.me(&thief).is(200);
}

#[test]
fn no_link_goes_unasked_to_an_email_that_the_holder_lately_chose() {
    let (_mailbox, shop, thief, _) = stolen("CUSTOMER");
    let refusal = shop.run(&format!("user recover {THIEF} --yes")).refused("--email is required");
    assert_contains(&refusal, &format!("Before, it had: {ANA}"));
    recover(&shop, &shop.admin().access, &thief.id, json!({})).is(400);
    let page = Browser::confirmed_admin(&shop).open(&format!("/account/admin/users/{}", thief.id));
    let panel = between(&page.body, "Someone else is in this account", "</details>");
    let offered = between(panel, "name=\"email\"", ">");
    assert!(panel.contains(ANA) && !offered.contains(THIEF), "{panel}");
    shop.me(&thief).is(200);
}

#[test]
fn the_email_comes_back_from_a_squatter_and_not_from_an_account_that_owns_it() {
    let (_mailbox, shop, _, _) = stolen("CUSTOMER");
    shop.add_user(BEA, "CUSTOMER");
    shop.run(&format!("user recover {THIEF} --email {BEA} --yes")).refused("known to own it");
    let squatter = shop.register(ANA);
    shop.run(&format!("user disable {THIEF}")).ok();
    let said = shop.run(&format!("user recover {THIEF} --email {ANA} --yes")).err;
    assert!(said.contains(&squatter.id) && said.contains("enabled again"), "{said}");
    shop.assert_signed_out(&squatter);
    assert_eq!(shop.users("email disabled")[0], format!("{ANA}|false"));
}

#[test]
fn a_code_that_was_mailed_before_opens_nothing_and_the_link_lasts_a_day() {
    let (mailbox, shop) = Mailbox::with_shop("sign_in.mailed_code = true");
    shop.add_user(ANA, "CUSTOMER");
    let code = mailbox.ticket_and_code(&shop, ANA);
    shop.run(&format!("user recover {ANA} --yes")).ok();
    shop.post("/auth/login/code", code).send().fails(401, "invalid_token");
    shop.pass(2 * MINUTE);
    let link = mailbox.link_for(&shop, ANA);
    shop.pass(DAY);
    choose_password(&shop, link.token()).is(401);
}

#[test]
fn without_mail_the_link_is_printed() {
    let shop = Shop::new();
    let ana = shop.register(ANA);
    let printed = shop.run(&format!("user recover {ANA} --yes")).ok();
    choose_password(&shop, between(&printed, "token=", "\n")).is(303);
    assert_eq!(shop.login(ANA, NEW_PASSWORD).send().is(200)["user"]["id"], ana.id);
}

#[test]
fn a_new_email_does_not_end_the_last_admins_link_unasked() {
    let shop = Shop::new();
    shop.staff(ANA, "ADMIN");
    shop.run(&format!("user recover {ANA} --yes")).ok();
    let change = format!("user email {ANA} new@example.com");
    assert_contains(&shop.run(&change).err, "the last admin who can sign in");
    assert_contains(&shop.run(&format!("{change} --yes")).err, "its earlier links have ended");
}

#[test]
fn a_link_that_an_admin_was_given_needs_confirming_and_ends_with_that_admins_sessions() {
    let shop = Shop::new();
    let (admin, ana) = (shop.admin(), shop.register(ANA));
    recover(&shop, &admin.access, &ana.id, json!({})).fails(403, "confirmation_required");
    shop.by(&admin, "POST", "/auth/confirm", json!({"password": PASSWORD})).is(204);
    let url = text(&recover(&shop, &admin.access, &ana.id, json!({})).is(200)["url"]);
    let said = shop.run(&format!("user recover {} --yes", admin.email)).err;
    assert_contains(&said, &format!("They include {ANA} (CUSTOMER)"));
    choose_password(&shop, url.split_once("token=").unwrap().1).is(401);
}

#[test]
fn neither_a_key_nor_an_admins_token_alone_recovers_an_admin() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let (admin, other, ana) = (shop.admin(), shop.staff(BEA, "ADMIN"), shop.register(ANA));
    let key = shop.api_key("job", "users:write");
    recover(&shop, &key, &ana.id, json!({})).fails(403, "forbidden");
    recover(&shop, &admin.access, &other.id, json!({})).fails(403, "confirmation_required");
    shop.me(&other).is(200);
    shop.by(&admin, "POST", "/auth/confirm", json!({"password": PASSWORD})).is(204);
    mailbox.collect(&shop);
    recover(&shop, &admin.access, &other.id, json!({})).is(200);
    assert_contains(&mailbox.subjects(&shop, &admin.email), "An admin's account changed");
}

#[test]
fn the_owners_email_leads_to_the_stolen_account_and_not_to_a_decoy() {
    let (_mailbox, shop, thief, _) = stolen("CUSTOMER");
    let cure = format!("was lately that of {THIEF} ({})", thief.id);
    shop.run(&format!("user recover {ANA} --yes")).refused(&cure);
    let decoy = shop.register(ANA);
    shop.run(&format!("user recover {ANA} --yes")).refused(&cure);
    assert_contains(
        &shop.run(&format!("user recover {}", decoy.id)).err,
        &format!("that of {THIEF}"),
    );
    shop.run(&format!("user recover {} --email x@released.invalid --yes", thief.id))
        .refused("no inbox");
}

#[test]
fn what_a_thief_did_as_an_admin_is_named_and_gets_no_link() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let (thief, seller) = (shop.staff(ANA, "ADMIN"), shop.staff(BEA, "SELLER"));
    shop.by(
        &thief,
        "PATCH",
        &format!("/admin/users/{}", seller.id),
        json!({"email": "bea@example.net"}),
    )
    .is(200);
    shop.by(&thief, "POST", "/admin/invitations", json!({"email": THIEF, "role": "ADMIN"})).is(201);
    let invitation = mailbox.link_for(&shop, THIEF);
    shop.register(THIEF);
    Browser::signed_in(&shop, THIEF)
        .submit("/account/invitation", &[("token", invitation.token())])
        .is(303);

    let said = shop.run(&format!("user recover {ANA} --yes")).err;
    assert_contains(&said, &format!("{THIEF} (ADMIN), bea@example.net (SELLER)"));
    shop.run("user recover bea@example.net --yes").refused(&format!("it had: {BEA}"));
    shop.run(&format!("user recover bea@example.net --email {BEA} --yes")).ok();
    shop.pass(2 * MINUTE);
    let mails = mailbox.collect(&shop);
    assert!(!mails.iter().rfind(|mail| mail.to == "bea@example.net").unwrap().body.contains(BEA));
}

#[test]
fn without_mail_an_admin_who_recovers_their_own_account_is_led_to_its_link() {
    let shop = Shop::new();
    let mut browser = Browser::confirmed_admin(&shop);
    let user = browser.user();
    let fields = [("id", user["id"].as_str().unwrap()), ("email", user["email"].as_str().unwrap())];
    let recovered = browser.submit("/account/admin/user/recover", &fields);
    assert_contains(
        &browser.open(recovered.header("Location").unwrap()).body,
        "Choose how to sign in",
    );
}

#[test]
fn an_email_that_came_back_by_an_undo_link_or_whose_past_is_erased_is_doubted_too() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let ana = shop.staff(ANA, "CUSTOMER");
    mailbox.change_email_by_link_alone(&shop, &ana, BEA);
    shop.post("/auth/email/undo", json!({"token": mailbox.link_for(&shop, ANA).token()}))
        .send()
        .is(204);
    shop.run(&format!("user recover {} --yes", ana.id)).refused(&format!("it had: {ANA}, {BEA}"));
    let decoy = shop.register(BEA);
    shop.run(&format!("user email {BEA} {THIEF}")).ok();
    shop.run(&format!("user recover {BEA} --yes"))
        .refused(&format!("{ANA} ({}), {THIEF} ({})", ana.id, decoy.id));
    shop.db().execute_batch("UPDATE audit SET email = NULL, detail = NULL").unwrap();
    shop.run(&format!("user recover {} --yes", ana.id)).refused("--email is required");
}

#[test]
fn older_decoys_do_not_push_the_stolen_account_off_the_list() {
    let shop = Shop::new();
    let decoys: Vec<_> = (0..20).map(|n| format!("decoy{n}@example.net")).collect();
    for email in decoys.iter().map(String::as_str).chain([ANA]) {
        shop.run(&format!("user add {email} --no-password")).ok();
    }
    shop.run(&format!("user email {ANA} {THIEF}")).ok();
    for (n, decoy) in decoys.iter().enumerate() {
        let said = shop.run(&format!("user recover {ANA} --yes")).err;
        assert!(!said.contains(", etc"), "{n}: {said}");
        shop.run(&format!("user email {decoy} {ANA}")).ok();
        shop.run(&format!("user email {ANA} {decoy}")).ok();
    }
    let said = shop.run(&format!("user recover {ANA} --yes")).err;
    assert_contains(&said, &format!("was lately that of {THIEF}"));
    assert_contains(&said, ", etc;");
}

#[test]
fn an_admins_recovery_names_whoever_they_gave_an_external_id() {
    let shop = Shop::new();
    let (admin, thief) = (shop.staff(ANA, "ADMIN"), shop.register(BEA));
    shop.by(&admin, "POST", "/auth/confirm", json!({"password": PASSWORD})).is(204);
    shop.by(&admin, "PATCH", &format!("/admin/users/{}", thief.id), json!({"externalId": "77"}))
        .is(200);
    assert_contains(&shop.run(&format!("user recover {ANA} --yes")).err, BEA);
}

#[test]
fn a_restore_asks_for_judgement_on_a_recovery_to_another_email_and_names_a_withdrawn_consent() {
    let shop = Shop::with("fields.offers = { kind = 'consent', label = 'Send me offers' }");
    shop.register(ANA);
    let body = json!({"email": BEA, "password": PASSWORD, "fields": {"offers": true}});
    shop.post("/auth/register", body).send().is(201);
    shop.run("backup b").ok();
    shop.run(&format!("user recover {ANA} --email thief@example.net --yes")).ok();
    shop.run(&format!("user set {BEA} fields.offers=")).ok();
    let regained = shop.stop().run("restore b --yes --json").json()["regained"].take();
    assert_contains(&text(&regained[1]["what"]), "thief@example.net");
    assert_eq!([0, 1, 2].map(|it| &regained[it]["needsJudgement"]), [false, true, false]);
    assert_contains(&text(&regained[2]["command"]), "fields.offers=");
}

#[test]
fn after_a_restore_a_stolen_account_stays_shut_until_someone_picks_among_its_emails() {
    for (recovered_for, moved_to) in [(ANA, BEA), (BEA, ANA)] {
        let shop = Shop::new();
        shop.add_user(ANA, "SELLER");
        shop.run("backup b").ok();
        shop.run(&format!("user recover {ANA} --email {recovered_for} --yes")).ok();
        shop.run(&format!("user email {recovered_for} {moved_to} --yes")).ok();
        let home = shop.stop();
        let regained = home.run("restore b --yes --json").json()["regained"].take();
        let command = |it: usize| {
            format!("user {}", text(&regained[it]["command"]).split_once(" user ").unwrap().1)
        };
        assert_eq!([0, 1, 2].map(|it| &regained[it]["needsJudgement"]), [false, true, true]);
        assert_contains(&command(1), recovered_for);
        home.run(&command(0)).ok();
        assert_eq!([home.count("users WHERE disabled"), home.count("links")], [1, 0]);
        home.run(&command(2)).ok();
        assert_eq!(home.sql::<String>("SELECT email FROM users WHERE NOT disabled"), moved_to);
    }
}

#[test]
fn pruning_spares_an_account_whose_recovery_link_is_live() {
    let shop = Shop::new();
    shop.staff(ANA, "CUSTOMER");
    shop.run(&format!("user recover {ANA} --email {BEA} --yes")).ok();
    assert!(!shop.run("user prune --unconfirmed --yes").ok().contains(BEA));
    assert_eq!(shop.users("email"), [BEA]);
}

#[test]
fn removing_a_password_ends_sessions_without_one_too_and_leaves_the_way_back() {
    let (mailbox, shop) = Mailbox::with_shop("sign_in.mailed_code = true");
    let ana = mailbox.sign_in(&shop, ANA);
    shop.run(&format!("user reset {ANA} --remove-password")).ok();
    shop.assert_signed_out(&ana);

    mailbox.change_email_by_link_alone(&shop, &shop.staff(BEA, "CUSTOMER"), "thief@example.net");
    shop.run("user reset thief@example.net --remove-password").ok();
    assert_eq!(shop.count("links WHERE purpose = 'undo_email_change'"), 1);
}

#[test]
fn a_restore_disables_staff_whom_it_would_leave_without_their_second_factor() {
    let shop = Shop::new();
    let [first, second] = [ANA, BEA].map(|email| shop.staff(email, "SELLER"));
    shop.enroll(&second);
    shop.run("backup b").ok();
    shop.enroll(&first);
    let regained = shop.stop().run("restore b --yes --json").json()["regained"].take();
    let [only] = &regained.as_array().unwrap()[..] else { panic!("{regained:#}") };
    assert_contains(&text(&only["command"]), &format!("user disable {}", first.id));
}

#[test]
fn a_log_too_short_to_show_a_thiefs_email_makes_the_owners_required() {
    let home = Home::with(
        "audit.retention = '7d'\nsign_in = { password = false, passkeys = false }\nproviders.google = { client_id = 'a', client_secret = 'b' }",
    );
    home.import(format!("email,createdAt\n{ANA},2020-01-01\n"), "").ok();
    home.run(&format!("user recover {ANA} --yes")).refused("kept for under 30 days");
    let ran = home.run(&format!("user recover {ANA} --email {ANA} --yes"));
    assert_contains(&ran.err, "cannot sign in again until");
    ran.ok();
}
