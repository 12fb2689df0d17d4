//! Guessing is slow, and cannot be used to lock the owner out.

use crate::harness::*;

const HOME: &str = "192.0.2.1";
const THIEF: &str = "203.0.113.9";

fn guess(shop: &Shop, email: &str, from: &str) -> Reply {
    shop.login(email, WRONG_PASSWORD).peer(from).send()
}

#[track_caller]
fn wait_of(reply: &Reply) -> u32 {
    reply.fails(429, "too_many_requests");
    reply.header("Retry-After").unwrap().parse().unwrap()
}

#[test]
fn waits_grow_for_the_guesser_while_the_owner_signs_in_elsewhere() {
    let shop = Shop::new();
    shop.register(ANA);
    for email in [ANA, "nobody@example.com"] {
        assert_eq!(
            [(); 10].map(|()| guess(&shop, email, THIEF).status),
            [401, 401, 401, 401, 401, 429, 429, 429, 429, 429]
        );
        let waits = [(); 7].map(|()| {
            let wait = wait_of(&shop.login(email, PASSWORD).peer(THIEF).send());
            shop.login(ANA, PASSWORD).peer("198.51.100.1").send().is(200);
            shop.pass(wait * SECOND);
            guess(&shop, email, THIEF).is(401);
            wait
        });
        assert_eq!(waits, [30, 60, 120, 240, 480, 900, 900], "{email}");
    }
}

#[test]
fn parallel_requests_win_no_extra_guesses() {
    let shop = Shop::with("passwords.cost = 8");
    shop.register(ANA);
    let replies = at_once(30, |_| guess(&shop, ANA, THIEF));
    assert_eq!((count_status(&replies, 401), count_status(&replies, 429)), (5, 25));
}

#[test]
fn one_address_cannot_spray_many_accounts_and_ipv6_counts_by_64() {
    let shop = Shop::with("limits.address_failures_per_hour = 4");
    let spray = |n: u32, from: String| guess(&shop, &format!("user{n}@example.com"), &from).status;
    assert_eq!(
        [1, 2, 3, 4, 5].map(|n| spray(n, format!("2001:db8:0:1:{n}::1"))),
        [401, 401, 401, 401, 429]
    );
    assert_eq!(spray(6, "2001:db8:0:2::1".into()), 401);
    assert_eq!([1, 2, 3, 4, 5].map(|n| spray(n, format!("::ffff:198.51.100.{n}"))), [401; 5]);
    shop.pass(HOUR);
    assert_eq!(spray(7, "2001:db8:0:1::1".into()), 401);
}

#[test]
fn an_account_takes_100_failures_an_hour_and_its_owner_still_gets_in_from_home() {
    let shop = Shop::new();
    shop.register(ANA);
    for email in [ANA, "nobody@example.com"] {
        let replies: Vec<_> =
            (1..=105).map(|n| guess(&shop, email, &format!("203.0.113.{n}"))).collect();
        assert_eq!((count_status(&replies, 401), wait_of(&replies[100])), (100, 3600), "{email}");
    }
    shop.login(ANA, PASSWORD).peer("198.51.100.1").send().is(429);
    shop.login(ANA, PASSWORD).peer(HOME).send().is(200);
}

#[test]
fn successes_do_not_use_up_a_shared_address() {
    let shop = Shop::with("limits.address_failures_per_hour = 3");
    shop.register(ANA);
    shop.enroll(&shop.register(BEA));
    for _ in 0..6 {
        shop.sign_in(ANA);
        shop.login(BEA, PASSWORD).send().fails(401, "totp_required");
    }
    // Nor does signing in to one's own account buy more guesses at others.
    let statuses = [1, 2, 3].map(|n| {
        (
            shop.login(ANA, PASSWORD).send().status,
            guess(&shop, &format!("u{n}@example.com"), HOME).status,
        )
    });
    assert_eq!((statuses, guess(&shop, "u4@example.com", HOME).status), ([(200, 401); 3], 429));
}

#[test]
fn wrong_codes_are_limited_for_the_account_from_anywhere_and_across_a_restart() {
    let shop = Shop::new();
    let secret = shop.enroll(&shop.register(ANA)).secret;
    let five_wrong_codes = |shop: &Shop| {
        for n in 1..=5 {
            let (field, code) = if n % 2 == 0 {
                ("totpCode", shop.code(&secret, 9))
            } else {
                ("recoveryCode", "wrong".into())
            };
            shop.login_with(ANA, field, &code)
                .peer(&format!("203.0.113.{n}"))
                .send()
                .fails(401, "invalid_totp");
        }
    };
    let right_code = |shop: &Shop| shop.login_with(ANA, "totpCode", &shop.code(&secret, 0)).send();
    five_wrong_codes(&shop);
    let shop = shop.restart_with("");
    assert_eq!(wait_of(&right_code(&shop)), 900);
    for _ in 0..3 {
        shop.pass(15 * MINUTE);
        five_wrong_codes(&shop);
    }
    assert_eq!(wait_of(&right_code(&shop)), (24 * 60 - 45) * 60);
    shop.run(&format!("user unlock {ANA}")).ok();
    right_code(&shop).is(200);
}

#[test]
fn every_route_that_checks_a_password_shares_the_limit() {
    let (_mailbox, shop) = Mailbox::with_shop("limits.login_failures = 8");
    let ana = shop.register(ANA);
    let mut browser = Browser::signed_in(&shop, ANA);
    let mut try_each = || {
        let password = json!({"password": WRONG_PASSWORD});
        [
            shop.change_password(&ana, WRONG_PASSWORD, NEW_PASSWORD),
            shop.by(&ana, "POST", "/auth/2fa/setup", password.clone()),
            shop.by(&ana, "POST", "/auth/2fa/disable", password.clone()),
            shop.by(&ana, "POST", "/auth/2fa/recovery-codes", password.clone()),
            shop.by(
                &ana,
                "POST",
                "/auth/email/change",
                json!({"password": WRONG_PASSWORD, "newEmail": BEA}),
            ),
            shop.by(&ana, "DELETE", "/auth/me", password),
            browser.submit("/account/login", &[("email", ANA), ("password", WRONG_PASSWORD)]),
            browser.submit("/account/delete", &[("password", WRONG_PASSWORD)]),
        ]
        .map(|reply| reply.status)
    };
    assert_eq!([try_each(), try_each()], [[401; 8], [429; 8]]);
    shop.login(ANA, PASSWORD).send().is(429);
    shop.run(&format!("user unlock {ANA}")).ok();
    shop.sign_in(ANA);
}

#[test]
fn every_route_that_checks_a_code_shares_the_limit() {
    let shop = Shop::new();
    let ana = shop.register(ANA);
    let secret = shop.enroll(&ana).secret;
    shop.by(
        &ana,
        "POST",
        "/auth/2fa/setup",
        json!({"password": PASSWORD, "totpCode": shop.code(&secret, 0)}),
    )
    .is(200);
    let wrong = json!({"password": PASSWORD, "totpCode": shop.code(&secret, 9)});
    let try_each = || {
        [
            shop.by(&ana, "POST", "/auth/confirm", wrong.clone()),
            shop.by(&ana, "POST", "/auth/2fa/setup", wrong.clone()),
            shop.by(&ana, "POST", "/auth/2fa/disable", wrong.clone()),
            shop.by(&ana, "POST", "/auth/2fa/recovery-codes", wrong.clone()),
            shop.by(&ana, "DELETE", "/auth/me", wrong.clone()),
        ]
        .map(|reply| reply.status)
    };
    assert_eq!([try_each(), try_each()], [[401; 5], [429; 5]]);
}

#[test]
fn registration_is_limited_by_address_and_taken_emails_count() {
    let shop = Shop::with("limits.registrations_per_hour = 2");
    let register = |email, from| shop.registration(email, PASSWORD).peer(from).send().status;
    assert_eq!(
        [register(ANA, THIEF), register(ANA, THIEF), register(BEA, THIEF), register(BEA, HOME)],
        [201, 409, 429, 201]
    );
}

#[test]
fn limits_can_be_turned_off() {
    let shop = Shop::with("limits.enabled = false");
    assert_eq!([(); 8].map(|()| guess(&shop, ANA, THIEF).status), [401; 8]);
}

#[test]
fn only_a_trusted_proxy_can_name_the_client() {
    let shop = Shop::with("server.trusted_proxies = ['10.0.0.0/8']");
    shop.register(ANA);
    let seen_as = |peer| {
        let login = shop.login(ANA, PASSWORD).peer(peer).header("X-Real-IP", "192.0.2.66");
        login.header("X-Forwarded-For", "192.0.2.66, 198.51.100.7:4711, 10.0.0.2").send().is(200);
        shop.sql::<String>("SELECT ip FROM audit ORDER BY id DESC")
    };
    assert_eq!([seen_as("10.0.0.1"), seen_as(THIEF)], ["198.51.100.7", THIEF]);
}

#[test]
fn a_forwarded_address_from_an_unlisted_peer_is_warned_of_once() {
    let shop = Shop::serve(Home::with(""));
    for _ in 0..3 {
        shop.login(ANA, PASSWORD).header("X-Forwarded-For", THIEF).send().is(401);
    }
    assert_eq!(shop.process().log().matches("ignoring X-Forwarded-For").count(), 1);
}

#[test]
fn estimating_weak_passwords_is_limited_by_address() {
    let shop = Shop::with("limits.weak_passwords_per_hour = 2");
    let register = |from| shop.registration(ANA, "Password1!").peer(from).send().status;
    assert_eq!([THIEF, THIEF, THIEF, HOME].map(register), [400, 400, 429, 400]);
}
