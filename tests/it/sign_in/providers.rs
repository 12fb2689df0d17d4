//! Which account a provider's visitor gets.

use crate::harness::*;

pub const GMAIL: &str = "ana@gmail.com";

pub fn google_says(subject: &str, email: &str) -> Value {
    json!({"sub": subject, "email": email, "email_verified": true})
}

pub fn with_google(settings: &str) -> (Provider, Mailbox, Shop) {
    let google = Provider::start("google");
    let (mailbox, shop) = Mailbox::with_shop(&format!("{}{settings}", google.settings()));
    (google, mailbox, shop)
}

#[test]
fn an_identity_is_its_provider_and_subject_and_never_its_email() {
    let (google, mut work) = (Provider::start("google"), Provider::start("oidc"));
    let shop = Shop::with(&(google.settings() + &work.settings()));
    let id_after = |shop: &Shop, provider: &Provider, claims: Value| {
        let mut browser = Browser::new(shop);
        drop(provider.sign_in(&mut browser, &claims));
        browser.user()["id"].clone()
    };
    let ana = id_after(&shop, &google, google_says("1", GMAIL));
    assert_eq!(id_after(&shop, &google, google_says("1", "renamed@gmail.com")), ana);
    assert_eq!(id_after(&shop, &work, google_says("1", GMAIL)), Value::Null);
    let bea = id_after(&shop, &work, google_says("1", BEA));
    assert!(bea.is_string() && bea != ana);

    work.name = "renamed";
    let shop = shop.restart_with(&work.settings());
    assert_eq!(id_after(&shop, &work, google_says("1", BEA)), bea);
    let mut another = Provider::start("oidc");
    another.name = "renamed";
    let shop = shop.restart_with(&another.settings());
    assert_eq!(id_after(&shop, &another, google_says("1", BEA)), Value::Null);
}

#[test]
fn it_joins_by_itself_only_a_customer_whose_email_both_sides_have_proved() {
    let (google, mailbox, shop) = with_google("");
    for (email, role) in [
        ("customer@gmail.com", "CUSTOMER"),
        ("seller@gmail.com", "SELLER"),
        ("admin@gmail.com", "ADMIN"),
        (ANA, "CUSTOMER"),
    ] {
        shop.add_user(email, role);
    }
    shop.register("unconfirmed@gmail.com");
    shop.register("link.alone@gmail.com");
    shop.verify(mailbox.link_for(&shop, "link.alone@gmail.com").token()).is(204);
    for email in [
        "seller@gmail.com",
        "admin@gmail.com",
        ANA,
        "unconfirmed@gmail.com",
        "link.alone@gmail.com",
    ] {
        assert_contains(
            &google.sign_in(&mut Browser::new(&shop), &google_says(email, email)).1.body,
            "One more step",
        );
    }
    assert_eq!(shop.count("identities"), 0);
    assert_eq!(
        google.sign_in(&mut Browser::new(&shop), &google_says("1", "customer@gmail.com")).0,
        CART
    );
    assert_contains(&mailbox.subjects(&shop, "customer@gmail.com"), "a new way to sign in");
    assert_eq!(shop.entries("identity_linked").len(), 1);
}

#[test]
fn a_missing_or_unproved_email_is_confirmed_by_a_code_in_the_same_browser() {
    let (google, mailbox, shop) = with_google("");
    shop.add_user(BEA, "SELLER");
    for (claims, email) in
        [(json!({"sub": "1", "name": "Ana Muñoz"}), ANA), (google_says("2", BEA), BEA)]
    {
        let mut browser = Browser::new(&shop);
        let page = google.sign_in(&mut browser, &claims).1;
        let (address, page) =
            browser.press(&page, "/account/identities/email", &[("email", email)]);
        let mail = mailbox.last(&shop);
        assert_contains(&mail.body, "that Google account opens yours");

        let mut victim = Browser::new(&shop);
        let lure = victim.visit(&address).1;
        assert_eq!(
            victim.press(&lure, "/account/code", &[("mailedCode", &mail.code())]).1.status,
            401
        );
        assert_eq!(browser.press(&page, "/account/code", &[("mailedCode", &mail.code())]).0, CART);
        assert_eq!(google.sign_in(&mut Browser::new(&shop), &claims).0, CART);
    }
    assert_eq!(
        shop.users("email emailVerified name"),
        [format!("{BEA}|true|null"), format!("{ANA}|true|Ana Muñoz")]
    );
}

#[test]
fn or_the_visitor_signs_in_first_and_is_then_asked() {
    let (google, _, shop) = with_google("");
    shop.add_user(GMAIL, "ADMIN");
    let mut browser = Browser::new(&shop);
    let page = google.sign_in(&mut browser, &google_says("1", GMAIL)).1;
    shop.pass(SECOND);
    let page = browser.click(&page, "I have an account, and will sign in to it").1;
    let page =
        browser.press(&page, "/account/login", &[("email", GMAIL), ("password", PASSWORD)]).1;
    assert_eq!(shop.count("identities"), 0);
    assert_eq!(browser.press(&page, "/account/identities/accept", &[]).0, CART);
    assert_eq!(browser.open("/auth/identities").is(200)[0]["provider"], "google");
    shop.run(&format!("user unlink {GMAIL} google")).ok();
    assert_eq!((browser.user(), shop.count("identities")), (Value::Null, 0));
}

#[test]
fn a_stolen_session_cannot_link_and_nobody_takes_anothers_identity() {
    let (google, _, shop) = with_google("");
    google.sign_in(&mut Browser::new(&shop), &google_says("taken", GMAIL)).1.is(303);
    shop.add_user(BEA, "CUSTOMER");
    let mut browser = Browser::signed_in(&shop, BEA);
    shop.pass(SECOND);
    let page = google.sign_in(&mut browser, &json!({"sub": "thief"})).1;
    drop(browser.press(&page, "/account/identities/accept", &[]));
    assert_eq!(browser.submit("/account/identities/add", &[("id", "google")]).status, 400);
    assert_eq!(shop.count("identities"), 1);

    for (subject, words) in
        [("taken", "already connected to another account"), ("hers", "Connected.")]
    {
        let page =
            browser.submit("/account/identities/add", &[("id", "google"), ("password", PASSWORD)]);
        let url = between(&page.body, "0;url=", "\"").replace("&amp;", "&");
        assert_contains(
            &browser
                .visit(&google.callback(&google.approve(&url, &json!({"sub": subject}))))
                .1
                .body,
            words,
        );
        assert_eq!(browser.user()["email"], BEA);
    }
}

#[test]
fn a_session_stolen_just_after_its_sign_in_cannot_link_either() {
    let (google, _, shop) = with_google("");
    shop.add_user(BEA, "ADMIN");
    let mut thief = Browser::new(&shop);
    let (address, _) = google.sign_in(&mut thief, &json!({"sub": "thief"}));
    shop.pass(SECOND);
    let stolen = Browser::signed_in(&shop, BEA).cookies.remove_entry("jocoso_access");
    thief.cookies.extend(stolen);
    let page = thief.visit(&address).1;
    drop(thief.press(&page, "/account/identities/accept", &[]));
    assert_eq!(shop.count("identities"), 0);
}

#[test]
fn where_the_inbox_is_no_way_in_staff_link_by_a_code_only_their_first_provider() {
    let (google, mailbox, shop) = with_google("sign_in.password = false");
    shop.run(&format!("user add {BEA} --role ADMIN")).ok();
    for (subject, is_linked) in [("hers", true), ("a reader of her mail", false)] {
        let mut browser = Browser::new(&shop);
        let page = google.sign_in(&mut browser, &json!({"sub": subject})).1;
        mailbox.collect(&shop);
        let page = browser.press(&page, "/account/identities/email", &[("email", BEA)]).1;
        let code = mailbox.collect(&shop).pop().map_or("00000000".to_owned(), |mail| mail.code());
        assert_eq!(
            browser.press(&page, "/account/code", &[("mailedCode", &code)]).0 == CART,
            is_linked
        );
    }
}

#[test]
fn a_cancelled_sign_in_keeps_the_other_ways_and_a_long_destination() {
    let (google, _, shop) = with_google("");
    let (mut browser, cart) = (Browser::new(&shop), format!("/checkout/{}", "x".repeat(4000)));
    let url = browser.visit(&format!("/account/connect/google?return_to={cart}")).0;
    assert!(url.len() < 1500);
    let state = google.approve(&url, &json!({})).remove(0);
    let page = browser.visit(&google.callback(&[state, ("error", "access_denied".to_owned())])).1;
    assert_contains(&page.body, "That was cancelled");
    shop.add_user(ANA, "CUSTOMER");
    assert_eq!(
        browser.press(&page, "/account/login", &[("email", ANA), ("password", PASSWORD)]).0,
        cart
    );
}

#[test]
fn an_admin_with_only_a_provider_confirms_by_signing_in_again() {
    let (google, _, shop) = with_google("admin.confirm_changes = true");
    let (mut browser, claims) = (Browser::new(&shop), google_says("1", GMAIL));
    google.sign_in(&mut browser, &claims).1.is(303);
    shop.run(&format!("user role {GMAIL} ADMIN")).ok();
    google.sign_in(&mut browser, &claims).1.is(303);
    let new_admin = json!({"email": BEA, "password": PASSWORD, "role": "ADMIN"});
    browser.call("/admin/users", new_admin.clone()).fails(403, "confirmation_required");
    let lure = browser
        .request("GET", "/account/connect/google?confirm=true")
        .header("Sec-Fetch-Site", "cross-site")
        .send();
    browser
        .visit(&google.callback(&google.approve(lure.header("Location").unwrap(), &claims)))
        .1
        .is(200);
    browser.call("/admin/users", new_admin.clone()).fails(403, "confirmation_required");
    let page = browser.visit("/account/confirm?then=delete").1;
    let others = google_says("2", "bea@gmail.com");
    google.sign_in(&mut Browser::new(&shop), &others).1.is(303);
    let url = browser.click(&page, "Continue with Google").0;
    assert_contains(
        &browser.visit(&google.callback(&google.approve(&url, &others))).1.body,
        "not a way into this account",
    );
    let url = browser.click(&page, "Continue with Google").0;
    assert_eq!(
        browser.visit(&google.callback(&google.approve(&url, &claims))).0,
        "/account?open=delete#account-delete"
    );
    browser.call("/admin/users", new_admin).is(201);
}

#[test]
fn a_providers_settings_are_checked_masked_and_kept_by_a_restore() {
    for (settings, complaint) in [
        ("[providers.google]\nclient_id = 'a'", "providers.google.client_secret must be set"),
        (
            "[providers.google]\nclient_id = 'a'\nsecret = 'hunter2'",
            "[providers.google] has kind, label, client_id, issuer, client_auth, client_secret",
        ),
        ("[providers.work]\nclient_id = 'a'", "must be one of google, apple"),
        ("[providers.oidc]\nissuer = 'http://login.example.cl'", "http is only for loopback"),
        ("[providers.apple]\nprivate_key = 'hunter2'", "the text of the .p8 file"),
        ("[providers.mercadolibre]\ncountry = 'XX'", "must be one of AR, BR, CL"),
        ("[providers.'a/b']\nkind = 'oidc'", "lower-case letters"),
    ] {
        assert!(!Home::with(settings).run("config").refused(complaint).contains("hunter2"));
    }
    let settings = |secret: &str| {
        format!(
            "[providers.oidc]\nissuer = 'http://127.0.0.1:1'\nclient_id = 'a'\nclient_secret = '{secret}'"
        )
    };
    let home = Home::with(&settings("hunter2"));
    home.add_user(ANA, "ADMIN");
    let variable =
        home.command(&["config"]).env("JOCOSO_PROVIDERS__OIDC__LABEL", "Staff").output().unwrap();
    let shown = Ran::from(variable).ok();
    assert!(shown.contains("Staff") && !shown.contains("hunter2"));
    home.run("backup shop.backup").ok();
    for today in [settings("replaced"), String::new()] {
        home.configure(&today);
        assert!(!format!("{:?}", home.run("restore shop.backup --yes")).contains("hunter2"));
        let file = String::from_utf8(home.read_file("jocoso.toml")).unwrap();
        assert!(
            !file.contains("hunter2") && file.contains("replaced") != today.is_empty(),
            "{file}"
        );
        home.run("config").ok();
    }
}

#[test]
fn a_proof_of_an_email_that_only_looks_like_hers_does_not_open_her_account() {
    let google = Provider::start("google");
    let shop = Shop::with(&google.settings());
    shop.add_user("kate@gmail.com", "CUSTOMER");
    for (email, gets_in) in [("\u{212a}ate@gmail.com", false), ("Kate@gmail.com", true)] {
        let mut browser = Browser::new(&shop);
        drop(
            google.sign_in(
                &mut browser,
                &json!({"sub": "7", "email": email, "email_verified": true}),
            ),
        );
        assert_eq!(!browser.user().is_null(), gets_in, "{email}");
    }
}

#[test]
fn whoever_holds_the_owners_provider_is_not_linked_again_once_the_account_is_taken_back() {
    for way_back in ["recovery", "reset", "unsettled reset", "unlink"] {
        let (google, mailbox, shop) = with_google("");
        shop.add_user(GMAIL, "CUSTOMER");
        let gets_in = |shop: &Shop| {
            let mut thief = Browser::new(shop);
            drop(google.sign_in(&mut thief, &google_says("1", GMAIL)));
            !thief.user().is_null()
        };
        shop.run("backup shop.backup").ok();
        assert!(gets_in(&shop));
        if way_back == "unsettled reset" {
            shop.db().execute("UPDATE users SET ownership = 1", []).unwrap();
        }
        if way_back == "unlink" {
            shop.run(&format!("user unlink {GMAIL} google")).ok();
            shop.run_with_input(&format!("user passwd {GMAIL} --password-stdin"), NEW_PASSWORD)
                .ok();
        } else if way_back == "recovery" {
            shop.run(&format!("user recover {GMAIL} --yes")).ok();
            shop.pass(MINUTE);
            let link = mailbox.link_for(&shop, GMAIL);
            Browser::new(&shop)
                .submit(
                    "/account/invitation",
                    &[("token", link.token()), ("password", NEW_PASSWORD)],
                )
                .is(303);
        } else {
            shop.forgot(GMAIL).is(202);
            let body = json!({"token": mailbox.link_for(&shop, GMAIL).token(), "newPassword": NEW_PASSWORD, "removeOtherWaysIn": way_back == "reset"});
            shop.post("/auth/password/reset", body).send().is(204);
        }
        shop.login(GMAIL, NEW_PASSWORD).send().is(200);
        let moved = Shop::with(&google.settings());
        moved.import(shop.run("user export --with-secrets").ok(), "").ok();
        assert_eq!([&shop, &moved].map(gets_in), [false; 2], "{way_back}");
        let home = shop.stop();
        home.run("restore shop.backup --yes").ok();
        assert!(!gets_in(&Shop::open(home, jocoso::testing::Clock::stopped())), "{way_back}");
    }
}
