//! From each released format to today's, with work under way, and across a crash.

use jocoso::testing::Clock;

use crate::harness::*;

const FIXTURE: &str = "tests/fixtures/format-1-under-way";

/// A shop as release 1 left it, and the cookies and links that its made-up users held.
fn left_by_release_1(settings: &str) -> (Home, Value) {
    let home = Home::with(settings);
    for name in ["jocoso.db", "jocoso.key"] {
        home.write_file(name, project_file(&format!("{FIXTURE}/data/{name}")));
    }
    (home, serde_json::from_slice(&project_file(&format!("{FIXTURE}/expected.json"))).unwrap())
}

fn open_as_of_then(home: Home, held: &Value) -> Shop {
    Shop::open(home, Clock::stopped_at(held["writtenAtMillis"].as_i64().unwrap()))
}

#[test]
fn release_1s_cookies_links_and_waiting_mail_go_on_working() {
    let mailbox = Mailbox::start();
    let (home, held) = left_by_release_1(&mailbox.settings());
    let shop = open_as_of_then(home, &held);
    let me = |cookies| shop.get("/auth/me").header("Cookie", &text(&held[cookies])).send();
    let verify =
        |token: &str| shop.post("/auth/email/verify", json!({"token": token})).send().is(204);
    assert_eq!(me("cookies").is(200)["email"], ANA);

    shop.pass(20 * MINUTE);
    let waiting = mailbox.last(&shop);
    assert_eq!(waiting.to, "dora@example.com");
    for token in [waiting.token(), &text(&held["verifyAna"]), &text(&held["changeBea"])] {
        verify(token);
    }
    shop.post(
        "/auth/password/reset",
        json!({"token": held["resetCarla"], "newPassword": NEW_PASSWORD}),
    )
    .send()
    .is(204);
    assert_eq!(
        shop.users("email emailVerified").join(" "),
        "ana@example.com|true beatriz@example.com|true carla@example.com|true jose@example.com’|false dora@example.com|true"
    );

    let renewed = me("cookies");
    let access = between(renewed.header("Set-Cookie").unwrap(), "=", ";");
    assert_eq!((renewed.status, &jwt_part(access, 1)["amr"]), (200, &json!(["pwd"])));
    me("spentCookies").fails(401, "token_reused");
}

#[test]
fn an_email_and_a_password_that_release_1_stored_as_typed_keep_working() {
    let (home, held) = left_by_release_1("");
    let shop = open_as_of_then(home, &held);
    let moved = Home::with("");
    moved.import(shop.run("user export --with-secrets").ok(), "").ok();
    for shop in [shop, Shop::open(moved, Clock::stopped())] {
        for password in ["Piña-7-torno-mapa", "Pin\u{303}a-7-torno-mapa"] {
            shop.login("jose@example.com’", password).send().is(200);
        }
    }
}

/// Keeps the migration at its update of `table`, and kills the server there.
fn kill_twice_while_updating(home: &Home, table: &str, assert_untouched: impl Fn()) {
    let db = home.db();
    db.execute_batch(&format!(
        "CREATE TRIGGER stall AFTER UPDATE ON {table} BEGIN
         SELECT count(*) FROM (WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 2e9) SELECT i FROM n); END"
    ))
    .unwrap();
    db.busy_timeout(std::time::Duration::ZERO).unwrap();
    for _ in 0..2 {
        let mut server = home.spawn(&["serve", "--listen", "127.0.0.1:0"]);
        wait_until("the migration has begun", || {
            assert_eq!(server.try_wait().unwrap(), None);
            db.execute_batch("BEGIN IMMEDIATE; ROLLBACK").is_err()
        });
        server.kill().unwrap();
        server.wait().unwrap();
        assert_untouched();
    }
    db.execute_batch("DROP TRIGGER stall").unwrap();
}

#[test]
fn release_2s_disputes_and_destinations_come_through_an_upgrade_that_is_killed_halfway() {
    let mailbox = Mailbox::start();
    let home = Home::with(&format!("{}registration.open = false", mailbox.settings()));
    let held = home.copy_released("format-2");
    // Ana came to her email by a link alone, and Bea with her session. Both can still undo it.
    home.db().execute_batch(&format!(
        "UPDATE users SET email_verified = 1 WHERE email = '{ANA}';
         INSERT INTO links (hash, user_id, purpose, email, expires_at)
         SELECT randomblob(32), id, 'undo_email_change', 'old.' || email, created_at + 86400000 FROM users;
         UPDATE link_trails SET destination = iif(email = '{ANA}', '/account/invitation?token=LeftInTheClear', '/cart?step=2')"
    )).unwrap();
    kill_twice_while_updating(&home, "link_trails", || {
        assert_eq!(
            [home.sql("PRAGMA user_version"), home.count("users WHERE ownership > 1")],
            [2, 0]
        );
    });

    let shop = open_as_of_then(home, &held);
    assert_eq!(
        shop.sql::<String>("SELECT group_concat(destination) FROM link_trails"),
        "/cart?step=2"
    );
    for (email, status) in [(ANA, 401), (BEA, 204)] {
        shop.forgot(email).is(202);
        shop.reset(mailbox.link_for(&shop, email).token()).is(status);
    }
}

#[test]
fn what_a_clients_session_gave_in_release_2_ends_with_the_browsers() {
    let home = Home::with("");
    let held = home.copy_released("format-2");
    let descend = "INSERT INTO sessions (id, user_seq, in_cookies, methods, created_at, rotated_at, expires_at,
                                         access_expires_at, token_hash, client_id, scopes, parent_id)
                   SELECT randomblob(16), user_seq, 0, 1, created_at, rotated_at, expires_at, 0, randomblob(32), client_id, scopes, id
                   FROM sessions WHERE client_id IS NOT NULL ORDER BY seq DESC LIMIT 1;";
    home.db().execute_batch(&descend.repeat(2)).unwrap();
    let families = "(SELECT DISTINCT parent_id FROM sessions WHERE client_id IS NOT NULL)";
    let browsers: Vec<u8> =
        home.sql("SELECT parent_id FROM sessions WHERE client_id IS NOT NULL ORDER BY seq");
    assert_eq!(home.count(families), 3);

    let shop = open_as_of_then(home, &held);
    assert_eq!(
        (shop.count(families), shop.sql(&format!("SELECT * FROM {families}"))),
        (1, browsers)
    );
}

#[test]
fn an_upgrade_that_is_killed_halfway_loses_nothing_and_is_done_again() {
    let (home, held) = left_by_release_1("");
    kill_twice_while_updating(&home, "sessions", || {
        assert_eq!(
            [home.sql("PRAGMA user_version"), home.count("sessions WHERE second_factor = 0")],
            [1, 5]
        );
    });
    // As a kill during the backup would leave it.
    home.write_file("jocoso.draft-abcdef", "half a backup");

    let shop = open_as_of_then(home, &held);
    assert_eq!(shop.sql::<i64>("PRAGMA user_version"), 3);
    shop.get("/auth/me").header("Cookie", &text(&held["cookies"])).send().is(200);
    shop.sign_in(BEA);
    assert!(!shop.dir().join("jocoso.draft-abcdef").exists());
}

#[test]
fn an_owner_whom_a_strangers_authenticator_kept_out_of_release_1_can_start_over() {
    for (last_event, status) in [("password_reset", 204), ("login", 409)] {
        let mailbox = Mailbox::start();
        let (home, held) = left_by_release_1(&mailbox.settings());
        home.db().execute_batch(&format!(
            "UPDATE users SET email_verified = 1, sealed_totp_secret = x'00' WHERE email = '{ANA}';
             INSERT INTO audit (at, event, actor, user_id)
             SELECT created_at, column1, '', id FROM users, (VALUES ('password_reset'), ('{last_event}')) WHERE email = '{ANA}'"
        )).unwrap();
        let shop = open_as_of_then(home, &held);
        shop.forgot(ANA).is(202);
        let body = json!({"token": mailbox.link_for(&shop, ANA).token(), "newPassword": NEW_PASSWORD, "newAccount": true});
        shop.post("/auth/password/reset", body).send().is(status);
    }
}

#[test]
fn an_upgrade_counts_the_users_and_takes_their_last_use_from_the_log() {
    let (home, _) = left_by_release_1("");
    let of_ana = format!("FROM users WHERE email = '{ANA}'");
    home.db()
        .execute_batch(&format!(
            "INSERT INTO audit (at, event, actor, user_id) SELECT 9e12, 'login', '', id {of_ana}"
        ))
        .unwrap();
    home.run("user list").ok();
    assert_eq!(
        [home.sql("SELECT total FROM head_count"), home.count("last_uses")],
        [home.count("users"); 2]
    );
    assert_eq!(
        home.sql::<String>(
            "SELECT group_concat(email) FROM last_uses JOIN users ON seq = user_seq WHERE at = 9e12"
        ),
        ANA
    );
}

#[test]
fn the_backup_for_going_back_is_of_the_old_format_also_beside_words() {
    let (home, _) = left_by_release_1("");
    std::fs::create_dir(home.dir().join("words")).unwrap();
    home.write_file("words/es.ftl", "page-or = u");
    home.run("user list").ok();
    let names = std::fs::read_dir(home.dir()).unwrap().map(|it| it.unwrap().file_name());
    let backup = names.flat_map(|it| it.into_string()).find(|it| it.ends_with(".backup")).unwrap();
    assert!(home.read_file(&backup).starts_with(b"jocoso backup 1\n"));
}

#[test]
fn doctor_reads_a_shop_of_release_1_and_leaves_it_as_it_is() {
    let (home, _) = left_by_release_1("");
    let report = home.run("doctor").out;
    assert_contains(&report, "format 1, intact, and the key fits; `jocoso serve` upgrades it");
    assert!(!report.contains("database error"), "{report}");
    assert_eq!(home.sql::<i64>("PRAGMA user_version"), 1);
}

#[test]
fn an_invitation_that_a_key_sent_in_release_2_ends_with_that_key() {
    for (actor, is_ended) in [
        ("api-key:nightly", [false, true]),
        ("api-key:removed", [true; 2]),
        ("operator", [false; 2]),
        ("forgotten", [true; 2]),
    ] {
        let home = Home::with("");
        home.copy_released("format-2");
        home.db()
            .execute("UPDATE audit SET actor = ? WHERE event = 'user_invited'", [actor])
            .unwrap();
        home.db().execute("DELETE FROM audit WHERE actor = 'forgotten'", []).unwrap();
        home.db().execute("UPDATE invitations SET invited_by = NULL", []).unwrap();
        let hash = || home.sql::<Vec<u8>>("SELECT hash FROM invitations");
        let before = hash();
        let after = |command| (home.run(command).ok(), hash() != before).1;
        assert_eq!(["api-key list", "api-key rotate nightly"].map(after), is_ended, "{actor}");
    }
}

#[test]
fn a_provider_that_release_2_removed_stays_away_after_an_upgrade_or_a_restore() {
    for restores in [false, true] {
        let home = Home::with("");
        home.copy_released("format-2");
        home.db()
            .execute(
                "UPDATE audit SET event = 'identity_unlinked' WHERE event = 'identity_linked'",
                [],
            )
            .unwrap();
        let backup = project_file("tests/fixtures/format-2/shop.backup");
        if restores {
            home.run_with_input("restore - --yes", backup)
        } else {
            home.run("user list")
        }
        .ok();
        assert_eq!(home.count("users WHERE NOT links_automatically"), 1, "{restores}");
    }
}

#[test]
fn a_restore_over_any_released_format_tells_of_the_staff_whom_it_demotes() {
    for format in ["format-1", "format-2", "format-3"] {
        let home = Home::with("");
        let file = |name: &str| project_file(&format!("tests/fixtures/{format}/{name}"));
        for name in ["jocoso.db", "jocoso.key"] {
            home.write_file(name, file(&format!("data/{name}")));
        }
        let promotion = "UPDATE users SET role = 'ADMIN' WHERE role = 'CUSTOMER'";
        let promoted = home.db().execute(promotion, []).unwrap();
        let restored = home.run_with_input("restore - --yes", file("shop.backup"));
        assert!(!restored.err.contains("by hand"), "{restored:?}");
        let demotions =
            "events WHERE role = 'CUSTOMER' AND update_json ->> '$.previous.role' = 'ADMIN'";
        assert!(promoted > 0 && home.count(demotions) as usize == promoted, "{format}");
    }
}
