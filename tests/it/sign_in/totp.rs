//! The second factor.

use crate::harness::*;

fn enrolled_shop(settings: &str) -> (Shop, Member, Enrolled) {
    let shop = Shop::with(settings);
    let ana = shop.register(ANA);
    let enrolled = shop.enroll(&ana);
    (shop, ana, enrolled)
}

#[test]
fn after_setup_and_verify_a_login_needs_the_code() {
    let shop = Shop::with("totp.issuer = 'Mi Tienda & Co'");
    let (here, elsewhere) = (shop.register("a+b@example.com"), shop.sign_in("a+b@example.com"));
    let verify = |member, code| shop.by(member, "POST", "/auth/2fa/verify", json!({"code": code}));
    verify(&here, "123456".to_owned()).fails(409, "totp_setup_missing");
    shop.by(&here, "POST", "/auth/2fa/setup", json!({"password": WRONG_PASSWORD})).is(401);
    let offer = shop.by(&here, "POST", "/auth/2fa/setup", json!({"password": PASSWORD})).is(200);
    let (secret, shop_name) = (text(&offer["secret"]), "Mi%20Tienda%20%26%20Co");
    assert_eq!(
        offer["otpauthUrl"],
        format!(
            "otpauth://totp/{shop_name}:a%2Bb%40example.com?secret={secret}&issuer={shop_name}"
        )
    );
    assert!(secret.len() == 32 && text(&offer["qrSvg"]).starts_with("<svg"));

    verify(&here, shop.code(&secret, 5)).fails(401, "invalid_totp");
    verify(&elsewhere, shop.code(&secret, 0)).fails(409, "totp_setup_missing");
    assert_eq!(
        verify(&here, shop.code(&secret, 0)).is(200)["recoveryCodes"].as_array().unwrap().len(),
        10
    );
    shop.assert_signed_out(&elsewhere);
    assert_eq!(jwt_part(&shop.renew(&here).access, 1)["amr"], json!(["pwd", "otp"]));

    shop.login(&here.email, PASSWORD).send().fails(401, "totp_required");
    shop.login_with(&here.email, "totpCode", &shop.code(&secret, 0))
        .send()
        .fails(401, "invalid_totp");
    let signed_in = Member::from(
        shop.login_with(&here.email, "totpCode", &shop.code(&secret, 1)).send().is(200),
    );
    assert_eq!(jwt_part(&signed_in.access, 1)["amr"], json!(["pwd", "otp"]));
}

#[test]
fn the_window_is_one_step_each_way_unless_narrowed() {
    for (settings, expected) in
        [("", [401, 401, 200, 200, 200]), ("totp.window = 0", [401, 401, 401, 200, 401])]
    {
        let (shop, _, Enrolled { secret, .. }) = enrolled_shop(settings);
        let status =
            |steps| shop.login_with(ANA, "totpCode", &shop.code(&secret, steps)).send().status;
        assert_eq!([-2, 2, -1, 0, 1].map(status), expected, "{settings}");
    }
}

#[test]
fn a_code_works_once_also_under_simultaneous_logins() {
    let (shop, _, enrolled) = enrolled_shop("limits.enabled = false");
    for (field, code) in [
        ("totpCode", &shop.code(&enrolled.secret, 0)),
        ("recoveryCode", &enrolled.recovery_codes[0]),
    ] {
        let replies = at_once(10, |_| shop.login_with(ANA, field, code).send());
        assert_eq!((count_status(&replies, 200), count_status(&replies, 401)), (1, 9), "{field}");
    }
    shop.login_with(ANA, "totpCode", &shop.code(&enrolled.secret, -1))
        .send()
        .fails(401, "invalid_totp");
}

#[test]
fn a_wrong_password_spends_no_code() {
    let (shop, _, enrolled) = enrolled_shop("");
    let code = shop.code(&enrolled.secret, 0);
    let wrong = shop
        .post("/auth/login", json!({"email": ANA, "password": WRONG_PASSWORD, "totpCode": code}));
    wrong.send().fails(401, "invalid_credentials");
    shop.login_with(ANA, "totpCode", &code).send().is(200);
}

#[test]
fn codes_may_be_typed_as_people_type_them() {
    let (shop, _, enrolled) = enrolled_shop("");
    while !shop.code(&enrolled.secret, 0).starts_with('0') {
        shop.pass(30 * SECOND);
    }
    let code = shop.code(&enrolled.secret, 0);
    assert_eq!(
        shop.login_with(ANA, "totpCode", &code[1..]).send().fails(400, "validation_failed"),
        "totpCode must be 6 digits"
    );
    shop.login_with(ANA, "totpCode", &format!("{} {}", &code[..3], &code[3..])).send().is(200);
    let copied = enrolled.recovery_codes[0].to_uppercase().replace('-', " ").replace('0', "O");
    shop.login_with(ANA, "recoveryCode", &copied).send().is(200);
}

#[test]
fn an_abandoned_enrolment_leaves_the_working_factor_alone() {
    let (shop, ana, old) = enrolled_shop("tokens.access_ttl = '1h'");
    shop.by(&ana, "POST", "/auth/2fa/setup", json!({"password": PASSWORD}))
        .fails(401, "totp_required");
    let body = json!({"password": PASSWORD, "totpCode": shop.code(&old.secret, 0)});
    let new = text(&shop.by(&ana, "POST", "/auth/2fa/setup", body).is(200)["secret"]);
    shop.login_with(ANA, "totpCode", &shop.code(&new, 1)).send().fails(401, "invalid_totp");
    shop.login_with(ANA, "totpCode", &shop.code(&old.secret, 1)).send().is(200);
    shop.login_with(ANA, "recoveryCode", &old.recovery_codes[0]).send().is(200);
    shop.pass(15 * MINUTE);
    shop.by(&ana, "POST", "/auth/2fa/verify", json!({"code": shop.code(&new, 0)}))
        .fails(409, "totp_setup_missing");
}

#[test]
fn new_recovery_codes_void_the_old_and_nobody_elses_work() {
    let (shop, ana, old) = enrolled_shop("");
    let beas = shop.enroll(&shop.register(BEA)).recovery_codes;
    let body = json!({"password": PASSWORD, "recoveryCode": old.recovery_codes[0]});
    let new = shop.by(&ana, "POST", "/auth/2fa/recovery-codes", body).is(200);
    for code in [&old.recovery_codes[1], &beas[0]] {
        shop.login_with(ANA, "recoveryCode", code).send().fails(401, "invalid_totp");
    }
    shop.login_with(ANA, "recoveryCode", &text(&new["recoveryCodes"][9])).send().is(200);
}

#[test]
fn turning_it_off_takes_both_factors_or_an_admin() {
    let (shop, ana, enrolled) = enrolled_shop("");
    let disable = |body| shop.by(&ana, "POST", "/auth/2fa/disable", body);
    disable(json!({"password": PASSWORD})).fails(401, "totp_required");
    disable(json!({"password": WRONG_PASSWORD, "recoveryCode": enrolled.recovery_codes[0]}))
        .is(401);
    disable(json!({"password": PASSWORD, "recoveryCode": enrolled.recovery_codes[0]})).is(204);
    disable(json!({"password": PASSWORD})).fails(409, "totp_not_enabled");
    assert_eq!(shop.count("recovery_codes"), 0);

    shop.enroll(&ana);
    shop.by(&shop.admin(), "DELETE", &format!("/admin/users/{}/2fa", ana.id), Value::Null).is(204);
    shop.assert_signed_out(&ana);

    shop.enroll(&shop.sign_in(ANA));
    assert_eq!(shop.run(&format!("user totp {ANA} --disable --json")).json()["totpEnabled"], false);
    shop.sign_in(ANA);
}

#[test]
fn a_role_that_requires_totp_reaches_only_its_own_account_until_enrolled() {
    let shop = Shop::with("totp.required_for = ['ADMIN']");
    let admin = shop.admin();
    let introspect = |member: &Member| {
        shop.post("/auth/introspect", json!({"token": member.access})).send().is(200)
    };
    shop.me(&admin).is(200);
    for path in ["/admin/users", "/auth/verify"] {
        shop.by(&admin, "GET", path, Value::Null).fails(403, "totp_enrollment_required");
    }
    assert_eq!(introspect(&admin), json!({"active": false}));
    assert_eq!(jwt_part(&admin.access, 1)["aud"], "jocoso:enrollment");
    shop.by(&shop.register(ANA), "GET", "/auth/verify", Value::Null).is(200);

    shop.enroll(&admin);
    shop.by(&admin, "GET", "/admin/users", Value::Null).is(200);
    assert_eq!(introspect(&shop.renew(&admin))["aud"], "jocoso");
}

#[test]
fn an_admins_token_alone_cannot_remove_their_own_factor() {
    let shop = Shop::new();
    let admin = shop.admin();
    shop.enroll(&admin);
    shop.by(&admin, "DELETE", &format!("/admin/users/{}/2fa", admin.id), Value::Null)
        .fails(403, "forbidden");
    assert_eq!(shop.me(&admin).is(200)["totpEnabled"], true);
}

#[test]
fn a_stolen_token_or_cookie_is_not_shown_the_secret_of_a_setup_under_way() {
    let shop = Shop::new();
    shop.register(ANA);
    let mut owner = Browser::signed_in(&shop, ANA);
    let scan = owner.submit("/account/totp/setup", &[("password", PASSWORD)]);
    let (secret, mut thief) = (between(&scan.body, "secret=", "&"), owner.clone());
    for (id, code) in [("", "000000"), ("guess", "000000"), ("", "x"), ("guess", "x")] {
        let answer = thief.submit("/account/totp/verify", &[("id", id), ("code", code)]);
        assert!(!thief.follow(answer).1.body.contains(secret), "{id} {code}");
    }
    assert_contains(&owner.press(&scan, "/account/totp/verify", &[("code", "x")]).1.body, secret);
}

#[test]
fn a_second_step_meets_the_settings_of_its_own_moment() {
    let shop = Shop::new();
    Authenticator::of(&shop, &shop.register(ANA));
    let ana = shop.sign_in(ANA);
    let setup = shop.by(&ana, "POST", "/auth/2fa/setup", json!({"password": PASSWORD})).is(200);
    let beas = shop.enroll(&shop.register(BEA)).secret;
    let mut browser = Browser::new(&shop);
    let login = browser.open("/account/login");
    let half = browser.press(&login, "/account/login", &[("email", BEA), ("password", PASSWORD)]).1;
    let cookies = browser.cookies;

    let shop = shop.restart_with("totp.required_for = ['CUSTOMER']\nsign_in.password = false");
    let code = json!({"code": shop.code(&text(&setup["secret"]), 0)});
    shop.by(&ana, "POST", "/auth/2fa/verify", code).fails(401, "passkey_required");
    let mut browser = Browser::new(&shop);
    browser.cookies = cookies;
    drop(browser.press(&half, "/account/login/code", &[("code", &shop.code(&beas, 1))]));
    assert_eq!(browser.user(), Value::Null);
}
