//! What keeps bots from flooding an inbox, or spending the shop's mail.

use aws_lc_rs::pbkdf2::{PBKDF2_HMAC_SHA256, derive};

use crate::harness::*;

const SEND_CODE: &str = "/auth/login/code/send";
const FAR: &str = "203.0.113.9";

fn spellings() -> impl Iterator<Item = String> {
    let dotted = (1..5).map(|at| format!("{}.{}@gmail.com", &"anasoto"[..at], &"anasoto"[at..]));
    dotted.chain((0..4).map(|tag| format!("anasoto+{tag}@googlemail.com")))
}

fn solve(challenge: &Value) -> String {
    let number = |name: &str| challenge[name].as_u64().unwrap() as u32;
    let rest = (0..number("candidates")).find_map(|candidate| {
        let (mut key, salt) = ([0; 32], text(&challenge["salt"]));
        derive(
            PBKDF2_HMAC_SHA256,
            number("iterations").try_into().unwrap(),
            salt.as_bytes(),
            candidate.to_string().as_bytes(),
            &mut key,
        );
        hex::encode(key).strip_prefix(&text(&challenge["start"])).map(str::to_owned)
    });
    format!("{}.{}", text(&challenge["ticket"]), rest.unwrap())
}

/// A shop that is one mail short of its limit, and a bot's session.
fn nearly_flooded() -> (Mailbox, Shop, Member) {
    let (mailbox, shop) =
        Mailbox::with_shop("sign_in.mailed_code = true\nlimits.stranger_mails_per_hour = 2");
    shop.add_user(ANA, "CUSTOMER");
    let bot = shop.register("bot@example.com");
    (mailbox, shop, bot)
}

#[test]
fn the_spellings_of_one_inbox_share_its_allowances() {
    let (mailbox, shop) = Mailbox::with_shop("sign_in.mailed_code = true");
    // These send nothing, and so use up nothing.
    spellings().for_each(|email| drop(shop.forgot(&email).is(202)));
    let bots = Vec::from_iter(spellings().map(|email| shop.register(&email)));
    assert_eq!((shop.count("users"), mailbox.collect(&shop).len()), (8, 5));
    spellings().for_each(|email| drop(shop.forgot(&email).is(202)));
    assert!(mailbox.collect(&shop).len() < 5);
    assert_contains(&shop.run(&format!("user show {}", bots[7].email)).ok(), "other spellings");
    let codes =
        spellings().map(|email| shop.post(SEND_CODE, json!({"email": email})).peer(FAR).send());
    assert_eq!((count_status(&Vec::from_iter(codes), 429), mailbox.collect(&shop).len()), (3, 5));
    bots.iter().for_each(|bot| drop(shop.enroll(bot)));
    assert!(mailbox.collect(&shop).len() < 2);

    // None of that keeps anything from the inbox's own account.
    let owner = "anasoto@gmail.com";
    shop.enroll(&shop.staff(owner, "CUSTOMER"));
    shop.forgot(owner).is(202);
    shop.post(SEND_CODE, json!({"email": owner})).send().is(202);
    assert_eq!(mailbox.collect(&shop).len(), 3);
}

#[test]
fn past_the_limit_each_way_to_a_mail_needs_a_proof_that_works_once() {
    let (mailbox, shop, bot) = nearly_flooded();
    shop.register("last@example.com");
    mailbox.collect(&shop);
    for (path, body, status) in [
        ("/auth/register", json!({"email": BEA, "password": PASSWORD}), 201),
        (SEND_CODE, json!({"email": "new@example.com"}), 202),
        (SEND_CODE, json!({"email": ANA}), 202),
        ("/auth/password/forgot", json!({"email": bot.email}), 202),
        ("/auth/email/resend", json!({"email": bot.email}), 202),
        (
            "/auth/email/change",
            json!({"newEmail": "victim@example.com", "password": PASSWORD}),
            202,
        ),
    ] {
        let send = |proof: &str| {
            shop.post(path, body.clone())
                .bearer(&bot.access)
                .peer(FAR)
                .header("Proof-Of-Work", proof)
                .send()
        };
        let refusal = send("");
        refusal.fails(429, "challenge_required");
        let (challenge, wait) =
            (&refusal.json()["challenge"], refusal.header("Retry-After").unwrap());
        assert!((3500..=3601).contains(&wait.parse::<u32>().unwrap()), "{wait}");
        send(&format!("{}.{}", text(&challenge["ticket"]), text(&challenge["start"])))
            .fails(429, "challenge_required");
        assert!(mailbox.collect(&shop).is_empty(), "{path}");

        let proof = solve(challenge);
        send(&proof).is(status);
        assert!(!mailbox.collect(&shop).is_empty(), "{path}");
        send(&proof).fails(429, "challenge_required");
    }
    shop.pass(HOUR);
    shop.register("calm@example.com");
}

#[test]
fn neither_an_ordinary_day_nor_a_known_customer_meets_it() {
    let (_mailbox, shop, _) = nearly_flooded();
    let mut known = Browser::signed_in(&shop, ANA);
    known.submit("/account/logout", &[]).is(303);
    shop.forgot(ANA).is(202);
    assert!(!Browser::new(&shop).open("/account/register").body.contains("data-challenge"));

    shop.register("last@example.com");
    let page = known.open("/account/forgot");
    assert!(!page.body.contains("data-challenge"));
    let request = known.form("/account/forgot", &[("email", ANA)]).peer(FAR);
    known.send(request).is(303);
    shop.post(SEND_CODE, json!({"email": ANA})).send().is(202);
}

#[test]
fn a_page_carries_the_challenge_and_without_a_script_says_when_to_try_again() {
    let (mailbox, shop, _) = nearly_flooded();
    shop.register("last@example.com");
    let mut browser = Browser::new(&shop);
    let form = browser.open("/account/code");
    let (_, refusal) = browser.press(&form, "/account/code/send", &[("email", BEA)]);
    assert!(
        refusal.body.contains("Try again in 60 minutes") && refusal.body.contains(BEA),
        "{}",
        refusal.body
    );

    let challenge = between(&refusal.body, "data-challenge=\"", "\"").replace("&quot;", "\"");
    let fields = [("email", BEA), ("proof", &solve(&challenge.parse().unwrap()))];
    assert_contains(
        &{
            let sent = browser.submit("/account/code/send", &fields);
            browser.follow(sent).1.body
        },
        "Check your mail",
    );
    mailbox.code_for(&shop, BEA);
}

#[test]
fn a_session_is_no_way_round_the_limit() {
    let (mailbox, shop, bot) = nearly_flooded();
    shop.register("last@example.com");
    mailbox.collect(&shop);
    shop.enroll(&bot);
    assert!(mailbox.collect(&shop).is_empty());
    let ana = shop.sign_in(ANA);
    let change = |to: usize| json!({"newEmail": format!("{to}@example.com"), "password": PASSWORD});
    let answers = Vec::from_iter(
        (0..6).map(|to| shop.by(&ana, "POST", "/auth/email/change", change(to)).status),
    );
    assert_eq!(answers, [202, 202, 202, 202, 202, 429]);
}

#[test]
fn other_spellings_cannot_keep_a_reset_from_the_plain_one() {
    let (mailbox, shop) = Mailbox::with_shop("");
    for email in [ANA, "ana+1@example.com"] {
        shop.register(email);
    }
    for _ in 0..5 {
        shop.forgot("ana+1@example.com").is(202);
    }
    mailbox.collect(&shop);
    shop.forgot(ANA).is(202);
    shop.reset(mailbox.link_for(&shop, ANA).token()).is(204);
}
