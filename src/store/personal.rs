//! Every table that holds something of a person: how to show it to them, and how to erase it.

use rusqlite::types::ValueRef;
use rusqlite::{Row, ToSql};
use serde_json::{Map, Value, json};
use uuid::Uuid;

use super::Db;
use crate::crypto::Digest;
use crate::domain::{Email, Timestamp, UserId, camel_case};
use crate::error::Result;

/// What a person's rows are found by, or those of many who are erased together. A row that is keyed
/// by an email belongs to whoever held that email then, and an IP address in it to whoever was calling.
pub struct Person {
    /// A download is of the first.
    pub ids: Vec<UserId>,
    pub emails: Vec<Email>,
    /// Those emails, as the limits know them.
    pub tags: Vec<Digest>,
    /// IP addresses, and the networks that the limits count by.
    pub places: Vec<String>,
    /// Other accounts that had one of those emails, which was never theirs.
    pub squatters: Vec<UserId>,
    /// The first entry of the log that is surely theirs, and its time.
    pub start: (i64, Timestamp),
}

struct Holding {
    table: &'static str,
    /// Its name in the download, and the query for it.
    shown: Option<(&'static str, &'static str)>,
    /// Run once the user's row has gone, and with it every row that refers to it.
    erased: &'static [&'static str],
}

/// The log gives these to the account, although whoever used the link may not be its holder.
pub(super) const LINK_EVENTS: &str =
    "('email_verified', 'password_reset', 'email_changed', 'email_change_undone')";
/// When the user came to their present email.
const SINCE: &str = "(SELECT max(at) FROM (SELECT created_at AS at FROM users WHERE id = :id UNION ALL
    SELECT at FROM audit WHERE user_id = :id AND +event IN ('email_changed', 'email_change_undone')))";

/// `:ids`, `:actors`, `:emails`, `:tags`, `:places` and `:squatters` are lists.
const HOLDINGS: &[Holding] = &[
    Holding { table: "users", shown: Some(("settings", "SELECT language, fields FROM users WHERE id = :id")), erased: &[] },
    Holding {
        table: "consents",
        shown: Some((
            "consents",
            "SELECT field, iif(given, 'given', 'withdrawn') AS act, words, language, way, at
             FROM consents WHERE user_id = :id ORDER BY id",
        )),
        erased: &[],
    },
    Holding {
        table: "logouts",
        shown: Some(("clientSignIns", "SELECT (SELECT name FROM clients c WHERE c.id = client_id) AS client, due_at AS ends_at FROM logouts WHERE user_id = :id")),
        // They hold only ids, and go once the client has been told.
        erased: &[],
    },
    // A session that lives is shown, and the log has the others.
    Holding { table: "last_uses", shown: None, erased: &[] },
    // `search::drop_stray_terms` runs once, after the last erasure.
    Holding { table: "search_terms", shown: None, erased: &[] },
    Holding {
        table: "passkeys",
        shown: Some(("passkeys", "SELECT id, name, site, created_at, last_used_at FROM passkeys WHERE user_id = :id")),
        erased: &[],
    },
    Holding {
        table: "identities",
        shown: Some(("identities", "SELECT id, realm AS provider, subject, email, created_at, last_used_at FROM identities WHERE user_id = :id")),
        erased: &["UPDATE identities SET email = NULL WHERE user_id IN :squatters AND email IN :emails"],
    },
    Holding {
        table: "recovery_codes",
        shown: Some(("recoveryCodes", "SELECT count(*) AS unused FROM recovery_codes WHERE user_id = :id")),
        erased: &[],
    },
    Holding {
        table: "sessions",
        shown: Some((
            "sessions",
            "SELECT id, created_at, rotated_at AS last_used_at, expires_at, ip, other_ip, user_agent,
                    (SELECT name FROM clients c WHERE c.id = client_id) AS client
             FROM sessions WHERE user_seq = (SELECT seq FROM users WHERE id = :id)",
        )),
        erased: &[],
    },
    Holding {
        table: "known_networks",
        shown: Some(("knownNetworks", "SELECT network, at FROM known_networks WHERE user_id = :id")),
        erased: &[],
    },
    Holding {
        table: "attempts",
        shown: Some((
            "countedAttempts",
            "SELECT kind, iif(network IN :places, network, NULL) AS network, at FROM attempts
             WHERE account_tag IN :tags AND at >= :since",
        )),
        // Guesses at other accounts must go on counting.
        erased: &["DELETE FROM attempts WHERE account_tag IN :tags", "UPDATE attempts SET network = 'erased' WHERE network IN :places"],
    },
    Holding {
        table: "links",
        // A link that undoes a change outlasts a takeover, and names the earlier holder.
        shown: Some((
            "openLinks",
            "SELECT purpose, iif(purpose = 'undo_email_change' AND :first_entry, NULL, email) AS email, expires_at
             FROM links WHERE user_id = :id",
        )),
        erased: &["DELETE FROM links WHERE email IN :emails"],
    },
    Holding {
        table: "link_trails",
        // A destination's query may hold a token.
        shown: Some((
            "mailedLinks",
            "SELECT purpose, email, at, substr(destination, 1, instr(destination || '?', '?') - 1) AS destination
             FROM link_trails WHERE user_id = :id AND at >= :start",
        )),
        erased: &["DELETE FROM link_trails WHERE email IN :emails"],
    },
    Holding {
        table: "mailed_codes",
        shown: Some(("mailedCodes", "SELECT expires_at FROM mailed_codes WHERE user_id = :id")),
        erased: &[],
    },
    Holding {
        table: "invitations",
        shown: Some(("invitations", "SELECT email, name, role, created_at, expires_at FROM invitations WHERE email IN :emails")),
        erased: &["DELETE FROM invitations WHERE email IN :emails"],
    },
    Holding {
        table: "bounces",
        shown: Some(("refusedMail", "SELECT reason, at FROM bounces WHERE account_tag IN :tags AND at >= :since")),
        erased: &["DELETE FROM bounces WHERE account_tag IN :tags"],
    },
    Holding {
        table: "mail_refusals",
        // The same words as in `bounces`.
        shown: None,
        erased: &["DELETE FROM mail_refusals WHERE EXISTS (SELECT 1 FROM :emails WHERE instr(lower(reason), value))"],
    },
    Holding {
        table: "audit",
        // Of an entry between two people, each sees only their own half.
        shown: Some((
            "securityLog",
            "SELECT at, event, CASE WHEN actor = :actor THEN 'you' WHEN actor = 'anonymous' THEN actor ELSE 'shop' END AS actor,
                    iif(user_id = :id, email, NULL) AS email, iif(user_id = :id, detail, NULL) AS detail,
                    iif(actor IN (:actor, 'anonymous') AND ip IN :places, ip, NULL) AS ip,
                    iif(actor IN (:actor, 'anonymous') AND ip IN :places, user_agent, NULL) AS user_agent
             FROM audit WHERE id IN (
                 SELECT id FROM audit WHERE user_id = :id AND +id >= :first_entry UNION
                 SELECT id FROM audit WHERE actor = :actor AND actor_email IS NOT NULL AND actor_email IS NOT email
                 AND +id >= :first_entry)
             ORDER BY id",
        )),
        erased: &[
            "UPDATE audit SET actor_email = NULL, ip = NULL, user_agent = NULL
             WHERE actor IN :actors AND actor_email IS NOT NULL AND actor_email IS NOT email",
            "UPDATE audit SET actor_email = NULL, ip = NULL, user_agent = NULL
             WHERE user_id IN :ids AND (actor = 'anonymous' OR actor IN :actors)",
            "UPDATE audit SET email = NULL, detail = iif(instr(detail, '@') OR event = 'refresh_cookie_moved', NULL, detail)
             WHERE user_id IN :ids",
            // They got their email back through links, which that account's log shows.
            "UPDATE audit SET ip = NULL, user_agent = NULL
             WHERE user_id IN :squatters AND email IN :emails
             AND (actor = 'anonymous' OR actor_email IS email AND (ip IN :places OR event IN :link_events))",
            "UPDATE audit SET actor_email = iif(actor_email = email, NULL, actor_email), email = NULL
             WHERE user_id IN :squatters AND email IN :emails",
            // Their mistyped emails, invitations that came to nothing, and others who typed their email.
            "UPDATE audit INDEXED BY audit_of_nobody SET ip = NULL, user_agent = NULL
             WHERE user_id IS NULL AND ip IS NOT NULL AND actor = 'anonymous' AND ip IN :places",
            "UPDATE audit SET email = NULL WHERE event IN ('user_invited', 'invitation_withdrawn') AND email IN :emails",
            "UPDATE audit SET ip = NULL, user_agent = NULL
             WHERE event = 'email_changed' AND substr(detail, 4) IN :emails AND ip IN :places",
            "UPDATE audit SET detail = NULL WHERE event IN ('email_change_requested', 'email_changed', 'email_change_undone')
             AND substr(detail, instr(detail, ' ') + 1) IN :emails",
        ],
    },
    Holding {
        table: "events",
        shown: Some(("events", "SELECT type, at, email, name, role, fields FROM events WHERE user_id = :id AND at >= :start ORDER BY position")),
        erased: &["UPDATE events SET email = erased_email(user_id) WHERE user_id IN :squatters AND email IN :emails",
                  "UPDATE events SET update_json = json_replace(update_json, '$.previous.email', erased_email(user_id))
                   WHERE user_id IN :squatters AND update_json ->> '$.previous.email' IN :emails",
                  "UPDATE events SET email = erased_email(user_id), name = NULL, fields = NULL,
                       external_id = iif(instr(external_id, '@'), NULL, external_id),
                       update_json = json_replace(json_set(json_remove(coalesce(update_json, '{}'), '$.previous.fields'), '$.erased', json('true')),
                           '$.previous.email', erased_email(user_id), '$.previous.name', NULL,
                           '$.previous.externalId', iif(instr(update_json ->> '$.previous.externalId', '@'), NULL, update_json ->> '$.previous.externalId'))
                   WHERE user_id IN :ids"],
    },
];

impl Person {
    pub fn download(&self, db: &Db) -> Result<Map<String, Value>> {
        let section = |(name, sql): (&str, &str)| {
            let rows = self.bind(sql, |sql, values| db.rows(sql, values, as_object))?;
            Ok((name.to_owned(), rows.into()))
        };
        HOLDINGS.iter().filter_map(|it| it.shown).map(section).collect()
    }

    pub fn erase(&self, db: &Db) -> Result<()> {
        let erase = |holding: &Holding| {
            let outcome = holding
                .erased
                .iter()
                .try_for_each(|sql| self.bind(sql, |sql, values| db.run(sql, values)).map(drop));
            outcome.inspect_err(|error| {
                tracing::error!("cannot erase from {}: {error}", holding.table)
            })
        };
        HOLDINGS.iter().try_for_each(erase)
    }

    fn bind<T>(&self, sql: &str, run: impl FnOnce(&str, &[(&str, &dyn ToSql)]) -> T) -> T {
        let sql = sql
            .replace(":since", SINCE)
            .replace(":link_events", LINK_EVENTS)
            .replace(":squatters", "(SELECT unhex(value, '-') FROM json_each(:squatters))")
            .replace(":ids", "(SELECT unhex(value, '-') FROM json_each(:people))")
            .replace(":actors", "(SELECT value FROM json_each(:people))")
            .replace(":emails", "(SELECT value FROM json_each(:emails))")
            .replace(":places", "(SELECT value FROM json_each(:places))")
            .replace(":tags", "(SELECT unhex(value) FROM json_each(:tags))");
        let tags: Vec<_> = self.tags.iter().map(|tag| tag.to_hex()).collect();
        let first = self.ids.first();
        let texts = [
            (":actor", first.map(UserId::to_string).unwrap_or_default()),
            (":people", json!(self.ids).to_string()),
            (":emails", json!(self.emails).to_string()),
            (":places", json!(self.places).to_string()),
            (":squatters", json!(self.squatters).to_string()),
            (":tags", json!(tags).to_string()),
        ];
        let values = texts.iter().map(|(name, text)| (*name, text as &dyn ToSql)).chain([
            (":id", &first as &dyn ToSql),
            (":first_entry", &self.start.0),
            (":start", &self.start.1),
        ]);
        run(&sql, &values.filter(|(name, _)| sql.contains(name)).collect::<Vec<_>>())
    }
}

/// In the API's style: names in camelCase, times in RFC 3339, and ids as UUIDs.
fn as_object(row: &Row) -> rusqlite::Result<Value> {
    let mut object = Map::new();
    for (index, column) in row.as_ref().column_names().enumerate() {
        let value = match row.get_ref(index)? {
            ValueRef::Integer(millis) if column == "at" || column.ends_with("_at") => {
                json!(Timestamp::from_millis(millis))
            }
            // A shop that has no fields shows no sign of them.
            ValueRef::Null if column == "fields" => continue,
            ValueRef::Text(text) if column == "fields" => {
                serde_json::from_slice(text).unwrap_or_default()
            }
            ValueRef::Integer(number) => json!(number),
            ValueRef::Text(text) => json!(String::from_utf8_lossy(text)),
            ValueRef::Blob(bytes) => json!(Uuid::from_slice(bytes).ok()),
            ValueRef::Null | ValueRef::Real(_) => Value::Null,
        };
        object.insert(camel_case(column), value);
    }
    Ok(object.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::schema;

    /// These hold only hashes, sealed bytes or ids that lead nowhere once the user is gone. The
    /// outbox's letters are sealed, so `app` looks through them itself.
    const WITHOUT_READABLE_DATA: &str = "api_keys clients clock_readings deliveries entry_changes event_horizon head_count hourly_counts id_token_keys \
        log_allowances outbox pending_scrubs revocations signing_keys spent_tickets sqlite_sequence ticket_horizon totp_setups webhooks";
    const COPIES: [&str; 3] = ["last_uses", "search_terms", "mail_refusals"];

    #[test]
    fn every_table_that_names_users_is_in_the_download_and_in_the_erasure() {
        let (_file, db) = schema::scratch();
        let tables = "SELECT name, sql FROM sqlite_schema WHERE type = 'table'";
        for (table, sql) in db
            .rows(tables, [], |row| Ok((row.get::<_, String>(0)?, row.get::<_, String>(1)?)))
            .unwrap()
        {
            let Some(holding) = HOLDINGS.iter().find(|it| it.table == table) else {
                let telling = "SELECT count(*) FROM pragma_table_info(?) WHERE name GLOB '*user*' OR name GLOB '*email*'
                               OR name IN ('ip', 'network', 'account_tag')";
                assert!(
                    WITHOUT_READABLE_DATA.split(' ').any(|name| name == table),
                    "{table} is in neither"
                );
                assert_eq!(db.value::<u32>(telling, [&table]).unwrap(), 0, "{table} names users");
                continue;
            };
            let from = format!("FROM {table}");
            assert!(
                holding.shown.is_some_and(|(_, query)| query.contains(&from))
                    || COPIES.contains(&holding.table),
                "{table}"
            );
            assert!(
                ["users", "logouts", "search_terms"].contains(&table.as_str())
                    || sql.contains("REFERENCES users")
                    || !holding.erased.is_empty(),
                "{table}"
            );
        }
    }
}
