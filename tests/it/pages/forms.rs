//! The account pages. `scripts/e2e` drives them in a real browser too.

use crate::harness::*;

const LOGIN: [(&str, &str); 2] = [("email", ANA), ("password", PASSWORD)];

fn ticket(code_page: &Reply) -> &str {
    between(&code_page.body, "name=\"token\" value=\"", "\"")
}

#[test]
fn return_to_leads_only_to_our_own_or_a_listed_origin() {
    let shop = Shop::with(
        "server.public_url = 'https://id.example.cl'\nserver.cors_origins = ['https://example.cl']",
    );
    shop.register(ANA);
    let land = |target: &str| {
        let reply = Browser::new(&shop)
            .submit("/account/login", &[LOGIN[0], LOGIN[1], ("return_to", target)]);
        reply.header("Location").unwrap().to_owned()
    };
    for allowed in
        ["/admin/orders?a=1&b=%20|", "https://example.cl/cart#top", "https://id.example.cl/"]
    {
        assert_eq!(land(allowed), allowed);
    }
    for hostile in [
        "https://evil.example",
        "//evil.example",
        "/\\evil.example",
        "/\t/evil.example",
        "javascript:alert(1)",
        "https://example.cl.evil.example/",
        "https://example.cl@evil.example/",
        "https://x@example.cl/",
        "http://example.cl/",
        "https://example.cl:444/",
        "blob:https://example.cl/x",
        "evil.example",
    ] {
        assert_eq!(land(hostile), "/account", "{hostile}");
    }
    assert_eq!(land("/.//evil.example"), "https://id.example.cl//evil.example");
    assert_eq!(land("/a\r\nSet-Cookie: x"), "/aSet-Cookie:%20x");
}

#[test]
fn the_code_step_keeps_no_password_and_its_ticket_works_once() {
    let shop = Shop::new();
    let Enrolled { secret, recovery_codes } = shop.enroll(&shop.register(ANA));
    let mut browser = Browser::new(&shop);
    let code_page = browser.submit("/account/login", &LOGIN);
    assert!(!code_page.body.contains(PASSWORD));
    browser.open("/auth/me").is(401);
    let mut enter = |code: &str| {
        browser.submit(
            "/account/login/code",
            &[("token", ticket(&code_page)), ("code", code), ("return_to", "/cart")],
        )
    };
    assert_contains(&enter(&shop.code(&secret, 9)).body, "That code is wrong");
    enter(&recovery_codes[0]).redirects_to("/cart");
    assert_contains(&enter(&shop.code(&secret, 0)).body, "Sign in again");
    assert_eq!(shop.count("sessions WHERE in_cookies"), 1);
}

#[test]
fn a_ticket_dies_with_time_or_a_new_password() {
    let shop = Shop::new();
    let secret = shop.enroll(&shop.register(ANA)).secret;
    let passwd = || {
        drop(shop.run_with_input(&format!("user passwd {ANA} --password-stdin"), NEW_PASSWORD).ok())
    };
    let killers: [&dyn Fn(); 2] = [&|| shop.pass(5 * MINUTE), &passwd];
    for kill in killers {
        let mut browser = Browser::new(&shop);
        let code_page = browser.submit("/account/login", &LOGIN);
        kill();
        let late = browser.submit(
            "/account/login/code",
            &[("token", ticket(&code_page)), ("code", &shop.code(&secret, 0))],
        );
        assert_contains(&late.body, "Sign in again");
    }
}

#[test]
fn a_failed_form_comes_back_in_spanish_with_what_was_typed_but_no_password() {
    let shop = Shop::new();
    let form = Browser::new(&shop)
        .form("/account/register", &[("email", ANA), ("password", "corta"), ("name", "Ana")]);
    let page = form.header("Accept-Language", "es-CL,es;q=0.9").send();
    page.is(400);
    for part in [
        "<html lang=\"es\">",
        "La contraseña debe tener al menos 8 caracteres.",
        "value=\"ana@example.com\"",
        "value=\"Ana\"",
    ] {
        assert_contains(&page.body, part);
    }
    assert!(!page.body.contains("corta"));
}

#[test]
fn users_text_stays_text() {
    let hostile = "\"><script>alert(1)</script>";
    let (_mailbox, shop) = Mailbox::with_shop(&format!("totp.issuer = '{hostile}'"));
    let registration =
        shop.post("/auth/register", json!({"email": ANA, "password": PASSWORD, "name": hostile}));
    registration.header("User-Agent", hostile).send().is(201);
    let mut browser = Browser::signed_in(&shop, ANA);
    for page in [
        browser.open("/account"),
        browser.open("/account/forgot?email=%22%3E%3Cscript%3E"),
        browser.submit("/account/login", &[("email", hostile), (hostile, "x")]),
        browser.submit("/account/totp/setup", &[("password", PASSWORD)]),
    ] {
        assert!(
            page.body.contains("&lt;script&gt;") && !page.body.contains("<script>"),
            "{}",
            page.body
        );
    }
}

#[test]
fn an_account_is_managed_from_its_page() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let phone = shop.register(ANA);
    let mut browser = Browser::signed_in(&shop, ANA);
    assert_contains(&browser.open("/account").body, "action=\"/account/logout\"");
    browser.submit("/account/sessions/end", &[("id", &phone.session)]).is(303);
    shop.assert_signed_out(&phone);

    browser.submit("/account/email", &[("newEmail", BEA), ("password", PASSWORD)]).is(303);
    browser.submit("/account/verify", &[("token", mailbox.link_for(&shop, BEA).token())]).is(303);
    assert_eq!(browser.open("/auth/me").is(200)["email"], BEA);

    let scan = browser.submit("/account/totp/setup", &[("password", PASSWORD)]);
    let secret = between(&scan.body, "secret=", "&");
    let slip = browser.press(&scan, "/account/totp/verify", &[("code", &shop.code(secret, 9))]);
    assert_contains(&slip.1.body, secret);
    assert_eq!(
        browser
            .submit("/account/totp/verify", &[("code", &shop.code(secret, 0))])
            .body
            .matches("<li><code>")
            .count(),
        10
    );
    let codes = browser
        .submit("/account/totp/codes", &[("password", PASSWORD), ("code", &shop.code(secret, 1))]);
    browser.submit("/account/totp/disable", &[("password", PASSWORD)]).is(401);
    browser
        .submit(
            "/account/totp/disable",
            &[("password", PASSWORD), ("code", between(&codes.body, "<li><code>", "<"))],
        )
        .is(303);

    browser
        .submit(
            "/account/password",
            &[("currentPassword", PASSWORD), ("newPassword", NEW_PASSWORD)],
        )
        .is(303);
    browser.submit("/account/delete", &[("password", NEW_PASSWORD)]).is(303);
    assert_eq!(shop.count("users"), 0);
}

#[test]
fn the_pages_obey_the_same_settings_as_the_api() {
    let shop = Shop::with("registration.open = false\ntotp.required_for = ['ADMIN']");
    let mut browser = Browser::new(&shop);
    assert!(!browser.open("/account/login").body.contains("/account/register"));
    browser.submit("/account/register", &LOGIN).is(403);
    shop.add_user(ANA, "ADMIN");
    browser
        .submit("/account/login", &[LOGIN[0], LOGIN[1], ("return_to", "/admin")])
        .redirects_to("/account?return_to=%2Fadmin");
    assert_contains(&browser.open("/account").body, "Your role needs two-step verification");
}

#[test]
fn password_fields_are_masked_and_open_to_password_managers() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.register(ANA);
    let account = Browser::signed_in(&shop, ANA).open("/account").body;
    shop.forgot(ANA).is(202);
    let reset = format!("reset?token={}", mailbox.last(&shop).token());
    let [login, register, reset] =
        ["login", "register", &reset].map(|page| shop.get(&format!("/account/{page}")).send().body);
    fn purposes(page: &str) -> String {
        let fields = page.split("<input").skip(1).map(|rest| between(rest, " ", ">"));
        let fields = fields.filter(|field| field.contains("assword\""));
        let purpose = |field| between(field, "autocomplete=\"", "-password").to_owned();
        fields
            .inspect(|field| assert_contains(field, "type=\"password\""))
            .map(purpose)
            .collect::<Vec<_>>()
            .join(" ")
    }
    assert_eq!([login, register, reset].map(|page| purposes(&page)), ["current", "new", "new"]);
    assert_eq!(purposes(&account), "current new current current current current");
}
