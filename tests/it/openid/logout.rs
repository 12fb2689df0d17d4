//! Signing out from a client.

use url::form_urlencoded::Serializer;

use super::shop_with_ana;
use crate::harness::*;

const GOODBYE: &str = "https://blog.example.com/goodbye";

fn query(fields: &[(&str, &str)]) -> String {
    Serializer::new(String::new()).extend_pairs(fields).finish()
}

fn link(fields: &[(&str, &str)]) -> String {
    format!("/auth/oauth/logout?{}", query(fields))
}

#[test]
fn the_visitors_own_hint_signs_them_out_and_back_they_go() {
    let shop = shop_with_ana("");
    let (client, mut browser) = (
        ClientApp::add(&shop, &format!("blog --logout-redirect {GOODBYE}")),
        Browser::signed_in(&shop, ANA),
    );
    let tokens = client.sign_in(&mut browser, &[]);
    shop.pass(HOUR);
    let (mut copy, hint) = (browser.clone(), text(&tokens["id_token"]));
    let fields =
        [("id_token_hint", hint.as_str()), ("post_logout_redirect_uri", GOODBYE), ("state", "s")];
    let posted = shop
        .request("POST", "/auth/oauth/logout")
        .body("application/x-www-form-urlencoded", query(&fields))
        .send();
    assert_eq!(browser.follow(posted).0, format!("{GOODBYE}?state=s"));
    assert!(copy.user().is_null());
    client.refresh(&tokens).send().objects(400, "invalid_grant");
    assert_eq!(browser.visit(&link(&fields[..2])).0, GOODBYE);
}

#[test]
fn any_other_request_asks_first() {
    let shop = shop_with_ana("");
    shop.add_user(BEA, "CUSTOMER");
    let client = ClientApp::add(&shop, "blog");
    let anothers = text(&client.sign_in(&mut Browser::signed_in(&shop, BEA), &[])["id_token"]);
    for kind in ["none", "another's", "forged"] {
        let mut browser = Browser::signed_in(&shop, ANA);
        let own = text(&client.sign_in(&mut browser, &[])["id_token"]);
        let forged =
            format!("{}.{}", own.rsplit_once('.').unwrap().0, anothers.rsplit_once('.').unwrap().1);
        let hint = match kind {
            "none" => "",
            "forged" => &forged,
            _ => &anothers,
        };
        let (_, page) = browser.visit(&link(&[
            ("id_token_hint", hint),
            ("client_id", &client.id),
            ("post_logout_redirect_uri", CALLBACK),
        ]));
        assert_eq!(browser.user()["email"], ANA, "{kind}");
        assert_eq!(browser.press(&page, "/account/logout", &[]).0, CALLBACK);
        assert!(browser.user().is_null());
    }
}

#[test]
fn a_logout_follows_no_unregistered_uri() {
    let shop = shop_with_ana("");
    let (client, other) = (
        ClientApp::add(&shop, "blog"),
        ClientApp::add(&shop, &format!("other --logout-redirect {GOODBYE}")),
    );
    for client_id in ["", &client.id, &other.id] {
        let mut browser = Browser::signed_in(&shop, ANA);
        let hint = text(&client.sign_in(&mut browser, &[])["id_token"]);
        let (address, _) = browser.visit(&link(&[
            ("id_token_hint", &hint),
            ("client_id", client_id),
            ("post_logout_redirect_uri", GOODBYE),
        ]));
        assert!(address.starts_with("/account/login") && browser.user().is_null(), "{address}");
    }
    assert_eq!(Browser::new(&shop).open(&other.link(&[("redirect_uri", GOODBYE)])).status, 400);
}

#[test]
fn signing_out_of_the_shop_spares_only_offline_access() {
    let shop = shop_with_ana("");
    let (client, mut browser) = (ClientApp::add(&shop, "blog"), Browser::signed_in(&shop, ANA));
    let both = ["openid", "openid offline_access"]
        .map(|scope| client.sign_in(&mut browser, &[("scope", scope)]));
    browser.submit("/account/logout", &[]).is(303);
    assert_eq!(both.map(|tokens| client.userinfo(&tokens).status), [401, 200]);
}

#[test]
fn a_hint_ends_its_session_also_once_its_key_is_gone_and_ends_no_other() {
    use base64::prelude::*;
    let shop = shop_with_ana("");
    let (client, mut browser) = (ClientApp::add(&shop, "blog"), Browser::signed_in(&shop, ANA));
    let (tokens, login) = (client.sign_in(&mut browser, &[]), shop.sign_in(ANA));
    let claims = json!({"sub": login.id, "aud": client.id, "sid": login.session});
    let made_up = format!("e30.{}.", BASE64_URL_SAFE_NO_PAD.encode(claims.to_string()));
    browser.visit(&link(&[("id_token_hint", &made_up)])).1.is(200);
    shop.me(&login).is(200);
    shop.run("keys rotate --retire-now").ok();
    browser.visit(&link(&[("id_token_hint", &text(&tokens["id_token"]))])).1.is(200);
    client.refresh(&tokens).send().objects(400, "invalid_grant");
}

#[test]
fn signing_in_again_keeps_a_clients_sessions_with_the_browser() {
    let shop = shop_with_ana("");
    let (client, mut browser) = (ClientApp::add(&shop, "blog"), Browser::signed_in(&shop, ANA));
    let both = ["openid", "openid offline_access"]
        .map(|scope| client.sign_in(&mut browser, &[("scope", scope)]));
    browser.submit("/account/login", &[("email", ANA), ("password", PASSWORD)]).is(303);
    assert_eq!(both.each_ref().map(|tokens| client.userinfo(tokens).status), [200, 200]);
    let newest = text(&browser.open("/auth/sessions").is(200)[0]["id"]);
    shop.run(&format!("user revoke {ANA} --session {newest}")).ok();
    assert_eq!(both.map(|tokens| client.userinfo(&tokens).status), [401, 401]);
}
