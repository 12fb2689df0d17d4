//! Any query and body, at any route, from an admin. An input is `METHOD TARGET`, and then the body.

#![no_main]

use jocoso_fuzz::first_line;
use jocoso_fuzz::shop::{ORIGIN, SHOP, Shop};
use rocket::http::uri::Origin;
use rocket::http::{ContentType, Header};

libfuzzer_sys::fuzz_target!(|input: &[u8]| SHOP.with(|shop| send(shop, input)));

fn send(shop: &Shop, input: &[u8]) {
    let ((line, body), session) = (first_line(input), shop.session());
    let line = session.filled(&line);
    let Some((method, target)) = line.split_once(' ') else { return };
    let (Ok(method), Ok(target)) = (method.parse(), Origin::parse(target)) else { return };
    let mut body =
        str::from_utf8(body).map_or_else(|_| body.into(), |it| session.filled(it).into_bytes());

    let (is_page, path) = (target.path().starts_with("/account"), target.path().to_string());
    let mut request = shop.client.req(method, target).header(Header::new("Origin", ORIGIN));
    if is_page {
        let cookies = session.filled("jocoso_access=$A; jocoso_refresh=$R; jocoso_csrf=token");
        request.add_header(Header::new("Cookie", cookies));
        body.extend(b"&csrf=token");
    } else {
        request.add_header(Header::new("Authorization", session.filled("Bearer $A")));
    }
    let is_form = is_page || path.starts_with("/auth/oauth");
    request.add_header(if is_form { ContentType::Form } else { ContentType::JSON });

    let answer = request.body(body).dispatch();
    assert_ne!(answer.status().code, 500);
    for header in answer.headers().iter() {
        assert!(!header.value().contains(['\r', '\n', '\0']), "{header}");
    }
    let is_html = answer.content_type() == Some(ContentType::HTML);
    let text = answer.into_string().unwrap_or_default();
    assert!(!(is_html && text.contains("<xss")), "text became markup");
}
