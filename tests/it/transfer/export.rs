//! Moving out.

use jocoso::testing::Clock;

use crate::harness::*;

const NAMES: [&str; 10] = [
    "=1+1",
    "+34 600",
    "-2",
    "@SUM(A1)",
    "'quoted'",
    "x;=1+1",
    "\"Tota\", a; 'b",
    "NULL",
    "x|mail|id|name|role|spam|hash|status|active|locale|created|surname|totpsecret|verified|banneduntil|firstname|x",
    "\\N",
];

fn add_awkward_names(shop: &Shop) {
    for (index, name) in NAMES.iter().enumerate() {
        let body = json!({"email": format!("=user{index}@example.com"), "password": PASSWORD, "name": name});
        shop.post("/auth/register", body).header("Accept-Language", "es").send().is(201);
    }
}

#[test]
fn by_default_an_export_holds_no_secret() {
    let shop = Shop::new();
    let secret = shop.enroll(&shop.register(ANA)).secret;
    for flags in ["--format csv", "--format jsonl", "--json"] {
        let export = shop.run(&format!("user export {flags}")).ok();
        assert!(
            export.contains(ANA)
                && !export.contains("$2b$")
                && !export.contains(&secret)
                && !export.contains("Hash")
        );
    }
    assert_eq!(shop.count("audit WHERE event = 'users_exported'"), 3);
}

#[test]
fn no_cell_starts_a_formula_whichever_separator_a_spreadsheet_expects() {
    let shop = Shop::new();
    add_awkward_names(&shop);
    let export = shop.run("user export").ok();
    assert_contains(&export, ",'=1+1,");
    for separator in [b',', b';'] {
        let mut sheet = csv::ReaderBuilder::new()
            .delimiter(separator)
            .flexible(true)
            .from_reader(export.as_bytes());
        for row in sheet.records().map(Result::unwrap) {
            assert!(!row.iter().any(|cell| cell.starts_with(['=', '+', '-', '@'])), "{row:?}");
        }
    }
}

#[test]
fn an_export_with_secrets_gives_the_same_shop_in_an_empty_directory() {
    let (shop, long) = (Shop::new(), "una frase muy larga. ".repeat(5) + "Fin");
    add_awkward_names(&shop);
    let enrolled = shop.enroll(&shop.staff(ANA, "ADMIN"));
    shop.import(project_file("data/samples/supabase.csv"), "").ok();
    shop.import(project_file("tests/fixtures/long-passwords.csv"), "").ok();
    let long_ones =
        ["node@example.com", "php@example.com", "django@example.com", "phpass@example.com"];
    for email in long_ones.iter().step_by(2) {
        shop.login(email, &long).send().is(200);
    }

    for flags in ["--format csv", "--format jsonl", "--json"] {
        let export = |home: &Home| home.run(&format!("user export --with-secrets {flags}")).ok();
        let copy = Home::with("");
        copy.import(export(&shop), "").ok();
        assert_eq!(export(&copy), export(&shop));
        assert_eq!(copy.users("name")[..NAMES.len()], NAMES);

        let copy = Shop::open(copy, Clock::stopped());
        copy.login_with(ANA, "totpCode", &copy.code(&enrolled.secret, 0)).send().is(200);
        copy.login_with(ANA, "recoveryCode", &enrolled.recovery_codes[0]).send().is(200);
        assert_eq!(long_ones.map(|email| copy.login(email, &long).send().status), [200; 4]);
    }
}

#[test]
fn a_shop_with_the_highest_cost_moves_too() {
    let (home, copy) = (Home::with(""), Home::empty());
    home.add_user(ANA, "ADMIN");
    copy.import(home.run("user export --with-secrets").ok().replace("$2b$04$", "$2b$16$"), "").ok();
    assert!(copy.sql::<String>("SELECT password_hash FROM users").starts_with("$2b$16$"));
}

#[test]
fn a_move_settles_nobody_and_lifts_no_bar() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let mut strangers = Authenticator::of(&shop, &shop.register(ANA));
    shop.verify(mailbox.link_for(&shop, ANA).token()).is(204);
    let change = json!({"password": PASSWORD, "newEmail": "typo@example.com"});
    let bea = shop.staff(BEA, "CUSTOMER");
    shop.by(&bea, "POST", "/auth/email/change", change).is(202);
    shop.verify(mailbox.link_for(&shop, "typo@example.com").token()).is(204);

    for flags in ["--format csv", "--format jsonl"] {
        let (mailbox, copy) = Mailbox::with_shop("");
        copy.import(shop.run(&format!("user export --with-secrets {flags}")).ok(), "").ok();
        for email in [ANA, "typo@example.com"] {
            copy.forgot(email).is(202);
            copy.reset(mailbox.link_for(&copy, email).token()).is(204);
        }
        strangers.login(&copy).is(401);
        assert_ne!(
            copy.login("typo@example.com", NEW_PASSWORD).send().is(200)["user"]["id"],
            bea.id
        );
    }
}

#[test]
fn fields_that_the_new_shop_lacks_are_not_lost_unasked() {
    let (home, copy) = (Home::with("[fields.rut]\nkind = 'rut'"), Home::with(""));
    home.add_user(ANA, "CUSTOMER");
    let export = home.run("user export").ok();
    copy.import(&export, "").refused("declare [fields.rut]");
    copy.import(&export, "--ignore fields.rut").ok();
}

#[test]
fn a_strangers_fields_end_at_a_takeover_also_after_an_export_without_secrets() {
    let field = "fields.street.kind = 'text'";
    let (shop, (mailbox, copy)) = (Shop::with(field), Mailbox::with_shop(field));
    let body = json!({"email": ANA, "password": PASSWORD, "fields": {"street": "The stranger's"}});
    shop.post("/auth/register", body).send().is(201);
    copy.import(shop.run("user export").ok(), "").ok();
    copy.import(format!("email,fields.street\n{BEA},The shop's\n"), "").ok();
    for (email, street) in [(ANA, Value::Null), (BEA, json!("The shop's"))] {
        copy.run(&format!("user reset {email} --remove-password")).ok();
        copy.pass(MINUTE);
        copy.reset(mailbox.link_for(&copy, email).token()).is(204);
        assert_eq!(
            copy.login(email, NEW_PASSWORD).send().is(200)["user"]["fields"]["street"],
            street
        );
    }
}
