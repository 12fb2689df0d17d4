//! The events, as a program polls them.

use jocoso::testing::Clock;

use crate::harness::*;

struct Poller {
    key: String,
    cursor: String,
}

impl Poller {
    fn from_now(shop: &Shop) -> Self {
        let mut poller =
            Self { key: shop.api_key("poller", "events:read"), cursor: "latest".to_owned() };
        assert!(poller.poll(shop).is_empty());
        poller
    }

    fn ask(&self, shop: &Shop, query: &str) -> Reply {
        shop.get(&format!("/admin/events?{query}")).bearer(&self.key).send()
    }

    #[track_caller]
    fn poll(&mut self, shop: &Shop) -> Vec<Value> {
        let page = self.ask(shop, &format!("after={}&limit=500", self.cursor)).is(200);
        self.cursor = text(&page["nextCursor"]);
        page["items"].as_array().unwrap().clone()
    }

    /// Each new event's type, and what it changed.
    #[track_caller]
    fn news(&mut self, shop: &Shop) -> String {
        let describe = |event: &Value| {
            let changed = event["data"]["changed"].as_array().into_iter().flatten().map(text);
            [text(&event["type"])[5..].to_owned()]
                .into_iter()
                .chain(changed)
                .collect::<Vec<_>>()
                .join(" ")
        };
        self.poll(shop).iter().map(describe).collect::<Vec<_>>().join(", ")
    }
}

#[test]
fn every_door_writes_one_event_for_each_change() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let admin = shop.admin();
    let mut poller = Poller::from_now(&shop);
    let ana = shop.register(ANA);
    assert_eq!(poller.news(&shop), "created");
    shop.verify(mailbox.link_for(&shop, ANA).token()).is(204);
    assert_eq!(poller.news(&shop), "updated emailVerified");
    shop.enroll(&ana);
    assert_eq!(poller.news(&shop), "updated totpEnabled credentials");
    shop.run(&format!("user totp {ANA} --disable")).ok();
    assert_eq!(poller.news(&shop), "updated totpEnabled credentials");
    Browser::signed_in(&shop, ANA).submit("/account/name", &[("name", "Ana")]).is(303);
    assert_eq!(poller.news(&shop), "signed_in, updated name");
    let ana = shop.sign_in(ANA);
    shop.renew(&ana);
    shop.pass(MINUTE);
    shop.refresh(&ana.refresh).send().fails(401, "token_reused");
    assert_eq!(poller.news(&shop), "signed_in, token_reused");
    shop.forgot(ANA).is(202);
    shop.reset(mailbox.link_for(&shop, ANA).token()).is(204);
    assert_eq!(poller.news(&shop), "updated credentials");
    let path = format!("/admin/users/{}", ana.id);
    shop.by(&admin, "PATCH", &path, json!({"role": "SELLER", "disabled": true})).is(200);
    assert_eq!(poller.news(&shop), "updated role disabled");
    shop.by(&admin, "DELETE", &path, Value::Null).is(204);
    assert_eq!(poller.news(&shop), "deleted");
    shop.import(
        "email,totpSecret,totpEnabled\na@example.com,JBSWY3DPEHPK3PXP,true\nb@example.com,,false\n",
        "",
    )
    .ok();
    let imported = poller.poll(&shop);
    assert_eq!(
        imported.iter().map(|it| &it["data"]["user"]["totpEnabled"]).collect::<Vec<_>>(),
        [true, false]
    );
}

#[test]
fn an_event_holds_the_user_as_they_were_then() {
    let shop = Shop::new();
    let mut poller = Poller::from_now(&shop);
    let made = shop.add_user(ANA, "SELLER");
    let moved = shop.run(&format!("user email {ANA} {BEA} --json")).json();
    shop.run(&format!("user delete {BEA} --yes")).ok();
    let events = poller.poll(&shop);
    let changed = ["email", "emailVerified", "credentials"];
    assert_eq!(
        events.iter().map(|it| it["data"].clone()).collect::<Vec<_>>(),
        [
            json!({"user": made}),
            json!({"user": moved, "previous": made, "changed": changed}),
            json!({"user": moved})
        ]
    );
    assert_eq!(
        events[0].as_object().unwrap().keys().collect::<Vec<_>>(),
        ["id", "type", "timestamp", "sequence", "data"]
    );
    assert!(
        events[0]["id"] != events[1]["id"]
            && events[0]["sequence"].as_i64() < events[1]["sequence"].as_i64()
    );
    let first = poller.ask(&shop, "limit=2").is(200);
    assert_eq!(first["items"], json!(events[..2]));
    assert_eq!(
        poller.ask(&shop, &format!("after={}", text(&first["nextCursor"]))).is(200)["items"],
        json!(events[2..])
    );
}

#[test]
fn what_is_refused_or_changes_nothing_writes_no_event() {
    let shop = Shop::new();
    let (admin, ana) = (shop.admin(), shop.register(ANA));
    let mut poller = Poller::from_now(&shop);
    shop.registration(ANA, NEW_PASSWORD).send().is(409);
    shop.login(ANA, WRONG_PASSWORD).send().is(401);
    shop.renew(&ana);
    shop.by(&admin, "PATCH", &format!("/admin/users/{}", ana.id), json!({"disabled": false}))
        .is(200);
    shop.by(&admin, "DELETE", &format!("/admin/users/{}", admin.id), Value::Null).is(409);
    assert_eq!(poller.news(&shop), "");
}

#[test]
fn a_change_whose_event_cannot_be_written_does_not_happen() {
    let shop = Shop::new();
    let ana = shop.register(ANA);
    shop.db()
        .execute_batch(
            "CREATE TRIGGER fault BEFORE INSERT ON events BEGIN SELECT RAISE(ABORT, 'no'); END",
        )
        .unwrap();
    shop.by(&ana, "PATCH", "/auth/me", json!({"name": "Ana"})).is(500);
    shop.db().execute_batch("DROP TRIGGER fault").unwrap();
    assert!(shop.me(&ana).is(200)["name"].is_null());
    shop.register(BEA);
    assert_eq!(shop.count("events"), 2);
}

#[test]
fn a_cursor_expires_only_once_it_has_missed_something() {
    let shop = Shop::new();
    shop.register(ANA);
    let mut poller = Poller::from_now(&shop);
    let behind = format!("after={}", poller.cursor);
    shop.register(BEA);
    poller.poll(&shop);
    shop.pass(29 * DAY);
    shop.run_chores();
    assert_eq!(poller.ask(&shop, &behind).is(200)["items"][0]["data"]["user"]["email"], BEA);
    shop.pass(2 * DAY);
    for _ in ["before pruning", "after it"] {
        poller.ask(&shop, &behind).fails(410, "cursor_expired");
        assert_eq!(poller.news(&shop), "");
        assert_eq!(
            poller.ask(&shop, "").is(200),
            json!({"items": [], "nextCursor": poller.cursor})
        );
        shop.run_chores();
    }
    assert_eq!(shop.count("events"), 0);
    poller.ask(&shop, "after=x").fails(400, "validation_failed");
}

#[test]
fn a_clock_that_runs_ahead_deletes_no_event() {
    let shop = Shop::new();
    shop.register(ANA);
    shop.set_clock(400 * 86_400);
    assert_eq!(shop.count("events"), 1);
}

#[test]
fn after_a_restore_a_poller_is_told_to_start_afresh() {
    let shop = Shop::new();
    let mut poller = Poller::from_now(&shop);
    shop.run("backup b").ok();
    shop.register(ANA);
    poller.poll(&shop);
    let home = shop.stop();
    home.run("restore b --yes").ok();
    let shop = Shop::open(home, Clock::stopped());
    shop.register(BEA);
    shop.register(ANA);
    poller.ask(&shop, &format!("after={}", poller.cursor)).fails(410, "cursor_expired");
    assert_eq!(poller.ask(&shop, "").is(200)["items"].as_array().unwrap().len(), 2);
}

#[test]
fn a_user_cannot_fill_the_disk_and_their_last_change_still_gets_out() {
    let shop = Shop::new();
    let ana = shop.register(ANA);
    let mut poller = Poller::from_now(&shop);
    for number in 1..=520 {
        if number == 510 {
            shop.change_password(&ana, PASSWORD, NEW_PASSWORD).is(204);
        }
        shop.by(&ana, "PATCH", "/auth/me", json!({"name": number.to_string()})).is(200);
    }
    assert_eq!(poller.poll(&shop).len(), 500);
    let last = poller.poll(&shop);
    assert_eq!(
        (&last[0]["data"]["changed"], &last[1]["data"]["user"]["name"], last.len()),
        (&json!(["credentials"]), &json!("520"), 2)
    );
}
