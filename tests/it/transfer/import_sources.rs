//! Each source's sample. The hashes were made by PHP, Django, passlib, Python's hashlib and Node's bcrypt.

use crate::harness::*;

pub const OLD_PASSWORD: &str = "contraseña vieja";
pub const OLD_TOTP: &str = "GJKXK6CCGNVUC43LFJHUWV3ZJZLFISSA";

/// Imports a sample, which its key may follow, and checks that exactly `signing_in` get in, before and after the upgrade.
fn moved_in(sample: &str, source: &str, signing_in: &[&str]) -> Shop {
    let shop = Shop::with("passwords.cost = 5");
    let (sample, key) = sample.split_once(' ').unwrap_or((sample, ""));
    let flags = if key.is_empty() {
        "--json".to_owned()
    } else {
        std::fs::write(shop.beside("key"), project_file(&format!("data/samples/{key}"))).unwrap();
        "--json --secret-file key".to_owned()
    };
    assert_eq!(
        shop.import(project_file(&format!("data/samples/{sample}")), &flags).json()["source"],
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
        ["auth0|65f000000000000000000001|true", "auth0|65f000000000000000000002|false"]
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

pub fn signs_in_with_her_totp(shop: &Shop) {
    let body = json!({"email": ANA, "password": OLD_PASSWORD, "totpCode": shop.code(OLD_TOTP, 0)});
    shop.post("/auth/login", body).send().is(200);
}

fn links(shop: &Shop) -> String {
    shop.sql("SELECT group_concat(realm || ' ' || subject, ', ') FROM identities")
}

#[test]
fn djangos_dump_needs_no_flags_and_its_other_models_are_not_users() {
    let shop = moved_in("django.json", "Django", &[ANA]);
    assert_eq!(shop.users("externalId name disabled"), ["1|Ana Muñoz|false", "2|null|true"]);
    let dump = json!([
        {"model": "auth.user", "pk": 7, "fields": {"email": BEA, "password": "!"}},
        {"model": "shop.order", "pk": 8, "fields": {"email": "guest@example.com"}},
    ]);
    assert_eq!(shop.import(dump.to_string(), "--json").json()["imported"], 1);
}

#[test]
fn supabase_users_keep_their_verified_factors_and_their_providers() {
    let shop = moved_in("supabase-factors.csv", "Supabase", &[BEA]);
    assert_eq!(shop.users("totpEnabled"), ["true", "false", "false"]);
    assert_eq!(links(&shop), "google 100000000000000000001, microsoft t1:o1");
    signs_in_with_her_totp(&shop);
}

#[test]
fn an_imported_link_opens_its_account_once_the_provider_is_set_up() {
    let (google, file) =
        (Provider::start("google"), project_file("data/samples/supabase-factors.csv"));
    let before = Home::empty().import(&file, "--json").json();
    assert_eq!((&before["withoutWayIn"], &before["withoutEmail"]), (&json!(1), &json!(1)));
    assert_contains(&before["warnings"].to_string(), "1 user arrives linked to google");

    let shop = Shop::with(&google.settings());
    assert_eq!(shop.import(&file, "--json").json()["withoutWayIn"], 0);
    let mut browser = Browser::new(&shop);
    drop(google.sign_in(&mut browser, &json!({"sub": "100000000000000000001", "email": "renamed@gmail.com", "email_verified": true})));
    assert_eq!(browser.user()["email"], "social@example.com");
}

#[test]
fn auth0_users_keep_their_alt_id_their_email_among_identifiers_and_their_totp() {
    let (shop, hash) = (Shop::new(), bcrypt::hash(OLD_PASSWORD, 4).unwrap());
    let rows = [
        json!({"_id": {"$oid": "65f1"}, "alt_id": "cliente-7", "passwordHash": hash, "mfa_factors": [{"phone": {"value": "+56"}}, {"totp": {"secret": OLD_TOTP}}],
               "identifiers": [{"type": "username", "value": "ana"}, {"type": "email", "value": ANA, "verified": true}]}),
        json!({"_id": {"$oid": "65f2"}, "passwordHash": hash, "email": BEA}),
    ];
    shop.import(rows.map(|row| row.to_string()).join("\n"), "").ok();
    assert_eq!(
        shop.users("externalId email emailVerified totpEnabled"),
        ["auth0|cliente-7|ana@example.com|true|true", "auth0|65f2|bea@example.com|false|false"]
    );
    signs_in_with_her_totp(&shop);
}

#[test]
fn magento_and_old_prestashop_users_sign_in() {
    let shop = moved_in("magento.tsv", "Magento", &[ANA, BEA]);
    assert_eq!(
        shop.users("externalId name disabled"),
        ["11|Ana Muñoz|false", "12|Bea Peña|false", "13|Sin Acceso|true"]
    );
    moved_in("prestashop-1.6.tsv prestashop.key", "PrestaShop", &[ANA]);
}

#[test]
fn shopify_customers_keep_their_id_and_one_with_only_a_phone_is_counted() {
    let home = Home::empty();
    let summary = home.import(project_file("data/samples/shopify.csv"), "").ok();
    assert_contains(&summary, "Source:   Shopify");
    assert_contains(&summary, "0 invalid, 1 without an email");
    assert_eq!(
        home.users("externalId name"),
        ["8100000000011|Ana Muñoz", "8100000000012|Bea Peña"]
    );
}

#[test]
fn clerk_users_are_verified_only_by_their_primary_email_and_keep_their_totp() {
    let shop = moved_in("clerk.csv", "Clerk", &[BEA]);
    assert_eq!(
        shop.users("externalId emailVerified totpEnabled"),
        ["user_2aAna|true|true", "user_2bBea|false|false"]
    );
    signs_in_with_her_totp(&shop);
}

#[test]
fn firebase_and_better_auth_users_sign_in_and_keep_their_providers() {
    for (sample, source) in
        [("firebase.json firebase.key", "Firebase"), ("better-auth.csv", "Better Auth")]
    {
        let shop = moved_in(sample, source, &[ANA, BEA]);
        assert_eq!(
            shop.users("name disabled"),
            ["Ana Muñoz|false", "Bea Peña|false", "Sin Acceso|true"]
        );
        assert_eq!(links(&shop), "google 100000000000000000001");
    }
}

#[test]
fn wordpress_names_arrive_as_people_wrote_them() {
    let (home, stored) =
        (Home::empty(), r"O&#039;Hara &amp; &quot;Hijos&quot; &lt;3 &amp;lt; a\\b\tc");
    home.import(format!("user_email\tuser_pass\tdisplay_name\n{ANA}\t\t{stored}\n"), "").ok();
    home.import(format!("email\tname\n{BEA}\t{stored}\n"), "").ok();
    assert_eq!(home.users("name"), [r#"O'Hara & "Hijos" <3 &lt; a\b c"#, stored]);
}

#[test]
fn auth0s_user_export_brings_whole_ids_and_google_links_as_json_or_csv() {
    let google = |id| json!({"provider": "google-oauth2", "user_id": id, "connection": "google-oauth2", "isSocial": true});
    let lines = [
        json!({"user_id": "google-oauth2|107", "email": ANA, "email_verified": true, "identities": [google("107")]}),
        json!({"user_id": "auth0|65f", "email": BEA, "identities": [{"provider": "auth0", "user_id": "65f"}, google("108")]}),
    ];
    let csv = format!(
        "user_id,email,identities[0].connection\n\"'google-oauth2|107\",\"'{ANA}\",\"'google-oauth2\"\n\"'auth0|65f\",\"'{BEA}\",\"'db\"\n"
    );
    for (file, links) in [(lines.map(|it| format!("{it}\n")).concat(), "107,108"), (csv, "107")] {
        let home = Home::with("");
        home.import(file, "").ok();
        assert_eq!(
            home.users("email externalId"),
            [format!("{ANA}|google-oauth2|107"), format!("{BEA}|auth0|65f")]
        );
        assert_eq!(
            home.sql::<String>(
                "SELECT group_concat(subject) FROM identities WHERE realm = 'google'"
            ),
            links
        );
    }
}

#[test]
fn an_auth0_id_that_was_imported_without_its_prefix_stays_and_still_matches() {
    let (home, file) = (Home::with(""), project_file("data/samples/auth0.jsonl"));
    home.import(&file, "--map externalId=_id.$oid").ok();
    home.run(&format!("user email {BEA} moved@example.com")).ok();
    let before = home.users("externalId");
    let again = home.import(&file, "--skip-invalid");
    assert!(
        !again.err.contains("user set") && before[0] == "65f000000000000000000001",
        "{again:?}"
    );
    assert_eq!(home.users("externalId"), before);
}

#[test]
fn magentos_own_export_and_clerks_hex_salt_are_read() {
    use aws_lc_rs::pbkdf2::{PBKDF2_HMAC_SHA1, derive};
    let shop = Shop::new();
    let hash = format!(
        "{}:salt:1",
        hex::encode(<sha2::Sha256 as sha2::Digest>::digest(format!("salt{PASSWORD}")))
    );
    let header = "email,_website,_store,confirmation,created_at,created_in,disable_auto_group_change,dob,firstname,gender,group_id,lastname,password_hash,rp_token,store_id,website_id,password";
    shop.import(format!("{header}\n{ANA},base,default,,2024-01-02 03:04:05,Default,1,,Ana,,1,Soto,{hash},,1,1,\n"), "").ok();
    shop.sign_in(ANA);

    for (index, (written, salt, length)) in
        [("00ff10", &[0, 255, 16][..], "$20"), ("pepper", b"pepper", "")].into_iter().enumerate()
    {
        let (email, mut key) = (format!("{index}@example.com"), [0; 20]);
        derive(PBKDF2_HMAC_SHA1, 1000.try_into().unwrap(), salt, PASSWORD.as_bytes(), &mut key);
        let digest = format!("pbkdf2_sha1$1000${written}${}{length}", hex::encode(key));
        shop.import(format!("primary_email_address,password_digest,password_hasher\n{email},{digest},pbkdf2_sha1\n"), "").ok();
        shop.sign_in(&email);
    }
}

#[test]
fn a_shops_own_table_keeps_its_ids_and_a_later_ban_comes_with_its_command() {
    for columns in [
        "email_verified,password_hash,alt_id,tenant,connection",
        "emailVerified,passwordHash,alt_id,a,b",
    ] {
        let home = Home::with("");
        home.import(format!("id,email,{columns}\n42,{ANA},1,,X9,a,b\n"), "").ok();
        assert_eq!(home.users("externalId"), ["42"], "{columns}");
        let said =
            home.import("id,email,blocked\n42,moved@example.com,true\n", "--skip-invalid").err;
        assert!(
            said.contains(&format!(
                "is disabled in this file, and not {ANA}, who has this row's id"
            )) && said.contains("can sign in here: 1")
                && said.contains(&format!("user disable {}", home.users("id")[0])),
            "{said}"
        );
    }
}

#[test]
fn a_later_file_names_totp_by_the_id_too_and_counts_each_banned_account_once() {
    let home = Home::with("");
    home.import(format!("id,email\n1,{ANA}\n2,bea@example.com\n"), "").ok();
    let crossed =
        home.import(format!("id,email,blocked\n2,{ANA},1\n1,bea@example.com,1\n"), "").err;
    assert!(crossed.contains("can sign in here: 2."), "{crossed}");
    let file = format!("id,email,totp_secret,totp_enabled\n1,moved@example.com,{OLD_TOTP},1\n");
    let moved = home.import(file, "--skip-invalid").err;
    assert!(moved.contains(&format!("has TOTP in this file, and not {ANA}")), "{moved}");
}

#[test]
fn a_file_with_the_manuals_own_columns_is_from_no_source() {
    for (column, is_auth0s) in [("emailVerified", false), ("email_verified", true)] {
        let ran = Home::with("").import(format!("email,{column},passwordHash\n{ANA},true,\n"), "");
        assert_eq!((ran.err.clone() + &ran.ok()).contains("Auth0"), is_auth0s);
    }
}
