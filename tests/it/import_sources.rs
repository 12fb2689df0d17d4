//! Each source's sample, and each kind of hash. The hashes were made by PHP, Django, passlib and
//! Node's bcrypt; WordPress's by PHP, following its published recipe.

use crate::harness::*;

const OLD_PASSWORD: &str = "contraseña vieja";

/// Imports a sample, and checks that exactly `signing_in` get in, before and after the upgrade.
fn moved_in(sample: &str, source: &str, signing_in: &[&str]) -> Shop {
    let shop = Shop::with("passwords.cost = 5");
    assert_eq!(
        shop.import(project_file(&format!("data/samples/{sample}")), "--json").json()["source"],
        source
    );
    for email in shop.users("email") {
        let status = || shop.login(&email, OLD_PASSWORD).send().status;
        if signing_in.contains(&email.as_str()) {
            shop.login(&email, "contrasena vieja").send().fails(401, "invalid_credentials");
            assert_eq!(status(), 200, "{email}");
            let hash: String =
                shop.sql(&format!("SELECT password_hash FROM users WHERE email = '{email}'"));
            assert_eq!((&hash[..7], status()), ("$2b$05$", 200), "{email}");
        } else {
            assert_eq!(status(), 401, "{email}");
        }
    }
    shop
}

#[test]
fn nestjs_users_keep_their_roles_and_finished_enrolments() {
    let shop = moved_in("nestjs.csv", "NestJS", &[BEA]);
    let expected = ["clx1|ADMIN|true|false", "clx2|SELLER|false|false", "clx3|CUSTOMER|false|true"];
    assert_eq!(shop.users("externalId role totpEnabled disabled"), expected);
    let sample = String::from_utf8(project_file("data/samples/nestjs.csv")).unwrap();
    let body = json!({"email": ANA, "password": OLD_PASSWORD, "totpCode": shop.code(between(&sample, "ADMIN,", ","), 0)});
    let ana = Member::from(shop.post("/auth/login", body).send().is(200));
    assert_eq!(jwt_part(&ana.access, 1)["external_id"], "clx1");
    assert_eq!(shop.count("audit WHERE detail = 'ADMIN, imported'"), 1);
}

#[test]
fn supabase_users_who_are_banned_or_deleted_arrive_disabled() {
    let shop = moved_in("supabase.csv", "Supabase", &[ANA, BEA]);
    let expected = [
        "CUSTOMER|true|false",
        "CUSTOMER|false|false",
        "CUSTOMER|false|true",
        "CUSTOMER|false|true",
        "CUSTOMER|true|false",
    ];
    assert_eq!(shop.users("role emailVerified disabled"), expected);
}

#[test]
fn auth0_users_keep_their_nested_id() {
    let shop = moved_in("auth0.jsonl", "Auth0", &[ANA, BEA]);
    assert_eq!(
        shop.users("externalId emailVerified")[..2],
        ["65f000000000000000000001|true", "65f000000000000000000002|false"]
    );
}

#[test]
fn a_django_superuser_is_not_guessed_to_be_an_admin() {
    let shop = moved_in("django.csv", "Django", &[ANA, BEA]);
    let expected = ["Ana Muñoz|CUSTOMER|2024-03-25T14:05:00Z", "Bea|CUSTOMER|2024-04-03T09:30:00Z"];
    assert_eq!(shop.users("name role createdAt")[..2], expected);
    assert_contains(&shop.run("doctor").ok(), "1 old hashes remain, and 1 users have no password");
}

#[test]
fn wordpress_laravel_and_prestashop_users_sign_in() {
    for (sample, source, verified) in [
        ("wordpress.tsv", "WordPress", false),
        ("laravel.json", "Laravel", true),
        ("prestashop.csv", "PrestaShop", false),
    ] {
        let shop = moved_in(sample, source, &[ANA, BEA]);
        let expected = [
            format!("1|Ana Muñoz|2024-03-25T14:05:00Z|{verified}"),
            "2|Bea Peña|2024-04-03T09:30:00Z|false".into(),
        ];
        assert_eq!(
            shop.users("externalId name createdAt emailVerified")[..2],
            expected,
            "{source}"
        );
    }
}

#[test]
fn a_password_longer_than_72_bytes_works_before_and_after_the_upgrade() {
    let (shop, long) = (Shop::new(), "una frase muy larga. ".repeat(5) + "Fin");
    shop.import(project_file("tests/fixtures/long-passwords.csv"), "").ok();
    assert_contains(&shop.run("doctor").ok(), "6 old hashes remain");
    for email in shop.users("email") {
        let status = |password: &str| shop.login(&email, password).send().status;
        // Where the source cut the password, a typo past the cut must not replace it.
        let was_cut = email.starts_with("node@") || email.starts_with("php@");
        let with_typo = if was_cut { 200 } else { 401 };
        let typo = format!("{long}x");
        assert_eq!(
            [&typo, &long, &long, &typo, &long[..71]].map(status),
            [with_typo, 200, 200, with_typo, 401],
            "{email}"
        );
    }
    assert_contains(&shop.run("doctor").ok(), "0 old hashes remain");
}

#[test]
fn an_account_without_a_hash_gets_in_by_a_reset() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.import(format!("email,password\n{ANA},\n"), "").ok();
    shop.login(ANA, PASSWORD).send().fails(401, "invalid_credentials");
    shop.post("/auth/password/forgot", json!({"email": ANA})).send().is(202);
    shop.post(
        "/auth/password/reset",
        json!({"token": mailbox.last(&shop).token(), "newPassword": PASSWORD}),
    )
    .send()
    .is(204);
    shop.sign_in(ANA);
}

#[test]
fn what_is_no_hash_or_too_costly_is_an_error_and_is_never_printed() {
    let bcrypt = bcrypt::hash("x", 4).unwrap();
    let (key, argon2) = ("A".repeat(43), |costs: &str| {
        format!("$argon2id$v=19${costs}$c2FsdHNhbHRzYWx0$AAAAAAAAAAAAAAAAAAAAAA")
    });
    for (value, complaint) in [
        (PASSWORD.to_owned(), "is not a hash"),
        (format!("!{PASSWORD}"), "is not a hash"),
        ("5f4dcc3b5aa765d61d8327deb882cf99".to_owned(), "is not a hash"),
        (bcrypt[..59].to_owned(), "is not a hash"),
        (bcrypt.replace("$2b$", "$2x$"), "is not a hash"),
        (format!("{}ñ", &bcrypt[..58]), "is not a hash"),
        (bcrypt.replace("$04$", "$15$"), "tie up the server"),
        (format!("pbkdf2_sha256$5000001$salt${key}="), "tie up the server"),
        (format!("$P$J{}", &key[..30]), "tie up the server"),
        (argon2("m=1048576,t=1,p=1"), "tie up the server"),
        (argon2("m=65536,t=100,p=1"), "tie up the server"),
    ] {
        let ran = Home::empty().import(format!("email\tpassword\n{ANA}\t{value}\n"), "--json");
        assert!(!format!("{ran:?}").contains(&value), "{ran:?}");
        assert_contains(&ran.refused("line 2, column password"), complaint);
    }
}
