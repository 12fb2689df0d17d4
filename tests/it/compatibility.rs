//! What a release promises. A difference here is a break, unless it only adds.

use jocoso::testing::Clock;

use crate::harness::*;
use crate::stock::World;
use crate::stock_3::Release3;

/// What the shop in `tests/fixtures/format-1/` held, and the secrets of its made-up users.
fn expected() -> Value {
    serde_json::from_slice(&project_file("tests/fixtures/format-1/expected.json")).unwrap()
}

fn open_as_of_then(home: Home) -> Shop {
    Shop::open(home, Clock::stopped_at(expected()["writtenAtMillis"].as_i64().unwrap()))
}

/// Later versions may add fields to each object, and rows at the end.
#[track_caller]
fn assert_holds(actual: &Value, expected: &Value) {
    for (index, row) in expected.as_array().unwrap().iter().enumerate() {
        for (field, value) in row.as_object().unwrap() {
            assert_eq!(&actual[index][field], value, "{field} of {row}");
        }
    }
}

fn assert_accounts_are_whole(shop: &Shop) {
    let expected = expected();
    assert_holds(&shop.run("audit --json").json(), &expected["audit"]);
    assert_holds(&shop.run("user export --with-secrets --json").json(), &expected["users"]);
    assert_contains(&shop.get("/account/login").send().body, "Tienda de prueba");
    shop.pass(2 * MINUTE);
    shop.sign_in(BEA);
    shop.login("imported@example.com", "contraseña vieja").send().is(200);
    shop.login_with(ANA, "totpCode", &shop.code(&text(&expected["users"][0]["totpSecret"]), 0))
        .send()
        .is(200);
    shop.login_with(ANA, "recoveryCode", &text(&expected["recoveryCode"])).send().is(200);
}

#[test]
fn a_data_directory_of_format_1_opens_whole() {
    let (home, expected) = (Home::empty(), expected());
    for name in ["jocoso.db", "jocoso.key", "jocoso.toml"] {
        home.write_file(name, project_file(&format!("tests/fixtures/format-1/data/{name}")));
    }
    let shop = open_as_of_then(home);
    let [spent, current] =
        ["spentTokens", "currentTokens"].map(|name| Member::from(expected[name].clone()));
    assert_holds(
        &shop.by(&current, "GET", "/auth/sessions", Value::Null).is(200),
        &expected["sessions"],
    );
    assert_accounts_are_whole(&shop);

    let retry =
        shop.refresh(&spent.refresh).header("Idempotency-Key", &text(&expected["retryKey"]));
    assert_eq!(retry.send().is(200)["refreshToken"], current.refresh);
    shop.renew(&current);
    shop.refresh(&spent.refresh).send().fails(401, "token_reused");
}

#[test]
fn a_backup_of_format_1_restores_whole() {
    let home = Home::empty();
    std::fs::write(home.beside("shop.backup"), project_file("tests/fixtures/format-1/shop.backup"))
        .unwrap();
    home.run("restore shop.backup --yes").ok();
    assert_accounts_are_whole(&open_as_of_then(home));
}

fn format_2() -> (World, Home, Value) {
    let held = serde_json::from_slice(&project_file("tests/fixtures/format-2/held.json")).unwrap();
    (World::start(), Home::empty(), held)
}

fn assert_every_table_has_a_row(home: &Home) {
    let tables: String =
        home.sql("SELECT group_concat(name) FROM sqlite_schema WHERE type = 'table'");
    assert_eq!(
        tables.split(',').filter(|table| home.count(table) == 0).collect::<Vec<_>>(),
        [""; 0]
    );
}

fn assert_log_and_users_are_whole(home: &Home, held: &Value) {
    assert_holds(&home.run("audit --json").json(), &held["audit"]);
    assert_holds(&home.run("user export --with-secrets --json").json(), &held["users"]);
}

fn open_format_2(world: &World, home: Home, held: &Value) -> Shop {
    assert_log_and_users_are_whole(&home, held);
    home.configure(&world.settings());
    home.db().execute("UPDATE webhooks SET url = ?", [&world.receiver.url]).unwrap();
    Shop::open(home, Clock::stopped_at(held["writtenAtMillis"].as_i64().unwrap()))
}

#[test]
fn a_data_directory_of_format_2_opens_whole() {
    let (world, home, held) = format_2();
    home.copy_released("format-2");
    assert_every_table_has_a_row(&home);
    let shop = open_format_2(&world, home, &held);
    world.assert_sessions_go_on(&shop, &held);
    world.assert_mail_goes_on(&shop);
    world.assert_everyone_gets_in(&shop, &held);
    world.assert_programs_work(&shop, &held);
}

#[test]
fn a_backup_of_format_2_restores_whole() {
    let (world, home, held) = format_2();
    home.run_with_input("restore - --yes", project_file("tests/fixtures/format-2/shop.backup"))
        .ok();
    let shop = open_format_2(&world, home, &held);
    assert_eq!(shop.get("/account/logo").send().status, 200);
    world.assert_everyone_gets_in(&shop, &held);
    world.assert_programs_work(&shop, &held);
}

fn open_format_3(release: &Release3, home: Home, held: &Value) -> Shop {
    home.configure(&release.settings());
    assert_log_and_users_are_whole(&home, held);
    let urls = [&release.world.receiver.url, &release.forum.url];
    home.db().execute("UPDATE webhooks SET url = 'moving ' || rowid", []).unwrap();
    home.db().execute("UPDATE webhooks SET url = iif(client_id IS NULL, ?, ?)", urls).unwrap();
    home.db()
        .execute("UPDATE clients SET backchannel_logout = ? WHERE name = 'Forum'", [urls[1]])
        .unwrap();
    Shop::open(home, Clock::stopped_at(held["writtenAtMillis"].as_i64().unwrap()))
}

#[test]
fn a_data_directory_of_format_3_opens_whole() {
    let (release, home) = (Release3::start(), Home::empty());
    let held = home.copy_released("format-3");
    home.write_file("words/en.ftl", project_file("tests/fixtures/format-3/data/words/en.ftl"));
    assert_every_table_has_a_row(&home);
    let (shop, world) = (open_format_3(&release, home, &held), &release.world);
    world.assert_sessions_go_on(&shop, &held);
    release.assert_links_and_sessions_go_on(&shop, &held);
    world.assert_mail_goes_on(&shop);
    release.assert_accounts_are_whole(&shop);
    world.assert_everyone_gets_in(&shop, &held);
    world.assert_programs_work(&shop, &held);
}

#[test]
fn a_backup_of_format_3_restores_whole() {
    let (release, home) = (Release3::start(), Home::empty());
    let held = serde_json::from_slice(&project_file("tests/fixtures/format-3/held.json")).unwrap();
    home.run_with_input("restore - --yes", project_file("tests/fixtures/format-3/shop.backup"))
        .ok();
    let shop = open_format_3(&release, home, &held);
    assert_eq!(shop.get("/account/logo").send().status, 200);
    release.assert_accounts_are_whole(&shop);
    release.world.assert_everyone_gets_in(&shop, &held);
    release.world.assert_programs_work(&shop, &held);
}

#[test]
fn every_kind_of_row_that_this_release_writes_outlasts_a_restart() {
    let release = Release3::start();
    let (shop, held) = release.stock();
    let shop = shop.restart_with(&release.settings());
    release.assert_links_and_sessions_go_on(&shop, &held);
    release.assert_accounts_are_whole(&shop);
}

#[test]
fn the_openapi_document_is_as_released() {
    let mut document = Home::empty().run("openapi").json();
    document["info"]["version"].take();
    insta::assert_snapshot!("openapi", format!("{document:#}"));
}

#[test]
fn the_help_is_as_released() {
    fn help_of(home: &Home, command: &str) -> String {
        let help = home.run(format!("{command} --help").trim()).ok();
        let has_commands =
            help.lines().any(|line| line.starts_with("Usage:") && line.contains("COMMAND"));
        let listed = help
            .lines()
            .take_while(|line| has_commands && !line.to_lowercase().ends_with("options:"));
        let names = listed
            .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
            .filter(|name| !["help", ""].contains(name));
        let nested: String =
            names.map(|name| help_of(home, &format!("{command} {name}"))).collect();
        format!("$ jocoso{command} --help\n{help}\n{nested}")
    }
    insta::assert_snapshot!("help", help_of(&Home::empty(), ""));
}
