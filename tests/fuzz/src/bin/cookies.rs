//! Any `Cookie` headers, a line each, at the doors that read them.

#![no_main]

use jocoso_fuzz::shop::{SHOP, Shop};
use rocket::http::{Header, Status};

const PAGES: [&str; 4] =
    ["/account/login", "/account/login/fields", "/account/confirm", "/account/admin/users"];

libfuzzer_sys::fuzz_target!(|input: &str| SHOP.with(|shop| send(shop, input)));

fn send(shop: &Shop, input: &str) {
    let session = shop.session();
    let cookies = session.filled(input);
    let get = |path: &'static str| {
        let mut request = shop.client.get(path);
        for line in cookies.lines() {
            request.add_header(Header::new("Cookie", line.to_owned()));
        }
        request.add_header(Header::new("X-Forwarded-Uri", "/admin"));
        let answer = request.header(Header::new("Sec-Site-Cookies", "all")).dispatch();
        assert_ne!(answer.status().code, 500, "{path}");
        answer
    };
    let holds = |kind: &str, token: &str| cookies.contains(&format!("jocoso_{kind}={token}"));
    let is_signed_in = holds("access", &session.access) || holds("refresh", &session.refresh);

    let verdict = get("/auth/gate?guard=/admin=ADMIN");
    assert!(is_signed_in || verdict.status() != Status::Ok, "admitted without a token");
    for pair in verdict.headers().get("Cookie").flat_map(|line| line.split("; ")) {
        assert!(!pair.starts_with("jocoso_refresh="), "the site got the refresh cookie");
    }
    assert!(is_signed_in || get("/auth/me").status() != Status::Ok, "read without a token");
    get(PAGES[input.len() % PAGES.len()]);
}
