//! An import loses nothing, guesses nothing and overwrites nobody.

use crate::harness::*;

const FLAWED: &str = "Clientes\r\nemail,role,note,totpEnabled,totpSecret\r\n\
                      ana@example.com,user,\"two\r\nlines\",,\r\n\
                      \r\n\
                      not an email,shop_manager,,,\r\n\
                      ANA@example.com,,,,\r\n\
                      bea@example.com,,,yes,\r\n\
                      cata@example.com,Admin,,no,not-a-secret\r\n";

#[test]
fn one_bad_row_imports_nothing_and_each_problem_has_its_line_and_column() {
    let home = Home::with("");
    home.add_user("admin@example.com", "ADMIN");
    let complaints = home.import(FLAWED, "").refused("nothing was imported, for 3 invalid");
    for complaint in [
        "line 6, column email: must be an email address",
        "line 6, column role: \"shop_manager\" is not a role that we know; map it with --map-role 'shop_manager=CUSTOMER'",
        "line 7, column email: is the same email as on line 3",
        "line 8, column totpSecret: is empty",
    ] {
        assert_contains(&complaints, complaint);
    }
    assert_eq!(home.count("users"), 1);
}

#[test]
fn a_dry_run_writes_nothing_and_foretells_the_real_one() {
    let home = Home::empty();
    let mut foretold = home.import(FLAWED, "--skip-invalid --dry-run --json").json();
    assert!(!home.dir().exists());
    assert_eq!(foretold["roles"], json!({"ADMIN": 1, "CUSTOMER": 1, "SELLER": 0}));
    assert_eq!((&foretold["invalid"], &foretold["ignoredColumns"]), (&json!(3), &json!(["note"])));
    foretold["dryRun"] = false.into();
    assert_eq!(home.import(FLAWED, "--skip-invalid --json").json(), foretold);
    assert_eq!(home.users("email role"), ["ana@example.com|CUSTOMER", "cata@example.com|ADMIN"]);

    let before = home.read_file("jocoso.db");
    assert_contains(&home.import(format!("email\n{BEA}\n"), "--dry-run").ok(), "Would import 1");
    assert!(home.read_file("jocoso.db") == before);
}

#[test]
fn map_covers_other_headers_and_roles() {
    let (home, file) = (
        Home::empty(),
        format!("Nº,Contacto,Tipo,Estado,is_admin\n7,{ANA},Shop_Manager,Jalisco,1\n"),
    );
    home.import(&file, "--map email=Contacto --map role=Clase")
        .refused("Clase, which is not a column");
    home.import(&file, "--map email=Contacto").refused("--ignore");
    let report = home.import(&file, "--map email=contacto --map id=Nº --map role=Tipo --ignore estado --map-role shop_manager=seller").ok();
    assert_contains(
        &report,
        "Used:     Nº as externalId, Contacto as email, Tipo as role\nIgnored:  Estado, is_admin\n",
    );
    assert_eq!(home.users("externalId email role disabled"), ["7|ana@example.com|SELLER|false"]);
}

#[test]
fn a_secret_is_active_only_where_the_source_says_so_and_is_sealed() {
    let (shop, secret) = (Shop::new(), "GEZDGNBVGY3TQOJQGEZDGNBVGY");
    let unsaid = format!("email,twoFactorSecret\n{ANA},{secret}\n");
    shop.import(&unsaid, "").refused("No column says whose TOTP is on");
    shop.import(&unsaid, "--ignore twoFactorSecret").ok();
    let hash = bcrypt::hash(PASSWORD, 4).unwrap();
    shop.import(format!("email,password,totpEnabled,totpSecret\n{BEA},{hash},1,gezd gnbv-gy3t qojq gezd gnbv gy======\n"), "").ok();
    assert_eq!(shop.users("totpEnabled"), ["false", "true"]);
    shop.login_with(BEA, "totpCode", &shop.code(secret, 0)).send().is(200);
    assert!(!shop.all_bytes().contains(secret));
}

#[test]
fn existing_users_are_never_overwritten_and_no_two_share_an_external_id() {
    let shop = Shop::new();
    let ana = shop.register(ANA);
    let file =
        format!("id,email,role,password,created_at\n1,{ANA},admin,,\n2,{BEA},,,2024-03-25\n");
    let ran = shop.import(&file, "");
    assert_contains(&ran.err, "note: line 2, column email: ana@example.com already has an account");
    assert_contains(&ran.ok(), "Imported 1: 0 ADMIN");
    assert_eq!(shop.sign_in(ANA).id, ana.id);

    shop.run(&format!("user email {BEA} new@example.com")).ok();
    let again = shop.import(&file, "");
    assert_contains(&again.err, "note: line 3, column email: bea@example.com is left out");
    assert_contains(&again.ok(), "Left out: 2 already here, 0 invalid");
    shop.import("id,email\n2,stranger@example.com\n", "")
        .refused("already the external id of another user");
    shop.import("id,email\n3,c@example.com\n3,d@example.com\n", "")
        .refused("the same externalId as on line 2");
    assert_eq!(
        shop.users("email role externalId"),
        ["ana@example.com|CUSTOMER|null", "new@example.com|CUSTOMER|2"]
    );
}

#[test]
fn a_killed_import_is_finished_by_running_it_again_while_the_server_answers() {
    const ROWS: i64 = 12_000;
    let shop = Shop::serve(Home::with(""));
    let mut ana = shop.register(ANA);
    let rows: String = (0..ROWS).map(|n| format!("{n},user{n}@example.com\n")).collect();
    std::fs::write(shop.beside("users.csv"), format!("id,email\n{rows}")).unwrap();

    let mut first = shop.spawn(&["user", "import", "users.csv"]);
    wait_until("a batch is in", || shop.count("users") > 1);
    first.kill().unwrap();
    first.wait().unwrap();
    let arrived = shop.count("users") - 1;

    let mut second = shop.spawn(&["user", "import", "users.csv", "--json"]);
    while second.try_wait().unwrap().is_none() {
        ana = shop.renew(&ana);
        shop.by(&shop.sign_in(ANA), "POST", "/auth/logout", Value::Null).is(204);
    }
    let report = Ran::from(second.wait_with_output().unwrap()).json();
    assert_eq!(
        (&report["existing"], &report["imported"]),
        (&json!(arrived), &json!(ROWS - arrived))
    );
    assert_eq!(shop.count("users"), ROWS + 1);
}

#[test]
fn whatever_may_mean_a_ban_is_read_or_refused() {
    let arrives = |column: &str, value: &str, flags| {
        let home = Home::empty();
        let ran = home.import(format!("email,{column}\n{ANA},{value}\n"), flags);
        if ran.status == Some(0) { home.users("disabled").concat() } else { ran.err }
    };
    for (column, value) in [
        ("status", "Suspended"),
        ("status", ""),
        ("is_active", "NULL"),
        ("banned_until", "infinity"),
        ("deletedAt.$date.$numberLong", "1711375500000"),
    ] {
        assert_eq!(arrives(column, value, ""), "true", "{column}");
    }
    for value in ["S", "X", "-1"] {
        assert_contains(&arrives("status", value, ""), "does not say whether the user is active");
    }
    assert_contains(&arrives("locked_on", "2024-03-25", ""), "--map 'disabled=locked_on'");
    assert_eq!(arrives("locked_on", "2024-03-25", "--map disabled=locked_on"), "true");
    assert_eq!(arrives("locked_on", "2024-03-25", "--ignore locked_on"), "false");
}

#[test]
fn a_table_that_only_looks_like_our_export_can_keep_its_ids() {
    let home = Home::empty();
    home.import(
        format!("id,email,externalId,totpEnabled,emailVerified,disabled\n7,{ANA},x,f,t,f\n"),
        "--map externalId=id",
    )
    .ok();
    assert_eq!(home.users("externalId"), ["7"]);
}

#[test]
fn a_reader_that_leaves_does_not_stop_an_import_or_hide_its_failure() {
    let home = Home::empty();
    for (rows, status) in [("nonsense", 1), (ANA, 0)] {
        std::fs::write(home.beside("users.csv"), format!("email\n{rows}\n")).unwrap();
        assert_eq!(home.run_unread("user import users.csv").status, Some(status));
    }
    assert_eq!(home.count("users"), 1);
}

#[test]
fn a_file_with_no_ids_does_not_bring_back_someone_who_has_changed_their_email() {
    let (shop, file) = (Shop::new(), format!("email,role\n{ANA},seller\n"));
    shop.import(&file, "").ok();
    shop.register(BEA);
    for email in [ANA, BEA] {
        shop.run(&format!("user email {email} new.{email} --yes")).ok();
    }
    assert_contains(&shop.import(format!("{file}{BEA},\n"), "").err, "ana@example.com is left out");
    assert_eq!(shop.users("email"), ["new.ana@example.com", "new.bea@example.com", BEA]);
}

#[test]
fn an_unset_time_is_a_no_and_a_field_with_no_column_is_warned_of() {
    let home = Home::with("fields.rut.kind = 'rut'");
    let file =
        format!("email,email_verified_at\n{ANA},0001-01-01T00:00:00Z\n{BEA},1970-01-01 00:00:00\n");
    assert_contains(&home.import(file, "").err, "No column holds some of the shop's fields");
    assert_eq!(home.users("emailVerified"), ["false"; 2]);
}

#[test]
fn our_own_export_stays_ours_when_a_column_is_ignored() {
    let (home, copy) = (Home::with(""), Home::with(""));
    home.import(format!("id,email\n42,{ANA}\n"), "").ok();
    copy.import(home.run("user export").ok(), "--ignore totpEnabled").ok();
    assert_eq!(copy.users("id externalId"), home.users("id externalId"));
}
