//! In an emergency, nothing is in the operator's way.

use crate::harness::*;

#[test]
fn wrong_settings_stop_neither_a_revocation_nor_a_backup() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let (ana, _) = (shop.register(ANA), shop.admin());
    let mistakes = [
        ("shop.nmae = 'x'", "without line"),
        ("shop.name = “x”", "without line"),
        ("totp.window = 9", "without line"),
        ("[totp\nwindow = 9", "with the default settings"),
    ];
    for (index, (mistake, how)) in mistakes.into_iter().enumerate() {
        let (email, session) = (format!("admin{index}@example.com"), shop.sign_in(ANA));
        shop.configure(&mailbox.settings());
        shop.add_user(&email, "ADMIN");
        shop.pass(MINUTE);
        mailbox.collect(&shop);
        shop.configure(&format!("{}\n{mistake}", mailbox.settings()));
        let backup = format!("backup {index}.backup");
        for command in [
            &format!("user revoke {ANA}"),
            &format!("user disable {email}"),
            &format!("user role {email} seller"),
            &format!("user totp {ANA} --disable"),
            &backup,
            "user list",
            "audit",
            "api-key list",
        ] {
            let ran = shop.run(command);
            assert!(
                ran.status == Some(0) && ran.err.contains("warning: ") && ran.err.contains(how),
                "{ran:?}"
            );
        }
        shop.assert_signed_out(&session);
        assert_eq!(mailbox.collect(&shop).is_empty(), how.contains("default"), "{mistake}");
        for command in ["role ana@example.com admin --yes", "recover ana@example.com --yes"] {
            shop.run(&format!("user {command}")).refused("jocoso.toml");
        }
    }
    shop.assert_signed_out(&ana);

    // Such a backup must still be of use.
    let home = shop.stop();
    home.configure("shop.name = 'Mended'");
    assert_contains(&home.run("restore 1.backup --yes").err, "Today's settings stay");
    assert_contains(&home.run("config").ok(), "Mended");
    assert_eq!(home.count("users"), 4);
    let new_host = Home::empty();
    let restored = new_host.run(&format!("restore {} --yes", home.beside("1.backup")));
    assert!(
        restored.status == Some(0) && restored.err.contains("Mend jocoso.toml afterwards"),
        "{restored:?}"
    );
}

#[test]
fn a_restore_says_that_the_server_runs_before_it_asks() {
    let shop = Shop::serve(Home::with(""));
    shop.run("backup shop.backup").ok();
    assert!(!shop.run("restore shop.backup").refused("the server is running").contains("--yes"));
}

#[test]
fn a_user_who_may_not_enter_the_directory_is_told_whose_it_is() {
    use std::os::unix::fs::PermissionsExt;
    use std::os::unix::process::CommandExt;
    let (home, is_root) = (Home::empty(), rustix::process::geteuid().is_root());
    home.add_user(ANA, "ADMIN");
    let (binary, closed) = (home.beside("jocoso"), if is_root { 0o700 } else { 0o000 });
    // By another process: a file that this one has open for writing could not be run.
    assert!(
        std::process::Command::new("cp")
            .args([env!("CARGO_BIN_EXE_jocoso"), &binary])
            .status()
            .unwrap()
            .success()
    );
    let chmod = |path: &std::path::Path, mode| {
        std::fs::set_permissions(path, PermissionsExt::from_mode(mode)).unwrap()
    };
    chmod(home.dir().parent().unwrap(), 0o755);
    chmod(&home.dir(), closed);
    let run = |line: &str| {
        let mut command = std::process::Command::new(&binary);
        command.env("JOCOSO_DATA_DIR", home.dir()).args(line.split(' '));
        Ran::from(if is_root { command.uid(65_534) } else { &mut command }.output().unwrap())
    };
    for line in ["user list", "doctor", "config", "backup x"] {
        let said = run(line).refused(if is_root { "belongs to root" } else { "is yours" });
        assert!(
            !said.contains("jocoso.toml") && said.contains(if is_root { "sudo" } else { "chmod" })
        );
    }
    run("manpage").ok();
    chmod(&home.dir(), 0o755);
    home.configure("");
    chmod(&home.dir().join("jocoso.toml"), closed);
    run("config").refused(if is_root { "may not read it" } else { "chmod u+rw " });
    chmod(&home.dir(), 0o700);
}
