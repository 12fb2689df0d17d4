//! A form that is sent twice, reloaded, or sent without its cookie.

use crate::harness::*;

const LOGIN: [(&str, &str); 2] = [("email", ANA), ("password", PASSWORD)];

fn outcome(reply: &Reply) -> (u16, Option<&str>, Vec<&str>) {
    (reply.status, reply.header("Location"), reply.all("Set-Cookie").collect())
}

/// Signs in and enrols, and returns the address of the recovery codes.
fn enrol(shop: &Shop, browser: &mut Browser) -> String {
    let (_, account) = browser.visit("/account");
    let (_, scan) = browser.press(&account, "/account/totp/setup", &[LOGIN[1]]);
    let code = shop.code(between(&scan.body, "secret=", "&"), 0);
    let lost = browser.filled(&scan, "/account/totp/verify", &[("code", &code)]).send();
    let (address, codes) = browser.press(&scan, "/account/totp/verify", &[("code", &code)]);
    assert_eq!(
        (lost.header("Location"), codes.body.matches("<li><code>").count()),
        (Some(address.as_str()), 10)
    );
    address
}

#[test]
fn the_same_form_gets_the_first_outcome_also_while_that_is_running_and_for_a_minute() {
    let shop = Shop::with("passwords.cost = 8");
    let mut browser = Browser::new(&shop);
    let (_, page) = browser.visit("/account/register");
    let send = || browser.filled(&page, "/account/register", &LOGIN).send();
    let replies = std::thread::scope(|scope| {
        [(); 4].map(|()| scope.spawn(send)).map(|it| it.join().unwrap())
    });
    assert_eq!(
        (replies[0].header("Location"), replies[0].all("Set-Cookie").count()),
        (Some("/account"), 3)
    );
    assert!(replies.iter().all(|reply| outcome(reply) == outcome(&replies[0])));

    shop.pass(MINUTE - SECOND);
    assert_eq!(outcome(&send()), outcome(&replies[0]));
    assert_eq!(shop.count("sessions"), 1);
    shop.pass(SECOND);
    assert_contains(&browser.press(&page, "/account/register", &LOGIN).1.body, "already exists");
}

#[test]
fn another_browser_gets_nothing_of_it() {
    let shop = Shop::new();
    let (mut first, mut other) = (Browser::new(&shop), Browser::new(&shop));
    let ((_, page), (_, others_page)) =
        (first.visit("/account/register"), other.visit("/account/register"));
    first.press(&page, "/account/register", &LOGIN).1.is(200);
    other.press(&page, "/account/register", &LOGIN).1.is(200);
    other.press(&others_page, "/account/register", &LOGIN).1.is(409);
    other.open("/auth/me").is(401);
    assert!(!page.body.contains(&first.cookies["jocoso_csrf"]));

    let codes = enrol(&shop, &mut first);
    other.cookies.insert("jocoso_access".to_owned(), first.cookies["jocoso_access"].clone());
    let (_, seen) = other.visit(&codes);
    assert!(seen.body.contains("Your account") && !seen.body.contains("<li><code>"));
}

#[test]
fn recovery_codes_can_be_reloaded_for_ten_minutes_by_their_session() {
    let enders: [fn(&Shop, &mut Browser); 4] = [
        |shop, _| shop.pass(MINUTE),
        |shop, _| drop(shop.run(&format!("user revoke {ANA}")).ok()),
        |shop, browser| {
            shop.register(BEA);
            browser
                .call(
                    "/auth/login",
                    json!({"email": BEA, "password": PASSWORD, "useCookies": true}),
                )
                .is(200);
        },
        |shop, browser| {
            shop.register(BEA);
            browser.submit("/account/login", &[("email", BEA), LOGIN[1]]).is(303);
        },
    ];
    for end in enders {
        let shop = Shop::new();
        shop.register(ANA);
        let mut browser = Browser::signed_in(&shop, ANA);
        let address = enrol(&shop, &mut browser);
        shop.pass(9 * MINUTE);
        assert_contains(&browser.visit(&address).1.body, "<li><code>");
        end(&shop, &mut browser);
        for page in ["/account?", "/account/?", "/account/login?"] {
            assert!(
                !browser.visit(&address.replace("/account?", page)).1.body.contains("<li><code>")
            );
        }
    }
}

#[test]
fn a_repeat_does_not_bring_back_cookies_that_were_renewed_since() {
    let shop = Shop::new();
    shop.register(ANA);
    let mut browser = Browser::new(&shop);
    let (_, page) = browser.visit("/account/login");
    browser.press(&page, "/account/login", &LOGIN).1.is(200);
    browser.call("/auth/refresh", json!({})).is(200);
    assert_eq!(
        outcome(&browser.filled(&page, "/account/login", &LOGIN).send()),
        (303, Some("/account"), vec![])
    );
}

#[test]
fn a_double_click_is_one_guess_and_a_refusal_to_wait_is_not_repeated() {
    let shop = Shop::with("limits.login_failures = 1\nlimits.login_wait = '10s'");
    shop.register(ANA);
    let mut browser = Browser::new(&shop);
    let (_, page) = browser.visit("/account/login");
    for _ in 0..2 {
        browser.press(&page, "/account/login", &[LOGIN[0], ("password", WRONG_PASSWORD)]).1.is(401);
    }
    assert_eq!(browser.press(&page, "/account/login", &LOGIN).1.header("Retry-After"), Some("10"));
    shop.pass(10 * SECOND);
    assert_eq!(browser.press(&page, "/account/login", &LOGIN).0, "/account");
}

#[test]
fn a_form_without_its_cookie_changes_nothing_and_comes_back_fresh() {
    let shop = Shop::new();
    let mut browser = Browser::new(&shop);
    let (_, page) = browser.visit("/account/register?return_to=/cart");
    browser.cookies.clear();
    let foreign =
        browser.filled(&page, "/account/register", &LOGIN).header("Sec-Fetch-Site", "cross-site");
    assert_eq!(foreign.send().status, 403);
    let (_, fresh) = browser.press(&page, "/account/register", &LOGIN);
    assert!(fresh.body.contains("nothing was changed") && fresh.body.contains(ANA));
    assert_eq!(shop.count("users"), 0);
    assert_eq!(browser.press(&fresh, "/account/register", &LOGIN).0, "/cart");
}

#[test]
fn a_form_that_release_1_drew_is_still_taken() {
    let shop = Shop::new();
    let form =
        shop.request("POST", "/account/logout").header("Cookie", "jocoso_csrf=from-release-1");
    form.body("application/x-www-form-urlencoded", "csrf=from-release-1").send().is(303);
}

#[test]
fn a_code_page_is_forgotten_once_its_browser_has_signed_in() {
    let shop = Shop::new();
    let secret = shop.enroll(&shop.register(ANA)).secret;
    let mut browser = Browser::new(&shop);
    let (_, login) = browser.visit("/account/login");
    let (address, code_page) = browser.press(&login, "/account/login", &LOGIN);
    browser.press(&code_page, "/account/login/code", &[("code", &shop.code(&secret, 0))]).1.is(200);
    assert_eq!(browser.visit(&address).0, "/account");
}

#[test]
fn a_late_code_for_a_finished_enrolment_is_told_that_totp_is_on() {
    let shop = Shop::new();
    shop.register(ANA);
    let mut browser = Browser::signed_in(&shop, ANA);
    enrol(&shop, &mut browser);
    let late = browser.submit("/account/totp/verify", &[("code", "123456")]);
    assert_contains(&browser.follow(late).1.body, "Two-step verification is on");
}

#[test]
fn a_kept_page_is_not_for_whoever_types_another_email_or_comes_after_a_sign_out() {
    for signs_out in [false, true] {
        let shop = Shop::new();
        let mut browser = Browser::new(&shop);
        let refused = |browser: &mut Browser, email| {
            let page = browser.open("/account/register");
            browser.press(
                &page,
                "/account/register",
                &[("email", email), ("name", "Ana Quispe"), ("password", "weak")],
            )
        };
        let (address, page) = refused(&mut browser, ANA);
        assert_contains(&page.body, "Quispe");
        if signs_out {
            browser.submit("/account/logout", &[]).is(303);
        }
        drop(refused(&mut browser, if signs_out { ANA } else { BEA }));
        assert!(!browser.open(&address).body.contains("Quispe"), "{signs_out}");
    }
}

#[test]
fn an_older_tab_still_signs_out_and_a_logout_with_no_session_spoils_no_form() {
    let shop = Shop::new();
    shop.register(ANA);
    let mut browser = Browser::signed_in(&shop, ANA);
    let older = browser.open("/account");
    browser.submit("/account/logout", &[]).is(303);
    let login = browser.open("/account/login");
    drop(browser.call("/auth/logout", json!({})));
    drop(browser.press(&login, "/account/login", &[("email", ANA), ("password", PASSWORD)]));
    assert_eq!(browser.user()["email"], ANA);

    for (site, is_signed_in) in [("same-site", true), ("same-origin", false)] {
        let form = browser.filled(&older, "/account/logout", &[]).header("Sec-Fetch-Site", site);
        drop(browser.send(form));
        assert_eq!(!browser.user().is_null(), is_signed_in, "{site}");
    }
}
