//! Every way in, through every rule of signing in.

use std::collections::BTreeSet;

use crate::fields::{ASKING, PHONE};
use crate::harness::*;

/// A shop with every way on, in which Ana has every credential.
struct Scene {
    shop: Shop,
    mailbox: Mailbox,
    google: Provider,
    passkey: std::cell::RefCell<Authenticator>,
    ana: Member,
}

type Landing = (String, Reply);

struct Way {
    /// As the source calls its `Method`.
    method: &'static str,
    /// From the login page, on the way to the cart.
    enter: fn(&Scene, &mut Browser, &str) -> Landing,
    /// Where its second step is posted. `None` if it is two factors by itself.
    second_step: Option<&'static str>,
    /// What it does for an email that has no account.
    registers: bool,
    logged_as: &'static str,
    amr: &'static [&'static str],
}

const WAYS: [Way; 4] = [
    Way {
        method: "Password",
        enter: by_password,
        second_step: Some("/account/login/code"),
        registers: false,
        logged_as: "password",
        amr: &["pwd"],
    },
    Way {
        method: "Passkey",
        enter: by_passkey,
        second_step: None,
        registers: false,
        logged_as: "passkey",
        amr: &["pop", "mfa"],
    },
    Way {
        method: "MailedCode",
        enter: by_code,
        second_step: Some("/account/code"),
        registers: true,
        logged_as: "mailed code",
        amr: &["email"],
    },
    Way {
        method: "Provider",
        enter: by_provider,
        second_step: Some("/account/connect"),
        registers: true,
        logged_as: "provider (google)",
        amr: &["fed"],
    },
];

const ANA: &str = "ana@gmail.com";
const NEWCOMER: &str = "new@gmail.com";

fn login_page(browser: &mut Browser) -> Reply {
    browser.visit(&format!("/account/login{TO_CART}")).1
}

fn by_password(_: &Scene, browser: &mut Browser, email: &str) -> Landing {
    let page = login_page(browser);
    browser.press(&page, "/account/login", &[("email", email), ("password", PASSWORD)])
}

fn by_passkey(scene: &Scene, browser: &mut Browser, email: &str) -> Landing {
    let signed = if email == ANA {
        scene.passkey.borrow_mut().signed(&scene.shop)
    } else {
        Authenticator::new().signed(&scene.shop)
    };
    let mut page = login_page(browser);
    // What the script does.
    page.body = page
        .body
        .replace("<input type=\"hidden\" name=\"credential\" value=\"\">", "")
        .replace("<input type=\"hidden\" name=\"ticket\" value=\"\">", "");
    browser.press(
        &page,
        "/account/login/passkey",
        &[("ticket", &text(&signed["ticket"])), ("credential", &signed["credential"].to_string())],
    )
}

fn by_code(scene: &Scene, browser: &mut Browser, email: &str) -> Landing {
    let page = login_page(browser);
    let page = browser.click(&page, "Mail me a code").1;
    let page = browser.press(&page, "/account/code/send", &[("email", email)]).1;
    let code = scene
        .mailbox
        .collect(&scene.shop)
        .iter()
        .rfind(|mail| mail.subject.ends_with("your code"))
        .map(Mail::code);
    browser.press(&page, "/account/code", &[("mailedCode", code.as_deref().unwrap_or("00000000"))])
}

fn by_provider(scene: &Scene, browser: &mut Browser, email: &str) -> Landing {
    let page = login_page(browser);
    let url = browser.click(&page, "Continue with Google").0;
    let claims = json!({"sub": email, "email": email, "email_verified": true});
    browser.visit(&scene.google.callback(&scene.google.approve(&url, &claims)))
}

fn for_every_way(settings: &str, check: impl Fn(&Scene, &Way) + Sync) {
    for way in &WAYS {
        let google = Provider::start("google");
        let (mailbox, shop) = Mailbox::with_shop(&format!(
            "sign_in.mailed_code = true\n{}{settings}",
            google.settings()
        ));
        let ana = shop.staff(ANA, "CUSTOMER");
        let passkey = Authenticator::of(&shop, &ana).into();
        let (scene, check) = (Scene { shop, mailbox, google, passkey, ana }, &check);
        // A failure names its thread.
        let named = std::thread::Builder::new().name(format!("by {}", way.method));
        std::thread::scope(|scope| {
            drop(named.spawn_scoped(scope, move || check(&scene, way)).unwrap())
        });
    }
}

fn claims(browser: &Browser) -> Value {
    jwt_part(&browser.cookies["jocoso_access"], 1)
}

#[test]
fn the_table_has_every_way_that_makes_a_proof() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/app/sign_in")).unwrap();
    let source: String =
        files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    let made: BTreeSet<_> =
        source.split("Proof::new(").skip(1).map(|call| between(call, "Method::", ",")).collect();
    assert_eq!(made, WAYS.iter().map(|way| way.method).collect());
}

#[test]
fn every_way_leads_back_to_the_cart_and_is_logged_and_named_in_the_token() {
    for_every_way("", |scene, way| {
        let mut browser = Browser::new(&scene.shop);
        assert_eq!((way.enter)(scene, &mut browser, ANA).0, CART);
        assert_eq!(
            (&claims(&browser)["sub"], &claims(&browser)["amr"]),
            (&json!(scene.ana.id), &json!(way.amr))
        );
        assert_eq!(scene.shop.entries("login").pop().unwrap()["detail"], way.logged_as);
    });
}

#[test]
fn every_way_asks_once_for_a_missing_field_and_then_leads_to_the_cart() {
    for_every_way("fields.phone = { required = true, country = 'CL' }", |scene, way| {
        for email in [ANA, NEWCOMER].into_iter().take(1 + usize::from(way.registers)) {
            let mut browser = Browser::new(&scene.shop);
            let (address, form) = (way.enter)(scene, &mut browser, email);
            assert!(address.starts_with(ASKING), "{address}");
            assert_eq!(browser.press(&form, ASKING, &[("fields.phone", "9 1234 5678")]).0, CART);
            assert_eq!(browser.user()["fields"]["phone"], PHONE);
            assert_eq!((way.enter)(scene, &mut Browser::new(&scene.shop), email).0, CART);
        }
    });
}

#[test]
fn no_way_lets_a_disabled_user_in() {
    for_every_way("", |scene, way| {
        scene.shop.run(&format!("user disable {ANA}")).ok();
        let mut browser = Browser::new(&scene.shop);
        assert_eq!((way.enter)(scene, &mut browser, ANA).1.status, 401);
        assert_eq!((scene.shop.count("sessions"), scene.shop.count("identities")), (0, 0));
        assert_eq!(scene.shop.entries("login_failed").pop().unwrap()["email"], ANA);
    });
}

#[test]
fn every_way_asks_for_totp_but_a_passkey() {
    for_every_way("", |scene, way| {
        let (secret, mut browser) =
            (scene.shop.enroll(&scene.ana).secret, Browser::new(&scene.shop));
        let (address, page) = (way.enter)(scene, &mut browser, ANA);
        let Some(action) = way.second_step else { return assert_eq!(address, CART) };
        let page = browser.press(&page, action, &[("code", &scene.shop.code(&secret, 9))]).1;
        assert_eq!(
            (page.status, browser.user(), scene.shop.count("identities")),
            (401, Value::Null, 0)
        );
        assert_eq!(browser.press(&page, action, &[("code", &scene.shop.code(&secret, 0))]).0, CART);
        assert_eq!(claims(&browser)["amr"], json!([way.amr[0], "otp"]));
    });
}

#[test]
fn every_way_shares_the_limits_on_codes_and_on_sessions() {
    for_every_way("limits.sessions_per_user = 1", |scene, way| {
        assert_eq!((way.enter)(scene, &mut Browser::new(&scene.shop), ANA).0, CART);
        scene.shop.assert_signed_out(&scene.ana);

        let (secret, mut browser) =
            (scene.shop.enroll(&scene.shop.sign_in(ANA)).secret, Browser::new(&scene.shop));
        for _ in 0..5 {
            scene.shop.login_with(ANA, "totpCode", &scene.shop.code(&secret, 9)).send().is(401);
        }
        let (address, page) = (way.enter)(scene, &mut browser, ANA);
        let Some(action) = way.second_step else { return assert_eq!(address, CART) };
        assert_eq!(
            browser.press(&page, action, &[("code", &scene.shop.code(&secret, 0))]).1.status,
            429
        );
    });
}

#[test]
fn a_role_that_needs_a_second_factor_is_asked_for_its_passkey_or_must_enrol() {
    for_every_way("totp.required_for = ['CUSTOMER']", |scene, way| {
        let mut browser = Browser::new(&scene.shop);
        let (address, page) = (way.enter)(scene, &mut browser, ANA);
        if way.second_step.is_none() {
            return assert_eq!((&*address, &claims(&browser)["aud"]), (CART, &json!("jocoso")));
        }
        assert_contains(&page.body, "This account needs its passkey.");
        assert_contains(&page.body, CART);
        assert_eq!((browser.user(), scene.shop.count("identities")), (Value::Null, 0));

        scene.shop.run(&format!("user passkeys {ANA} --remove {}", scene.passkey.borrow().id)).ok();
        assert_contains(
            &(way.enter)(scene, &mut browser, ANA).1.body,
            "Your role needs two-step verification",
        );
        assert_eq!(claims(&browser)["aud"], "jocoso:enrollment");
        browser.open("/auth/verify").fails(403, "totp_enrollment_required");
    });
}

#[test]
fn no_way_makes_an_account_past_closed_registration_or_its_limit() {
    for_every_way("registration.open = false", |scene, way| {
        assert!((way.enter)(scene, &mut Browser::new(&scene.shop), NEWCOMER).1.status >= 400);
        assert_eq!(scene.shop.count("users"), 1);
        assert_eq!((way.enter)(scene, &mut Browser::new(&scene.shop), ANA).0, CART);
    });
    for_every_way("limits.registrations_per_hour = 1", |scene, way| {
        let (address, _) = (way.enter)(scene, &mut Browser::new(&scene.shop), NEWCOMER);
        assert_eq!(
            (address == CART, scene.shop.entries("registered").len()),
            (way.registers, way.registers.into())
        );
        let (_, page) = (way.enter)(scene, &mut Browser::new(&scene.shop), "another@gmail.com");
        assert_eq!(page.status, if way.registers { 429 } else { 401 });
    });
}
