//! Better Auth's `user` table, with the password and the providers from its `account` table.

use super::row::Row;
use super::source::{Identity, Source};
use crate::crypto::hash_format::{Scrypt, Treatment, decode_hex};
use crate::transfer::import::field::Field;

pub const SOURCE: Source = Source {
    name: "Better Auth",
    // Many programs have these headers.
    marks: &["emailverified password"],
    fits: |start| {
        start.contains("providerId")
            || start
                .split(|c: char| c != ':' && !c.is_ascii_hexdigit())
                .any(|word| own_hash(word).is_some())
    },
    side_columns: &[(Field::Identities, "accounts")],
    // `banned` is read, and keeps the user out until an admin enables them.
    harmless: "banreason banexpires",
    hash: |cell, _| Ok(cell.map(|hash| own_hash(hash).unwrap_or_else(|| hash.to_owned()))),
    identities,
    ..Source::UNKNOWN
};

const PROVIDERS: [(&str, &str); 3] =
    [("google", "google"), ("apple", "apple"), ("facebook", "facebook")];

/// `salt:key` in hexadecimal. The salt is that text itself.
fn own_hash(text: &str) -> Option<String> {
    let (salt, key) =
        text.split_once(':').filter(|(salt, key)| (salt.len(), key.len()) == (32, 128))?;
    Scrypt::text(["16384", "16", "1"], salt.as_bytes(), &decode_hex(key)?)
        .map(|hash| Treatment::Normalized.marked(&hash))
}

fn identities(row: &Row) -> Result<Vec<Identity>, String> {
    let accounts = row.objects("accounts")?;
    Ok(accounts
        .iter()
        .filter_map(|it| {
            Identity::at(&PROVIDERS, it["providerId"].as_str(), it["accountId"].as_str(), None)
        })
        .collect())
}
