//! What becomes of a letter that the mail server refuses, or is slow to take.

use crate::harness::*;

#[test]
fn a_refused_sender_keeps_the_letter_and_doctor_quotes_the_server() {
    let (mailbox, shop) = Mailbox::with_shop("");
    mailbox.refuse(Some("553 5.7.1 Sender address rejected"));
    shop.register(ANA);
    assert!(mailbox.collect(&shop).is_empty());
    assert_contains(
        &shop.run("doctor").ok(),
        "\"553 5.7.1 Sender address rejected\", and must wait",
    );

    mailbox.refuse(None);
    shop.pass(5 * SECOND);
    shop.verify(mailbox.last(&shop).token()).is(204);
    assert!(!shop.run("doctor").ok().contains("553"));
}

#[test]
fn an_unknown_recipient_is_given_up_and_reported() {
    let (mailbox, shop) = Mailbox::with_shop("");
    mailbox.refuse(Some("550 No such user"));
    shop.register(ANA);
    shop.run_chores();
    assert_eq!(shop.count("outbox"), 0);
    assert_contains(&shop.run("doctor").ok(), "\"550 No such user\", and was given up");
}

#[test]
fn a_letter_waits_for_whatever_the_shop_can_mend_and_the_console_says_so() {
    type Refuse = fn(&Mailbox, Option<&'static str>);
    let troubles: [(Refuse, _, _); _] = [
        (
            Mailbox::refuse_data,
            "550-5.4.5 Daily user sending limit\r\n550 5.4.5 exceeded",
            "5.4.5 Daily",
        ),
        (Mailbox::judge, "554 5.2.252 SendAsDenied", "SendAsDenied"),
        (Mailbox::judge, "554 we dislike /verify?token=SECRET", "we dislike"),
    ];
    for (refuse, reply, quote) in troubles {
        let (mailbox, shop) = Mailbox::with_shop("sign_in.mailed_code = true");
        let mut console = Browser::confirmed_admin(&shop);
        mailbox.collect(&shop);
        refuse(&mailbox, Some(reply));
        shop.register(ANA);
        mailbox.collect(&shop);
        for said in [
            shop.run("doctor").ok(),
            console.open("/account/admin").body,
            shop.run("user show ana").ok(),
        ] {
            assert!(
                said.contains(quote) && !said.contains("SECRET") && !said.contains("to them"),
                "{said}"
            );
        }
        refuse(&mailbox, None);
        shop.pass(5 * SECOND);
        shop.verify(mailbox.last(&shop).token()).is(204);
        assert!(!console.open("/account/admin").body.contains(quote));
    }
}

#[test]
fn the_trouble_stays_news_after_its_letter_has_expired_and_a_late_letter_is_news_too() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.add_user(BEA, "ADMIN");
    mailbox.refuse_data(Some("550 5.4.5 quota"));
    shop.register(ANA);
    shop.run_chores();
    shop.db().execute_batch("UPDATE outbox SET expires_at = 1").unwrap();
    assert_contains(&shop.run("doctor").ok(), "5.4.5 quota");

    shop.register("caro@example.com");
    assert!(!shop.run("doctor").ok().contains("after a minute"));
    shop.db().execute_batch("UPDATE outbox SET queued_at = queued_at - 61000").unwrap();
    assert_contains(&shop.run("doctor").ok(), "1 unsent after a minute");
}

#[test]
fn the_newest_code_and_the_newest_link_take_turns_ahead_of_other_mail() {
    let (mailbox, shop) = Mailbox::with_shop("sign_in.mailed_code = true");
    shop.run("user invite invited@example.com").ok();
    shop.pass(MINUTE);
    for email in ["first@example.com", ANA, "second@example.com", ANA] {
        shop.post("/auth/login/code/send", json!({"email": email})).send().is(202);
    }
    shop.register("link@example.com");
    let order: Vec<_> =
        mailbox.collect(&shop).iter().map(|it| it.to.replace("@example.com", "")).collect();
    assert_eq!(order, ["ana", "link", "ana", "second", "first", "invited"]);
}

#[test]
fn a_url_that_cannot_work_is_told_how_to_be_written() {
    let home = Home::with("");
    home.add_user(ANA, "ADMIN");
    let set =
        |url: &str| home.run(&format!("config set mail.smtp_url {url} mail.from a@example.cl"));
    assert_contains(&set("smtp://mail.example.cl:465").err, "begin it with smtps://");
    assert_contains(&set("smtps://mail.example.cl:587").err, "begin it with smtp://");
    assert!(!set("smtp://shop:hunter2@relay?tls=off").refused("in the clear").contains("hunter2"));
    set("smtps://relay?tls=off").refused("smtp://");
    set("smtp://relay?tls=off").ok();
}

#[test]
fn a_letter_that_is_tried_again_keeps_its_message_id() {
    let (mailbox, shop) = Mailbox::with_shop("");
    mailbox.judge(Some("451 try later"));
    shop.register(ANA);
    let first = mailbox.last(&shop);
    shop.pass(5 * SECOND);
    let id = |mail: &Mail| between(&mail.raw, "Message-ID:", ">").to_owned();
    assert_eq!(id(&mailbox.last(&shop)), id(&first));
}

#[test]
fn a_slow_letter_is_sent_once_and_holds_up_no_other() {
    let (mailbox, shop) = Mailbox::with_shop("");
    mailbox.stall(Some(ANA));
    shop.register(ANA);
    let mut arrived = Vec::new();
    let mut wait_for = |email: &str| {
        wait_until("the letter has arrived", || {
            arrived.extend(mailbox.take().into_iter().map(|mail| mail.to));
            arrived.iter().any(|to| to == email)
        });
    };
    std::thread::scope(|scope| {
        scope.spawn(|| shop.run_chores());
        wait_for(ANA);
        shop.pass(9 * MINUTE);
        shop.register(BEA);
        wait_for(BEA);
        mailbox.stall(None);
    });
    assert!(mailbox.collect(&shop).is_empty());
    assert_eq!((arrived, shop.count("outbox")), (vec![ANA.to_owned(), BEA.to_owned()], 0));
}

#[test]
fn doctor_warns_of_a_live_shop_without_mail() {
    for (settings, status) in [("", "ok"), ("server.public_url = 'https://example.cl'", "warning")]
    {
        let home = Home::with(settings);
        home.add_user(ANA, "ADMIN");
        let findings = home.run("doctor --json").json();
        let mail = findings.as_array().unwrap().iter().find(|it| it["check"] == "mail").unwrap();
        assert_eq!(mail["status"], status);
        assert_contains(&text(&mail["message"]), "nobody can reset");
    }
}

#[test]
fn a_server_that_has_only_login_gets_the_name_and_the_password() {
    let (mailbox, home) = (Mailbox::start(), Home::with(""));
    home.add_user(ANA, "ADMIN");
    let test = |login: &str| {
        home.configure(&mailbox.settings().replace("//", &format!("//{login}@")));
        home.run(&format!("mail test {ANA}"))
    };
    // The server quotes the password: as it was sent, and then decoded.
    test("shop:wrong").refused("535 5.7.3 …");
    test("other:p%2Fw").refused("535 5.7.3 …");
    test("shop:p%2Fw").ok();
    assert_eq!(mailbox.take().len(), 1);
}

#[test]
fn one_recipients_trouble_is_no_alarm_and_a_link_that_was_put_off_does_not_follow_its_successor() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let mut console = Browser::confirmed_admin(&shop);
    shop.add_user(ANA, "CUSTOMER");
    mailbox.refuse(Some("450 4.1.2 Recipient address rejected: Domain not found"));
    shop.forgot(ANA).is(202);
    shop.run_chores();
    assert!(!console.open("/account/admin").body.contains("may not arrive"));
    assert_contains(&shop.run("doctor").out, "Domain not found");

    mailbox.refuse(None);
    shop.forgot(ANA).is(202);
    let newer = mailbox.link_for(&shop, ANA);
    shop.pass(MINUTE);
    assert!(mailbox.collect(&shop).iter().all(|it| it.to != ANA));
    shop.reset(newer.token()).is(204);
}
