//! A test for each subject of the OpenID Foundation's Basic plan. These are not its suite.

use base64::prelude::*;

use super::{ISSUER, shop_with_ana, type_password};
use crate::harness::*;

#[test]
fn there_is_no_provider_and_no_key_until_there_is_a_client() {
    let shop = shop_with_ana("");
    for path in [".well-known/openid-configuration", "oauth/jwks", "oauth/userinfo"] {
        shop.get(&format!("/auth/{path}")).send().fails(404, "not_found");
    }
    let access_keys = shop.get("/.well-known/jwks.json").send().is(200);
    assert_eq!(shop.count("id_token_keys"), 0);
    ClientApp::add(&shop, "blog");
    let found = shop
        .get("/auth/.well-known/openid-configuration")
        .header("Origin", "https://spa.example")
        .send();
    assert_eq!(
        (&found.json()["issuer"], &found.json()["token_endpoint"]),
        (&json!(ISSUER), &json!(format!("{ISSUER}/oauth/token")))
    );
    assert_eq!(
        (
            found.header("Access-Control-Allow-Origin"),
            found.header("Access-Control-Allow-Credentials")
        ),
        (Some("*"), None)
    );
    assert_eq!(shop.get("/.well-known/jwks.json").send().is(200), access_keys);
}

#[test]
fn the_code_flow_gives_a_signed_id_token_and_the_same_claims_by_get_and_post() {
    let shop = shop_with_ana("");
    let (client, mut browser) = (ClientApp::add(&shop, "blog"), Browser::new(&shop));
    let (_, login) = browser.visit(&client.link(&[("unknown", "passed over")]));
    let answer = ClientApp::arrival(&type_password(&mut browser, &login, ANA).0);
    assert_eq!((answer["state"].as_str(), answer["iss"].as_str()), ("a b&c", ISSUER));
    let tokens = client.redemption(&answer["code"], &[("scope", "openid")]).send().is(200);
    assert_eq!((&tokens["token_type"], &tokens["expires_in"]), (&json!("Bearer"), &json!(900)));

    let person = json!({"sub": browser.user()["id"], "role": "CUSTOMER", "email": ANA, "email_verified": true,
                        "preferred_username": ANA, "locale": "en"});
    let claims = client.claims(&tokens);
    assert_eq!(
        merged(
            claims.clone(),
            &merged(person.clone(), &json!({"iss": ISSUER, "nonce": "once", "amr": ["pwd"]}))
        ),
        claims
    );
    assert_eq!(claims["exp"].as_i64().unwrap() - claims["iat"].as_i64().unwrap(), 900);
    let access = text(&tokens["access_token"]);
    assert_eq!(client.userinfo(&tokens).is(200), person);
    assert_eq!(shop.request("POST", "/auth/oauth/userinfo").bearer(&access).send().is(200), person);
    assert_eq!(client.post("userinfo", &[("access_token", &access)], &[]).send().is(200), person);
    assert!(!shop.all_bytes().contains(&client.secret));
}

#[test]
fn only_what_the_scopes_name_is_given_and_nonce_state_and_pkce_may_be_missing() {
    let shop = shop_with_ana("");
    let (client, mut browser) = (ClientApp::add(&shop, "blog"), Browser::signed_in(&shop, ANA));
    let bare = [
        ("scope", "phone openid"),
        ("nonce", ""),
        ("state", ""),
        ("code_challenge", ""),
        ("code_challenge_method", ""),
    ];
    let answer = client.answer(&mut browser, &bare);
    assert!(!answer.contains_key("state"));
    let tokens = client.redemption(&answer["code"], &[("code_verifier", "")]).send().is(200);
    assert_eq!(
        (&tokens["scope"], &tokens["refresh_token"], &client.claims(&tokens)["nonce"]),
        (&json!("openid"), &Value::Null, &Value::Null)
    );
    assert_eq!(
        client.userinfo(&tokens).is(200).as_object().unwrap().keys().collect::<Vec<_>>(),
        ["sub", "role"]
    );
}

#[test]
fn a_request_that_is_not_for_the_code_flow_goes_back_with_its_error() {
    let shop = shop_with_ana("");
    let (client, mut browser) = (ClientApp::add(&shop, "blog"), Browser::signed_in(&shop, ANA));
    for (name, value, error) in [
        ("response_type", "", "invalid_request"),
        ("response_type", "token", "unsupported_response_type"),
        ("response_type", "code id_token", "unsupported_response_type"),
        ("response_mode", "fragment", "invalid_request"),
        ("request", "eyJhbGciOiJub25lIn0.e30.", "request_not_supported"),
        ("request_uri", "https://blog.example.com/request", "request_uri_not_supported"),
        ("scope", "email", "invalid_scope"),
        ("code_challenge_method", "plain", "invalid_request"),
        ("code_challenge_method", "", "invalid_request"),
        ("prompt", "none login", "invalid_request"),
        ("max_age", "-1", "invalid_request"),
        ("id_token_hint", "nonsense", "invalid_request"),
        ("nonce", &"n".repeat(513), "invalid_request"),
    ] {
        let answer = client.answer(&mut browser, &[(name, value)]);
        assert_eq!(
            (answer["error"].as_str(), answer["state"].as_str(), answer.get("code")),
            (error, "a b&c", None),
            "{name}"
        );
    }
    let twice = client.link(&[]) + "&scope=openid";
    assert_eq!(ClientApp::arrival(&browser.visit(&twice).0)["error"], "invalid_request");
    assert_eq!(
        client.answer(&mut Browser::new(&shop), &[("state", &"s".repeat(5000))])["error"],
        "invalid_request"
    );
    let password = [("grant_type", "password"), ("username", ANA), ("password", PASSWORD)];
    client.post("token", &password, &[]).send().objects(400, "unsupported_grant_type");
    shop.post("/auth/oauth/token", json!({})).send().objects(400, "invalid_request");
}

#[test]
fn prompt_none_shows_no_page() {
    let shop = shop_with_ana("");
    let client = ClientApp::add(&shop, "blog");
    assert_eq!(
        client.answer(&mut Browser::new(&shop), &[("prompt", "none")])["error"],
        "login_required"
    );
    let mut browser = Browser::signed_in(&shop, ANA);
    let first = client.claims(&client.sign_in(&mut browser, &[]));
    shop.pass(HOUR);
    assert_eq!(
        client.claims(&client.sign_in(&mut browser, &[("prompt", "none")]))["auth_time"],
        first["auth_time"]
    );
}

#[test]
fn prompt_login_and_a_passed_max_age_ask_for_the_password_once_more() {
    let shop = shop_with_ana("");
    let (client, mut browser) = (ClientApp::add(&shop, "blog"), Browser::signed_in(&shop, ANA));
    let auth_time = |tokens: &Value| client.claims(tokens)["auth_time"].as_i64().unwrap();
    for demand in [("prompt", "login"), ("max_age", "30"), ("max_age", "0")] {
        shop.pass(MINUTE);
        let before = auth_time(&client.sign_in(&mut browser, &[("max_age", "10000")]));
        let (_, login) = browser.visit(&client.link(&[demand]));
        // Going on without the password leads back to the form.
        let destination =
            between(&login.body, "name=\"return_to\" value=\"", "\"").replace("&amp;", "&");
        assert!(browser.visit(&destination).0.starts_with("/account/login"));
        let answer = ClientApp::arrival(&type_password(&mut browser, &login, ANA).0);
        assert_eq!(auth_time(&client.redemption(&answer["code"], &[]).send().is(200)), before + 60);
    }
    shop.pass(MINUTE);
    assert_eq!(
        client.answer(&mut browser, &[("max_age", "1"), ("prompt", "none")])["error"],
        "login_required"
    );
}

#[test]
fn an_id_token_hint_lets_only_its_own_user_through_unasked() {
    let shop = shop_with_ana("");
    shop.add_user(BEA, "CUSTOMER");
    let (client, mut browser) = (ClientApp::add(&shop, "blog"), Browser::signed_in(&shop, ANA));
    let hint = text(&client.sign_in(&mut browser, &[])["id_token"]);
    let silently = [("id_token_hint", hint.as_str()), ("prompt", "none")];
    client.sign_in(&mut browser, &silently);
    assert_eq!(
        client.answer(&mut Browser::signed_in(&shop, BEA), &silently)["error"],
        "login_required"
    );
    for (email, field) in [(BEA, "error"), (ANA, "code")] {
        let mut browser = Browser::signed_in(&shop, BEA);
        shop.pass(SECOND);
        let (_, login) = browser.visit(&client.link(&silently[..1]));
        assert!(
            ClientApp::arrival(&type_password(&mut browser, &login, email).0).contains_key(field)
        );
    }
}

#[test]
fn login_hint_and_ui_locales_reach_the_pages_and_their_detours() {
    let shop = shop_with_ana("");
    let (client, mut browser) = (ClientApp::add(&shop, "blog"), Browser::new(&shop));
    let (_, login) =
        browser.visit(&client.link(&[("login_hint", ANA), ("ui_locales", "fr es-CL en")]));
    let (_, register) = browser.click(&login, "Crear una cuenta");
    for page in [login, register] {
        assert_contains(&page.body, "lang=\"es\"");
        assert_contains(&page.body, &format!("name=\"email\" value=\"{ANA}\""));
    }
}

#[test]
fn a_request_may_be_posted_from_the_clients_site() {
    let shop = shop_with_ana("");
    let (client, mut browser) = (ClientApp::add(&shop, "blog"), Browser::signed_in(&shop, ANA));
    let form = shop.request("POST", "/auth/oauth/authorize").header("Sec-Fetch-Site", "cross-site");
    let posted =
        form.body("application/x-www-form-urlencoded", client.query(&[("prompt", "none")])).send();
    assert_eq!(posted.header("Set-Cookie"), None);
    client.redemption(&ClientApp::arrival(&browser.follow(posted).0)["code"], &[]).send().is(200);
}

#[test]
fn a_code_works_once_for_a_minute_and_its_reuse_ends_what_it_gave() {
    let shop = shop_with_ana("");
    let (client, mut browser) = (ClientApp::add(&shop, "blog"), Browser::signed_in(&shop, ANA));
    let late = client.code(&mut browser, &[]);
    shop.pass(MINUTE);
    client.redemption(&late, &[]).send().objects(400, "invalid_grant");
    for wait in [SECOND, 30 * SECOND, 2 * DAY] {
        let code = client.code(&mut browser, &[]);
        let tokens = client.redemption(&code, &[]).send().is(200);
        // Whoever only overheard it ends nothing.
        client
            .redemption(&code, &[("code_verifier", "guessed")])
            .send()
            .objects(400, "invalid_grant");
        client.userinfo(&tokens).is(200);
        shop.pass(wait);
        shop.run_chores();
        for _ in 0..2 {
            client.redemption(&code, &[]).send().objects(400, "invalid_grant");
        }
        client.userinfo(&tokens).objects(401, "invalid_token");
        client.refresh(&tokens).send().objects(400, "invalid_grant");
    }
    assert_eq!(shop.entries("code_reused").len(), 3);
    let code = client.code(&mut browser, &[]);
    assert_eq!(count_status(&at_once(8, |_| client.redemption(&code, &[]).send()), 200), 1);
}

#[test]
fn pkce_binds_a_code_to_whoever_asked_and_a_public_client_must_use_it() {
    let shop = shop_with_ana("");
    let mut browser = Browser::signed_in(&shop, ANA);
    let (secret, public) = (ClientApp::add(&shop, "blog"), ClientApp::add(&shop, "app --public"));
    let without = [("code_challenge", ""), ("code_challenge_method", "")];
    assert_eq!(public.answer(&mut browser, &without)["error"], "invalid_request");
    secret
        .redemption(&secret.code(&mut browser, &without), &[])
        .send()
        .objects(400, "invalid_grant");
    for client in [secret, public] {
        let code = client.code(&mut browser, &[]);
        for change in [
            ("code_verifier", ""),
            ("code_verifier", "another"),
            ("redirect_uri", "https://blog.example.com/"),
        ] {
            client.redemption(&code, &[change]).send().objects(400, "invalid_grant");
        }
        client.redemption(&code, &[]).send().is(200);
    }
}

#[test]
fn a_client_shows_its_secret_in_the_form_or_by_basic_and_only_the_newest_works() {
    let shop = shop_with_ana("");
    let (client, mut browser) = (ClientApp::add(&shop, "blog"), Browser::signed_in(&shop, ANA));
    let code = client.code(&mut browser, &[]);
    let by_basic = |secret: &str| {
        let pair = format!("{}:{secret}", client.id).replace('-', "%2D").replace('_', "%5F");
        let request = client.redemption(&code, &[("client_id", ""), ("client_secret", "")]);
        request.header("Authorization", &format!("Basic {}", BASE64_STANDARD.encode(pair))).send()
    };
    for change in [
        ("client_secret", ""),
        ("client_secret", "wrong"),
        ("client_id", ""),
        ("client_id", "blog"),
    ] {
        client.redemption(&code, &[change]).send().objects(401, "invalid_client");
    }
    let new = text(&shop.run("client rotate blog --json").json()["clientSecret"]);
    assert_eq!(by_basic(&client.secret).header("WWW-Authenticate"), Some("Basic realm=\"jocoso\""));
    by_basic(&new).is(200);
}

#[test]
fn a_refresh_token_rotates_and_a_spent_one_ends_the_session() {
    let shop = shop_with_ana("");
    let (client, mut browser) = (ClientApp::add(&shop, "blog"), Browser::signed_in(&shop, ANA));
    let first = client.sign_in(&mut browser, &[]);
    shop.pass(HOUR);
    client.userinfo(&first).objects(401, "invalid_token");
    let with_key =
        || client.refresh(&first).header("Idempotency-Key", "sixteen characters").send().is(200);
    let second = with_key();
    let (before, after) = (client.claims(&first), client.claims(&second));
    assert!(
        ["iss", "sub", "aud", "auth_time"].iter().all(|name| before[name] == after[name])
            && before["iat"] != after["iat"]
    );
    shop.pass(MINUTE);
    assert_eq!(with_key()["refresh_token"], second["refresh_token"]);
    client.userinfo(&second).is(200);
    client.refresh(&first).send().objects(400, "invalid_grant");
    client.userinfo(&second).objects(401, "invalid_token");
    assert_eq!(shop.entries("token_reused").len(), 1);
    assert_eq!(browser.user()["email"], ANA);
}
