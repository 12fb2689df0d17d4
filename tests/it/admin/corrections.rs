//! The shop sets an external id, corrects an email, or hands over a reset link.

use crate::harness::*;

#[test]
fn an_import_names_whom_it_skips_and_the_command_that_gives_them_their_id() {
    let shop = Shop::new();
    let (owner, _) = (shop.staff(ANA, "ADMIN"), shop.register(BEA));
    let file = format!("id,email\nauth0|1,{ANA}\n2,{BEA}\n");
    let notes = shop.import(&file, "").err;
    assert_contains(
        between(&notes, ANA, "note"),
        &format!("user set {} externalId='auth0|1'", owner.id),
    );
    assert!(
        !between(&notes, ANA, "note").contains("Anyone could")
            && between(&notes, BEA, "\n").contains("Anyone could")
    );

    assert_eq!(
        shop.run(&format!("user set {ANA} externalId=auth0|1 name=Ana --json")).json()["name"],
        "Ana"
    );
    shop.assert_signed_out(&owner);
    assert_eq!(shop.me(&shop.sign_in(ANA)).is(200)["externalId"], "auth0|1");
    assert!(!shop.import(&file, "").err.contains(ANA));
    assert_contains(
        &shop.run(&format!("user set {ANA} externalId=auth0|1")).ok(),
        "Nothing has changed",
    );
    let refused = shop
        .run(&format!("user set {BEA} name=Bea externalId=auth0|1"))
        .refused("another user has");
    assert_contains(&refused, "anyone could have registered it");
    shop.run(&format!("user set {ANA} externalId= name=")).ok();
    assert_eq!(shop.users("name externalId"), ["null|null", "null|null"]);
    assert_eq!(shop.entries("external_id_changed").len(), 2);
    for wrong in ["role=ADMIN", "nombre=Ana", "name", "externalId=a\u{1b}b"] {
        assert_eq!(shop.run(&format!("user set {ANA} {wrong}")).status, Some(2), "{wrong}");
    }
}

#[test]
fn an_external_id_is_guarded_like_an_email() {
    let (mailbox, shop) = Mailbox::with_shop("admin.confirm_changes = true");
    let (admin, other, ana) = (shop.admin(), shop.staff(BEA, "ADMIN"), shop.register(ANA));
    let key = shop.api_key("crm", "users:write");
    let set = |token: &str, user: &Member, id: Value| {
        shop.request("PATCH", &format!("/admin/users/{}", user.id))
            .json(&json!({"externalId": id}))
            .bearer(token)
            .send()
    };
    set(&admin.access, &ana, json!("7")).fails(403, "confirmation_required");
    set(&key, &other, json!("7")).fails(403, "forbidden");
    assert_eq!(set(&key, &ana, json!("7")).is(200)["externalId"], "7");
    shop.assert_signed_out(&ana);
    assert_eq!(shop.count("events WHERE update_json LIKE '%\"changed\":[\"externalId\"]%'"), 1);

    shop.by(&admin, "POST", "/auth/confirm", json!({"password": PASSWORD})).is(204);
    set(&admin.access, &other, json!("7")).fails(409, "external_id_taken");
    mailbox.collect(&shop);
    set(&admin.access, &other, json!("8")).is(200);
    assert!(
        mailbox
            .collect(&shop)
            .iter()
            .any(|it| it.to == admin.email && it.body.contains("external id"))
    );
    assert!(set(&key, &ana, Value::Null).is(200)["externalId"].is_null());
}

#[test]
fn a_corrected_email_is_told_to_the_right_inbox_and_never_to_the_wrong_one() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let (admin, typo) = (shop.admin(), shop.register("ana@exmaple.com"));
    shop.pass(MINUTE);
    mailbox.collect(&shop);
    shop.run(&format!("user email {} {ANA}", typo.email)).ok();
    shop.pass(MINUTE);
    let mails = mailbox.collect(&shop);
    assert_eq!(mails.iter().map(|it| it.to.as_str()).collect::<Vec<_>>(), [ANA]);
    shop.verify(mails[0].token()).is(204);

    // The shop's own typing counts as confirmed, and may be as wrong.
    let made = shop.run("user add bea@exmaple.com --no-password --name Beatriz --json").json();
    let change = json!({"email": BEA, "emailVerified": true});
    shop.by(&admin, "PATCH", &format!("/admin/users/{}", text(&made["id"])), change).is(200);
    let [wrong, right] = &mailbox.collect(&shop)[..] else { panic!("not two mails") };
    assert!(
        wrong.to == "bea@exmaple.com"
            && !wrong.body.contains(BEA)
            && !wrong.body.contains("Beatriz")
    );
    assert!(right.to == BEA && right.body.contains("sign in with this one"));
}

#[test]
fn the_operator_mails_a_reset_link_or_without_mail_hands_one_over() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let ana = shop.staff(ANA, "CUSTOMER");
    assert!(shop.run(&format!("user reset {ANA} --json")).json()["url"].is_null());
    shop.me(&ana).is(200);
    shop.pass(MINUTE);
    shop.reset(mailbox.link_for(&shop, ANA).token()).is(204);

    let shop = shop.restart_with("");
    let link = shop.run(&format!("user reset {ANA} --remove-password")).ok();
    shop.login(ANA, NEW_PASSWORD).send().is(401);
    let (path, mut browser) =
        (link.trim().strip_prefix("http://localhost:8000").unwrap(), Browser::new(&shop));
    let (_, form) = browser.visit(path);
    let _ = browser.press(&form, "/account/reset", &[("newPassword", PASSWORD)]);
    assert_eq!(browser.user()["email"], ANA);
    assert_contains(&Browser::new(&shop).visit(path).1.body, "ask the shop for a new one");
    shop.run(&format!("user disable {ANA}")).ok();
    shop.run(&format!("user reset {ANA}")).refused("disabled");
}

#[test]
fn no_reset_is_said_to_be_on_its_way_to_an_account_without_an_inbox() {
    let (_mailbox, shop) = Mailbox::with_shop("");
    let (squatter, stolen) = (shop.register(ANA), shop.register(BEA));
    shop.run(&format!("user recover {} --email {ANA} --yes", stolen.id)).ok();
    shop.run(&format!("user reset {}", squatter.id)).refused("has lost its email");
}

#[test]
fn a_reset_link_that_was_handed_over_shows_nothing_about_the_inbox() {
    let shop = Shop::new();
    let ana = shop.register(ANA);
    shop.enroll(&ana);
    let link = shop.run(&format!("user reset {ANA}")).ok();
    let mut browser = Browser::new(&shop);
    let (_, form) = browser.visit(link.trim().strip_prefix("http://localhost:8000").unwrap());
    assert!(!form.body.contains("new account"), "{}", form.body);
    let _ = browser.press(
        &form,
        "/account/reset",
        &[("newPassword", NEW_PASSWORD), ("account", "new")],
    );
    assert_eq!(shop.users("id emailVerified"), [format!("{}|false", ana.id)]);
    shop.login(ANA, NEW_PASSWORD).send().fails(401, "totp_required");
}

#[test]
fn mail_that_waits_for_a_mistyped_email_is_called_back() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.register("anna@example.com");
    shop.run(&format!("user email anna@example.com {ANA}")).ok();
    shop.pass(MINUTE);
    assert_eq!(mailbox.collect(&shop).iter().map(|it| it.to.as_str()).collect::<Vec<_>>(), [ANA]);
}

#[test]
fn a_link_for_an_email_that_the_operator_mistyped_is_called_back() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.add_user(BEA, "CUSTOMER");
    shop.run(&format!("user reset {BEA}")).ok();
    shop.run(&format!("user email {BEA} {ANA}")).ok();
    shop.pass(MINUTE);
    assert!(mailbox.collect(&shop).iter().all(|it| it.to == ANA || !it.body.contains("?token=")));
}

#[test]
fn someone_whose_password_is_removed_is_told_so() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.add_user(ANA, "CUSTOMER");
    shop.run(&format!("user reset {ANA} --remove-password")).ok();
    shop.pass(MINUTE);
    let letters: String = mailbox.collect(&shop).into_iter().map(|it| it.body).collect();
    assert_contains(&letters, "We removed the password of your account");
    assert_contains(&letters, "?token=");
    assert!(!letters.contains("nothing changes"));
}
