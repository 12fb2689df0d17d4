//! Auth0's export of password hashes, its export of users, and the format of its bulk jobs.

use std::borrow::Cow;

use serde_json::Value;

use super::row::Row;
use super::source::{Factor, Identity, Source};
use crate::crypto::hash_format::{SaltedDigest, Scrypt, decode_base64, decode_hex};
use crate::transfer::import::field::Field;

pub const SOURCE: Source = Source {
    name: "Auth0",
    marks: &[
        "emailverified passwordhash",
        "tenant passwordhash",
        "identifiers passwordhash",
        "custompasswordhashalgorithm",
        "mfafactors",
        "userid identities",
        "userid identities0connection",
        "userid identities0provider",
        "userid loginscount",
    ],
    // The first mark folds to the names of our own fields.
    fits: |start| start.contains("email_verified") || !start.contains("emailVerified"),
    side_columns: &[
        (Field::Email, "identifiers"),
        (Field::ExternalId, "altid"),
        (Field::PasswordHash, "custompasswordhashalgorithm"),
        (Field::PasswordHash, "custompasswordhashhashvalue"),
        (Field::PasswordHash, "custompasswordhashhashencoding"),
        (Field::PasswordHash, "custompasswordhashsaltvalue"),
        (Field::PasswordHash, "custompasswordhashsaltencoding"),
        (Field::PasswordHash, "custompasswordhashsaltposition"),
        (Field::PasswordHash, "custompasswordhashpasswordencoding"),
        (Field::PasswordHash, "custompasswordhashcost"),
        (Field::PasswordHash, "custompasswordhashblocksize"),
        (Field::PasswordHash, "custompasswordhashparallelization"),
        (Field::TotpEnabled, "mfafactors"),
        (Field::Identities, "identities"),
        (Field::Identities, "userid"),
    ],
    caution_without: Some((
        Field::TotpEnabled,
        "This file holds none of Auth0's second factors, and may not say who is blocked; check those users in Auth0.",
    )),
    has_users_without_email: true,
    id_prefix: "auth0|",
    sure_signs: &[
        "_id.$oid email_verified passwordHash",
        "passwordHash tenant connection",
        "_id.$oid passwordHash alt_id",
        "passwordHash identifiers",
        "custom_password_hash.algorithm",
        "mfa_factors",
    ],
    text,
    hash,
    factor,
    identities,
    ..Source::UNKNOWN
};

/// Its CSV puts this before each text, so that no spreadsheet takes one for a formula.
const CSV_QUOTE: char = '\'';
const PROVIDERS: [(&str, &str); 3] =
    [("google-oauth2", "google"), ("apple", "apple"), ("facebook", "facebook")];

fn text<'a>(field: Field, cell: Option<Cow<'a, str>>, row: &Row<'a>) -> Option<Cow<'a, str>> {
    let email = || row.objects("identifiers").ok()?.into_iter().find(|it| it["type"] == "email");
    let cell =
        cell.map(|it| it.strip_prefix(CSV_QUOTE).map(|rest| rest.to_owned().into()).unwrap_or(it));
    match field {
        // Where there is one, the shop has known the user by this.
        Field::ExternalId => row.text("altid").map(Cow::from).or(cell),
        Field::Email => cell.or_else(|| Some(email()?["value"].as_str()?.to_owned().into())),
        Field::EmailVerified => {
            cell.or_else(|| Some(email()?["verified"].as_bool()?.to_string().into()))
        }
        _ => cell,
    }
}

fn hash(cell: Option<&str>, row: &Row) -> Result<Option<String>, String> {
    match (cell, row.text("custompasswordhashalgorithm")) {
        (None, Some(algorithm)) => custom_hash(algorithm, row)
            .map(Some)
            .ok_or_else(|| "is a custom hash of a kind that we do not know".to_owned()),
        _ => Ok(cell.map(str::to_owned)),
    }
}

fn custom_hash(algorithm: &str, row: &Row) -> Option<String> {
    let part = |name: &str| row.text(&format!("custompasswordhash{name}"));
    let bytes = |name: &str| {
        let value = part(&format!("{name}value")).unwrap_or_default();
        match part(&format!("{name}encoding")) {
            Some("hex") => decode_hex(value),
            Some("base64") => decode_base64(value),
            _ => Some(value.as_bytes().to_vec()),
        }
    };
    if part("passwordencoding").is_some_and(|encoding| encoding != "utf8") {
        return None;
    }
    let (hash, salt) = (bytes("hash")?, bytes("salt")?);
    match (algorithm, part("saltposition")) {
        ("bcrypt" | "argon2" | "pbkdf2", _) if salt.is_empty() => {
            part("hashvalue").map(str::to_owned)
        }
        ("md5" | "sha1" | "sha256" | "sha512", Some("suffix")) => {
            Some(SaltedDigest::text(algorithm, &[], &salt, &hash))
        }
        ("md5" | "sha1" | "sha256" | "sha512", _) => {
            Some(SaltedDigest::text(algorithm, &salt, &[], &hash))
        }
        ("scrypt", _) => {
            let costs = [("cost", "16384"), ("blocksize", "8"), ("parallelization", "1")];
            Scrypt::text(costs.map(|(name, usual)| part(name).unwrap_or(usual)), &salt, &hash)
        }
        _ => None,
    }
}

fn factor(row: &Row) -> Result<Option<Factor>, String> {
    let read = |factor: &Value| {
        factor["totp"]["secret"]
            .as_str()
            .map_or(Factor::Other, |secret| Factor::Totp(secret.to_owned()))
    };
    Ok(Factor::best_of(row.objects("mfafactors")?.iter().map(read).collect()))
}

fn identities(row: &Row) -> Result<Vec<Identity>, String> {
    let linked = row.objects("identities")?;
    let own = row.text("userid").and_then(|id| id.trim_start_matches(CSV_QUOTE).split_once('|'));
    let linked = linked.iter().filter_map(|it| it["provider"].as_str().zip(it["user_id"].as_str()));
    let all = linked.filter(|it| Some(*it) != own).chain(own);
    Ok(all
        .filter_map(|(provider, id)| Identity::at(&PROVIDERS, Some(provider), Some(id), None))
        .collect())
}
