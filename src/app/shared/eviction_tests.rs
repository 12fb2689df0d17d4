//! What each eviction leaves of an account that holds one of everything.

use rusqlite::Connection;

use super::*;
use crate::app::shared::transaction::{By, Call, Door};
use crate::app::{App, Opening, write_settings};
use crate::clock::Clock;
use crate::config::{Overrides, Settings};
use crate::domain::{Client, SessionId, UserId};

/// Two sessions and two networks, of which the first are the asker's.
const ONE_OF_EVERYTHING: &str = "
    INSERT INTO users (seq, id, email, role, email_verified, disabled, language, created_at, password_hash, sealed_totp_secret)
    VALUES (1, zeroblob(16), 'ana@example.com', 'ADMIN', 1, 0, 'en', 0, 'hash', x'01');
    INSERT INTO sessions (id, user_seq, in_cookies, methods, created_at, rotated_at, expires_at, access_expires_at, token_hash)
    SELECT column1, 1, 0, 1, 0, 0, 9e15, 0, zeroblob(32) FROM (VALUES (zeroblob(16)), (randomblob(16)));
    INSERT INTO known_networks VALUES (zeroblob(16), 'local', 0), (zeroblob(16), '192.0.2.1', 0);
    INSERT INTO recovery_codes VALUES (zeroblob(16), zeroblob(32));
    INSERT INTO passkeys VALUES (zeroblob(16), zeroblob(16), x'01', '', 0, 'localhost', 'Key', 0, NULL);
    INSERT INTO identities VALUES (zeroblob(16), zeroblob(16), 'google', 'ana', NULL, 0, NULL);
    INSERT INTO invitations (id, email, name, role, created_at, expires_at, hash, invited_by) VALUES (randomblob(16), 'bea@example.com', NULL, 'ADMIN', 0, 9e15, zeroblob(32), zeroblob(16));
    INSERT INTO mailed_codes VALUES (zeroblob(32), zeroblob(32), 0, 9e15, zeroblob(16));
    INSERT INTO links (hash, user_id, purpose, email, expires_at)
    SELECT randomblob(32), zeroblob(16), column1, '', 9e15 FROM (VALUES ('reset_password'), ('verify_email'),
        ('change_email'), ('undo_email_change'), ('finish_login'), ('recover'));";

const WHAT_IS_LEFT: &str = "
    SELECT iif(count(*) = 2, 'sessions', 'own-session') FROM sessions HAVING count(*)
    UNION ALL SELECT 'invitation' FROM invitations WHERE hash = zeroblob(32)
    UNION ALL SELECT 'password' FROM users WHERE password_hash NOT NULL
    UNION ALL SELECT 'totp' FROM users WHERE sealed_totp_secret NOT NULL
    UNION ALL SELECT 'stray-recovery-code' FROM users, recovery_codes WHERE sealed_totp_secret IS NULL
    UNION ALL SELECT iif(site IS NULL, 'suspended-passkey', 'passkey') FROM passkeys
    UNION ALL SELECT 'provider' FROM identities
    UNION ALL SELECT 'no-automatic-link' FROM users WHERE NOT links_automatically
    UNION ALL SELECT 'browsers' FROM users WHERE credential_version = 0
    UNION ALL SELECT iif(count(*) = 2, 'networks', 'own-network') FROM known_networks HAVING count(*)
    UNION ALL SELECT 'code' FROM mailed_codes
    UNION ALL SELECT * FROM (SELECT substr(purpose, 1, instr(purpose || '_', '_') - 1) FROM links ORDER BY rowid)";

const UNSETTLED: &str = "UPDATE users SET ownership = 1";
const PASSKEY_IS_THE_FACTOR: &str =
    "UPDATE users SET sealed_totp_secret = NULL; DELETE FROM recovery_codes";

/// An eviction, how the account differs from the usual, and all that must be left.
#[rustfmt::skip]
fn expectations(asker: Option<SessionId>) -> Vec<(Eviction, &'static str, &'static str)> {
    use Eviction::*;
    vec![
        (WayAdded, "", "sessions invitation password totp passkey provider browsers networks code reset verify undo"),
        (FactorChanged, "", "own-session password totp passkey provider own-network code reset verify undo"),
        (PasswordChanged, "", "own-session totp passkey provider own-network undo"),
        (PasswordChanged, UNSETTLED, "own-session totp passkey provider own-network code reset verify undo"),
        (PasswordReset, "", "totp passkey provider own-network undo"),
        (PasswordAssigned, "", "totp passkey provider"),
        (InboxProved, "", "totp no-automatic-link undo"),
        (InboxProved, UNSETTLED, "totp no-automatic-link undo"),
        (InboxProved, "UPDATE users SET ownership = 1; DELETE FROM identities", "totp undo"),
        (InboxProved, PASSKEY_IS_THE_FACTOR, "passkey no-automatic-link undo"),
        (EmailChanged { asker }, "", "own-session password totp passkey provider own-network undo"),
        (EmailChanged { asker: None }, "", "password totp passkey provider own-network undo"),
        (EmailAssigned, "", "password totp passkey provider"),
        (EmailReleased, "", "password totp passkey provider undo"),
        (EmailChangeUndone, "", "totp no-automatic-link undo"),
        (EmailChangeUndone, PASSKEY_IS_THE_FACTOR, "suspended-passkey no-automatic-link undo"),
        (SessionEnded, "", "sessions password totp passkey provider browsers networks code reset verify change undo finish recover"),
        (Revoked, "", "password totp passkey provider browsers networks code reset verify undo recover"),
        (RoleChanged, "", "password totp passkey provider browsers networks code reset verify undo recover"),
        (PromotedUnsettled { shown: Method::Password.into() }, "", "password totp no-automatic-link browsers networks code reset verify undo recover"),
        (PromotedUnsettled { shown: Method::Passkey.into() }, "", "password totp passkey no-automatic-link browsers networks code reset verify undo recover"),
        (PromotedUnsettled { shown: Method::Provider.into() }, "", "password totp provider browsers networks code reset verify undo recover"),
        (Disabled, "", "password totp passkey provider browsers networks undo"),
        (Recovered, "", "no-automatic-link"),
        (Recovered, PASSKEY_IS_THE_FACTOR, "no-automatic-link"),
        (Deleted, "", "no-automatic-link"),
    ]
}

fn empty_shop() -> (tempfile::TempDir, App, Connection) {
    let directory = tempfile::tempdir().unwrap();
    let path = &directory.path().join("data");
    write_settings(path, "totp.required_for = ['ADMIN']").unwrap();
    let settings = Settings::load(path, &Overrides::default()).unwrap();
    let app = App::open(path, settings, Clock::stopped(), Opening::Server).unwrap();
    let db = Connection::open(app.dir.database()).unwrap();
    (directory, app, db)
}

fn texts(db: &Connection, sql: &str) -> Vec<String> {
    let mut query = db.prepare(sql).unwrap();
    query.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
}

#[tokio::test]
async fn each_eviction_leaves_this_and_no_more() {
    let (id, session) = (UserId::from(uuid::Uuid::nil()), SessionId::from(uuid::Uuid::nil()));
    for (why, difference, left) in expectations(Some(session)) {
        let (_directory, app, db) = empty_shop();
        db.execute_batch(&format!("{ONE_OF_EVERYTHING} {difference}")).unwrap();
        let by =
            By::User { id, email: "ana@example.com".parse().unwrap(), session, door: Door::Api };
        let call = Call { app: &app, client: Client::default(), by };
        call.transact(move |tx| evict(tx, &tx.user(id)?, why)).await.unwrap();
        assert_eq!(texts(&db, WHAT_IS_LEFT).join(" "), left, "{why:?} {difference}");
    }
}

/// None of these lets anyone in.
const EXCUSED: &str = "attempts audit bounces consents entry_changes events last_uses link_trails logouts search_terms";

#[test]
fn every_table_that_names_a_user_is_a_hold_or_excused() {
    let (_directory, _app, db) = empty_shop();
    let naming = "SELECT DISTINCT t.name FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table'
                  AND (c.name GLOB '*user*' OR c.name IN ('account_tag', 'owner', 'email') OR instr(t.sql, 'REFERENCES users'))";
    for table in texts(&db, naming) {
        let is_hold = [format!("FROM {table}"), format!(", {table} ")]
            .iter()
            .any(|it| WHAT_IS_LEFT.contains(it));
        assert!(is_hold != EXCUSED.split(' ').any(|it| it == table), "{table}");
    }
}
