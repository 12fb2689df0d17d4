//! Every mounted route, for anonymous and for each role.

use std::collections::BTreeSet;

use crate::harness::*;

/// The status for anonymous, CUSTOMER, SELLER and ADMIN, with no body and an id that is nobody's.
const API: &[(&str, [u16; 4])] = &[
    ("POST /auth/register", [400; 4]),
    ("POST /auth/login", [400; 4]),
    ("POST /auth/refresh", [400; 4]),
    ("POST /auth/logout", [401, 204, 204, 204]),
    ("POST /auth/logout-all", [401, 204, 204, 204]),
    ("GET /auth/me", [401, 200, 200, 200]),
    ("PATCH /auth/me", [401, 200, 200, 200]),
    ("DELETE /auth/me", [401, 400, 400, 400]),
    ("POST /auth/password", [401, 400, 400, 400]),
    ("POST /auth/confirm", [401, 400, 400, 400]),
    ("GET /auth/sessions", [401, 200, 200, 200]),
    ("DELETE /auth/sessions/<id>", [401, 404, 404, 404]),
    ("POST /auth/2fa/setup", [401, 400, 400, 400]),
    ("POST /auth/2fa/verify", [401, 400, 400, 400]),
    ("POST /auth/2fa/disable", [401, 400, 400, 400]),
    ("POST /auth/2fa/recovery-codes", [401, 400, 400, 400]),
    ("GET /auth/methods", [200; 4]),
    ("POST /auth/login/passkey/options", [200; 4]),
    ("POST /auth/login/passkey", [400; 4]),
    ("POST /auth/login/code/send", [400; 4]),
    ("POST /auth/login/code", [400; 4]),
    ("POST /auth/passkeys/options", [401, 400, 400, 400]),
    ("POST /auth/passkeys", [401, 400, 400, 400]),
    ("GET /auth/passkeys", [401, 200, 200, 200]),
    ("PATCH /auth/passkeys/<id>", [401, 400, 400, 400]),
    ("DELETE /auth/passkeys/<id>", [401, 403, 403, 403]),
    ("GET /auth/identities", [401, 200, 200, 200]),
    ("DELETE /auth/identities/<id>", [401, 403, 403, 403]),
    ("POST /auth/password/forgot", [400; 4]),
    ("POST /auth/password/reset", [400; 4]),
    ("POST /auth/email/resend", [400; 4]),
    ("POST /auth/email/verify", [400; 4]),
    ("POST /auth/email/change", [401, 400, 400, 400]),
    ("POST /auth/email/undo", [400; 4]),
    ("POST /auth/introspect", [400; 4]),
    ("GET /auth/verify", [401, 200, 200, 200]),
    ("GET /auth/gate", [400; 4]),
    ("GET /auth/revocations", [401; 4]),
    ("GET /metrics", [401; 4]),
    ("GET /.well-known/jwks.json", [200; 4]),
    ("GET /health", [200; 4]),
    ("GET /openapi.json", [200; 4]),
    ("GET /admin/users", [401, 403, 403, 200]),
    ("POST /admin/users", [401, 403, 403, 400]),
    ("GET /admin/users/<id>", [401, 403, 403, 404]),
    ("PATCH /admin/users/<id>", [401, 403, 403, 404]),
    ("DELETE /admin/users/<id>", [401, 403, 403, 404]),
    ("GET /admin/users/<id>/sessions", [401, 403, 403, 404]),
    ("DELETE /admin/users/<id>/sessions", [401, 403, 403, 404]),
    ("DELETE /admin/users/<id>/2fa", [401, 403, 403, 404]),
    ("GET /auth/me/data", [401, 200, 200, 200]),
    ("GET /admin/users/<id>/data", [401, 403, 403, 404]),
    ("POST /admin/users/<id>/unlock", [401, 403, 403, 404]),
    ("POST /admin/users/<id>/recover", [401, 403, 403, 404]),
    ("POST /admin/users/<id>/password-reset", [401, 403, 403, 404]),
    ("POST /admin/invitations", [401, 403, 403, 400]),
    ("GET /admin/invitations", [401, 403, 403, 200]),
    ("DELETE /admin/invitations", [401, 403, 403, 400]),
    ("GET /admin/audit", [401, 403, 403, 200]),
    ("GET /admin/events", [401, 403, 403, 200]),
    ("GET /auth/.well-known/openid-configuration", [200; 4]),
    ("GET /auth/oauth/jwks", [200; 4]),
    ("POST /auth/oauth/token", [401; 4]),
    ("POST /auth/oauth/revoke", [401; 4]),
    ("GET /auth/oauth/userinfo", [401; 4]),
    ("POST /auth/oauth/userinfo", [401; 4]),
];

/// They change nothing, and only redirect.
const POSTED_BY_OTHER_SITES: [&str; 3] = [
    "POST /account/connect/<name>/callback",
    "POST /auth/oauth/authorize",
    "POST /auth/oauth/logout",
];

/// The same by cookie, with an empty form. Anonymous's 303 leads to the login page.
const PAGES: &[(&str, [u16; 4])] = &[
    ("GET /account", [303, 200, 200, 200]),
    ("GET /account/login", [200, 303, 303, 303]),
    ("GET /account/login/renew", [303; 4]),
    ("POST /account/login", [400; 4]),
    ("POST /account/login/code", [400; 4]),
    ("POST /account/login/passkey", [400; 4]),
    ("GET /account/code", [200; 4]),
    ("POST /account/code", [400; 4]),
    ("POST /account/code/send", [400; 4]),
    ("GET /account/connect", [401, 303, 303, 303]),
    ("POST /account/connect", [400; 4]),
    ("GET /account/connect/<name>", [404; 4]),
    ("GET /account/connect/<name>/callback", [404; 4]),
    ("POST /account/connect/<name>/callback", [404; 4]),
    ("GET /auth/oauth/authorize", [400; 4]),
    ("POST /auth/oauth/authorize", [303; 4]),
    ("POST /auth/oauth/consent", [303, 400, 400, 400]),
    ("GET /auth/oauth/logout", [303, 200, 200, 200]),
    ("POST /auth/oauth/logout", [303; 4]),
    ("GET /account/confirm", [303, 200, 200, 200]),
    ("POST /account/confirm", [303, 400, 400, 400]),
    ("POST /account/confirm/send", [303, 403, 403, 403]),
    ("POST /account/passkeys/options", [303, 400, 400, 400]),
    ("POST /account/passkeys", [303, 400, 400, 400]),
    ("POST /account/passkeys/rename", [303, 400, 400, 400]),
    ("POST /account/passkeys/remove", [303, 400, 400, 400]),
    ("POST /account/identities/add", [303, 400, 400, 400]),
    ("POST /account/identities/email", [400; 4]),
    ("POST /account/identities/accept", [303, 400, 400, 400]),
    ("POST /account/identities/remove", [303, 400, 400, 400]),
    ("GET /account/register", [200; 4]),
    ("POST /account/register", [400; 4]),
    ("GET /account/logout", [200; 4]),
    ("POST /account/logout", [303; 4]),
    ("POST /account/logout-all", [303; 4]),
    ("GET /account/denied", [403; 4]),
    ("GET /account/forgot", [200; 4]),
    ("POST /account/forgot", [400; 4]),
    ("GET /account/reset", [200; 4]),
    ("POST /account/reset", [400; 4]),
    ("GET /account/verify", [200; 4]),
    ("POST /account/verify", [400; 4]),
    ("GET /account/undo", [200; 4]),
    ("POST /account/undo", [400; 4]),
    ("POST /account/resend", [400; 4]),
    ("POST /account/name", [303; 4]),
    ("POST /account/data/fields", [303; 4]),
    ("GET /account/login/fields", [303; 4]),
    ("POST /account/login/fields", [303; 4]),
    ("POST /account/password", [303, 400, 400, 400]),
    ("POST /account/email/cancel", [303; 4]),
    ("POST /account/email", [303, 400, 400, 400]),
    ("POST /account/sessions/end", [303, 400, 400, 400]),
    ("POST /account/delete", [303, 400, 400, 400]),
    ("POST /account/totp/setup", [303, 400, 400, 400]),
    ("POST /account/totp/verify", [303, 409, 409, 409]),
    ("POST /account/totp/codes", [303, 400, 400, 400]),
    ("POST /account/totp/disable", [303, 400, 400, 400]),
    ("GET /account/data", [303, 200, 200, 200]),
    ("GET /account/invitation", [200; 4]),
    ("POST /account/invitation", [401; 4]),
    ("GET /account/admin", [303, 403, 403, 200]),
    ("GET /account/admin/log", [303, 403, 403, 200]),
    ("GET /account/admin/invitations", [303, 403, 403, 200]),
    ("POST /account/admin/invitations", [303, 403, 403, 400]),
    ("POST /account/admin/invitations/withdraw", [303, 403, 403, 400]),
    ("GET /account/admin/users/<id>", [303, 403, 403, 404]),
    ("GET /account/admin/users/<id>/data", [303, 403, 403, 404]),
    ("POST /account/admin/user/unlock", [303, 403, 403, 404]),
    ("POST /account/admin/user/recover", [303, 403, 403, 404]),
    ("POST /account/admin/user/reset", [303, 403, 403, 404]),
    ("POST /account/admin/user/sign-out", [303, 403, 403, 404]),
    ("POST /account/admin/user/remove", [303, 403, 403, 404]),
    ("POST /account/admin/user/name", [303, 403, 403, 404]),
    ("POST /account/admin/user/fields", [303, 403, 403, 404]),
    ("GET /account/admin/consents", [303, 403, 403, 404]),
    ("POST /account/admin/user/email", [303, 403, 403, 404]),
    ("POST /account/admin/user/role", [303, 403, 403, 404]),
    ("POST /account/admin/user/disable", [303, 403, 403, 404]),
    ("POST /account/admin/user/enable", [303, 403, 403, 404]),
    ("POST /account/admin/user/delete", [303, 403, 403, 404]),
    ("GET /account/script.js", [200; 4]),
    ("GET /account/continue", [200; 4]),
    ("GET /", [303; 4]),
    ("GET /.well-known/change-password", [303; 4]),
    ("GET /account/style.css", [200; 4]),
    ("GET /account/shop.css", [404; 4]),
    ("GET /account/logo", [404; 4]),
    ("GET /account/icon.svg", [200; 4]),
    ("GET /docs", [200; 4]),
    ("OPTIONS /<_..>", [204; 4]),
];

const CALLERS: [Option<&str>; 4] =
    [None, Some("customer@example.com"), Some("seller@example.com"), Some("admin@example.com")];

fn full_shop() -> Shop {
    let (_, shop) = Mailbox::with_shop("server.service_token = 'a-service-token-for-tests'");
    for email in CALLERS.into_iter().flatten() {
        shop.add_user(email, between(email, "", "@"));
    }
    ClientApp::add(&shop, "blog");
    shop
}

fn split(route: &'static str) -> (&'static str, String) {
    let (method, path) = route.split_once(' ').unwrap();
    (method, path.replace("<id>", NOBODY).replace("<name>", "nobody").replace("<_..>", "health"))
}

#[test]
fn the_tables_list_every_mounted_route() {
    let listed: BTreeSet<_> =
        API.iter().chain(PAGES).map(|(route, _)| (*route).to_owned()).collect();
    assert_eq!(Shop::new().routes().into_iter().collect::<BTreeSet<_>>(), listed);
}

#[test]
fn each_api_route_admits_exactly_its_roles() {
    let shop = full_shop();
    for (route, expected) in API {
        let (method, path) = split(route);
        let actual = CALLERS.map(|caller| match caller {
            Some(email) => shop.by(&shop.sign_in(email), method, &path, Value::Null).status,
            None => shop.request(method, &path).send().status,
        });
        assert_eq!(actual, *expected, "{route}");
    }
}

fn is_guarded(statuses: &[u16; 4]) -> bool {
    statuses[0] == 401
}

#[test]
fn an_api_key_opens_exactly_the_routes_of_its_scope() {
    let shop = full_shop();
    for scope in ["users:read", "users:write", "events:read", "audit:read", "service"] {
        let key = shop.api_key(scope, scope);
        for (route, statuses) in API.iter().filter(|(_, statuses)| is_guarded(statuses)) {
            let (method, path) = split(route);
            let (needed, admitted) = match path.as_str() {
                "/metrics" | "/auth/revocations" => ("service", 200),
                path if path.starts_with("/admin/") && path.ends_with("/data") => ("two scopes", 0),
                "/admin/events" => ("events:read", statuses[3]),
                "/admin/audit" => ("audit:read", statuses[3]),
                path if !path.starts_with("/admin/") => (scope, 401),
                _ if method == "GET" => ("users:read", statuses[3]),
                _ => ("users:write", statuses[3]),
            };
            let expected = if needed == scope { admitted } else { 403 };
            assert_eq!(
                shop.request(method, &path).bearer(&key).send().status,
                expected,
                "{route} with {scope}"
            );
        }
    }
}

#[test]
fn the_tokens_of_an_admins_client_open_no_route_but_userinfo() {
    let shop = full_shop();
    let client = ClientApp::add(&shop, "wiki");
    let tokens = client.sign_in(&mut Browser::signed_in(&shop, "admin@example.com"), &[]);
    for (route, _) in API.iter().filter(|(_, statuses)| is_guarded(statuses)) {
        let (method, path) = split(route);
        for kind in ["access_token", "id_token", "refresh_token"] {
            let expected =
                if path.ends_with("userinfo") && kind == "access_token" { 200 } else { 401 };
            assert_eq!(
                shop.request(method, &path).bearer(&text(&tokens[kind])).send().status,
                expected,
                "{route} {kind}"
            );
        }
    }
}

#[test]
fn each_page_admits_exactly_its_roles() {
    let shop = full_shop();
    for (route, expected) in PAGES {
        let (method, path) = split(route);
        let actual = CALLERS.map(|caller| {
            let mut browser = caller
                .map_or_else(|| Browser::new(&shop), |email| Browser::signed_in(&shop, email));
            if method == "POST" { browser.form(&path, &[]) } else { browser.request(method, &path) }
                .send()
                .status
        });
        assert_eq!(actual, *expected, "{route}");
    }
}

#[test]
fn no_form_works_without_its_csrf_token_or_from_another_site() {
    let shop = full_shop();
    let mut browser = Browser::signed_in(&shop, "admin@example.com");
    for (_, path) in PAGES
        .iter()
        .filter(|(route, _)| !POSTED_BY_OTHER_SITES.contains(route))
        .map(|(route, _)| split(route))
        .filter(|(method, _)| *method == "POST")
    {
        for body in ["", "csrf=", "csrf=guessed"] {
            let forged = browser.form(&path, &[]).body("application/x-www-form-urlencoded", body);
            assert_eq!(forged.send().status, 403, "{path} {body}");
        }
        for (name, value) in [("Origin", "https://evil.example"), ("Sec-Fetch-Site", "same-site")] {
            assert_eq!(
                browser.form(&path, &[]).header(name, value).send().status,
                403,
                "{path} {name}"
            );
        }
    }
    Browser::new(&shop).request("POST", "/account/login").send().is(403);
}

#[test]
fn no_api_change_by_cookie_works_from_another_site() {
    let shop = full_shop();
    let browser = Browser::signed_in(&shop, "admin@example.com");
    let by_session = API.iter().filter(|(route, statuses)| {
        statuses[0] == 401 && !route.contains("/oauth/") || route.ends_with("refresh")
    });
    for (method, path) in
        by_session.map(|(route, _)| split(route)).filter(|(method, _)| *method != "GET")
    {
        browser.request(method, &path).send().fails(403, "csrf_failed");
        for origin in ["https://evil.example", "null"] {
            browser
                .request(method, &path)
                .header("Origin", origin)
                .send()
                .fails(403, "csrf_failed");
        }
    }
}

#[test]
fn openapi_describes_every_json_route_and_each_status_seen_here() {
    let shop = Shop::new();
    let document = shop.get("/openapi.json").send().is(200);
    assert_eq!((&document, &document["openapi"]), (&shop.run("openapi").json(), &json!("3.1.0")));
    let described: usize = document["paths"]
        .as_object()
        .unwrap()
        .values()
        .map(|item| item.as_object().unwrap().len())
        .sum();
    assert_eq!(described, API.len());
    let page = shop.get("/docs").send().body;
    for (route, statuses) in API {
        let (method, path) = route.split_once(' ').unwrap();
        let path = path.replace("<id>", "{id}");
        let responses = &document["paths"][&path][method.to_lowercase()]["responses"];
        assert!(statuses.iter().all(|status| responses[status.to_string()].is_object()), "{route}");
        assert_contains(&page, &path);
    }
}
