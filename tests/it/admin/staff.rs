//! What guards the accounts of admins and sellers.

use crate::harness::*;

const ADMIN: &str = "admin@example.com";

#[test]
fn with_confirm_changes_an_admins_token_alone_touches_no_admin() {
    let shop = Shop::with("admin.confirm_changes = true");
    let (admin, other, ana) = (shop.admin(), shop.staff(BEA, "ADMIN"), shop.register(ANA));
    let path = |member: &Member, tail| format!("/admin/users/{}{tail}", member.id);
    let new =
        |role| json!({"email": format!("{role}@example.cl"), "password": PASSWORD, "role": role});
    let changes = [
        ("POST", "/admin/users".to_owned(), new("ADMIN")),
        ("PATCH", path(&ana, ""), json!({"role": "ADMIN"})),
        ("PATCH", path(&other, ""), json!({"disabled": true})),
        ("DELETE", path(&other, "/2fa"), Value::Null),
        ("DELETE", path(&other, ""), Value::Null),
        ("PATCH", path(&ana, ""), json!({"role": "SELLER"})),
    ];
    let assert_refused = |changes: &[(&'static str, String, Value)]| {
        for (method, path, body) in changes {
            shop.by(&admin, method, path, body.clone()).fails(403, "confirmation_required");
        }
    };
    assert_refused(&changes[..5]);
    shop.by(&admin, "PATCH", &path(&other, ""), json!({"role": "SELLER"})).is(403);
    shop.by(&admin, "POST", "/admin/users", new("SELLER")).is(201);
    shop.by(&admin, "PATCH", &path(&ana, ""), json!({"role": "SELLER"})).is(200);

    shop.by(&admin, "POST", "/auth/confirm", json!({"password": PASSWORD})).is(204);
    for (method, path, body) in &changes {
        assert!(shop.by(&admin, method, path, body.clone()).status < 300, "{method} {path}");
    }
    shop.pass(5 * MINUTE);
    assert_refused(&changes[..2]);
    assert!(!shop.run("doctor").ok().contains("confirm_changes"));
    shop.configure("");
    assert_contains(&shop.run("doctor").ok(), "admin.confirm_changes is false");
}

#[test]
fn every_admin_is_mailed_at_each_change_to_an_admin_through_any_door() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let (admin, bea) = (shop.admin(), shop.register(BEA));
    shop.add_user("seller@example.com", "SELLER");
    let path = format!("/admin/users/{}", bea.id);
    let api = |method, body| assert!(shop.by(&admin, method, &path, body).status < 300);
    let cli = |line: &str| drop(shop.run(&format!("user {line}")).ok());
    let told_of = |news: &str| {
        shop.pass(MINUTE);
        let mut mails = mailbox.collect(&shop);
        mails.retain(|mail| mail.body.contains(news));
        let mut recipients: Vec<_> = mails.into_iter().map(|mail| mail.to).collect();
        recipients.sort();
        recipients
    };
    // More than the hourly allowance of notices.
    for _ in 0..3 {
        api("PATCH", json!({"role": "ADMIN"}));
        assert_eq!(
            told_of("bea@example.com is now an admin. admin@example.com made"),
            [ADMIN, BEA]
        );
        cli("role bea@example.com seller");
        assert_eq!(told_of("is no longer an admin. This was done at the server's"), [ADMIN, BEA]);
    }
    api("PATCH", json!({"disabled": true}));
    api("PATCH", json!({"disabled": false}));
    assert!(told_of("admin").is_empty());

    cli("role bea@example.com admin");
    shop.enroll(&shop.sign_in(BEA));
    cli("totp bea@example.com --disable");
    assert_eq!(told_of("no longer has two-step"), [ADMIN, BEA]);
    api("PATCH", json!({"disabled": true}));
    assert_eq!(told_of("was disabled"), [ADMIN, BEA]);
    cli("enable bea@example.com");
    assert_eq!(told_of("was enabled"), [ADMIN, BEA]);
    shop.by(&shop.sign_in(BEA), "DELETE", "/auth/me", json!({"password": PASSWORD})).is(204);
    assert_eq!(told_of("was deleted"), [ADMIN, BEA]);
    shop.add_user(ANA, "ADMIN");
    assert_eq!(told_of("ana@example.com is now an admin"), [ADMIN, ANA]);
    shop.import("email,role\nbea@example.com,ADMIN\n", "").ok();
    assert_eq!(told_of("added admins to the shop: 1"), [ADMIN, ANA, BEA]);
}

#[test]
fn staff_sessions_can_be_shorter_and_a_lowered_setting_reaches_old_ones() {
    let shop = Shop::new();
    let earlier = shop.staff("earlier@example.com", "SELLER");
    let shop =
        shop.restart_with("tokens.staff_refresh_ttl = '1h'\ntokens.staff_session_max = '90m'");
    let (idle, busy, customer) = (shop.staff(BEA, "SELLER"), shop.admin(), shop.register(ANA));
    shop.pass(HOUR - SECOND);
    let busy = shop.renew(&busy);
    shop.pass(SECOND);
    shop.assert_signed_out(&idle);
    shop.assert_signed_out(&earlier);
    shop.pass(30 * MINUTE);
    shop.assert_signed_out(&busy);
    shop.renew(&customer);
}

#[test]
fn an_admins_token_alone_does_not_reset_the_count_of_guesses_at_that_admin() {
    let shop = Shop::new();
    let (admin, other) = (shop.admin(), shop.register(ANA));
    let unlock =
        |id: &str| shop.by(&admin, "POST", &format!("/admin/users/{id}/unlock"), Value::Null);
    unlock(&admin.id).fails(403, "confirmation_required");
    unlock(&other.id).is(204);
}

#[test]
fn an_admin_who_is_moved_is_told_even_if_their_email_was_unconfirmed_first() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let (thief, owner) = (shop.admin(), shop.staff(ANA, "ADMIN"));
    shop.pass(MINUTE);
    mailbox.collect(&shop);
    shop.by(&thief, "POST", "/auth/confirm", json!({"password": PASSWORD})).is(204);
    for change in [json!({"emailVerified": false}), json!({"email": "thief@example.net"})] {
        shop.by(&thief, "PATCH", &format!("/admin/users/{}", owner.id), change).is(200);
    }
    assert!(mailbox.collect(&shop).iter().any(|mail| mail.to == ANA));
}

#[test]
fn an_unconfirmed_token_cannot_put_its_own_account_in_an_invited_admins_place() {
    let shop = Shop::with("admin.confirm_changes = true");
    let thief = shop.admin();
    shop.run(&format!("user invite {ANA} --role ADMIN")).ok();
    let create = |email| {
        shop.by(&thief, "POST", "/admin/users", json!({"email": email, "password": PASSWORD}))
    };
    create(ANA).fails(403, "confirmation_required");
    create(BEA).is(201);
}
