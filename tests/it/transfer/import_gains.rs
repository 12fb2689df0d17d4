//! Nobody loses a ban or a second factor by the move, unless the operator says so.

use super::import_sources::OLD_TOTP;
use crate::harness::*;

#[test]
fn an_unread_column_that_hints_at_a_ban_a_state_or_a_factor_stops_the_import() {
    for column in [
        "account_state",
        "userState",
        "is_approved",
        "ban",
        "mfa",
        "otp_device",
        "hasTwoFactor",
        "webauthn_id",
        "Cuenta activa",
        "fecha_baja",
        "suspension",
        "is_activated",
        "accountstatus",
        "otpenabled",
        "can_login",
        "MFAMethod",
        "OTPKey",
        "baneada",
        "is_spam",
        "ativo",
        "banido",
        "discarded_at",
        "allow_login",
        "google_auth_secret",
        "u2f_keys",
        "inactivated_at",
        "desativada",
        "baneados",
        "fido_key",
    ] {
        let file = format!("email,{column}\n{ANA},1\n");
        Home::empty().import(&file, "--skip-invalid").refused(&format!("--ignore '{column}'"));
        Home::empty().import(&file, &format!("--ignore {}", column.replace(' ', "_"))).ok();
    }
    for column in [
        "forgot_password",
        "billing_state",
        "last_active_at",
        "bank",
        "real_estate",
        "urban_id",
        "inactivity_days",
        "discard_cart",
        "no_spam",
        "Estado civil",
        "user_activation_key",
        "from_facebook",
    ] {
        Home::empty().import(format!("email,{column}\n{ANA},1\n"), "").ok();
    }
}

#[test]
fn so_does_such_a_key_at_any_depth() {
    for (file, cause) in [
        (
            json!({"email": ANA, "meta": {"security": {"mfa": true}}}).to_string(),
            "the column meta.security.mfa",
        ),
        (
            json!({"email": ANA, "meta": [{"tier": 1}, {"banned": true}]}).to_string(),
            "column meta: has the key banned",
        ),
        (
            json!({"email": ANA, "meta": ["x", {"banned": true}]}).to_string(),
            "column meta: has the key banned",
        ),
        (
            format!("email,meta\n{ANA},\"{{\"\"a\"\":{{\"\"totp\"\":1}}}}\"\n"),
            "column meta: has the key totp",
        ),
    ] {
        Home::empty().import(&file, "").refused(cause);
        Home::empty().import(&file, "--ignore meta").ok();
    }
    Home::empty()
        .import(json!({"email": ANA, "addresses": [{"state": "RM"}]}).to_string(), "")
        .ok();
}

#[test]
fn fortifys_secrets_are_asked_about_unless_one_is_confirmed() {
    let file = format!(
        "email,email_verified_at,password,two_factor_secret,two_factor_confirmed_at\n{ANA},,,{OLD_TOTP},NULL\n"
    );
    let arrive = |file: &str, flags| {
        let home = Home::empty();
        home.import(file, flags).ok();
        home.users("totpEnabled")
    };
    Home::empty()
        .import(&file, "--skip-invalid")
        .refused("--map 'totpEnabled=two_factor_secret' if every secret is in use");
    assert_eq!(arrive(&file, "--map totpEnabled=two_factor_secret"), ["true"]);
    assert_eq!(arrive(&file, "--map totpEnabled=two_factor_confirmed_at"), ["false"]);
    assert_eq!(arrive(&format!("{file}{BEA},,,{OLD_TOTP},2024-03-25\n"), ""), ["false", "true"]);
}

#[test]
fn a_factor_that_cannot_come_along_is_dropped_only_when_asked() {
    for file in [
        json!({"email": ANA, "mfa_factors": [{"phone": {"value": "+56900000001"}}]}).to_string(),
        json!({"users": [{"localId": "a", "email": ANA, "mfaInfo": [{"phoneInfo": "+56900000001"}]}]}).to_string(),
        json!({"email": ANA, "encrypted_password": "", "email_confirmed_at": "", "factors": [{"factor_type": "webauthn", "status": "verified"}]}).to_string(),
        format!("email,twoFactorEnabled\n{ANA},1\n"),
        format!("email,twoFactorEnabled,twoFactorSecret\n{ANA},1,eyJpdiI6IjEifQ==\n"),
    ] {
        Home::empty().import(&file, "").refused("--drop-unknown-factors");
        let ran = Home::empty().import(&file, "--drop-unknown-factors");
        assert_contains(&ran.err, "warning: 1 user arrives without the second factor");
    }
}

#[test]
fn running_it_again_names_those_whom_an_earlier_import_let_off() {
    let home = Home::empty();
    home.import(format!("email\n{ANA}\n{BEA}\n"), "").ok();
    let notes = home.import(format!("email,active\n{ANA},no\n{BEA},yes\n"), "--dry-run").err;
    assert!(
        notes.contains(&format!("{ANA} is disabled in this file")) && !notes.contains(BEA),
        "{notes}"
    );
}

#[test]
fn the_warnings_say_what_users_will_meet_under_these_settings() {
    let file =
        format!("email,verified,active\n{ANA},no,yes\n{BEA},yes,yes\noff@example.com,no,no\n");
    let mail = "mail.smtp_url = 'smtp://127.0.0.1:1'\nmail.from = 'shop@example.com'\n";
    for (settings, unverified, without_way) in [
        (String::new(), "They can sign in,", "They cannot sign in until the shop sends mail"),
        (
            format!("{mail}registration.require_verified_email = true"),
            "They must confirm it",
            "They must use \"Forgot",
        ),
        (
            format!("{mail}sign_in.mailed_code = true"),
            "They can sign in,",
            "They can sign in with a mailed code",
        ),
    ] {
        let warnings = Home::with(&settings).import(&file, "--dry-run").err;
        assert_contains(
            &warnings,
            &format!("1 user arrives with an unconfirmed email. {unverified}"),
        );
        assert_contains(&warnings, &format!("2 users arrive without a way in. {without_way}"));
    }
}

#[test]
fn leaving_out_a_ban_or_a_second_factor_gets_a_caution() {
    for (field, is_guard) in
        [("disabled", true), ("active", true), ("totpEnabled", true), ("name", false)]
    {
        let said = Home::with("")
            .import(format!("email,blocked\n{ANA},1\n"), &format!("--map {field}="))
            .err;
        assert_eq!(said.contains("leaves out a field for bans"), is_guard, "{field}: {said}");
    }
}

#[test]
fn no_mapping_drops_a_ban() {
    let dump = json!([{"model": "auth.user", "pk": 1, "fields": {"email": ANA, "password": "!", "is_active": false}}]);
    for (file, flags) in [
        (dump.to_string(), "--map emailVerified=fields.is_active"),
        (format!("email,banned\n{ANA},1\n"), "--map externalId=banned"),
        (format!("email,banned_until,until\n{ANA},2999-01-01,\n"), "--map bannedUntil=until"),
        (format!("email,banned_until\n{ANA},2999-01-01\n"), "--map name=banned_until"),
        (
            format!("email,approved\n{ANA},0\n"),
            "--map emailVerified=approved --map active=approved",
        ),
    ] {
        let home = Home::with("");
        home.import(file, flags).ok();
        assert_eq!(home.users("disabled"), ["true"], "{flags}");
    }
    for (header, flags) in
        [("two_factor_enabled", "totpEnabled=foo"), ("mfa_verified", "emailVerified=mfa_verified")]
    {
        Home::with("")
            .import(format!("email,{header},foo\n{ANA},1,0\n"), &format!("--map {flags}"))
            .refused("second factor");
    }
    Home::with("")
        .import(format!("email,activated_at\n{ANA},2020-01-01\n"), "--map createdAt=activated_at")
        .refused("beside your --map");
    Home::with("")
        .import(format!("email,email_status\n{ANA},banned\n"), "--map name=email_status")
        .refused("beside your --map");
    let (home, file) = (Home::with(""), format!("email,approved\n{ANA},0\n"));
    home.import(&file, "--map emailVerified=approved").refused("may say whose account is active");
    home.import(&file, "--map emailVerified=approved --ignore approved").ok();
    home.import(format!("email,email_status\n{BEA},1\n"), "--map emailVerified=email_status").ok();
    assert_eq!(home.users("disabled emailVerified"), ["false|false", "false|true"]);
}

#[test]
fn the_advice_for_a_column_says_what_a_yes_will_mean() {
    let file = format!("email,accountNonLocked\n{ANA},true\n");
    Home::empty()
        .import(file, "")
        .refused("--map 'active=accountNonLocked' (where a yes lets them in)");
}

#[test]
fn a_ban_until_a_year_of_two_digits_is_not_taken_for_one_of_the_last_century() {
    let home = Home::empty();
    let rows = ["12/31/99", "1/1/00 23:59:59 +0000", "12/31/20", "1999-12-31"].iter().enumerate();
    let rows: String = rows.map(|(index, end)| format!("u{index}@example.com,{end}\n")).collect();
    home.import(format!("email,banned_until\n{rows}"), "--date-order mdy ").ok();
    assert_eq!(home.users("disabled"), ["true", "true", "false", "false"]);
}
