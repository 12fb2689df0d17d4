//! Inviting someone, who chooses their own way in.

use crate::harness::*;

const PAGE: &str = "/account/invitation";

fn invite(shop: &Shop, admin: &Member, body: Value) -> Reply {
    shop.by(admin, "POST", "/admin/invitations", body)
}

fn accept(browser: &mut Browser, token: &str) -> Reply {
    browser.submit(PAGE, &[("token", token), ("password", PASSWORD)])
}

/// For a shop without mail.
fn printed_token(shop: &Shop, flags: &str) -> String {
    between(
        &shop.run(format!("user invite {BEA} {flags}").trim()).ok(),
        "/account/invitation?token=",
        "\n",
    )
    .to_owned()
}

#[test]
fn a_seller_arrives_in_a_closed_shop_by_a_link_that_works_once_and_survives_a_scanner() {
    let (mailbox, shop) =
        Mailbox::with_shop("registration.open = false\ntotp.required_for = ['SELLER']");
    let invitation =
        invite(&shop, &shop.admin(), json!({"email": BEA, "role": "SELLER", "name": "Bea"}))
            .is(201);
    let token = mailbox.link_for(&shop, BEA).token().to_owned();
    assert!(!shop.all_bytes().contains(&token) && shop.count("users") == 1);
    let mut browser = Browser::new(&shop);
    let [_, page] = [
        Browser::new(&shop).open(&format!("{PAGE}?token={token}")),
        browser.open(&format!("{PAGE}?token={token}")),
    ];
    assert_contains(
        &browser.press(&page, PAGE, &[("password", "short")]).1.body,
        "The password must",
    );

    let (_, account) = browser.press(&page, PAGE, &[("password", PASSWORD)]);
    assert_contains(&account.body, "Your role needs two-step verification");
    let user = merged(browser.user(), &Value::Null);
    assert_eq!(
        merged(
            user.clone(),
            &json!({"id": invitation["id"], "role": "SELLER", "name": "Bea", "emailVerified": true})
        ),
        user
    );
    assert_contains(&accept(&mut Browser::new(&shop), &token).body, "already used");
    assert_eq!(shop.run("user invitations --json").json(), json!([]));
}

#[test]
fn a_passkey_alone_accepts_one_and_is_the_roles_second_factor() {
    let shop = Shop::with("totp.required_for = ['SELLER']");
    let (token, mut browser, mut device) =
        (printed_token(&shop, "--role SELLER"), Browser::new(&shop), Authenticator::new());
    let page = browser.open(&format!("{PAGE}?token={token}"));
    let options: Value =
        serde_json::from_str(&between(&page.body, "data-options=\"", "\"").replace("&quot;", "\""))
            .unwrap();
    let (ticket, credential) = (
        between(&page.body, "name=\"ticket\" value=\"", "\""),
        device.create(&json!({"publicKey": options}))["credential"].to_string(),
    );
    let anothers =
        between(&shop.run(&format!("user invite {ANA}")).ok(), "token=", "\n").to_owned();
    browser
        .submit(PAGE, &[("token", &anothers), ("ticket", ticket), ("credential", &credential)])
        .is(401);
    browser
        .submit(PAGE, &[("token", &token), ("ticket", ticket), ("credential", &credential)])
        .is(303);
    browser.open("/auth/verify?roles=SELLER").is(200);
    assert_eq!(shop.entries("passkey_added")[0]["actor"], browser.user()["id"]);
    device.login(&shop).is(200);
}

#[test]
fn a_link_dies_after_seven_days_when_sent_again_withdrawn_or_restored() {
    let shop = Shop::new();
    let works = |shop: &Shop, token: &str| {
        Browser::new(shop).open(&format!("{PAGE}?token={token}")).body.contains("Choose a password")
    };
    let (first, second) = (printed_token(&shop, "--role SELLER"), printed_token(&shop, ""));
    assert_eq!(shop.run("user invitations --json").json()[0]["role"], "SELLER");
    assert!(!works(&shop, &first) && works(&shop, &second));
    shop.run("backup b").ok();
    shop.run(&format!("user invite {BEA} --withdraw")).ok();
    accept(&mut Browser::new(&shop), &second).is(401);

    let home = shop.stop();
    home.run("restore b --yes").ok();
    let shop = Shop::open(home, jocoso::testing::Clock::stopped());
    assert!(!works(&shop, &second));
    let third = printed_token(&shop, "");
    shop.pass(7 * DAY - HOUR);
    assert!(works(&shop, &third));
    shop.pass(2 * HOUR);
    accept(&mut Browser::new(&shop), &third).is(401);
    assert_eq!(shop.count("users"), 0);
}

#[test]
fn inviting_an_admin_follows_the_rules_for_making_one() {
    let (mailbox, shop) = Mailbox::with_shop("admin.confirm_changes = true");
    let (admin, key, body) =
        (shop.admin(), shop.api_key("job", "users:write"), json!({"email": BEA, "role": "ADMIN"}));
    invite(&shop, &admin, body.clone()).fails(403, "confirmation_required");
    shop.post("/admin/invitations", body.clone()).bearer(&key).send().fails(403, "forbidden");
    shop.by(&admin, "POST", "/auth/confirm", json!({"password": PASSWORD})).is(204);
    mailbox.collect(&shop);
    invite(&shop, &admin, body).is(201);
    for again in [json!({"email": BEA}), json!({"email": BEA, "role": "SELLER"})] {
        shop.post("/admin/invitations", again).bearer(&key).send().fails(403, "forbidden");
    }
    shop.request("DELETE", &format!("/admin/invitations?email={BEA}"))
        .bearer(&key)
        .send()
        .fails(403, "forbidden");

    let told = |mails: &[Mail], words: &str| {
        mails.iter().any(|mail| mail.to == admin.email && mail.body.contains(words))
    };
    let mails = mailbox.collect(&shop);
    assert!(told(&mails, "was invited to be an admin"));
    accept(&mut Browser::new(&shop), mails.iter().find(|mail| mail.to == BEA).unwrap().token())
        .is(303);
    assert!(told(&mailbox.collect(&shop), "is now an admin. admin@example.com made this change"));
}

#[test]
fn what_an_admin_sent_dies_when_they_are_put_out() {
    for command in [
        "revoke WHO",
        "revoke --all --yes",
        "role WHO SELLER --yes",
        "disable WHO --yes",
        "delete WHO --yes",
    ] {
        let (mailbox, shop) = Mailbox::with_shop("");
        let admin = shop.admin();
        invite(&shop, &admin, json!({"email": BEA, "role": "SELLER"})).is(201);
        let mail = mailbox.link_for(&shop, BEA);
        shop.run(&format!("user {}", command.replace("WHO", &admin.email))).ok();
        assert_eq!(accept(&mut Browser::new(&shop), mail.token()).status, 401, "{command}");
    }
}

#[test]
fn an_account_that_was_registered_meanwhile_gets_the_role_only_from_its_own_session() {
    let shop = Shop::new();
    let token = printed_token(&shop, "--role SELLER");
    let bea = shop.register(BEA);
    shop.register(ANA);
    shop.run(&format!("user invite {BEA}")).refused("`jocoso user role`");
    assert_contains(
        &accept(&mut Browser::new(&shop), &token).body,
        "Sign in to it, and then accept",
    );
    accept(&mut Browser::signed_in(&shop, ANA), &token).is(401);
    assert_eq!(shop.users("role"), ["CUSTOMER", "CUSTOMER"]);
    Browser::signed_in(&shop, BEA).submit(PAGE, &[("token", &token)]).is(303);
    assert_eq!(shop.users("role emailVerified"), ["SELLER|true", "CUSTOMER|false"]);
    shop.assert_signed_out(&bea);
}

#[test]
fn without_mail_the_api_refuses_and_the_console_shows_the_link() {
    let shop = Shop::new();
    invite(&shop, &shop.admin(), json!({"email": BEA})).fails(501, "mail_not_configured");
    let page = Browser::confirmed_admin(&shop)
        .submit("/account/admin/invitations", &[("email", BEA), ("role", "SELLER")]);
    accept(&mut Browser::new(&shop), between(&page.body, "invitation?token=", "<")).is(303);
}

#[test]
fn an_old_invitation_does_not_undo_what_an_admin_has_decided_since() {
    for decision in
        ["role BEA ADMIN --yes", "disable BEA", "delete BEA --yes", "add BEA --no-password"]
    {
        let shop = Shop::new();
        let token = printed_token(&shop, "--role SELLER");
        if !decision.starts_with("add") {
            shop.register(BEA);
        }
        let page = || Browser::new(&shop).open(&format!("{PAGE}?token={token}")).body;
        assert_contains(&page(), BEA);
        shop.run(&format!("user {}", decision.replace("BEA", BEA))).ok();
        assert!(!page().contains(BEA) && shop.count("invitations") == 0, "{decision}");
    }
}

#[test]
fn the_form_does_not_replace_the_role_of_a_waiting_invitation() {
    let shop = Shop::new();
    printed_token(&shop, "--role ADMIN");
    let fields = [("email", BEA), ("role", "SELLER")];
    let refusal = Browser::confirmed_admin(&shop).submit("/account/admin/invitations", &fields);
    assert_contains(&refusal.body, "withdraw that invitation first");
    assert_eq!(shop.count("invitations WHERE role = 'ADMIN'"), 1);
}

#[test]
fn withdrawing_can_be_repeated_and_an_accepted_one_does_not_pass_for_withdrawn() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let admin = shop.admin();
    let withdraw =
        || shop.by(&admin, "DELETE", &format!("/admin/invitations?email={BEA}"), Value::Null);
    let invited = || {
        invite(&shop, &admin, json!({"email": BEA})).is(201);
        mailbox.link_for(&shop, BEA).token().to_owned()
    };
    let token = invited();
    withdraw().is(204);
    withdraw().is(204);
    drop(accept(&mut Browser::new(&shop), &token));
    assert_eq!(shop.count("users"), 1);
    drop(accept(&mut Browser::new(&shop), &invited()));
    withdraw().fails(409, "email_taken");
}

#[test]
fn a_passkey_of_whoever_registered_the_email_does_not_get_the_role() {
    let shop = Shop::new();
    let token = printed_token(&shop, "--role ADMIN");
    let mut strangers = Authenticator::of(&shop, &shop.register(BEA));
    Browser::signed_in(&shop, BEA).submit(PAGE, &[("token", &token)]).is(303);
    assert_eq!(shop.count("users WHERE role = 'ADMIN'"), 1);
    strangers.login(&shop).is(401);
}

#[test]
fn an_invitation_that_a_new_role_ends_is_logged_as_withdrawn() {
    let shop = Shop::new();
    shop.run(&format!("user invite {ANA} --role ADMIN")).ok();
    shop.register(ANA);
    shop.run(&format!("user role {ANA} SELLER")).ok();
    assert_eq!((shop.count("invitations"), shop.entries("invitation_withdrawn").len()), (0, 1));
}
