//! What `firebase auth:export` writes as JSON.

use super::row::Row;
use super::source::{Factor, Identity, Source};
use crate::crypto::hash_format::{FirebaseKey, decode_base64};
use crate::transfer::import::field::Field;

pub const SOURCE: Source = Source {
    name: "Firebase",
    marks: &["localid"],
    columns: &[(Field::ExternalId, "localid")],
    side_columns: &[
        (Field::PasswordHash, "salt"),
        (Field::TotpEnabled, "mfainfo"),
        (Field::Identities, "provideruserinfo"),
    ],
    caution: Some(
        "Firebase's export may leave out second factors; users who had one must enrol again.",
    ),
    has_users_without_email: true,
    takes_secret: true,
    hash: |cell, row| cell.map(|it| hash(it, row)).transpose(),
    // It never gives out a TOTP secret.
    factor: |row| Ok(row.objects("mfainfo")?.first().map(|_| Factor::Other)),
    identities,
    ..Source::UNKNOWN
};

const PROVIDERS: [(&str, &str); 3] =
    [("google.com", "google"), ("apple.com", "apple"), ("facebook.com", "facebook")];
const KEY: &str = "the Firebase project's password hash parameters";

fn hash(hash: &str, row: &Row) -> Result<String, String> {
    let bytes = decode_base64(hash).unwrap_or_default();
    if bytes == b"REDACTED" {
        return Err("was withheld by Firebase; export again, from an account that may read the project's hash parameters".to_owned());
    }
    let key = key(row.secret(KEY)?);
    if decode_base64(key.signer_key).is_none_or(|signer_key| signer_key.len() != bytes.len()) {
        return Err(format!(
            "does not fit the secret; that must be {KEY}, or their base64_signer_key"
        ));
    }
    Ok(key.text(row.text("salt").unwrap_or_default(), hash))
}

/// From the block that the console shows, or from the signer key alone with the usual parameters.
fn key(secret: &str) -> FirebaseKey<'_> {
    let named = |name: &str| {
        let (_, rest) = secret.split_once(name)?;
        rest.split(|c: char| c.is_whitespace() || ":,\"'}".contains(c))
            .find(|word| !word.is_empty())
    };
    FirebaseKey {
        signer_key: named("base64_signer_key").unwrap_or(secret),
        salt_separator: named("base64_salt_separator").unwrap_or("Bw=="),
        rounds: named("rounds").unwrap_or("8"),
        mem_cost: named("mem_cost").unwrap_or("14"),
    }
}

fn identities(row: &Row) -> Result<Vec<Identity>, String> {
    let linked = row.objects("provideruserinfo")?;
    Ok(linked
        .iter()
        .filter_map(|it| {
            Identity::at(
                &PROVIDERS,
                it["providerId"].as_str(),
                it["rawId"].as_str(),
                it["email"].as_str(),
            )
        })
        .collect())
}
