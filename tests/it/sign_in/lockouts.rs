//! What a guesser spends, the owner still has.

use crate::harness::*;

const CAFE: &str = "203.0.113.9";
const ABROAD: &str = "198.51.100.1";

fn guess(shop: &Shop, email: &str, from: &str) -> u16 {
    shop.login(email, WRONG_PASSWORD).peer(from).send().status
}

fn login(browser: &mut Browser, from: &str, body: Value) -> Reply {
    let mut login = json!({"email": ANA, "password": PASSWORD, "useCookies": true});
    login.as_object_mut().unwrap().extend(body.as_object().unwrap().clone());
    browser.send(
        browser
            .request("POST", "/auth/login")
            .header("Sec-Fetch-Site", "same-origin")
            .json(&login)
            .peer(from),
    )
}

fn signed_out_again<'a>(mut browser: Browser<'a>) -> Browser<'a> {
    browser.submit("/account/logout", &[]).is(303);
    browser
}

#[test]
fn a_recovery_code_and_a_known_browser_pass_after_a_guesser_spent_the_days_codes() {
    let (mailbox, shop) = Mailbox::with_shop("limits.code_failures_per_day = 5");
    shop.add_user(ANA, "CUSTOMER");
    // This one knew only the password, before there was a second factor.
    let mut guesser = Browser::signed_in(&shop, ANA);
    let Enrolled { secret, recovery_codes } = shop.enroll(&shop.sign_in(ANA));
    let code = |steps| json!({"totpCode": shop.code(&secret, steps)});
    let mut owner = Browser::new(&shop);
    login(&mut owner, ABROAD, code(-1)).is(200);
    let mut owner = signed_out_again(owner);
    mailbox.collect(&shop);

    login(&mut guesser, CAFE, json!({})).fails(401, "totp_required");
    assert_eq!(shop.entries("totp_required")[0]["ip"], CAFE);
    assert_eq!(
        [(); 6].map(|()| login(&mut guesser, CAFE, code(9)).status),
        [401, 401, 401, 401, 401, 429]
    );
    let subjects: Vec<_> = mailbox.collect(&shop).into_iter().map(|mail| mail.subject).collect();
    assert_eq!(subjects, ["Jocoso: Too many wrong codes"]);

    shop.login_with(ANA, "recoveryCode", "wrong").send().is(429);
    let member =
        Member::from(shop.login_with(ANA, "recoveryCode", &recovery_codes[0]).send().is(200));
    login(&mut owner, CAFE, code(0)).is(200);
    login(&mut guesser, CAFE, code(1)).is(429);

    let change = json!({"currentPassword": PASSWORD, "newPassword": PASSWORD, "recoveryCode": recovery_codes[1]});
    shop.by(&member, "POST", "/auth/password", change).is(204);
    shop.login_with(ANA, "totpCode", &shop.code(&secret, 1)).send().is(200);
}

#[test]
fn one_ipv6_block_cannot_use_up_an_accounts_allowance() {
    let shop = Shop::new();
    shop.register(ANA);
    let tries =
        |from: fn(u32) -> String| (0..100).filter(|n| guess(&shop, ANA, &from(*n)) == 401).count();
    assert_eq!(tries(|n| format!("2001:db8:0:{n:x}::1")), 20);
    shop.login(ANA, PASSWORD).peer("2001:db8:0:ff00::1").send().is(200);
    assert_eq!(tries(|n| format!("2001:db8:0:{n:x}00::1")), 30);
    shop.login(ANA, PASSWORD).peer(ABROAD).send().is(200);
}

#[test]
fn a_session_and_a_known_browser_pass_every_limit_that_strangers_reached() {
    let shop =
        Shop::with("limits.account_failures_per_hour = 5\nlimits.address_failures_per_hour = 5");
    let ana = shop.register(ANA);
    shop.register(BEA);
    let mut known = signed_out_again(Browser::signed_in(&shop, ANA));
    let mut beas = signed_out_again(Browser::signed_in(&shop, BEA));
    assert_eq!([(); 6].map(|()| guess(&shop, ANA, CAFE)), [401, 401, 401, 401, 401, 429]);

    login(&mut beas, CAFE, json!({})).is(429);
    login(&mut known, CAFE, json!({})).is(200);
    // The browser remembers both of its users.
    known.submit("/account/login", &[("email", BEA), ("password", PASSWORD)]).is(303);
    login(&mut known, CAFE, json!({})).is(200);
    assert_eq!(guess(&shop, ANA, CAFE), 429);

    let change =
        shop.post("/auth/password", json!({"currentPassword": PASSWORD, "newPassword": PASSWORD}));
    change.bearer(&ana.access).peer(CAFE).send().is(204);
    // A new password voids the mark, also in a copy of the cookie.
    assert_eq!([(); 5].map(|()| guess(&shop, ANA, CAFE)), [401; 5]);
    login(&mut known, CAFE, json!({})).is(429);
}

#[test]
fn a_known_browser_has_an_allowance_and_no_more() {
    let shop = Shop::with("limits.account_failures_per_hour = 8");
    shop.register(ANA);
    let mut known = signed_out_again(Browser::signed_in(&shop, ANA));
    let mut tries = |from| {
        (0..9)
            .filter(|_| login(&mut known, from, json!({"password": WRONG_PASSWORD})).status == 401)
            .count()
    };
    assert_eq!([tries(CAFE), tries(ABROAD)], [5, 3]);
}

#[test]
fn unlocking_or_a_reset_lets_the_owner_in_from_an_ip_address_that_others_used_up() {
    let (mailbox, shop) = Mailbox::with_shop("limits.address_failures_per_hour = 3");
    for email in [ANA, BEA] {
        shop.add_user(email, "CUSTOMER");
    }
    assert_eq!([1, 2, 3].map(|n| guess(&shop, &format!("user{n}@example.com"), CAFE)), [401; 3]);
    let status = |email| shop.login(email, PASSWORD).peer(CAFE).send().status;
    assert_eq!([ANA, BEA].map(status), [429, 429]);
    shop.run(&format!("user unlock {ANA}")).ok();
    assert_eq!([ANA, BEA].map(status), [200, 429]);

    shop.post("/auth/password/forgot", json!({"email": BEA})).send().is(202);
    shop.post(
        "/auth/password/reset",
        json!({"token": mailbox.last(&shop).token(), "newPassword": PASSWORD}),
    )
    .send()
    .is(204);
    assert_eq!([BEA, "user1@example.com"].map(status), [200, 429]);
}

#[test]
fn a_right_password_ends_the_waits_but_not_the_hourly_count() {
    let shop = Shop::with("limits.address_failures_per_hour = 10");
    shop.register(ANA);
    let round = |_| {
        let wrong = (0..4).filter(|_| guess(&shop, ANA, CAFE) == 401).count();
        (wrong, shop.login(ANA, PASSWORD).peer(CAFE).send().status)
    };
    assert_eq!([1, 2, 3].map(round), [(4, 200), (4, 200), (2, 429)]);
}

#[test]
fn a_neighbours_weak_passwords_and_links_bar_no_session_and_nobody_who_is_unlocked() {
    let (mailbox, shop) =
        Mailbox::with_shop("limits = { weak_passwords_per_hour = 2, address_mails_per_hour = 2 }");
    let ana = shop.staff(ANA, "CUSTOMER");
    shop.add_user(BEA, "CUSTOMER");
    for status in [[400, 202], [400, 202], [429, 429]] {
        let other = "other@example.com";
        assert_eq!(
            [shop.registration(other, "Password1!").send().status, shop.forgot(other).status],
            status
        );
    }
    shop.change_password(&ana, PASSWORD, NEW_PASSWORD).is(204);
    shop.forgot(BEA).is(429);
    shop.run(&format!("user unlock {BEA}")).ok();
    shop.pass(MINUTE);
    shop.forgot(BEA).is(202);
    shop.reset(mailbox.link_for(&shop, BEA).token()).is(204);
}
