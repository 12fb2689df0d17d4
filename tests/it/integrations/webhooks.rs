//! Events pushed to receivers. `scripts/e2e` has another library verify them, and kills the server.

use crate::harness::*;

const CATA: &str = "cata@example.com";

fn after(shop: &Shop, time: std::time::Duration, receiver: &Receiver) -> Vec<String> {
    shop.pass(time);
    shop.run_chores();
    receiver.emails()
}

#[test]
fn each_event_from_the_adding_on_arrives_once_and_signed() {
    let shop = Shop::new();
    shop.register(ANA);
    let (all, leavers) = (Receiver::add(&shop, ""), Receiver::add(&shop, "--events user.deleted"));
    let next = || {
        shop.sign_in(ANA);
        shop.run_chores();
        let [post] = &mut all.take()[..] else { panic!("not one post") };
        std::mem::take(post)
    };
    let post = next();
    assert_eq!(post.headers["webhook-signature"], post.signature(&all.secret));
    assert_eq!(
        (&post.json()["id"], &post.json()["type"]),
        (&json!(post.headers["webhook-id"]), &json!("user.signed_in"))
    );
    assert!(!shop.all_bytes().contains(&all.secret[6..]));

    let new = text(&shop.run(&format!("webhook rotate {} --json", all.url)).json()["secret"]);
    let post = next();
    assert_eq!(
        post.headers["webhook-signature"],
        [post.signature(&new), post.signature(&all.secret)].join(" ")
    );
    shop.pass(DAY + HOUR);
    let post = next();
    assert_eq!(post.headers["webhook-signature"], post.signature(&new));

    shop.run(&format!("webhook remove {}", all.url)).ok();
    shop.run(&format!("user delete {ANA} --yes")).ok();
    assert_eq!(after(&shop, SECOND, &leavers), [ANA]);
    assert!(all.take().is_empty());
}

#[test]
fn a_receiver_that_is_down_is_tried_ever_more_slowly_and_then_gets_everything_in_order() {
    let shop = Shop::new();
    let receiver = Receiver::add(&shop, "");
    receiver.answer(|_| Some(503));
    for email in [ANA, BEA, CATA] {
        shop.register(email);
    }
    let tries = [0, 4, 1, 9, 1].map(|seconds| after(&shop, seconds * SECOND, &receiver).concat());
    assert_eq!(tries, [ANA, "", ANA, "", ANA]);

    assert_contains(&shop.run("doctor").out, "has 3 events waiting, 1 failing");
    let metrics = shop.get("/metrics").bearer(&shop.api_key("metrics", "service")).send().body;
    assert!(between(&metrics, "jocoso_webhook_backlog{", "\n").ends_with("} 3"));
    assert_contains(&metrics, "jocoso_webhook_deliveries_total{result=\"failed\"} 3");
    let failed = shop.run(&format!("webhook deliveries {} --json", receiver.url)).json();
    assert_eq!((&failed[0]["tries"], &failed[0]["lastAnswer"]), (&json!(3), &json!("503")));

    receiver.answer(|_| Some(200));
    assert_eq!(after(&shop, 20 * SECOND, &receiver), [ANA, BEA, CATA]);
    assert_contains(&shop.run("doctor").out, "0 events waiting and none failing");
}

#[test]
fn a_receiver_gets_the_pause_that_it_asks_for_up_to_an_hour() {
    type Answer = fn(&str) -> Option<u16>;
    let cases: [(Answer, _, _); _] = [
        (|_| Some(429), "600", 600),
        (|_| Some(500), "90", 90),
        (|_| Some(503), "Fri, 01 Jan 2100 00:00:00 GMT", 3600),
        (|_| Some(503), "18446744073709551615", 3600),
        (|_| Some(503), "Thu, 01 Jan 1970 00:00:00 GMT", 5),
        (|_| Some(429), "soon", 5),
    ];
    for (answer, header, seconds) in cases {
        let shop = Shop::new();
        let receiver = Receiver::add(&shop, "");
        receiver.answer(answer);
        receiver.ask_to_retry_after(header);
        shop.register(ANA);
        shop.register(BEA);
        let tries = [0, seconds - 1, 1].map(|it| after(&shop, it * SECOND, &receiver).concat());
        assert_eq!(tries, [ANA, "", ANA], "{header}");
    }
}

#[test]
fn an_event_that_is_refused_holds_up_no_other_and_is_given_up_after_three_days() {
    let shop = Shop::new();
    let receiver = Receiver::add(&shop, "");
    receiver.answer(|body| Some(if body.contains(ANA) { 302 } else { 200 }));
    shop.register(ANA);
    shop.register(BEA);
    assert_eq!(after(&shop, SECOND, &receiver), [ANA, BEA]);
    let tried_at: Vec<_> =
        (1..=30).filter(|_| !after(&shop, 4 * HOUR, &receiver).is_empty()).collect();
    assert!(tried_at.len() < 12 && (18..=21).contains(tried_at.last().unwrap()), "{tried_at:?}");
    assert_contains(&shop.run("doctor").out, "1 given up");

    receiver.answer(|_| Some(200));
    assert_eq!(shop.run(&format!("webhook test {} --json", receiver.url)).json()["resent"], 1);
    assert_eq!(after(&shop, SECOND, &receiver), ["test", ANA]);
}

#[test]
fn an_event_that_brings_the_receiver_down_is_passed_after_a_few_tries() {
    let shop = Shop::new();
    let receiver = Receiver::add(&shop, "");
    receiver.answer(|body| Some(if body.contains(ANA) { 502 } else { 202 }));
    for email in [ANA, BEA, CATA] {
        shop.register(email);
    }
    let tries = [(); 5].map(|()| after(&shop, MINUTE, &receiver));
    assert_eq!(tries.concat(), [ANA, ANA, ANA, ANA, ANA, BEA, CATA]);
    receiver.answer(|_| Some(200));
    assert_eq!(after(&shop, DAY, &receiver), [ANA]);
}

#[test]
fn a_410_turns_a_webhook_off_until_a_test_is_taken() {
    let shop = Shop::new();
    let receiver = Receiver::add(&shop, "");
    receiver.answer(|_| Some(410));
    shop.register(ANA);
    shop.register(BEA);
    assert_eq!(after(&shop, SECOND, &receiver), [ANA]);
    shop.run(&format!("webhook test {}", receiver.url)).refused("(410)");
    assert_eq!(after(&shop, DAY, &receiver), ["test"]);
    assert_contains(&shop.run("doctor").out, "is off");
    receiver.answer(|_| Some(200));
    shop.run(&format!("webhook test {}", receiver.url)).ok();
    assert_eq!(after(&shop, SECOND, &receiver), ["test", ANA, BEA]);
}

#[test]
fn a_receiver_that_never_answers_holds_up_no_request_no_mail_and_no_other_receiver() {
    let mailbox = Mailbox::start();
    let shop = Shop::serve(Home::with(&mailbox.settings()));
    let (stuck, sound) = (Receiver::add(&shop, ""), Receiver::add(&shop, ""));
    stuck.answer(|_| None);
    shop.register(ANA);
    wait_until("the first is stuck", || !stuck.take().is_empty());
    shop.register(BEA);
    wait_until("the second has both", || sound.emails().contains(&BEA.to_owned()));
    wait_until("the mail is out", || shop.count("outbox") == 0);
    // Its first try is still under way.
    assert_eq!(shop.run(&format!("webhook deliveries {} --json", stuck.url)).json(), json!([]));
}

#[test]
fn a_long_backlog_arrives_whole_and_leaves_few_rows() {
    let shop = Shop::new();
    let receiver = Receiver::add(&shop, "--events user.created");
    let emails: Vec<_> = (0..250).map(|number| format!("user{number}@example.com")).collect();
    shop.import(format!("email\n{}\n", emails.join("\n")), "").ok();
    assert_eq!(after(&shop, SECOND, &receiver), emails);
    assert_eq!(shop.count("deliveries"), 50);
}

#[test]
fn a_url_must_be_plain_and_new_and_its_path_stays_out_of_the_log() {
    let shop = Shop::new();
    for url in [
        "shop.example.com/hook",
        "ftp://example.com/",
        "https://me:pw@example.com/",
        "https://example.com/#x",
    ] {
        assert_contains(&shop.run(&format!("webhook add {url}")).err, "must look like https://");
    }
    assert_contains(
        &shop.run("webhook add http://shop.invalid/hook?key=hush").err,
        "others on the network",
    );
    shop.run("webhook add http://SHOP.invalid/hook?key=hush").refused("webhook rotate");
    assert!(text(&shop.entries("webhook_added")[0]["detail"]).ends_with(" at shop.invalid"));
}

#[test]
fn an_event_that_breaks_the_receiver_does_not_hold_up_one_that_has_failed_too() {
    let shop = Shop::new();
    let receiver = Receiver::add(&shop, "--events user.created");
    receiver.answer(|_| Some(502));
    for email in [ANA, BEA] {
        shop.register(email);
    }
    assert!((0..6).any(|_| after(&shop, 5 * MINUTE, &receiver).contains(&BEA.to_owned())));
    receiver.answer(|body| Some(if body.contains(ANA) { 502 } else { 204 }));
    assert_eq!(after(&shop, 5 * MINUTE, &receiver), [ANA, BEA]);
}

#[test]
fn a_restore_tells_of_the_staff_whom_it_demotes_or_lacks() {
    let shop = Shop::new();
    let receiver = Receiver::add(&shop, "--events user.updated,user.deleted");
    shop.add_user(ANA, "CUSTOMER");
    shop.add_user(CATA, "CUSTOMER");
    shop.run("backup b").ok();
    // As a restore of another backup leaves it, with no event.
    shop.db().execute("UPDATE users SET role = 'ADMIN' WHERE email = ?", [CATA]).unwrap();
    shop.run(&format!("user role {ANA} ADMIN")).ok();
    shop.add_user(BEA, "SELLER");
    shop.add_user("buyer@example.com", "CUSTOMER");
    let home = shop.stop();
    home.run(&format!("user role {ANA} CUSTOMER")).ok();
    for _ in 0..2 {
        home.run("restore b --yes").ok();
    }
    Shop::open(home, jocoso::testing::Clock::stopped()).run_chores();
    let told = |post: &Post| {
        format!(
            "{} {} {}",
            post.json()["type"],
            post.json()["data"]["user"]["email"],
            post.json()["data"]["user"]["role"]
        )
    };
    assert_eq!(
        Vec::from_iter(receiver.take().iter().map(|post| told(post).replace('"', ""))),
        [
            format!("user.deleted {BEA} SELLER"),
            format!("user.updated {ANA} CUSTOMER"),
            format!("user.updated {CATA} CUSTOMER")
        ]
    );
}

#[test]
fn a_restore_tells_of_a_disabling_whose_own_event_it_drops() {
    let shop = Shop::new();
    let receiver = Receiver::add(&shop, "--events user.updated");
    shop.add_user(ANA, "SELLER");
    shop.run(&format!("user disable {ANA}")).ok();
    shop.run_chores();
    shop.run("backup b").ok();
    shop.run(&format!("user role {ANA} CUSTOMER")).ok();
    shop.run(&format!("user enable {ANA}")).ok();
    shop.run_chores();
    assert_eq!(receiver.take().len(), 3);
    let home = shop.stop();
    for command in [&format!("user disable {ANA}"), "restore b --yes", "restore b --yes"] {
        home.run(command).ok();
    }
    Shop::open(home, jocoso::testing::Clock::stopped()).run_chores();
    let told = receiver
        .take()
        .iter()
        .map(|it| it.json()["data"]["user"]["disabled"].take())
        .collect::<Vec<_>>();
    assert_eq!(told, [true]);
}
