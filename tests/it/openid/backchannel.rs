//! Telling clients that a session has ended, as the Back-Channel Logout plan asks.

use rustix::process::Signal;

use super::{ISSUER, shop_with_ana};
use crate::harness::*;

const BRIEFLY: &[(&str, &str)] = &[("scope", "openid")];

fn listening<'a>(shop: &'a Shop, name: &str) -> (ClientApp<'a>, Receiver) {
    let receiver = Receiver::start();
    (ClientApp::add(shop, &format!("{name} --backchannel-logout {}", receiver.url)), receiver)
}

fn token(post: &Post) -> &str {
    post.body.strip_prefix("logout_token=").unwrap()
}

fn sid(tokens: &Value) -> Value {
    jwt_part(&text(&tokens["id_token"]), 1)["sid"].clone()
}

/// A command has the real clock, which is ahead of this server's.
fn revoke(shop: &Shop) {
    shop.run(&format!("user revoke {ANA}")).ok();
    shop.pass(MINUTE);
}

/// The sessions that the receiver has heard of since the last look.
fn told(shop: &Shop, receiver: &Receiver) -> Vec<Value> {
    shop.run_chores();
    receiver.take().iter().map(|post| jwt_part(token(post), 1)["sid"].clone()).collect()
}

#[test]
fn the_token_is_what_the_plan_asks_for_and_is_no_id_token() {
    let shop = shop_with_ana("");
    let ((client, receiver), mut browser) =
        (listening(&shop, "blog"), Browser::signed_in(&shop, ANA));
    let discovery = shop.get("/auth/.well-known/openid-configuration").send().is(200);
    assert_eq!(discovery["backchannel_logout_supported"], true);
    assert_eq!(discovery["backchannel_logout_session_supported"], true);
    let signed_in = client.claims(&client.sign_in(&mut browser, BRIEFLY));
    browser.submit("/account/logout", &[]).is(303);
    shop.run_chores();

    let [post] = &receiver.take()[..] else { panic!("not one post") };
    assert_eq!(post.headers["content-type"], "application/x-www-form-urlencoded");
    assert_eq!(jwt_part(token(post), 0)["typ"], "logout+jwt");
    let claims = client.claims(&json!({"id_token": token(post)}));
    assert_eq!(claims["events"], json!({"http://schemas.openid.net/event/backchannel-logout": {}}));
    assert_eq!([&claims["sid"], &claims["sub"]], [&signed_in["sid"], &signed_in["sub"]]);
    assert!(claims["iss"] == ISSUER && claims["jti"].is_string() && claims.get("nonce").is_none());
    assert_eq!(claims["exp"].as_i64().unwrap() - claims["iat"].as_i64().unwrap(), 120);

    let hinted =
        client.answer(&mut Browser::signed_in(&shop, ANA), &[("id_token_hint", token(post))]);
    assert_eq!(hinted["error"], "invalid_request");
    assert_eq!(shop.count("logouts"), 0);
}

#[test]
fn however_a_session_ends_each_of_its_clients_is_told_long_after_its_token_expired() {
    let commands = [
        "user revoke ANA",
        "user revoke --all --yes",
        "user disable ANA",
        "user delete ANA --yes",
        "user delete ANA --erase --yes",
        "user role ANA SELLER",
        "user recover ANA --yes",
        "user prune --search ANA --yes",
    ];
    let by_hand = ["logout", "all devices", "this device", "theft", "password"];
    for ending in commands.into_iter().chain(by_hand) {
        let shop = shop_with_ana("");
        let (clients, mut browser) =
            (["blog", "till"].map(|it| listening(&shop, it)), Browser::signed_in(&shop, ANA));
        let sids =
            clients.each_ref().map(|(client, _)| vec![sid(&client.sign_in(&mut browser, BRIEFLY))]);
        shop.pass(2 * DAY);
        assert!(clients.iter().all(|(_, receiver)| told(&shop, receiver).is_empty()), "{ending}");
        let mut copy = browser.clone();
        browser.visit("/account").1.is(200);
        let other = shop.sign_in(ANA);
        match ending {
            "logout" => _ = browser.submit("/account/logout", &[]).is(303),
            "all devices" => _ = shop.by(&other, "POST", "/auth/logout-all", Value::Null).is(204),
            "this device" => {
                let sessions = browser.open("/auth/sessions").is(200);
                let own =
                    sessions.as_array().unwrap().iter().find(|it| it["current"] == true).unwrap();
                shop.run(&format!("user revoke {ANA} --session {}", text(&own["id"]))).ok();
            }
            "theft" => {
                shop.pass(HOUR);
                browser.visit("/account").1.is(200);
                shop.pass(HOUR);
                assert_eq!(copy.call("/auth/refresh", json!({})).status, 401);
            }
            "password" => {
                _ = shop
                    .run_with_input(&format!("user passwd {ANA} --password-stdin"), NEW_PASSWORD)
                    .ok()
            }
            command => _ = shop.run(&command.replace("ANA", ANA)).ok(),
        }
        assert_eq!(clients.each_ref().map(|(_, receiver)| told(&shop, receiver)), sids, "{ending}");
    }
}

#[test]
fn only_the_browser_that_left_is_named_also_after_it_signed_in_again() {
    let shop = shop_with_ana("");
    let (client, receiver) = listening(&shop, "blog");
    let [mut leaving, mut staying] = [(); 2].map(|()| Browser::signed_in(&shop, ANA));
    let tokens = client.sign_in(&mut leaving, BRIEFLY);
    client.sign_in(&mut staying, BRIEFLY);
    leaving.submit("/account/login", &[("email", ANA), ("password", PASSWORD)]).is(303);
    leaving.submit("/account/confirm", &[("password", PASSWORD)]).is(303);
    assert!(told(&shop, &receiver).is_empty());
    leaving.submit("/account/logout", &[]).is(303);
    assert_eq!(told(&shop, &receiver), [sid(&tokens)]);
}

#[test]
fn a_session_that_nobody_ends_is_told_when_it_can_last_no_longer() {
    let shop = shop_with_ana("tokens.session_max = '40d'");
    let (client, receiver) = listening(&shop, "blog");
    let tokens = client.sign_in(&mut Browser::signed_in(&shop, ANA), BRIEFLY);
    shop.pass(39 * DAY);
    assert!(told(&shop, &receiver).is_empty());
    shop.pass(DAY + HOUR);
    assert_eq!(told(&shop, &receiver), [sid(&tokens)]);
}

#[test]
fn a_dead_receiver_is_waited_for_and_holds_up_no_other() {
    let shop = shop_with_ana("");
    let ([(down, dead), (up, alive)], mut browser) =
        (["blog", "till"].map(|it| listening(&shop, it)), Browser::signed_in(&shop, ANA));
    let [first, second] = [&down, &up].map(|it| sid(&it.sign_in(&mut browser, BRIEFLY)));
    dead.answer(|_| Some(503));
    revoke(&shop);
    assert_eq!(told(&shop, &alive), [second]);
    assert_eq!([told(&shop, &dead).len(), told(&shop, &dead).len()], [1, 0]);
    assert_contains(&shop.run("doctor").out, "blog did not take the last logout (503");
    assert_contains(&shop.run("client list").ok(), "1 waiting");

    shop.pass(DAY);
    dead.answer(|_| Some(200));
    assert_eq!(told(&shop, &dead), [first]);
    assert_contains(&shop.run("doctor").out, "0 waiting for a client");
}

#[test]
fn one_that_is_refused_for_three_days_is_given_up() {
    let shop = shop_with_ana("");
    let (client, receiver) = listening(&shop, "blog");
    client.sign_in(&mut Browser::signed_in(&shop, ANA), BRIEFLY);
    receiver.answer(|_| Some(410));
    revoke(&shop);
    let tries = [0, 1, 1, 1, 1].map(|days| {
        shop.pass(days * DAY);
        told(&shop, &receiver).len()
    });
    assert_eq!((tries, shop.count("logouts")), ([1, 1, 1, 1, 0], 0));
}

#[test]
fn a_logout_survives_a_kill_in_the_middle_of_its_delivery() {
    let shop = shop_with_ana("");
    let (client, receiver) = listening(&shop, "blog");
    let tokens = client.sign_in(&mut Browser::signed_in(&shop, ANA), BRIEFLY);
    revoke(&shop);
    receiver.answer(|_| None);
    let shop = Shop::serve(shop.stop());
    wait_until("it is being sent", || !receiver.take().is_empty());
    shop.process().signal(Signal::KILL);
    receiver.answer(|_| Some(200));
    let shop = Shop::serve(shop.stop());
    wait_until("it was taken", || shop.count("logouts") == 0);
    assert_eq!(jwt_part(token(&receiver.take()[0]), 1)["sid"], sid(&tokens));
}

#[test]
fn a_restore_tells_of_the_sign_ins_before_and_since_its_backup() {
    let shop = shop_with_ana("");
    let (client, receiver) = listening(&shop, "blog");
    let sign_in = || sid(&client.sign_in(&mut Browser::signed_in(&shop, ANA), BRIEFLY));
    let (before, file) = (sign_in(), shop.beside("shop.backup"));
    shop.run(&format!("backup {file}")).ok();
    let since = sign_in();
    let home = shop.stop();
    home.run(&format!("restore {file} --yes")).ok();
    let told = told(&Shop::open(home, jocoso::testing::Clock::system()), &receiver);
    assert!(told.len() == 2 && told.contains(&before) && told.contains(&since), "{told:?}");
}

#[test]
fn signing_in_without_end_fills_no_disk_and_loses_no_logout() {
    let shop = shop_with_ana("limits.sessions_per_user = 2");
    let ((client, receiver), mut browser) =
        (listening(&shop, "blog"), Browser::signed_in(&shop, ANA));
    for _ in 0..9 {
        client.sign_in(&mut browser, BRIEFLY);
    }
    assert!(shop.count("logouts") <= 7);
    // With no `sid`, a token stands for all of the user's sessions.
    assert!(told(&shop, &receiver).contains(&Value::Null));
    assert_eq!(shop.count("logouts"), 4);
}

#[test]
fn a_hint_tells_the_clients_of_a_browser_whose_session_has_expired() {
    let shop = shop_with_ana("");
    let (client, receiver) = listening(&shop, "blog");
    let [mut leaving, mut staying] = [(); 2].map(|()| Browser::signed_in(&shop, ANA));
    let both = [(); 2].map(|()| client.sign_in(&mut leaving, BRIEFLY));
    client.sign_in(&mut staying, BRIEFLY);
    shop.pass(8 * DAY);
    assert!(told(&shop, &receiver).is_empty());
    leaving
        .visit(&format!("/auth/oauth/logout?id_token_hint={}", text(&both[0]["id_token"])))
        .1
        .is(200);
    let told = told(&shop, &receiver);
    assert!(told.len() == 2 && both.iter().all(|it| told.contains(&sid(it))), "{told:?}");
}

#[test]
fn offline_access_is_told_of_the_logout_and_again_of_its_own_end() {
    let shop = shop_with_ana("");
    let ((client, receiver), mut browser) =
        (listening(&shop, "blog"), Browser::signed_in(&shop, ANA));
    let tokens = client.sign_in(&mut browser, &[]);
    browser.submit("/account/logout", &[]).is(303);
    assert_eq!([told(&shop, &receiver), told(&shop, &receiver)], [vec![sid(&tokens)], vec![]]);
    revoke(&shop);
    assert_eq!(told(&shop, &receiver), [sid(&tokens)]);
    assert_eq!(shop.count("logouts"), 0);
}

#[test]
fn one_that_breaks_the_receiver_lets_the_others_by() {
    let shop = shop_with_ana("");
    let (client, receiver) = listening(&shop, "blog");
    for _ in 0..2 {
        client.sign_in(&mut Browser::signed_in(&shop, ANA), BRIEFLY);
    }
    receiver.answer(|_| Some(503));
    revoke(&shop);
    let first = told(&shop, &receiver);
    shop.pass(MINUTE);
    let second = told(&shop, &receiver);
    assert!(first.len() == 1 && second.len() == 1 && first != second);
}

#[test]
fn a_stricter_setting_reaches_the_sign_ins_that_a_client_already_has() {
    for (stricter, is_passkeys_ended) in [
        ("totp.required_for = ['CUSTOMER']", false),
        ("tokens = { session_max = '1h', refresh_ttl = '1h' }", true),
    ] {
        let shop = shop_with_ana("");
        let (client, receiver) = listening(&shop, "blog");
        let (mut passkey, mut by_passkey) =
            (Authenticator::of(&shop, &shop.register(BEA)), Browser::new(&shop));
        by_passkey
            .call(
                "/auth/login/passkey",
                merged(passkey.signed(&shop), &json!({"useCookies": true})),
            )
            .is(200);
        let sessions = [Browser::signed_in(&shop, ANA), by_passkey]
            .map(|mut it| sid(&client.sign_in(&mut it, BRIEFLY)));
        shop.pass(2 * HOUR);
        // As pruning does, once they have been idle.
        shop.db().execute("DELETE FROM sessions", []).unwrap();
        assert_eq!(told(&shop, &receiver), [Value::Null; 0]);
        let ended = told(&shop.restart_with(stricter), &receiver);
        assert_eq!(sessions.map(|it| ended.contains(&it)), [true, is_passkeys_ended], "{stricter}");
    }
}
