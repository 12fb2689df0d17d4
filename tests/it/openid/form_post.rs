//! `response_mode=form_post`. `scripts/e2e` has a browser send the form.

use super::{ISSUER, shop_with_ana, type_password};
use crate::harness::*;

const MODE: (&str, &str) = ("response_mode", "form_post");

fn field<'a>(page: &'a Reply, name: &str) -> &'a str {
    between(&page.body, &format!("name=\"{name}\" value=\""), "\"")
}

#[test]
fn the_answer_is_a_form_that_is_never_cached_and_keeps_text_as_text() {
    let shop = shop_with_ana("");
    let (client, mut browser) = (ClientApp::add(&shop, "blog"), Browser::new(&shop));
    let (_, login) = browser.visit(&client.link(&[MODE, ("state", "\"><script>")]));
    let (_, page) = type_password(&mut browser, &login, ANA);
    assert_contains(&page.body, &format!("<form method=\"post\" action=\"{CALLBACK}\">"));
    assert_eq!([field(&page, "state"), field(&page, "iss")], ["&quot;&gt;&lt;script&gt;", ISSUER]);
    assert_contains(page.header("Cache-Control").unwrap(), "no-store");
    assert_contains(page.header("Content-Security-Policy").unwrap(), "frame-ancestors 'none'");
    client.redemption(field(&page, "code"), &[]).send().is(200);
}

#[test]
fn errors_take_the_same_way_but_never_to_a_stranger() {
    let shop = shop_with_ana("");
    let (client, mut browser) = (ClientApp::add(&shop, "blog"), Browser::new(&shop));
    for (flaw, error) in
        [(("prompt", "none"), "login_required"), (("response_type", ""), "invalid_request")]
    {
        assert_eq!(field(&browser.visit(&client.link(&[MODE, flaw])).1, "error"), error);
    }
    let page = browser.open(&client.link(&[MODE, ("redirect_uri", "https://other.example.com/")]));
    assert!(page.status == 400 && !page.body.contains("action=\"https://other"));
    assert_eq!(
        client.answer(&mut browser, &[("response_mode", "fragment")])["error"],
        "invalid_request"
    );
}
