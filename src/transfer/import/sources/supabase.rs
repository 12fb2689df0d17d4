//! Supabase's `auth.users`, with each user's rows of `auth.mfa_factors` and `auth.identities` as JSON.

use serde_json::Value;

use super::row::Row;
use super::source::{Factor, Identity, Source};
use crate::crypto::foreign_secret;
use crate::crypto::hash_format::decode_base64;
use crate::transfer::import::field::Field;

pub const SOURCE: Source = Source {
    name: "Supabase",
    marks: &["encryptedpassword emailconfirmedat"],
    side_columns: &[
        (Field::PasswordHash, "id"),
        (Field::TotpEnabled, "factors"),
        (Field::TotpEnabled, "mfafactors"),
        (Field::Identities, "identities"),
    ],
    harmless: "emailchangeconfirmstatus",
    caution_without: Some((
        Field::TotpEnabled,
        "No column holds Supabase's second factors, so nobody's will be on; docs/sources.md has the query that adds them.",
    )),
    has_users_without_email: true,
    takes_secret: true,
    hash: |cell, row| cell.map(|hash| in_clear(hash, row.text("id"), row)).transpose(),
    factor,
    identities,
    ..Source::UNKNOWN
};

const PROVIDERS: [(&str, &str); 4] =
    [("google", "google"), ("apple", "apple"), ("facebook", "facebook"), ("azure", "microsoft")];

/// A factor that is not verified is an enrolment that was never finished.
fn factor(row: &Row) -> Result<Option<Factor>, String> {
    let read = |factor: &Value| match (factor["factor_type"].as_str(), factor["secret"].as_str()) {
        (Some("totp"), Some(secret)) => {
            in_clear(secret, factor["id"].as_str(), row).map(Factor::Totp)
        }
        _ => Ok(Factor::Other),
    };
    let all = [row.objects("factors")?, row.objects("mfafactors")?].concat();
    all.iter()
        .filter(|it| it["status"] != "unverified")
        .map(read)
        .collect::<Result<_, _>>()
        .map(Factor::best_of)
}

/// It can be set to encrypt secrets and hashes, each under a key derived for the id of its row.
fn in_clear(text: &str, id: Option<&str>, row: &Row) -> Result<String, String> {
    let Some(sealed) =
        serde_json::from_str::<Value>(text).ok().filter(|it| it["alg"] == "aes-gcm-hkdf")
    else {
        return Ok(text.to_owned());
    };
    let key = row.secret("the key with which Supabase encrypted it")?;
    let open = || {
        let part = |name: &str| decode_base64(sealed[name].as_str()?);
        foreign_secret::open(&decode_base64(key)?, id?, &part("nonce")?, part("data")?)
    };
    open()
        .map(|plain| plain.to_string())
        .ok_or_else(|| "does not open with that secret, or its row has no id".to_owned())
}

fn identities(row: &Row) -> Result<Vec<Identity>, String> {
    let read = |identity: &Value| {
        let (provider, data) = (identity["provider"].as_str(), &identity["identity_data"]);
        let subject = match provider {
            // We know a Microsoft account by its tenant and its id there.
            Some("azure") => format!(
                "{}:{}",
                data["custom_claims"]["tid"].as_str()?,
                data["custom_claims"]["oid"].as_str()?
            ),
            _ => identity["provider_id"].as_str().or(data["sub"].as_str())?.to_owned(),
        };
        Identity::at(&PROVIDERS, provider, Some(&subject), data["email"].as_str())
    };
    Ok(row.objects("identities")?.iter().filter_map(read).collect())
}
