//! A restore gives nothing back unsaid, and its commands take it again.

use crate::harness::*;

/// Runs the commands that a restore printed, which are also those that it kept.
fn paste(home: &Home, restored: &Ran) {
    let commands = between(&restored.err, "before you start the server:\n", "They are also in");
    let kept = std::fs::read_to_string(between(&restored.err, "They are also in ", "\n")).unwrap();
    assert!(commands.lines().map(str::trim).eq(kept.lines()));
    let folder = std::path::Path::new(env!("CARGO_BIN_EXE_jocoso")).parent().unwrap();
    let mut shell = std::process::Command::new("/bin/sh");
    shell.args(["-ec", commands]).current_dir(home.dir()).env_clear().env("PATH", folder);
    Ran::from(shell.output().unwrap()).ok();
}

#[test]
fn a_restores_commands_leave_no_link_for_an_inbox_that_was_taken_away() {
    let changes = [format!("email {ANA} {BEA} --yes"), "reset ID --remove-password".to_owned()];
    for order in [[0, 1], [1, 0]] {
        let (_mailbox, shop) = Mailbox::with_shop("");
        let id = text(&shop.add_user(ANA, "SELLER")["id"]);
        shop.run("backup b").ok();
        for change in order.map(|it| changes[it].replace("ID", &id)) {
            shop.run(&format!("user {change}")).ok();
        }
        let home = shop.stop();
        paste(&home, &home.run("restore b --yes"));
        assert_eq!([home.count("links"), home.count("users WHERE disabled")], [0, 1], "{order:?}");
    }
}

#[test]
fn a_change_that_may_be_a_thiefs_hides_no_other_reason_to_disable() {
    let shop = Shop::new();
    let ana = shop.staff(ANA, "SELLER");
    shop.run("backup b").ok();
    shop.enroll(&ana);
    shop.run(&format!("user email {ANA} {BEA} --yes")).ok();
    shop.run(&format!("user disable {BEA}")).ok();
    shop.run(&format!("user role {BEA} CUSTOMER")).ok();
    let question = shop.stop().run("restore b").refused("--yes");
    for reason in ["through that inbox", "disabled today", "disabled until they are there"] {
        assert_contains(&question, reason);
    }
}

#[test]
fn staff_who_enrolled_since_the_backup_are_disabled_whatever_a_thief_did_next() {
    for theft in ["delete --yes", "delete --erase --yes", "recover --yes", "totp --disable"] {
        let shop = Shop::with("totp.required_for = ['SELLER']");
        let [ana, bea] = [ANA, BEA].map(|it| shop.staff(it, "SELLER"));
        shop.run("backup b").ok();
        shop.enroll(&ana);
        Authenticator::of(&shop, &bea);
        for email in [ANA, BEA] {
            // Bea has no TOTP to remove.
            drop(shop.run(&format!("user {theft} {email}")));
        }
        let home = shop.stop();
        let restored = home.run("restore b --yes");
        let commands = between(&restored.err, "start the server:\n", "They are also in");
        assert_eq!(commands.matches(" user disable ").count(), 2, "{restored:?}");
        paste(&home, &restored);
        let disabled = if theft.starts_with("totp") { 2 } else { 0 };
        assert_eq!(home.count("users WHERE disabled"), disabled, "{theft}");
    }
}

#[test]
fn staff_who_replaced_their_second_factor_before_a_deletion_or_a_recovery_are_disabled() {
    for theft in ["delete", "recover"] {
        let shop = Shop::new();
        shop.enroll(&shop.staff(ANA, "SELLER"));
        shop.run("backup b").ok();
        shop.run(&format!("user totp {ANA} --disable")).ok();
        shop.enroll(&shop.sign_in(ANA));
        shop.run(&format!("user {theft} {ANA} --yes")).ok();
        assert_contains(&shop.stop().run("restore b --yes").err, " user disable ");
    }
}

#[test]
fn a_second_factor_that_followed_a_recovery_counts_without_its_entry() {
    for (role, cure) in [("SELLER", " user disable "), ("CUSTOMER", "ask them to enrol one")] {
        let shop = Shop::new();
        shop.add_user(ANA, role);
        shop.run("backup b").ok();
        shop.run(&format!("user recover {ANA} --yes")).ok();
        shop.run_with_input(&format!("user passwd {ANA} --password-stdin"), PASSWORD).ok();
        shop.enroll(&shop.sign_in(ANA));
        shop.db().execute("DELETE FROM audit WHERE event = 'totp_enabled'", []).unwrap();
        assert_contains(&shop.stop().run("restore b --yes").err, cure);
    }
}

#[test]
fn a_restores_commands_work_where_one_change_made_room_for_the_next() {
    let shop = Shop::new();
    let [_, _, _, gone] =
        [ANA, BEA, "off@example.com", "gone@example.com"].map(|it| shop.staff(it, "CUSTOMER"));
    let change =
        |all: &[&str]| all.iter().for_each(|it| drop(shop.run(&format!("user {it}")).ok()));
    change(&[
        "set ana@example.com externalId=1",
        "set bea@example.com externalId=2",
        "disable off@example.com",
        "delete gone@example.com --yes",
    ]);
    shop.run("backup shop.backup").ok();
    change(&[
        "delete bea@example.com --yes",
        "set ana@example.com externalId=2",
        "recover off@example.com --yes",
        "disable off@example.com",
        "reset ana@example.com --remove-password",
        "disable ana@example.com",
        &format!("delete {} --erase --yes", gone.id),
    ]);
    let (home, fields) = (shop.stop(), "email disabled externalId");
    let today = home.users(fields);
    let restored = home.run("restore shop.backup --yes");
    assert_contains(&home.run("restore shop.backup").refused("--yes"), "came from a restore");
    paste(&home, &restored);
    assert_eq!(home.users(fields), today);
    assert!(!home.run("audit --json").ok().contains("gone@example.com"));
    assert_contains(&home.run("user reset ana@example.com --remove-password").ok(), "get no link");
}

#[test]
fn a_restore_names_who_gets_what_back_and_its_commands_take_it_again() {
    let provider = Provider::start("google");
    let shop = Shop::with(&provider.settings());
    let email = |name: &str| format!("{name}@example.com");
    let [phone, codes, key, _, _, _, _, _, _, _, _] = [
        "phone", "codes", "key", "seller", "barred", "gone", "erased", "pw", "stolen", "o'moved",
        "same",
    ]
    .map(|name| shop.staff(&email(name), if name == "seller" { "SELLER" } else { "CUSTOMER" }));
    shop.enroll(&phone);
    let recovery_code = shop.enroll(&codes).recovery_codes.remove(0);
    let passkey = Authenticator::of(&shop, &key).id;
    shop.add_user("linked@gmail.com", "CUSTOMER");
    let _ = provider.sign_in(
        &mut Browser::new(&shop),
        &json!({"sub": "1", "email": "linked@gmail.com", "email_verified": true}),
    );
    shop.run("user set same@example.com externalId=7").ok();
    shop.run("backup shop.backup").ok();

    shop.login_with(&codes.email, "recoveryCode", &recovery_code).send().is(200);
    for change in [
        "totp phone@example.com --disable",
        &format!("passkeys key@example.com --remove {passkey}"),
        "role seller@example.com customer",
        "disable barred@example.com",
        "delete gone@example.com --yes",
        "delete erased@example.com --erase --yes",
        "recover stolen@example.com --yes",
        "email stolen@example.com thief@example.com",
        "email o'moved@example.com o'new@example.com",
        "unlink linked@gmail.com google",
        "set same@example.com externalId=8 name=Same",
    ] {
        shop.run(&format!("user {change}")).ok();
    }
    shop.run_with_input("user passwd pw@example.com --password-stdin", NEW_PASSWORD).ok();
    let (home, fields) = (shop.stop(), "email role disabled totpEnabled externalId");
    let today = home.users(fields);

    let question = home.run("restore shop.backup").refused("--yes");
    let named: Vec<_> =
        between(&question, "since the backup:\n", "error").lines().map(str::trim).collect();
    let expected = [
        "o'moved@example.com: a way in through that inbox",
        "codes@example.com: recovery codes",
        "phone@example.com: their former authenticator app",
        "key@example.com: the passkey",
        "seller@example.com: the role SELLER (taken on 20",
        "barred@example.com: their account, which is disabled",
        "gone@example.com: their deleted account",
        "erased@example.com: their erased account",
        "stolen@example.com: every way in",
        "stolen@example.com: an account that may belong to stolen@",
        "stolen@example.com: an account that may belong to thief@",
        "o'moved@example.com: that email",
        "linked@gmail.com: signing in with google",
        "same@example.com: their former external id",
        "pw@example.com: their former password",
    ];
    assert!(
        named.len() == expected.len()
            && named.iter().zip(expected).all(|(line, start)| line.starts_with(start)),
        "{question}"
    );
    assert_eq!(home.users(fields), today);

    let restored = home.run("restore shop.backup --yes --json");
    paste(&home, &restored);
    home.run("user enable o'moved@example.com").ok();
    home.run("user recover stolen@example.com --email stolen@example.com --yes").ok();
    assert_eq!(restored.json()["regained"].as_array().unwrap().len(), expected.len());
    assert_eq!(
        home.users(fields).join("\n"),
        today.join("\n").replace("o'new", "o'moved").replace("thief", "stolen")
    );
    assert_eq!((home.count("passkeys"), home.count("identities")), (0, 0));
    let shop = Shop::open(home, jocoso::testing::Clock::stopped());
    for name in ["pw", "stolen"] {
        shop.login(&email(name), PASSWORD).send().is(401);
    }
}

#[test]
fn a_restore_names_nobody_for_another_shops_users_or_a_renewed_hash_and_passes_a_damaged_database()
{
    let shop = Shop::new();
    let ana = shop.register(ANA);
    shop.run("backup shop.backup").ok();
    let shop = shop.restart_with("passwords.cost = 5");
    shop.sign_in(ANA);
    shop.enroll(&ana);
    let (home, other) = (shop.stop(), Home::with(""));
    other.add_user(BEA, "ADMIN");
    let restore = format!("restore {} --yes --json", home.beside("shop.backup"));
    assert_eq!(other.run(&restore).json()["regained"], json!([]));
    let regained = home.run(&restore).json()["regained"].take();
    let [only] = &regained.as_array().unwrap()[..] else { panic!("{regained:#}") };
    assert_contains(&text(&only["what"]), "without the second factor");
    home.write_file("jocoso.db", "damaged".repeat(1000));
    let warnings = home.run(&restore).err;
    assert_contains(&warnings, "cannot be compared");
    assert_contains(&warnings, "Your other sites may keep staff and sessions");
    std::fs::remove_file(home.dir().join("jocoso.db")).unwrap();
    assert_contains(&home.run(&restore).err, "Your other sites may keep staff and sessions");
    assert_eq!(home.users("email"), [ANA]);
}

#[test]
fn a_restore_compares_with_a_backup_of_an_older_format() {
    let home = Home::empty();
    std::fs::write(home.beside("old.backup"), project_file("tests/fixtures/format-1/shop.backup"))
        .unwrap();
    home.run("restore old.backup --yes").ok();
    home.run(&format!("user totp {ANA} --disable")).ok();
    home.run("restore old.backup").refused("ana@example.com: their former authenticator app");
}

#[test]
fn a_restore_only_counts_pruned_accounts_and_takes_no_resealed_hash_for_a_lost_password() {
    let home = Home::with("");
    let hash = "md5$salt$fbc71ce36cc20790f2eeed2197898e71";
    home.import(
        format!("email,passwordHash\n{ANA},{hash}\n1@idle.example,\n2@idle.example,\n"),
        "",
    )
    .ok();
    for command in [
        "backup shop.backup",
        "user prune --search 1@idle --yes",
        "user prune --search 2@idle --erase --yes",
        "user email ana@example.com bea@example.com --yes",
        "keys rotate --master --yes",
    ] {
        home.run(command).ok();
    }
    let restored = home.run("restore shop.backup --yes --json");
    assert_contains(&restored.err, "pruned since the backup come back: 2.");
    let regained = restored.json()["regained"].take();
    assert_eq!(regained[1]["what"], "that email, in place of bea@example.com");
    assert_eq!(regained[2], Value::Null);
}

#[test]
fn a_restore_names_a_pruned_account_that_the_same_prune_would_not_take_again() {
    let home = Home::with("");
    home.import(
        format!("email,role,disabled\n{ANA},admin,1\n{BEA},,0\nerased@example.com,,1\n"),
        "",
    )
    .ok();
    for command in [
        "backup shop.backup",
        "user role ana@example.com CUSTOMER",
        "user disable bea@example.com",
        "user prune --disabled --yes",
        "user delete erased@example.com --erase --yes",
    ] {
        home.run(command).ok();
    }
    paste(&home, &home.run("restore shop.backup --yes"));
    assert_eq!(home.count("users"), 0);
    assert_eq!(home.entries("user_erased").len(), 1);
}

#[test]
fn a_restore_names_what_was_taken_before_a_deletion_or_a_recovery() {
    let home = Home::with("");
    home.import(format!("email,role\n{ANA},seller\n{BEA},\n"), "").ok();
    home.run("backup shop.backup").ok();
    home.run_with_input(&format!("user passwd {BEA} --password-stdin"), PASSWORD).ok();
    for command in [
        "role ana@example.com CUSTOMER",
        "delete ana@example.com --yes",
        "recover bea@example.com --yes",
    ] {
        home.run(&format!("user {command}")).ok();
    }
    let told = home.run("restore shop.backup --yes").err;
    for (email, event) in [(ANA, "role_changed"), (BEA, "password_changed")] {
        assert_contains(
            &told,
            &format!(
                "{email}: what changed before their account was deleted or recovered ({event})"
            ),
        );
    }
}
