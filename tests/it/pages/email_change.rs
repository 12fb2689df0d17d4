//! A change of email, as the account page shows it.

use crate::harness::*;

const NEW: &str = "nueva@example.com";

fn signed_in(shop: &Shop) -> Browser<'_> {
    shop.add_user(ANA, "CUSTOMER");
    Browser::signed_in(shop, ANA)
}

fn ask(browser: &mut Browser, new: &str) -> Reply {
    let (_, account) = browser.visit(&format!("/account{TO_CART}"));
    browser.press(&account, "/account/email", &[("newEmail", new), ("password", PASSWORD)]).1
}

#[test]
fn it_waits_alike_for_a_free_and_a_taken_email_and_can_be_cancelled() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let mut browser = signed_in(&shop);
    shop.add_user(BEA, "CUSTOMER");
    let (taken, free) = (ask(&mut browser, BEA), ask(&mut browser, NEW));
    let waiting = |page: &Reply| between(&page.body, "class=\"pending\"", "<form").to_owned();
    assert_eq!(waiting(&taken).replace(BEA, NEW), waiting(&free));
    assert_contains(&waiting(&free), NEW);
    assert_contains(&browser.open("/auth/me/data").json()["mailedLinks"].to_string(), BEA);
    let mails = mailbox.collect(&shop);
    assert!(mails.iter().all(|mail| mail.to != BEA));

    let (_, page) = browser.press(&free, "/account/email/cancel", &[]);
    assert_contains(&page.body, "The change of email is cancelled");
    assert!(!page.body.contains(NEW) && !page.body.contains("ended unfinished"));
    let link = mails.iter().find(|mail| mail.to == NEW).unwrap();
    browser.submit("/account/verify", &[("token", link.token())]).is(401);
    assert_contains(
        &browser.press(&taken, "/account/email/cancel", &[]).1.body,
        "No change of email was waiting",
    );
}

#[test]
fn the_browser_that_asked_is_told_once_if_it_ends_unfinished() {
    let endings: [fn(&Shop, &mut Browser); 3] = [
        |_, browser| {
            drop(browser.submit(
                "/account/password",
                &[("currentPassword", PASSWORD), ("newPassword", NEW_PASSWORD)],
            ))
        },
        |shop, _| shop.pass(3 * HOUR),
        |_, browser| {
            drop(browser.submit("/account/login", &[("email", ANA), ("password", PASSWORD)]))
        },
    ];
    for end in endings {
        let (_mailbox, shop) = Mailbox::with_shop("");
        let mut browser = signed_in(&shop);
        let _ = ask(&mut browser, NEW);
        end(&shop, &mut browser);
        assert_contains(&browser.open("/account").body, "ended unfinished");
        let later = browser.open("/account").body;
        assert!(!later.contains("ended unfinished") && !later.contains(NEW));
    }
}

#[test]
fn its_last_step_says_what_it_will_do_and_then_what_it_did_also_on_the_way_to_the_cart() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let mut browser = signed_in(&shop);
    let _ = ask(&mut browser, NEW);
    let (_, page) =
        browser.visit(&format!("/account/verify?token={}", mailbox.link_for(&shop, NEW).token()));
    assert_contains(&page.body, &format!("This moves your account to <strong>{NEW}</strong>"));
    let (_, done) = browser.press(&page, "/account/verify", &[]);
    assert_contains(&done.body, "Your account now uses the new email");
    assert_contains(&done.body, &format!("class=\"button\" href=\"{CART}\""));
    assert!(!browser.open("/account").body.contains("ended unfinished"));

    let undo = format!("/account/undo?token={}", mailbox.link_for(&shop, ANA).token());
    assert!(!browser.open(&undo).body.contains("takes the email from it"));
    shop.register(ANA);
    assert_contains(&browser.open(&undo).body, "takes the email from it, even if it is yours too");
}

#[test]
fn the_present_email_is_no_change_and_mails_nothing() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let mut browser = signed_in(&shop);
    assert_contains(&ask(&mut browser, "ANA@example.com ").body, "is the one that you have now");
    let same = json!({"newEmail": ANA, "password": PASSWORD});
    shop.by(&shop.sign_in(ANA), "POST", "/auth/email/change", same).is(202);
    assert!(mailbox.collect(&shop).is_empty());
}

#[test]
fn a_typed_email_outlasts_a_confirmation_for_its_own_user() {
    let (_mailbox, shop) = Mailbox::with_shop("sign_in.mailed_code = true");
    let mut browser = signed_in(&shop);
    let (_, account) = browser.visit("/account");
    let (address, confirm) = browser.press(
        &account,
        "/account/email",
        &[("newEmail", NEW), ("password", ""), ("then", "email")],
    );
    assert_eq!(address, "/account/confirm?then=email");
    let (_, back) = browser.press(&confirm, "/account/confirm", &[("password", PASSWORD)]);
    assert_contains(&back.body, &format!("name=\"newEmail\" value=\"{NEW}\""));

    shop.add_user(BEA, "CUSTOMER");
    browser.submit("/account/login", &[("email", BEA), ("password", PASSWORD)]).is(303);
    assert!(!browser.open("/account").body.contains(NEW));
}
