//! Passwords and emails.

use crate::harness::*;

fn stored_hash(shop: &Shop) -> String {
    shop.sql("SELECT password_hash FROM users")
}

#[test]
fn a_cheaper_hash_is_upgraded_at_the_next_login() {
    let shop = Shop::new();
    shop.register(ANA);
    let shop = shop.restart_with("passwords.cost = 6");
    shop.login(ANA, WRONG_PASSWORD).send().is(401);
    assert!(stored_hash(&shop).starts_with("$2b$04$"));
    let replies = at_once(3, |_| shop.login(ANA, PASSWORD).send());
    assert_eq!(count_status(&replies, 200), 3);
    assert!(stored_hash(&shop).starts_with("$2b$06$"));
    shop.sign_in(ANA);
}

#[test]
fn the_policy_applies_wherever_a_password_is_set() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let admin = shop.admin();
    shop.post("/auth/password/forgot", json!({"email": admin.email})).send().is(202);
    let reset = mailbox.last(&shop);
    for (weak, why) in [
        ("Ab1!", "at least 8"),
        ("Password1!", "too easy to guess"),
        ("Contraseña1!", "common password"),
        ("SinSimbolos12345", "must contain a symbol"),
        ("Jocoso2026!", "shop's name"),
    ] {
        for reply in [
            shop.registration(ANA, weak).send(),
            shop.by(&admin, "POST", "/admin/users", json!({"email": ANA, "password": weak})),
            shop.change_password(&admin, PASSWORD, weak),
            shop.post("/auth/password/reset", json!({"token": reset.token(), "newPassword": weak}))
                .send(),
        ] {
            assert_contains(&reply.fails(400, "validation_failed"), why);
        }
        shop.run_with_input("user passwd admin@example.com --password-stdin", weak).refused(why);
    }
    let own_email =
        shop.registration("ximena.quiroga7@example.com", "Ximena.quiroga7@example.com").send();
    assert_contains(&own_email.fails(400, "validation_failed"), "your email");
}

#[test]
fn the_policy_never_applies_at_login() {
    let shop = Shop::with("passwords.policy = 'length'");
    shop.registration(ANA, "kiwitornomapaverde").send().is(201);
    let shop = shop.restart_with("");
    shop.login(ANA, "kiwitornomapaverde").send().is(200);
    shop.login(ANA, "x").send().fails(401, "invalid_credentials");
}

#[test]
fn a_password_is_never_cut_trimmed_or_folded() {
    let shop = Shop::new();
    let full = format!("{PASSWORD} {}", "qzjxkvwfh".repeat(6));
    assert_eq!(full.len(), 72);
    let too_long = shop.registration(ANA, &format!("{full}x")).send();
    assert_contains(&too_long.fails(400, "validation_failed"), "password must be at most 72 bytes");
    shop.registration(ANA, &full).send().is(201);
    for near in [format!("{full}x"), format!(" {full}"), full.to_lowercase(), full[..71].to_owned()]
    {
        shop.login(ANA, &near).send().fails(401, "invalid_credentials");
    }
    shop.login(ANA, &full).send().is(200);
}

#[test]
fn an_unknown_email_and_a_wrong_password_get_the_same_answer() {
    let shop = Shop::new();
    shop.enroll(&shop.register(ANA));
    shop.register(BEA);
    shop.run(&format!("user disable {BEA}")).ok();
    let answer = |email, password| format!("{:?}", shop.login(email, password).send());
    assert_eq!(answer("nobody@example.com", PASSWORD), answer(ANA, WRONG_PASSWORD));
    assert_eq!(answer("nobody@example.com", PASSWORD), answer(BEA, PASSWORD));
}

#[test]
fn an_email_is_one_account_in_the_api_and_the_cli() {
    let shop = Shop::new();
    let jose = shop.register("  JOSE\u{301}@Example.COM ");
    assert_eq!(jose.email, "josé@example.com");
    shop.registration("josé@example.com", PASSWORD).send().fails(409, "email_taken");
    assert_eq!(shop.sign_in("JOSÉ@EXAMPLE.COM").id, jose.id);
    assert_eq!(shop.run("user show Jose\u{301}@example.com --json").json()["id"], jose.id);
    shop.run_with_input("user add JOSÉ@example.com --password-stdin", PASSWORD)
        .refused("already has an account");
}

#[test]
fn simultaneous_registrations_make_one_account() {
    let shop = Shop::new();
    let replies = at_once(8, |_| shop.registration(ANA, PASSWORD).send());
    assert_eq!((count_status(&replies, 201), count_status(&replies, 409)), (1, 7));
}

#[test]
fn a_change_needs_the_current_password_and_ends_the_other_sessions() {
    let shop = Shop::new();
    let (here, elsewhere) = (shop.register(ANA), shop.sign_in(ANA));
    let change = |current| shop.change_password(&here, current, NEW_PASSWORD);
    change(WRONG_PASSWORD).fails(401, "invalid_credentials");
    change(PASSWORD).is(204);
    shop.me(&here).is(200);
    shop.assert_signed_out(&elsewhere);
    shop.login(ANA, PASSWORD).send().is(401);
    shop.login(ANA, NEW_PASSWORD).send().is(200);
}

#[test]
fn a_login_that_races_a_change_loses() {
    for change in ["credential_version = credential_version + 1", "disabled = 1"] {
        let shop = Shop::new();
        shop.register(ANA);
        // This fires once the password has been found right, and before the session is written.
        let trigger = format!(
            "CREATE TRIGGER race AFTER DELETE ON attempts BEGIN UPDATE users SET {change}; END"
        );
        shop.db().execute_batch(&trigger).unwrap();
        shop.login(ANA, PASSWORD).send().fails(401, "invalid_credentials");
        assert_eq!(shop.count("sessions"), 1);
    }
}

#[test]
fn a_password_does_not_expire() {
    let shop = Shop::new();
    shop.register(ANA);
    shop.pass(3650 * DAY);
    shop.run_chores();
    shop.sign_in(ANA);
}

#[test]
fn accents_match_however_the_keyboard_writes_them() {
    let spellings =
        ["Piña-7-torno-ñú", "Pin\u{303}a-7-torno-n\u{303}u\u{301}", "Piña-7-torno-n\u{303}ú"];
    let shop = Shop::new();
    for (index, chosen) in spellings.into_iter().enumerate() {
        let email = format!("user{index}@example.com");
        shop.registration(&email, chosen).send().is(201);
        assert_eq!(spellings.map(|typed| shop.login(&email, typed).send().status), [200; 3]);
        shop.login(&email, "Pina-7-torno-nu").send().is(401);
    }
}

#[test]
fn a_new_email_with_a_stray_symbol_is_refused_at_every_door() {
    let (_mailbox, shop) = Mailbox::with_shop("");
    let (admin, stray) = (shop.admin(), "ana@example.com’");
    for reply in [
        shop.registration(stray, PASSWORD).send(),
        shop.by(&admin, "POST", "/admin/users", json!({"email": stray, "password": PASSWORD})),
        shop.by(
            &admin,
            "POST",
            "/auth/email/change",
            json!({"newEmail": stray, "password": PASSWORD}),
        ),
        Browser::new(&shop)
            .submit("/account/register", &[("email", stray), ("password", PASSWORD)]),
        Browser::signed_in(&shop, &admin.email)
            .submit("/account/email", &[("newEmail", stray), ("password", PASSWORD)]),
    ] {
        assert_contains(&reply.body, "must not have ’ after the @");
    }
    for line in [format!("user add {stray}"), format!("user email {} {stray}", admin.id)] {
        assert_contains(&shop.run(&line).err, "must not have ’");
    }
    shop.import(format!("email\n{stray}"), "").refused("must not have ’");
    assert_eq!(shop.register("\u{200b}ana@example.com\u{200e}").email, ANA);
}
