//! A page says what will happen, and then what did.

use crate::harness::*;

const CODES: &str = "sign_in.mailed_code = true\n";

fn ask_for_code(browser: &mut Browser, email: &str) -> (String, Reply) {
    let (_, form) = browser.visit("/account/code");
    browser.press(&form, "/account/code/send", &[("email", email)])
}

/// From a freshly drawn account page.
fn press(browser: &mut Browser, action: &str, fields: &[(&str, &str)]) -> Reply {
    let (_, account) = browser.visit("/account");
    browser.press(&account, action, fields).1
}

#[test]
fn no_code_is_sent_or_asked_for_while_it_would_be_refused() {
    let (mailbox, shop) = Mailbox::with_shop(CODES);
    let mut browser = Browser::new(&shop);
    let (other_tab, _) = ask_for_code(&mut browser, ANA);
    let (_, mut page) = ask_for_code(&mut browser, ANA);
    for _ in 0..5 {
        page = browser.press(&page, "/account/code", &[("mailedCode", "00000000")]).1;
    }
    mailbox.collect(&shop);
    let (_, again) = browser.press(&page, "/account/code/send", &[]);
    for shown in [&page, &again, &browser.visit(&other_tab).1] {
        assert_contains(&shown.body, "You can ask for a new one in 15 minutes.");
        assert!(!shown.body.contains("name=\"mailedCode\""));
    }
    shop.post("/auth/login/code/send", json!({"email": ANA}))
        .send()
        .fails(429, "too_many_requests");
    assert!(mailbox.collect(&shop).is_empty());

    shop.pass(15 * MINUTE);
    let (_, page) = browser.press(&again, "/account/code/send", &[]);
    let code = mailbox.code_for(&shop, ANA);
    assert_eq!(browser.press(&page, "/account/code", &[("mailedCode", &code)]).0, "/account");
}

#[test]
fn slips_in_setting_up_an_app_are_no_break_in_and_have_a_limit_of_their_own() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let slip = |email, times| {
        shop.add_user(email, "CUSTOMER");
        let mut browser = Browser::signed_in(&shop, email);
        let mut page = press(&mut browser, "/account/totp/setup", &[("password", PASSWORD)]);
        assert_contains(
            &browser.open("/account").body,
            "the QR code that you scanned stops working",
        );
        for _ in 0..times {
            page = browser.press(&page, "/account/totp/verify", &[("code", "000000")]).1;
        }
        (browser, page)
    };
    let (mut browser, page) = slip(ANA, 6);
    assert!(mailbox.collect(&shop).is_empty());
    let code = shop.code(between(&page.body, "class=\"secret\">", "<"), 0);
    assert_contains(
        &browser.press(&page, "/account/totp/verify", &[("code", &code)]).1.body,
        "Your recovery codes",
    );

    let (mut browser, page) = slip(BEA, 20);
    for shown in [page, press(&mut browser, "/account/totp/setup", &[("password", PASSWORD)])] {
        assert_contains(&shown.body, "Too many attempts");
        assert!(!shown.body.contains("class=\"secret\""));
    }
}

#[test]
fn a_browser_that_keeps_no_cookie_is_told_so() {
    let shop = Shop::new();
    let mut browser = Browser::new(&shop);
    let (_, form) = browser.visit("/account/login");
    browser.cookies.clear();
    let sent = browser.send(browser.filled(&form, "/account/login", &[]));
    let again = sent.header("Location").unwrap();
    assert_contains(&browser.open(again).body, "That page had expired");
    assert_contains(&shop.get(again).send().body, "did not keep our cookie");
}

#[test]
fn no_mail_is_promised_to_an_email_with_a_pasted_quote() {
    let (mailbox, shop) = Mailbox::with_shop(CODES);
    for action in ["/account/code/send", "/account/forgot", "/account/resend"] {
        let page = Browser::new(&shop).submit(action, &[("email", "ana@example.com”")]);
        assert_contains(&page.body, "must not have ” after the @");
    }
    shop.add_user(ANA, "CUSTOMER");
    shop.db().execute("UPDATE users SET email = 'ana@☕.cl'", []).unwrap();
    Browser::new(&shop).submit("/account/forgot", &[("email", "ana@☕.cl")]).is(303);
    assert_eq!(mailbox.collect(&shop).len(), 1);
}

#[test]
fn a_registration_that_mails_a_link_says_so() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let register = |email| {
        Browser::new(&shop)
            .submit("/account/register", &[("email", email), ("password", NEW_PASSWORD)])
    };
    let first = shop.register(ANA);
    register(ANA).is(409);
    shop.by(&first, "DELETE", "/auth/me", json!({"password": PASSWORD})).is(204);
    mailbox.collect(&shop);
    assert_contains(&register(ANA).body, "We have mailed it a link");
    assert_contains(&mailbox.link_for(&shop, ANA).body, "/account/reset");

    shop.add_user(BEA, "CUSTOMER");
    assert_contains(&register(BEA).body, "already exists");
    assert!(mailbox.collect(&shop).is_empty());
}

#[test]
fn after_signing_out_no_page_of_the_history_names_the_buyer() {
    let (mailbox, shop) = Mailbox::with_shop(CODES);
    shop.add_user(ANA, "CUSTOMER");
    let (mut browser, mut history) = (Browser::new(&shop), Vec::new());
    let mut seen = |(address, page): (String, Reply)| {
        assert_contains(&page.body, ANA);
        history.push(address.split('#').next().unwrap().to_owned());
        page
    };
    let (_, form) = browser.visit("/account/register");
    let _ = seen(browser.press(
        &form,
        "/account/register",
        &[("email", ANA), ("name", "Ana"), ("password", "x")],
    ));
    let unused_code = seen(ask_for_code(&mut browser, ANA));
    let login = seen(browser.click(&unused_code, "Sign in another way"));
    let forgot = seen(browser.click(&login, "Forgot your password?"));
    let _ = seen(browser.press(&forgot, "/account/forgot", &[("email", ANA)]));
    let link = format!("/account/reset?token={}", mailbox.link_for(&shop, ANA).token());
    let reset = seen((link.clone(), browser.open(&link)));
    shop.pass(MINUTE);
    let _ = browser.press(&reset, "/account/reset", &[("newPassword", NEW_PASSWORD)]);

    browser.call("/auth/logout", json!({})).is(204);
    for address in history {
        let shown = browser.visit(&address).1.body;
        assert!(!format!("{address} {shown}").contains("example"), "{address}: {shown}");
    }
}

#[test]
fn a_kept_answer_with_an_email_goes_at_a_sign_in_that_no_form_made() {
    let shop = Shop::new();
    shop.register(ANA);
    let mut browser = Browser::new(&shop);
    let (_, form) = browser.visit("/account/login");
    let (kept, _) =
        browser.press(&form, "/account/login", &[("email", ANA), ("password", WRONG_PASSWORD)]);
    browser
        .call("/auth/login", json!({"email": ANA, "password": PASSWORD, "useCookies": true}))
        .is(200);
    browser.call("/auth/logout", json!({})).is(204);
    assert!(!browser.visit(&kept).1.body.contains(ANA));
}

#[test]
fn the_second_step_names_its_account_and_the_true_fault_of_a_code() {
    let shop = Shop::new();
    let used = &shop.enroll(&shop.register(ANA)).recovery_codes[0];
    let mut browser = Browser::new(&shop);
    let (_, form) = browser.visit(&format!("/account/login{TO_CART}"));
    let (_, step) =
        browser.press(&form, "/account/login", &[("email", ANA), ("password", PASSWORD)]);
    assert_contains(&step.body, &format!("Account: <strong>{ANA}</strong>"));
    let (_, fresh) = browser.clone().click(&step, "Use another account");
    assert!(fresh.body.contains(CART) && !fresh.body.contains(ANA));

    assert_eq!(browser.press(&step, "/account/login/code", &[("code", used)]).0, CART);
    let page =
        press(&mut browser, "/account/totp/disable", &[("password", PASSWORD), ("code", used)]);
    assert_contains(&page.body, "That recovery code is wrong or was already used");
}

#[test]
fn the_pages_do_not_take_the_present_password_as_a_new_one() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.add_user(ANA, "CUSTOMER");
    let mut browser = Browser::signed_in(&shop, ANA);
    let same = [("currentPassword", PASSWORD), ("newPassword", PASSWORD)];
    assert_contains(
        &press(&mut browser, "/account/password", &same).body,
        "is the one that you have now",
    );

    shop.forgot(ANA).is(202);
    let link = mailbox.link_for(&shop, ANA);
    let page =
        browser.submit("/account/reset", &[("token", link.token()), ("newPassword", PASSWORD)]);
    assert_contains(&page.body, "is the one that you have now");
    shop.post("/auth/password/reset", json!({"token": link.token(), "newPassword": PASSWORD}))
        .send()
        .is(204);

    // That would tell the inbox's owner a stranger's password.
    shop.register(BEA);
    shop.forgot(BEA).is(202);
    let link = mailbox.link_for(&shop, BEA);
    browser.submit("/account/reset", &[("token", link.token()), ("newPassword", PASSWORD)]).is(303);
}

#[test]
fn each_change_says_beforehand_what_it_ends() {
    let shop = Shop::with("audit.retention = '90d'");
    let secret = shop.enroll(&shop.register(ANA)).secret;
    let mut browser = Browser::new(&shop);
    let login = json!({"email": ANA, "password": PASSWORD, "totpCode": shop.code(&secret, 0), "useCookies": true});
    browser.call("/auth/login", login).is(200);
    let page = browser.open("/account").body;
    for (action, warning) in [
        ("totp/setup", "the old one and your recovery codes stop working"),
        ("totp/codes", "that you have now stop working"),
        ("totp/disable", "your other devices are signed out"),
        ("password", "signs out your other devices"),
        ("delete", "for up to 90 days"),
    ] {
        assert_contains(
            between(&page, &format!("action=\"/account/{action}#"), "</form>"),
            warning,
        );
    }
    assert!(!page.contains(">Continue<"));
}

#[test]
fn a_name_of_spaces_is_no_name() {
    let shop = Shop::new();
    let mut browser = Browser::new(&shop);
    browser
        .submit("/account/register", &[("email", ANA), ("password", PASSWORD), ("name", " ")])
        .is(303);
    browser.submit("/account/name", &[("name", "\u{a0} ")]).is(303);
    assert_eq!(shop.users("email name"), [format!("{ANA}|null")]);
}

#[test]
fn a_used_confirmation_link_and_each_way_out_leave_no_email_behind() {
    for (way_out, fields) in [
        ("/account/logout", &[][..]),
        ("/account/logout-all", &[]),
        ("/account/delete", &[("password", PASSWORD)]),
    ] {
        let (mailbox, shop) = Mailbox::with_shop("");
        let mut browser = Browser::new(&shop);
        browser.submit("/account/register", &[("email", ANA), ("password", PASSWORD)]).is(303);
        let link = format!("/account/verify?token={}", mailbox.link_for(&shop, ANA).token());
        let page = browser.open(&link);
        let _ = browser.press(&page, "/account/verify", &[]);
        let _ = press(
            &mut browser,
            "/account/email",
            &[("newEmail", BEA), ("password", WRONG_PASSWORD)],
        );
        let account = browser.open(&format!("/account?email={ANA}"));
        assert!(!browser.press(&account, way_out, fields).1.body.contains(ANA));
        browser.open(&link).is(200);
        assert_eq!(browser.cookies.keys().find(|name| name.contains("email")), None, "{way_out}");
    }
}

#[test]
fn a_right_code_that_the_limit_on_new_accounts_stops_is_not_asked_for_again() {
    let (mailbox, shop) = Mailbox::with_shop(&format!("{CODES}limits.registrations_per_hour = 1"));
    shop.register(BEA);
    let mut browser = Browser::new(&shop);
    let (_, page) = ask_for_code(&mut browser, ANA);
    let (_, page) =
        browser.press(&page, "/account/code", &[("mailedCode", &mailbox.code_for(&shop, ANA))]);
    assert_contains(&page.body, "too many accounts were just created from your network");
    assert!(!page.body.contains("<form"));
}

#[test]
fn a_qr_code_that_another_tab_replaced_is_said_to_be_so() {
    let shop = Shop::new();
    shop.register(ANA);
    let mut browser = Browser::signed_in(&shop, ANA);
    let [first, second] =
        [(); 2].map(|()| press(&mut browser, "/account/totp/setup", &[("password", PASSWORD)]));
    let secret = |page: &Reply| between(&page.body, "class=\"secret\">", "<").to_owned();
    let (_, page) =
        browser.press(&first, "/account/totp/verify", &[("code", &shop.code(&secret(&first), 0))]);
    assert_contains(&page.body, "that QR code no longer works");
    let code = shop.code(&secret(&second), 0);
    assert_contains(
        &browser.press(&second, "/account/totp/verify", &[("code", &code)]).1.body,
        "Your recovery codes",
    );
}
