//! A provider's answer that comes twice, late, or to another browser.

use super::providers::{GMAIL, google_says, with_google};
use crate::harness::*;

#[test]
fn a_callback_works_once_and_only_in_the_browser_that_left() {
    let (google, work) = (Provider::start("google"), Provider::start("oidc"));
    let shop = Shop::with(&(google.settings() + &work.settings()));
    let (mut attacker, mut victim, claims) =
        (Browser::new(&shop), Browser::new(&shop), google_says("1", GMAIL));
    let url = google.depart(&mut attacker);
    let fields = google.approve(&url, &claims);
    assert_eq!(victim.visit(&google.callback(&fields)).1.status, 401);
    assert_eq!(attacker.visit(&work.callback(&fields)).1.status, 401);
    assert_eq!(google.calls_to("/token") + work.calls_to("/token"), 0);

    let arrival = attacker.open(&google.callback(&fields)).header("Location").unwrap().to_owned();
    assert_eq!(victim.visit(&arrival).1.status, 401);
    let mut copy = attacker.clone();
    assert_eq!(attacker.visit(&arrival).0, CART);
    assert_eq!(copy.visit(&arrival).1.status, 401);
    assert_eq!(copy.visit(&google.callback(&google.approve(&url, &claims))).1.status, 401);
    assert_eq!(attacker.visit(&google.callback(&fields)).0, CART);

    let late = google.depart(&mut victim);
    shop.pass(20 * MINUTE);
    assert_eq!(
        (
            victim.visit(&google.callback(&google.approve(&late, &claims))).1.status,
            shop.count("sessions")
        ),
        (401, 1)
    );
}

#[test]
fn after_signing_out_the_history_resumes_no_arrival() {
    let (google, _mailbox, shop) = with_google("");
    shop.register(GMAIL);
    let mut browser = Browser::new(&shop);
    let (arrival, offer) = google.sign_in(&mut browser, &google_says("1", GMAIL));
    assert_contains(&offer.body, GMAIL);
    browser.submit("/account/login", &[("email", GMAIL), ("password", PASSWORD)]).is(303);
    shop.pass(SECOND);
    browser.submit("/account/logout", &[]).is(303);
    assert!(!browser.visit(&arrival).1.body.contains(GMAIL));
    assert_contains(&google.sign_in(&mut browser, &google_says("1", GMAIL)).1.body, GMAIL);
}

#[test]
fn an_answer_that_waits_in_the_history_gains_nothing_from_a_later_link_or_change() {
    for was_linked in [false, true] {
        let (google, _, shop) = with_google("");
        let (ana, mut shared) = (shop.staff(GMAIL, "CUSTOMER"), Browser::new(&shop));
        let unproved = json!({"sub": "1", "email": GMAIL, "email_verified": was_linked});
        let back = google.approve(&google.depart(&mut shared), &unproved);
        let waiting = shared.open(&google.callback(&back)).header("Location").unwrap().to_owned();
        drop(google.sign_in(&mut Browser::new(&shop), &google_says("1", GMAIL)));
        if was_linked {
            shop.change_password(&ana, PASSWORD, NEW_PASSWORD).is(204);
        }
        drop(shared.visit(&waiting));
        assert_eq!((shared.user(), shop.count("identities")), (Value::Null, 1), "{was_linked}");
    }
}

#[test]
fn an_answer_that_was_refused_does_not_open_or_remake_the_account_later() {
    for change in ["enable", "delete --erase --yes"] {
        let (google, _, shop) = with_google("");
        shop.add_user(GMAIL, "CUSTOMER");
        shop.run(&format!("user disable {GMAIL}")).ok();
        let mut browser = Browser::new(&shop);
        let waiting = google.sign_in(&mut browser, &google_says("1", GMAIL)).0;
        shop.run(&format!("user {change} {GMAIL}")).ok();
        drop(browser.visit(&waiting));
        assert_eq!((browser.user(), shop.count("identities")), (Value::Null, 0), "{change}");
    }
}
