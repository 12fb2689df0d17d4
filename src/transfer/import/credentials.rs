//! What opens and guards an arriving account.

use serde::de::DeserializeOwned;

use super::cells::Cells;
use super::field::Field;
use super::sources::{Factor, Identity};
use super::values;
use crate::config::MAX_COST;
use crate::crypto::hash_format::{self, Unfit};
use crate::crypto::{Digest, totp};
use crate::domain::{PasswordHash, Timestamp, TotpSecret};
use crate::store::identities::IdentityRecord;
use crate::store::passkeys::PasskeyRecord;

pub struct Credentials {
    pub password_hash: Option<PasswordHash>,
    pub totp_secret: Option<TotpSecret>,
    pub recovery_codes: Box<[Digest]>,
    pub passkeys: Box<[PasskeyRecord]>,
    /// Their ids are nil, but in our own export.
    pub identities: Box<[IdentityRecord]>,
    /// The row had one that we cannot use, and the operator chose to do without.
    pub lost_hash: bool,
    pub lost_factor: bool,
}

impl Credentials {
    pub(super) fn read(cells: &mut Cells, now: Timestamp, own_cost: u32) -> Self {
        let options = cells.options;
        let hash = password_hash(cells, own_cost);
        let (password_hash, lost_hash) = unless_dropped(
            cells,
            Field::PasswordHash,
            hash,
            options.drops_unknown_hashes,
            "--drop-unknown-hashes",
        );
        let (field, secret) = totp_secret(cells);
        let (totp_secret, lost_factor) = unless_dropped(
            cells,
            field,
            secret,
            options.drops_unknown_factors,
            "--drop-unknown-factors",
        );
        let recovery_codes = cells.read(Field::RecoveryCodes, |text| {
            text.split(' ')
                .map(Digest::from_hex)
                .collect::<Option<_>>()
                .ok_or_else(|| "is not a list of SHA-256 hashes".to_owned())
        });
        Self {
            // The codes' hashes are bound to the user's id.
            recovery_codes: recovery_codes
                .filter(|_| cells.columns.source.is_own && totp_secret.is_some())
                .unwrap_or_default(),
            passkeys: cells.read(Field::Passkeys, own_records).unwrap_or_default(),
            identities: cells
                .read(Field::Identities, own_records)
                .unwrap_or_else(|| identities(cells, now)),
            password_hash,
            totp_secret,
            lost_hash,
            lost_factor,
        }
    }
}

/// What was read, and whether it was lost.
fn unless_dropped<T>(
    cells: &mut Cells,
    field: Field,
    read: Result<Option<T>, String>,
    may_drop: bool,
    flag: &str,
) -> (Option<T>, bool) {
    match read {
        Ok(value) => return (value, false),
        Err(_) if may_drop => {}
        Err(cause) => {
            cells.complain(field, format!("{cause}; {flag} imports such users without it"))
        }
    }
    (None, true)
}

fn password_hash(cells: &mut Cells, own_cost: u32) -> Result<Option<PasswordHash>, String> {
    let source = cells.columns.source;
    // Every other system's bcrypt cuts a long password without a word.
    let is_cut = cells.read(Field::PasswordCut, values::flag).unwrap_or(!source.is_own);
    // Django's mark for "no password", in its exact shapes. Other programs have copied it.
    let cell = cells
        .text(Field::PasswordHash)
        .filter(|text| !(text.starts_with('!') && matches!(text.len(), 1 | 41)));
    let Some(text) = (source.hash)(cell.as_deref(), &cells.row)? else { return Ok(None) };
    match hash_format::admit(&text, is_cut, if source.is_own { MAX_COST } else { own_cost }) {
        Ok(hash) => Ok(Some(hash)),
        Err(Unfit::TooCostly) => Err("has a cost that would tie up the server".to_owned()),
        Err(Unfit::Unknown) if source.marks.is_empty() => {
            Err("is not a hash that we know, unless --source says where it is from".to_owned())
        }
        Err(Unfit::Unknown) => Err("is not a hash that we know".to_owned()),
    }
}

/// With the field that a complaint is about.
fn totp_secret(cells: &mut Cells) -> (Field, Result<Option<TotpSecret>, String>) {
    let parse = |text: &str| {
        let rule = "is not a base32 secret of 16 to 128 characters; if the source encrypts it, decrypt it first";
        totp::parse_secret(text).map(Some).ok_or_else(|| rule.to_owned())
    };
    match (cells.columns.source.factor)(&cells.row) {
        Ok(Some(Factor::Totp(secret))) => (Field::TotpEnabled, parse(&secret)),
        Ok(Some(Factor::Other)) => (Field::TotpEnabled, Err("has a second factor that cannot come along, such as codes by SMS".to_owned())),
        Err(cause) => (Field::TotpEnabled, Err(cause)),
        // A secret whose enrolment was never finished would lock its user out.
        Ok(None) if !is_totp_on(cells) => (Field::TotpSecret, Ok(None)),
        Ok(None) if cells.columns.name_of(Field::TotpSecret).is_none() => (
            Field::TotpEnabled,
            Err("says that TOTP is on, and no column holds its secret; --map totpSecret=COLUMN names one".to_owned()),
        ),
        Ok(None) => (Field::TotpSecret, cells.text(Field::TotpSecret).map_or_else(|| Err("is empty, though TOTP is on".to_owned()), |text| parse(&text))),
    }
}

fn is_totp_on(cells: &mut Cells) -> bool {
    let [switch, secret] =
        [Field::TotpEnabled, Field::TotpSecret].map(|field| cells.columns.of(field).next());
    if switch == secret {
        cells.text(Field::TotpSecret).is_some()
    } else {
        cells.read(Field::TotpEnabled, values::flag) == Some(true)
    }
}

fn identities(cells: &mut Cells, now: Timestamp) -> Box<[IdentityRecord]> {
    let record = |Identity { kind, subject, email }| {
        Ok(IdentityRecord {
            id: uuid::Uuid::nil().into(),
            realm: kind.to_owned(),
            subject: values::one_line(&subject).map_err(|rule| format!("has an id that {rule}"))?,
            email: email.and_then(|email| email.parse().ok()),
            created_at: now,
            last_used_at: None,
        })
    };
    let read = (cells.columns.source.identities)(&cells.row)
        .and_then(|all| all.into_iter().filter(|it| !it.subject.is_empty()).map(record).collect());
    read.map_err(|cause| cells.complain(Field::Identities, cause)).unwrap_or_default()
}

/// JSON objects between spaces.
fn own_records<T: DeserializeOwned>(text: &str) -> Result<Box<[T]>, String> {
    let all: Result<_, _> = serde_json::Deserializer::from_str(text).into_iter().collect();
    all.map_err(|_| "is not as `jocoso user export` wrote it; export again".to_owned())
}
