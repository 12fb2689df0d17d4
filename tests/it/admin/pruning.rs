//! `user list --idle`, and `user prune`.

use crate::harness::*;

/// Commands read the real clock, so what the server does is put in the past.
fn shop_two_years_ago(settings: &str) -> Shop {
    Shop::with(settings).restart_with_clock_off(-730 * 86_400)
}

fn listed(shop: &Shop, filters: &str) -> Vec<String> {
    let users = shop.run(&format!("user {filters} --json")).json();
    users.as_array().unwrap().iter().map(|it| text(&it["email"])).collect()
}

#[test]
fn idle_counts_from_the_last_use_also_once_the_log_has_forgotten_it() {
    let shop = shop_two_years_ago(
        "audit.retention = '1d'\ntokens = { refresh_ttl = '400d', session_max = '800d' }",
    );
    let [_, _, kept, _] = ["never", "left", "stayed", "revoked"]
        .map(|it| shop.register(&format!("{it}@example.com")));
    shop.pass(350 * DAY);
    shop.by(&shop.sign_in("left@example.com"), "POST", "/auth/logout", Value::Null).is(204);
    shop.renew(&kept);
    shop.pass(3 * DAY);
    shop.run_chores();
    shop.run("user revoke revoked@example.com").ok();
    shop.import("email,created_at\nimported@example.com,2015-03-25\n", "").ok();
    assert_eq!(shop.entries("login").len(), 0);
    assert_eq!(listed(&shop, "list --idle 400d"), ["never@example.com", "revoked@example.com"]);
    assert_eq!(listed(&shop, "list --idle 300d").len(), 4);
    assert_contains(&shop.run("user list --idle 6m").err, "write 6months or 6min");
}

#[test]
fn it_lists_and_asks_and_never_takes_staff() {
    let mailbox = Mailbox::start();
    let shop = shop_two_years_ago(&mailbox.settings());
    let [ana, bea, _] = [ANA, BEA, "seller@example.com"].map(|it| shop.register(it));
    shop.verify_as(&bea, mailbox.link_for(&shop, BEA).token()).is(204);
    shop.run("user role seller@example.com SELLER").ok();
    shop.run("user prune --yes").refused("say whom to remove");
    shop.run("user prune --role SELLER --unconfirmed --yes").refused("staff are never pruned");
    assert_eq!(listed(&shop, "prune --unconfirmed --idle 400d --dry-run"), [ANA]);
    let unasked = shop.run("user prune --unconfirmed --idle 400d");
    assert_contains(&unasked.out, ANA);
    unasked.refused("Delete 1 account for good?");
    shop.me(&ana).is(200);

    mailbox.collect(&shop);
    let done = shop.run("user prune --idle 400d --yes --json").json();
    assert_eq!(done, json!({"removed": 2, "spared": 0, "erased": false}));
    shop.assert_signed_out(&ana);
    assert_eq!(shop.users("email"), ["seller@example.com"]);
    assert_eq!((shop.count("events WHERE type = 'user.deleted'"), shop.count("outbox")), (2, 0));
    assert_contains(&shop.run("user prune --idle 400d --yes").ok(), "Deleted 0 accounts.");
}

#[test]
fn whoever_stops_matching_while_it_asks_is_spared() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let [ana, ..] = [ANA, BEA, "spam@example.com", "typo@example.com"].map(|it| shop.register(it));
    let mut terminal = rexpect::session::spawn_command(
        shop.command(&["user", "prune", "--unconfirmed", "--search", ".com"]),
        Some(60_000),
    )
    .unwrap();
    terminal.exp_string("Delete 4 accounts for good?").unwrap();
    shop.verify_as(&ana, mailbox.link_for(&shop, ANA).token()).is(204);
    shop.run(&format!("user role {BEA} SELLER")).ok();
    shop.run("user email typo@example.com typo@example.cl").ok();
    shop.register("unlisted@example.com");
    terminal.send_line("y").unwrap();
    assert_contains(
        &terminal.exp_eof().unwrap(),
        "Deleted 1 account. 3 of those listed had changed",
    );
    assert_eq!(shop.users("email"), [ANA, BEA, "typo@example.cl", "unlisted@example.com"]);
}

#[test]
fn erasing_many_leaves_nothing_of_them_and_all_of_the_others() {
    let shop = Shop::with(crate::fields::FIELDS);
    let rows: String =
        (0..2100).map(|it| format!("spam{it}@example.com,Zutano,98765{it:04}\n")).collect();
    shop.import(format!("email,name,fields.phone\n{rows}"), "").ok();
    shop.registration("spam@example.com", PASSWORD).peer("203.0.113.77").send().is(201);
    shop.staff(ANA, "CUSTOMER");
    assert_contains(
        &shop.run("user prune --unconfirmed --erase --yes").ok(),
        "Erased 2101 accounts.",
    );
    let bytes = shop.all_bytes();
    assert_eq!(
        ["spam", "Zutano", "zutano", "+5698765", "203.0.113.77"].map(|it| bytes.contains(it)),
        [false; 5]
    );
    assert_eq!(shop.entries("login")[0]["ip"], "192.0.2.1");
    assert_eq!(shop.count("events WHERE type = 'user.deleted' AND update_json ->> 'erased'"), 2101);
    assert_eq!(
        (shop.users("email"), shop.sql("SELECT total FROM head_count")),
        (vec![ANA.to_owned()], 1)
    );
}

#[test]
fn registering_a_former_admins_email_does_not_get_their_trail_erased() {
    let shop = Shop::new();
    let (former, _) = (shop.staff(ANA, "ADMIN"), shop.admin());
    shop.run(&format!("user delete {} --yes", former.id)).ok();
    shop.registration(ANA, PASSWORD).peer("203.0.113.77").send().is(201);
    assert_contains(&shop.run("user prune --unconfirmed --erase --yes").ok(), "Erased 1 account.");
    let login = &shop.entries("login")[0];
    assert_eq!([&login["email"], &login["ip"]], [ANA, "192.0.2.1"]);
}

#[test]
fn registering_an_email_that_an_admin_left_does_not_either() {
    let shop = Shop::new();
    shop.register(ANA);
    shop.run(&format!("user role {ANA} ADMIN")).ok();
    shop.sign_in(ANA);
    shop.run(&format!("user email {ANA} {BEA}")).ok();
    shop.registration(ANA, PASSWORD).peer("203.0.113.77").send().is(201);
    assert_contains(&shop.run("user prune --unconfirmed --erase --yes").ok(), "Erased 1 account.");
    let login = &shop.entries("login")[0];
    assert_eq!([&login["email"], &login["ip"]], [ANA, "192.0.2.1"]);
    assert_eq!(shop.count("audit WHERE ip = '203.0.113.77'"), 0);
}
