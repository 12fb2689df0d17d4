//! Backup and restore.

use std::os::unix::fs::PermissionsExt;

use jocoso::testing::Clock;

use crate::harness::*;

#[test]
fn a_live_backup_holds_all_that_a_new_host_needs() {
    let shop = Shop::with("totp.issuer = 'Mi Tienda'");
    shop.write_file("jocoso.css", "body { color: teal }");
    let ana = shop.register(ANA);
    let enrolled = shop.enroll(&ana);
    let file = shop.beside("shop.backup");
    shop.run(&format!("backup {file}")).ok();
    assert_eq!(std::fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o600);
    shop.run(&format!("backup {file}")).refused("already exists");

    let new_host = Home::empty();
    let ran = new_host.run(&format!("restore {file} --yes"));
    assert_contains(&ran.err, new_host.dir().to_str().unwrap());
    ran.ok();
    assert!(!new_host.run("doctor").ok().contains("FAILURE"));
    let moved = Shop::open(new_host, Clock::stopped());
    moved.pass(90 * SECOND);
    moved.login_with(ANA, "totpCode", &moved.code(&enrolled.secret, 0)).send().is(200);
    assert_contains(&moved.get("/account/login").send().body, "Mi Tienda");
    assert_eq!(moved.get("/account/shop.css").send().body, "body { color: teal }");
}

#[test]
fn a_restore_brings_back_no_session_link_or_key_and_keeps_what_it_replaces() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let ana = shop.register(ANA);
    shop.post("/auth/password/forgot", json!({"email": ANA})).send().is(202);
    shop.run("backup shop.backup").ok();
    let link = mailbox.last(&shop);
    let old_keys = shop.get("/.well-known/jwks.json").send().body;
    shop.register(BEA);
    shop.run("restore shop.backup --yes").refused("while a server or another command is using");

    let home = shop.stop();
    home.run("restore shop.backup").refused("pass --yes");
    let kept = text(&home.run("restore shop.backup --yes --json").json()["replaced"]);
    assert_contains(&home.run(&format!("user list --data-dir {kept}")).ok(), BEA);
    let shop = Shop::open(home, Clock::stopped());
    shop.assert_signed_out(&ana);
    shop.post("/auth/password/reset", json!({"token": link.token(), "newPassword": NEW_PASSWORD}))
        .send()
        .is(401);
    assert_ne!(shop.get("/.well-known/jwks.json").send().body, old_keys);
    assert_eq!(
        [
            shop.count("users"),
            shop.count("outbox"),
            shop.count("audit WHERE event = 'backup_restored'")
        ],
        [1, 0, 1]
    );
    shop.sign_in(ANA);
}

#[test]
fn a_bad_backup_is_refused_before_anything_moves() {
    let home = Home::with("");
    home.add_user(ANA, "ADMIN");
    home.run("backup sound").ok();
    let (sound, database) =
        (std::fs::read(home.beside("sound")).unwrap(), home.read_file("jocoso.db"));
    let mut flipped = sound.clone();
    flipped[sound.windows(ANA.len()).rposition(|window| window == ANA.as_bytes()).unwrap()] ^= 1;
    for (bytes, complaint) in [
        (flipped, "damaged or incomplete"),
        (sound[..sound.len() - 1].to_vec(), "damaged or incomplete"),
        (database.clone(), "is not a backup"),
        (Vec::new(), "is not a backup"),
        (b"jocoso backup 4\n".to_vec(), "newer Jocoso"),
    ] {
        std::fs::write(home.beside("bad"), bytes).unwrap();
        home.run("restore bad --yes").refused(complaint);
    }
    home.run("restore mistyped --yes").refused("cannot read mistyped");
    assert!(home.read_file("jocoso.db") == database);
}

#[test]
fn a_backup_cannot_name_a_file_outside_the_data_directory() {
    use sha2::Digest;
    let home = Home::empty();
    let archive = "jocoso backup 1\n{\"createdAt\":\"\",\"files\":[{\"name\":\"../../planted\",\"bytes\":1}]}\nx";
    std::fs::write(
        home.beside("bad"),
        [archive.as_bytes(), &sha2::Sha256::digest(archive)].concat(),
    )
    .unwrap();
    home.run("restore bad --yes").refused("damaged");
    assert!(!std::path::Path::new(&home.beside("planted")).exists());
}

#[test]
fn an_interrupted_restore_does_not_pass_for_a_new_shop_and_can_be_repeated() {
    let home = Home::with("");
    home.add_user(ANA, "ADMIN");
    home.run("backup sound").ok();
    std::fs::remove_file(home.dir().join("jocoso.db")).unwrap();
    std::fs::create_dir(home.dir().join("jocoso.restoring")).unwrap();
    home.refuses_to_serve("but no database");
    home.run("restore sound --yes").ok();
    assert_eq!(home.count("users"), 1);
}

const THEN: &str = "[passwords]\ncost = 4\n[server]\nservice_token = 'the-token-that-leaked'\n\
    # Our relay\n[mail]\nsmtp_url = 'smtps://u:leaked@mail.example.cl'\nfrom = 'a@example.cl'\n\
    [registration]\nrequire_verified_email = true\n[sign_in]\nfirst = 'code'\nmailed_code = true\n";

fn backed_up_and_then_set_to(today: &str) -> Home {
    let home = Home::empty();
    home.write_file("jocoso.toml", THEN);
    home.add_user(ANA, "ADMIN");
    home.run("backup shop.backup").ok();
    home.configure(today);
    home
}

fn settings_of(home: &Home) -> String {
    home.run("config").ok();
    String::from_utf8(home.read_file("jocoso.toml")).unwrap()
}

#[test]
fn a_restore_keeps_todays_secrets_and_names_every_other_setting_that_it_changes() {
    let home = backed_up_and_then_set_to(
        "server.service_token = 'the-token-of-today'\nserver.service_tokn = 'hunter2'\nadmin.confirm_changes = true\n\
         mail.smtp_url = 'smtps://u:today@mail.example.cl'\nmail.from = 'b@example.cl'",
    );
    let told = home.run("restore shop.backup").refused("pass --yes");
    for line in [
        "server.service_token stays as it is today",
        "mail.smtp_url stays as it is today",
        "admin.confirm_changes changes from true to its default.",
        "mail.from changes from \"b@example.cl\" to \"a@example.cl\".",
        "registration.require_verified_email changes from its default to true.",
    ] {
        assert_contains(&told, line);
    }
    let ran = home.run("restore shop.backup --yes --json");
    assert!(
        ["leaked", "of-today", ":today", "hunter2"]
            .iter()
            .all(|secret| !format!("{ran:?}").contains(secret))
    );
    assert_eq!(ran.json()["keptSettings"], json!(["server.service_token", "mail.smtp_url"]));
    let restored = settings_of(&home);
    assert!(!restored.contains("leaked"), "{restored}");
    for part in ["the-token-of-today", "u:today", "# Our relay"] {
        assert_contains(&restored, part);
    }
}

#[test]
fn a_secret_that_was_removed_stays_away_and_a_new_host_gets_the_backups() {
    let home = backed_up_and_then_set_to("");
    home.run("restore shop.backup --yes").ok();
    assert!(!settings_of(&home).contains("leaked"));

    // Killed once the shop was set aside.
    let staging = home.dir().join("jocoso.restoring");
    std::fs::create_dir(&staging).unwrap();
    for name in ["jocoso.db", "jocoso.key", "jocoso.toml"] {
        std::fs::rename(home.dir().join(name), staging.join(name)).unwrap();
    }
    home.run("restore shop.backup --yes").ok();
    assert!(!settings_of(&home).contains("leaked"));

    let new_host = Home::empty();
    let ran = new_host.run(&format!("restore {} --yes", home.beside("shop.backup")));
    assert_contains(&ran.err, "server.service_token changes from its default to ********");
    assert_eq!(settings_of(&new_host), THEN);
}

#[test]
fn a_backup_goes_through_pipes_and_a_broken_one_is_a_failure() {
    let shop = Shop::new();
    shop.register(ANA);
    let names = |home: &Home| std::fs::read_dir(home.dir()).unwrap().count();
    let before = names(&shop);
    let sent = shop.command(&["backup", "-", "--json"]).output().unwrap();
    assert!(sent.status.success() && sent.stdout.starts_with(b"jocoso backup 3\n"));
    shop.run_unread("backup -").refused("cut short");
    assert_eq!((names(&shop), shop.entries("backup_written").len()), (before, 1));

    let new_host = Home::empty();
    new_host.run_with_input("restore -", &sent.stdout).refused("pass --yes");
    new_host
        .run_with_input("restore - --yes", &sent.stdout[..9000])
        .refused("the input is damaged or incomplete");
    new_host.run_with_input("restore - --yes", "age-encryption.org/v1").refused("decrypted");
    assert!(!new_host.dir().exists());
    new_host.run_with_input("restore - --yes", &sent.stdout).ok();
    Shop::open(new_host, Clock::stopped()).sign_in(ANA);
}

#[test]
fn a_restore_waits_for_a_replicator_to_stop() {
    let home = Home::with("");
    home.add_user(ANA, "ADMIN");
    home.run("backup sound").ok();
    let replicator = home.db();
    replicator.execute_batch("SELECT count(*) FROM users").unwrap();
    home.run("restore sound --yes").refused(&format!("(process {})", std::process::id()));
    drop(replicator);
    home.run("restore sound --yes").ok();
}

#[test]
fn a_restore_that_was_killed_among_its_moves_still_says_what_it_gives_back() {
    for (set_aside, has_new_key) in
        [(&["jocoso.db"][..], false), (&["jocoso.db", "jocoso.key", "jocoso.toml"], true)]
    {
        let home = Home::with("");
        home.add_user(ANA, "SELLER");
        home.run("backup b").ok();
        home.run(&format!("user role {ANA} CUSTOMER")).ok();
        let (dir, replaced) = (home.dir(), "jocoso.replaced-earlier");
        for name in ["jocoso.restoring", replaced] {
            std::fs::create_dir(dir.join(name)).unwrap();
        }
        for name in set_aside {
            std::fs::rename(dir.join(name), dir.join(replaced).join(name)).unwrap();
        }
        home.write_file("jocoso.restoring/replaced", replaced);
        home.write_file(
            if has_new_key { "jocoso.key" } else { "jocoso.restoring/jocoso.key" },
            "the backup's",
        );

        assert_contains(&home.run("doctor").out, "was interrupted");
        assert_eq!(
            home.run("restore b --yes --json").json()["regained"][0]["what"],
            "the role SELLER"
        );
        assert!(!dir.join(replaced).exists());
    }
}
