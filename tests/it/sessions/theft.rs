//! A browser's refresh cookie: lost answers, copies and alarms.

use crate::harness::*;

/// A browser, and what it would have become if the answer to its renewal had arrived.
fn after_a_lost_answer(shop: &Shop) -> (Browser<'_>, Browser<'_>) {
    shop.add_user(ANA, "CUSTOMER");
    let before = Browser::signed_in(shop, ANA);
    let mut after = before.clone();
    after.call("/auth/refresh", json!({})).is(200);
    (before, after)
}

fn only<'a>(cookie: &str, browser: &Browser<'a>) -> Browser<'a> {
    let mut part = browser.clone();
    part.cookies.retain(|name, _| name == cookie);
    part
}

#[test]
fn a_phone_that_lost_the_answer_gets_the_successor_however_late() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let (mut phone, lost) = after_a_lost_answer(&shop);
    shop.pass(11 * SECOND);
    // The earlier access cookie is still good, and says nothing of the successor.
    phone.open("/account").is(200);
    shop.pass(20 * MINUTE);
    phone.clone().open("/account").is(200);
    shop.pass(3 * DAY);
    let mut other_tab = phone.clone();
    phone.open("/account").is(200);
    assert_eq!(phone.cookies["jocoso_refresh"], lost.cookies["jocoso_refresh"]);
    phone.open("/account").is(200);
    other_tab.clone().open("/account").is(200);
    assert!(mailbox.collect(&shop).is_empty());

    shop.pass(10 * SECOND);
    other_tab.open("/auth/me").fails(401, "token_reused");
}

#[test]
fn once_either_new_cookie_was_seen_the_old_one_is_a_theft() {
    for cookie in ["jocoso_access", "jocoso_refresh"] {
        let shop = Shop::new();
        let (mut thief, owner) = after_a_lost_answer(&shop);
        only(cookie, &owner).open("/auth/verify").is(200);
        shop.pass(10 * SECOND);
        thief.call("/auth/refresh", json!({})).fails(401, "token_reused");
    }
}

#[test]
fn without_a_grace_a_lost_answer_is_a_theft() {
    let shop = Shop::with("cookies.refresh_grace = '0s'");
    after_a_lost_answer(&shop).0.call("/auth/refresh", json!({})).fails(401, "token_reused");
}

#[test]
fn a_spent_token_raises_the_alarm_wherever_it_is_shown() {
    let places: [fn(&Shop, &mut Browser) -> Reply; 8] = [
        |_, thief| thief.open("/auth/me"),
        |_, thief| thief.open("/auth/verify"),
        |_, thief| {
            let page_load = only("jocoso_refresh", thief).request("GET", "/auth/verify");
            page_load
                .header("X-Forwarded-Method", "GET")
                .header("Sec-Fetch-Mode", "navigate")
                .send()
        },
        |_, thief| thief.open("/account/denied"),
        |_, thief| thief.submit("/account/logout", &[]),
        |_, thief| thief.submit("/account/register", &[("email", BEA), ("password", PASSWORD)]),
        |_, thief| thief.call("/auth/logout", json!({})),
        |shop, thief| {
            shop.post("/auth/logout", json!({"refreshToken": thief.cookies["jocoso_refresh"]}))
                .send()
        },
    ];
    for (index, show) in places.into_iter().enumerate() {
        let shop = Shop::new();
        let (mut thief, mut owner) = after_a_lost_answer(&shop);
        owner.open("/account").is(200);
        shop.pass(10 * SECOND);
        assert_ne!(show(&shop, &mut thief).status, 200, "{index}");
        assert_eq!(shop.count("audit WHERE event = 'token_reused'"), 1, "{index}");
        owner.open("/auth/me").is(401);
    }
}

#[test]
fn a_refresh_cookie_that_passes_from_another_ip_address_is_recorded_once() {
    let shop = Shop::new();
    shop.add_user(ANA, "CUSTOMER");
    let copy = only("jocoso_refresh", &Browser::signed_in(&shop, ANA));
    for peer in ["192.0.2.1", "203.0.113.9", "192.0.2.1", "203.0.113.9"] {
        copy.request("GET", "/auth/verify").peer(peer).send().is(200);
    }
    let entries = shop.entries("refresh_cookie_moved");
    assert_eq!(
        (entries.len(), &entries[0]["ip"], &entries[0]["email"]),
        (1, &json!("203.0.113.9"), &json!(ANA))
    );
    assert_contains(&text(&entries[0]["detail"]), "issued to 192.0.2.1");
}

#[test]
fn a_thief_who_always_refreshes_first_is_noticed_the_second_time() {
    let shop = Shop::new();
    shop.add_user(ANA, "CUSTOMER");
    let mut owner = Browser::signed_in(&shop, ANA);
    for expected in [200, 401] {
        let copy = json!({"refreshToken": owner.cookies["jocoso_refresh"]});
        shop.post("/auth/refresh", copy).peer("203.0.113.9").send().is(200);
        shop.pass(MINUTE);
        assert_eq!(owner.call("/auth/refresh", json!({})).status, expected);
    }
    assert_eq!(shop.entries("token_reused").len(), 1);
}

/// A browser with its cookies from before a change that asked for no credential, and one with those from after.
fn around_a_replacement(shop: &Shop) -> (Browser<'_>, Browser<'_>) {
    shop.add_user(ANA, "CUSTOMER");
    let mut before = Browser::signed_in(shop, ANA);
    before.call("/auth/confirm", json!({"password": PASSWORD})).is(204);
    let mut after = before.clone();
    after.call("/auth/email/change", json!({"newEmail": ANA})).is(202);
    (before, after)
}

#[test]
fn a_thief_who_has_the_session_replaced_loses_it_whoever_refreshes_first() {
    for (method, thiefs_call, refusal) in [
        ("POST", "/auth/refresh", "token_reused"),
        ("GET", "/auth/me", "token_reused"),
        ("GET", "/health", "invalid_token"),
    ] {
        let (_mailbox, shop) = Mailbox::with_shop("");
        let (mut owner, mut thief) = around_a_replacement(&shop);
        shop.pass(MINUTE);
        let request = thief.request(method, thiefs_call).header("Sec-Fetch-Site", "same-origin");
        thief.send(request).is(200);
        owner.call("/auth/refresh", json!({})).fails(401, refusal);
        thief.open("/auth/me").is(401);
    }
}

#[test]
fn a_tab_whose_request_was_on_its_way_during_a_replacement_is_no_thief() {
    let (_mailbox, shop) = Mailbox::with_shop("");
    let (mut slow_tab, mut browser) = around_a_replacement(&shop);
    browser.call("/auth/refresh", json!({})).is(200);
    slow_tab.open("/auth/me").fails(401, "invalid_token");
    browser.open("/auth/me").is(200);
}

#[test]
fn an_apps_replaced_token_raises_the_alarm_once_the_new_one_was_refreshed() {
    let shop = Shop::new();
    let owner = shop.register(ANA);
    let renewal = json!({"password": PASSWORD, "renewSession": true});
    let replace =
        |member: &Member| shop.by(member, "POST", "/auth/confirm", renewal.clone()).is(200).into();
    let thief = replace(&shop.renew(&replace(&owner)));
    shop.pass(MINUTE);
    shop.refresh(&owner.refresh).send().fails(401, "token_reused");
    shop.assert_signed_out(&thief);
}

#[test]
fn a_second_replacement_does_not_excuse_the_first_sessions_cookies_again() {
    let (_mailbox, shop) = Mailbox::with_shop("");
    let (mut owner, mut thief) = around_a_replacement(&shop);
    thief.call("/auth/email/change", json!({"newEmail": ANA})).is(202);
    shop.pass(MINUTE);
    owner.open("/auth/me").fails(401, "token_reused");
}

#[test]
fn an_admins_invitations_end_with_a_session_whose_replaced_cookie_came_back() {
    let (_mailbox, shop) = Mailbox::with_shop("");
    let mut owner = Browser::confirmed_admin(&shop);
    let mut thief = owner.clone();
    thief.call("/admin/invitations", json!({"email": BEA, "role": "ADMIN"})).is(201);
    let link = || shop.sql::<Vec<u8>>("SELECT hash FROM invitations");
    let sent = link();
    thief.call("/auth/confirm", json!({"password": PASSWORD})).is(204);
    shop.pass(MINUTE);
    owner.open("/auth/me").fails(401, "invalid_token");
    assert_ne!(link(), sent);
}
