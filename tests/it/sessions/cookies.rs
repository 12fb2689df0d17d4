//! Sessions in cookies.

use crate::harness::*;

const SPA: &str = "https://app.example.cl";

fn sign_in(shop: &Shop) -> Browser<'_> {
    shop.add_user(ANA, "CUSTOMER");
    Browser::signed_in(shop, ANA)
}

#[test]
fn cookies_are_hidden_from_scripts_and_prefixed_over_https() {
    for (settings, prefix, extra) in [
        ("", "", "Path=/"),
        ("server.public_url = 'https://example.cl'", "__Host-", "Secure; Path=/"),
        (
            "server.public_url = 'https://id.example.cl'\ncookies.domain = 'example.cl'",
            "__Secure-",
            "Secure; Path=/; Domain=example.cl",
        ),
    ] {
        let shop = Shop::with(settings);
        let reply = Browser::new(&shop)
            .submit("/account/register", &[("email", ANA), ("password", PASSWORD), ("name", "")]);
        let set: Vec<_> =
            reply.all("Set-Cookie").map(|line| line.replace(between(line, "=", ";"), "")).collect();
        let expected = [("access", 900), ("refresh", 604_800)].map(|(name, age)| {
            format!("{prefix}jocoso_{name}=; HttpOnly; SameSite=Lax; {extra}; Max-Age={age}")
        });
        assert_eq!(set[..2], expected);
        let (host, secure) = if prefix.is_empty() { ("", "") } else { ("__Host-", "Secure; ") };
        assert_eq!(
            set[2..],
            [format!(
                "{host}jocoso_browser=; HttpOnly; SameSite=Lax; {secure}Path=/; Max-Age=34560000"
            )]
        );
    }
}

#[test]
fn an_expired_access_cookie_renews_unnoticed_even_when_the_call_fails() {
    let shop = Shop::new();
    let mut browser = sign_in(&shop);
    for (path, status) in
        [("/account", 200), ("/auth/me", 200), ("/admin/users", 403), ("/account/login", 303)]
    {
        let before = browser.cookies["jocoso_refresh"].clone();
        shop.pass(20 * MINUTE);
        browser.open(path).is(status);
        assert_ne!(browser.cookies["jocoso_refresh"], before, "{path}");
    }
}

#[test]
fn ten_tabs_renewing_at_once_sign_nobody_out() {
    let shop = Shop::new();
    let browser = sign_in(&shop);
    shop.pass(20 * MINUTE);
    let mut tabs = at_once(10, |_| {
        let mut tab = browser.clone();
        tab.open("/account").is(200);
        tab
    });
    assert!(
        tabs.iter().all(|tab| tab.cookies["jocoso_refresh"] == tabs[0].cookies["jocoso_refresh"])
    );
    shop.pass(20 * MINUTE);
    tabs[3].open("/account").is(200);
}

#[test]
fn past_the_grace_period_a_copied_cookie_is_a_theft_and_no_failure_clears_cookies() {
    let shop = Shop::new();
    let mut owner = sign_in(&shop);
    let mut thief = owner.clone();
    shop.pass(20 * MINUTE);
    owner.open("/account").is(200);
    owner.open("/account").is(200);
    shop.pass(10 * SECOND);
    let refused = thief.open("/auth/me");
    refused.fails(401, "token_reused");
    assert_eq!(refused.header("Set-Cookie"), None);
    owner.open("/account").redirects_to("/account/login");
}

#[test]
fn a_body_token_gets_no_grace_by_posing_as_a_cookie() {
    let shop = Shop::new();
    let ana = shop.register(ANA);
    let as_cookie =
        |path| shop.get(path).header("Cookie", &format!("jocoso_refresh={}", ana.refresh)).send();
    as_cookie("/auth/verify").fails(401, "invalid_token");
    shop.renew(&ana);
    as_cookie("/auth/me").fails(401, "token_reused");
}

#[test]
fn logout_ends_the_session_and_clears_the_cookies() {
    let shop =
        Shop::with("server.public_url = 'https://example.cl'\ncookies.domain = 'example.cl'");
    shop.add_user(ANA, "CUSTOMER");
    for path in ["/account/logout", "/account/logout-all"] {
        let mut browser = Browser::signed_in(&shop, ANA);
        let mut copy = browser.clone();
        browser.open("/account/logout").is(200);
        let reply = browser.submit(path, &[]);
        assert_eq!(
            reply
                .all("Set-Cookie")
                .filter(|line| line.ends_with("Secure; Path=/; Domain=example.cl; Max-Age=0"))
                .count(),
            2
        );
        browser.cookies.remove("__Host-jocoso_outcome");
        assert_eq!(browser.cookies.keys().collect::<Vec<_>>(), ["__Host-jocoso_browser"]);
        copy.open("/auth/me").fails(401, "invalid_token");
    }
}

#[test]
fn signing_in_again_ends_the_session_that_it_replaces() {
    let shop = Shop::new();
    let mut browser = sign_in(&shop);
    let mut before = browser.clone();
    browser
        .submit("/account/login", &[("email", ANA), ("password", PASSWORD)])
        .redirects_to("/account");
    before.open("/auth/me").is(401);
    browser.open("/auth/me").is(200);
}

#[test]
fn a_single_page_app_on_a_listed_origin_can_choose_cookies() {
    let shop = Shop::with(&format!("server.cors_origins = ['{SPA}']"));
    let body = json!({"email": ANA, "password": PASSWORD, "useCookies": true});
    for path in ["/auth/register", "/auth/login"] {
        shop.post(path, body.clone())
            .header("Origin", "https://evil.example")
            .send()
            .fails(403, "csrf_failed");
    }
    let mut app = Browser::new(&shop);
    let mut call = |path: &str, body: &Value| {
        app.send(app.request("POST", path).header("Origin", SPA).json(body))
    };
    for (path, body, status) in [
        ("/auth/register", &body, 201),
        ("/auth/login", &body, 200),
        ("/auth/refresh", &json!({}), 200),
    ] {
        let reply = call(path, body);
        assert_eq!(
            reply.is(status).as_object().unwrap().keys().collect::<Vec<_>>(),
            ["expiresIn", "user"]
        );
        assert_eq!(
            reply.all("Set-Cookie").filter(|it| !it.starts_with("jocoso_browser")).count(),
            2
        );
    }
    call("/auth/2fa/setup", &json!({"password": PASSWORD})).is(200);
    call("/auth/logout", &json!({})).is(204);
    call("/auth/logout", &json!({})).is(204);
    assert_eq!(app.cookies.keys().collect::<Vec<_>>(), ["jocoso_browser"]);
    assert_eq!(shop.count("sessions"), 0);
}
