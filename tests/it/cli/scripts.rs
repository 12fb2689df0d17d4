//! The command line, as a script sees it.

use std::io::{BufRead, BufReader, Write};

use jocoso::testing::Clock;
use unicode_width::UnicodeWidthStr;

use crate::harness::*;

#[test]
fn json_is_the_objects_of_the_api() {
    let shop = Shop::new();
    let ana = shop.register(ANA);
    let user = shop.me(&ana).is(200);
    assert_eq!(shop.run(&format!("user show {} --json", ana.id)).json(), user);
    assert_eq!(shop.run("--json user list --role customer --search ANA").json(), json!([user]));
    assert_eq!(shop.run("user list --role admin --json").json(), json!([]));
    assert_eq!(shop.run(&format!("user sessions {ANA} --json")).json()[0]["id"], ana.session);
}

#[test]
fn tables_line_up_and_users_text_cannot_drive_the_terminal() {
    let shop = Shop::new();
    for email in ["山田@example.com", "a-much-longer-address@example.com"] {
        shop.register(email);
    }
    let table = shop.run("user list").ok();
    let column = |line: &str| line[..line.find("ROLE").or(line.find("CUSTOMER")).unwrap()].width();
    assert_eq!(table.lines().map(column).collect::<Vec<_>>(), [73; 3]);

    let hostile = "x\u{1b}[2J\u{9b}\u{202e}";
    shop.post("/auth/register", json!({"email": ANA, "password": PASSWORD, "name": hostile}))
        .send()
        .is(400);
    shop.db().execute("UPDATE users SET name = ?1, external_id = ?1 || seq", [hostile]).unwrap();
    for command in ["user list", "user show 山田@example.com"] {
        assert!(!shop.run(command).ok().contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{command}");
    }
}

#[test]
fn wrong_usage_is_2_and_a_refusal_is_1() {
    let shop = Shop::new();
    let ana = shop.register(ANA);
    for line in [
        "user",
        "user revoke",
        "user add ana",
        "user role ana@example.com boss",
        "user add a@example.com --password x",
        "audit --since soon",
    ] {
        assert_eq!(shop.run(line).status, Some(2), "{line}");
    }
    shop.run(&format!("user show {BEA}")).refused("jocoso user list --search");
    shop.run(&format!("user revoke {ANA} --session {}", ana.id)).refused("no such session");
    let other = shop.sign_in(ANA);
    assert_eq!(
        shop.run(&format!("user revoke {ANA} --session {}", ana.session)).ok(),
        "Ended 1 session.\n"
    );
    shop.me(&other).is(200);
}

#[test]
fn only_some_commands_create_a_data_directory_and_they_say_so() {
    let home = Home::empty();
    for line in
        ["user list", "audit", "keys list", "backup file", "doctor", "config", "user export"]
    {
        home.run(line).refused("there is no Jocoso data in");
    }
    assert!(!home.dir().exists());
    let added =
        home.run_with_input("user add ana@example.com --password-stdin --data-dir data", PASSWORD);
    assert_contains(
        &added.err,
        &format!("Created a new data directory at {}", home.dir().display()),
    );
    assert_contains(&added.ok(), "as CUSTOMER");
}

#[test]
fn password_stdin_strips_one_line_break_and_nothing_else() {
    let shop = Shop::new();
    shop.register(ANA);
    for (ending, kept) in
        [("", ""), ("\n", ""), ("\r\n", ""), (" \n", " "), ("\n\n", "\n"), ("\r", "\r")]
    {
        shop.run_with_input(
            &format!("user passwd {ANA} --password-stdin"),
            format!("{NEW_PASSWORD}{ending}"),
        )
        .ok();
        shop.login(ANA, &format!("{NEW_PASSWORD}{kept}")).send().is(200);
    }
}

#[test]
fn what_cannot_be_undone_needs_consent() {
    let shop = Shop::new();
    let (admin, ana) = (shop.admin(), shop.register(ANA));
    for line in [
        "user delete ana@example.com",
        "user revoke --all",
        "user role admin@example.com seller",
        "user disable admin@example.com",
    ] {
        shop.run_with_input(line, "y\n").refused("pass --yes");
    }
    shop.me(&admin).is(200);
    shop.me(&ana).is(200);
    assert_eq!(
        shop.run("user role admin@example.com Seller --yes --json").json()["role"],
        "SELLER"
    );
}

#[test]
fn a_script_can_add_a_user_and_enrol_them() {
    let shop = Shop::new();
    let mut child = shop.spawn(&["user", "add", ANA, "--password-stdin", "--totp", "--json"]);
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut next = || serde_json::from_str::<Value>(&lines.next().unwrap().unwrap()).unwrap();
    writeln!(input, "{PASSWORD}").unwrap();
    assert_eq!(next()["email"], ANA);
    writeln!(input, "{}", totp_code(&text(&next()["secret"]), &Clock::system(), 0)).unwrap();
    let code = text(&next()["recoveryCodes"][0]);
    assert!(child.wait().unwrap().success());
    shop.login_with(ANA, "recoveryCode", &code).send().is(200);
}

#[test]
fn without_a_valid_code_enrolment_changes_nothing() {
    let shop = Shop::new();
    let ana = shop.register(ANA);
    let secret = shop.enroll(&ana).secret;
    for input in ["", "abc\n", "000000\n"] {
        shop.run_with_input(&format!("user totp {ANA}"), input).refused("TOTP has not changed");
    }
    shop.me(&ana).is(200);
    shop.login_with(ANA, "totpCode", &shop.code(&secret, 0)).send().is(200);
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    let home = Home::with("");
    home.add_user(ANA, "ADMIN");
    for line in ["user list", "audit --json", "manpage", "completions bash", "openapi"] {
        let ran = home.run_unread(line);
        assert_eq!((ran.status, ran.err.as_str()), (Some(0), ""), "{line}");
    }
}

#[test]
fn a_command_waits_out_a_busy_database_that_the_server_gives_up_on() {
    let shop = Shop::new();
    let ana = shop.register(ANA);
    let other_program = shop.db();
    other_program.execute_batch("BEGIN IMMEDIATE").unwrap();
    let command = shop.spawn(&["user", "role", ANA, "seller"]);
    shop.refresh(&ana.refresh).send().fails(503, "busy");
    shop.me(&ana).is(200);
    other_program.execute_batch("COMMIT").unwrap();
    assert_contains(&Ran::from(command.wait_with_output().unwrap()).ok(), "is now SELLER");
}

#[test]
fn a_suggested_command_holds_nothing_of_an_email_that_a_shell_would_run() {
    let (home, email) = (Home::with(""), "a$id@example.com");
    home.import(format!("email\n{email}\n"), "").ok();
    let id = &home.users("id")[0];
    for rest in [
        format!("unlink {email} google"),
        format!("revoke {email} --session {NOBODY}"),
        format!("passkeys {email} --remove {NOBODY}"),
    ] {
        home.run(&format!("user {rest}")).refused(&format!("{id}`"));
    }
}

#[test]
fn a_scripts_weak_passwords_do_not_bar_the_operator() {
    let home = Home::with("limits.weak_passwords_per_hour = 1");
    let add = |password| {
        home.run_with_input(&format!("user add {ANA} --password-stdin"), password).status
    };
    assert_eq!(["Password1!", "Password2!", PASSWORD].map(add), [1, 1, 0].map(Some));
}
