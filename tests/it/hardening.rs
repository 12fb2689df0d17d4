//! Headers, CORS, and what bad requests get.

use crate::harness::*;

const LISTED: &str = "https://shop.example";

/// One answer of each kind.
fn assorted<'a>(shop: &'a Shop, member: &Member) -> Vec<(u16, Request<'a>)> {
    vec![
        (200, shop.get("/auth/me").bearer(&member.access).header("Accept", "text/html")),
        (200, shop.get("/auth/me").bearer(&member.access).header("Sec-Fetch-Dest", "object")),
        (200, shop.get("/account/login")),
        (204, shop.request("OPTIONS", "/auth/login")),
        (400, shop.post("/auth/login", json!([]))),
        (401, shop.get("/auth/me")),
        (403, shop.get("/admin/users").bearer(&member.access)),
        (404, shop.get("/nothing")),
        (405, shop.get("/auth/login")),
        (413, shop.post("/auth/login", json!({"email": "a".repeat(16 * 1024)}))),
        (415, shop.request("POST", "/auth/login").body("text/plain", "{}")),
    ]
}

#[test]
fn every_answer_has_helmets_headers_and_is_not_stored() {
    let shop = Shop::new();
    for (status, request) in assorted(&shop, &shop.register(ANA)) {
        let reply = request.send();
        reply.is(status);
        for (name, value) in [
            ("Cache-Control", "no-store"),
            ("Cross-Origin-Opener-Policy", "same-origin"),
            ("Cross-Origin-Resource-Policy", "same-origin"),
            ("Origin-Agent-Cluster", "?1"),
            ("Referrer-Policy", "no-referrer"),
            ("Strict-Transport-Security", "max-age=31536000; includeSubDomains"),
            ("X-Content-Type-Options", "nosniff"),
            ("X-DNS-Prefetch-Control", "off"),
            ("X-Download-Options", "noopen"),
            ("X-Frame-Options", "DENY"),
            ("X-Permitted-Cross-Domain-Policies", "none"),
            ("X-XSS-Protection", "0"),
        ] {
            assert_eq!(reply.all(name).collect::<Vec<_>>(), [value], "{name} on {status}");
        }
        let policy = reply.header("Content-Security-Policy").unwrap();
        assert!(policy.starts_with("default-src 'none';") && !policy.contains("unsafe"));
        assert_eq!(reply.header("Server"), None);
    }
}

#[test]
fn a_programs_answer_lacks_only_the_headers_of_a_document() {
    let shop = Shop::new();
    let reply = shop.me(&shop.register(ANA));
    for name in [
        "Cache-Control",
        "Cross-Origin-Resource-Policy",
        "Strict-Transport-Security",
        "X-Content-Type-Options",
    ] {
        assert!(reply.header(name).is_some(), "{name}");
    }
    assert_eq!(reply.header("Content-Security-Policy"), None);
    assert!(shop.get("/account/login").send().header("Content-Security-Policy").is_some());
}

#[test]
fn cors_is_for_listed_origins_only_and_covers_errors() {
    let shop = Shop::with("server.cors_origins = ['HTTPS://Shop.example:443/']");
    let ana = shop.register(ANA);
    for origin in [LISTED, "https://shop.example.evil.example", "http://shop.example", "null"] {
        for (status, request) in assorted(&shop, &ana) {
            let reply = request.header("Origin", origin).send();
            assert_eq!(
                reply.header("Access-Control-Allow-Origin"),
                Some(origin).filter(|it| *it == LISTED),
                "{status}"
            );
            assert_eq!(reply.header("Vary"), Some("Origin"));
        }
    }
    let preflight = shop.request("OPTIONS", "/auth/refresh").header("Origin", LISTED).send();
    assert_contains(preflight.header("Access-Control-Allow-Headers").unwrap(), "Idempotency-Key");
    assert_contains(preflight.header("Access-Control-Allow-Methods").unwrap(), "PATCH");
    assert_eq!(preflight.header("Access-Control-Allow-Credentials"), Some("true"));
}

#[test]
fn a_400_lists_every_problem_in_the_callers_language() {
    let shop = Shop::new();
    let register = || {
        shop.post(
            "/auth/register",
            json!({"email": "ana", "password": "short", "name": 7, "admin": true}),
        )
    };
    let expected = [
        "email must be an email address such as name@example.com, of at most 254 characters",
        "password must have at least 8 characters",
        "password must contain an upper-case letter",
        "password must contain a digit",
        "password must contain a symbol or a space",
        "name must be a string",
        "property admin should not exist",
    ];
    assert_eq!(register().send().fails(400, "validation_failed"), expected.join("|"));
    let spanish =
        register().header("Accept-Language", "es-CL").send().fails(400, "validation_failed");
    assert_contains(&spanish, "password debe tener al menos 8 caracteres");
    assert_eq!(
        shop.post("/auth/login", json!({})).send().fails(400, "validation_failed"),
        "email is required|password is required"
    );
}

#[test]
fn every_error_is_json_in_the_one_shape() {
    let shop = Shop::new();
    let login = |body: &[u8]| {
        shop.request("POST", "/auth/login").body("application/json; charset=utf-8", body).send()
    };
    for malformed in [
        &b"{\"email\":"[..],
        b"null",
        b"\xff\xfe",
        "[".repeat(8000).as_bytes(),
        b"{\"email\":\"\\ud800\"}",
    ] {
        assert!(login(malformed).fails(400, "validation_failed").starts_with("body must be"));
    }
    let huge_field = json!({"email": ANA, "password": "x".repeat(1025)}).to_string();
    assert_eq!(
        login(huge_field.as_bytes()).fails(400, "validation_failed"),
        "password must be at most 1024 bytes long"
    );
    login(&[b' '; 16 * 1024]).fails(400, "validation_failed");
    login(&[b' '; 16 * 1024 + 1]).fails(413, "payload_too_large");
    shop.request("POST", "/auth/login")
        .body("text/plain", "{}")
        .send()
        .fails(415, "unsupported_media_type");
    shop.get("/nothing").header("Accept", "text/html").send().fails(404, "not_found");
    shop.by(&shop.admin(), "GET", "/admin/users/not-an-id", Value::Null).fails(404, "not_found");

    let wrong_method = shop.request("PUT", "/auth/me").send();
    wrong_method.fails(405, "method_not_allowed");
    assert_eq!(wrong_method.header("Allow"), Some("DELETE, GET, HEAD, PATCH, OPTIONS"));
}

#[test]
fn a_fault_is_a_500_with_no_detail_and_lets_nobody_in() {
    let shop = Shop::new();
    let ana = shop.register(ANA);
    shop.db().execute_batch("ALTER TABLE signing_keys RENAME TO lost").unwrap();
    assert_eq!(shop.me(&ana).fails(500, "internal"), "Internal server error");
    shop.post("/auth/introspect", json!({"token": ana.access})).send().fails(500, "internal");
}
