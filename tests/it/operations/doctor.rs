//! `doctor`, and the commands that describe the program.

use std::os::unix::fs::PermissionsExt;

use crate::harness::*;

#[test]
fn doctor_names_the_cure_for_each_finding() {
    let home = Home::with("");
    let id = text(&home.add_user(ANA, "ADMIN")["id"]);
    let report = home.run("doctor").ok();
    for finding in [
        &format!("{ANA} has no TOTP; run `jocoso user totp {id}`"),
        "raise it to 12",
        "one hash at cost 4 takes",
        "the key fits",
    ] {
        assert_contains(&report, finding);
    }

    std::fs::set_permissions(home.dir().join("jocoso.db"), PermissionsExt::from_mode(0o644))
        .unwrap();
    std::fs::remove_file(home.dir().join("jocoso.key")).unwrap();
    home.configure("tokens.ttl = 1");
    let ran = home.run("doctor --json");
    let findings: Vec<Value> = serde_json::from_str(&ran.out).unwrap();
    let failure = |check| {
        text(
            &findings.iter().find(|it| it["check"] == check && it["status"] == "failure").unwrap()
                ["message"],
        )
    };
    assert_contains(&failure("permissions"), "run `chmod 600 ");
    assert_contains(&failure("settings"), "tokens.ttl");
    assert_contains(&failure("database and key"), "put the original back");
    ran.refused("of the checks failed");
}

#[test]
fn doctor_finds_an_index_that_disagrees_with_its_table() {
    let home = Home::with("");
    home.add_user(ANA, "ADMIN");
    let mut database = home.read_file("jocoso.db");
    let first = database.windows(ANA.len()).position(|window| window == ANA.as_bytes()).unwrap();
    database[first] = b'x';
    home.write_file("jocoso.db", database);
    assert_contains(&home.run("doctor").out, "the database is damaged");
    home.run("backup file").refused("damaged");
}

#[test]
fn completions_and_the_man_page_cover_nested_commands() {
    let home = Home::empty();
    for shell in ["bash", "zsh", "fish"] {
        assert_contains(&home.run(&format!("completions {shell}")).ok(), "retire-now");
    }
    let page = home.run("manpage").ok();
    assert_contains(&page, ".SS jocoso keys rotate");
    assert_contains(&page, "password\\-stdin");
}

#[test]
fn a_setting_that_shuts_the_admin_out_is_warned_of() {
    let home = Home::with("");
    home.add_user(ANA, "ADMIN");
    assert!(!home.run("doctor").out.contains("no way in"));
    assert_contains(
        &home.run("config set sign_in.password false").err,
        "passkeys are the only way in",
    );
    assert_contains(&home.run("doctor").out, "has no way in by these settings");
    home.run(&format!("user disable {ANA} --yes")).ok();
    home.run(&format!("setup --yes --admin {ANA}")).refused("jocoso user enable");
}

#[test]
fn codes_are_no_way_in_for_an_admin_whose_new_email_bars_them() {
    let (_mailbox, shop) = Mailbox::with_shop("sign_in.mailed_code = true");
    shop.add_user(ANA, "ADMIN");
    shop.db().execute("UPDATE users SET password_hash = NULL", []).unwrap();
    assert!(!shop.run("doctor").out.contains("no way in"));
    let moved = "UPDATE users SET ownership = 5, barred_until = created_at * 2";
    shop.db().execute(moved, []).unwrap();
    assert_contains(&shop.run("doctor").out, "has no way in by these settings");
}
