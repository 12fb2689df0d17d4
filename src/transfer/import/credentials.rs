//! What opens and guards an arriving account.

use serde::de::DeserializeOwned;

use super::cells::Cells;
use super::field::Field;
use super::sources::{Factor, Identity, Source};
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

/// Why a hash or a second factor was not read.
enum Unread {
    Unusable(String),
    /// The operator can mend this, so it is no reason to do without.
    WrongSecret(String),
}

impl Unread {
    /// A source that takes a secret complains only of that.
    fn by(source: &Source, cause: String) -> Self {
        if source.takes_secret { Self::WrongSecret(cause) } else { Self::Unusable(cause) }
    }
}

/// What was read, and whether it was lost.
fn unless_dropped<T>(
    cells: &mut Cells,
    field: Field,
    read: Result<Option<T>, Unread>,
    may_drop: bool,
    flag: &str,
) -> (Option<T>, bool) {
    match read {
        Ok(value) => return (value, false),
        Err(Unread::WrongSecret(cause)) => cells.complain(field, cause),
        Err(Unread::Unusable(_)) if may_drop => {}
        Err(Unread::Unusable(cause)) => {
            cells.complain(field, format!("{cause}; {flag} imports such users without it"))
        }
    }
    (None, true)
}

fn password_hash(cells: &mut Cells, own_cost: u32) -> Result<Option<PasswordHash>, Unread> {
    let source = cells.columns.source;
    // Every other system's bcrypt cuts a long password without a word.
    let is_cut = cells.read(Field::PasswordCut, values::flag).unwrap_or(!source.is_own);
    // Django's mark for "no password", in its exact shapes. Other programs have copied it.
    let cell = cells
        .text(Field::PasswordHash)
        .filter(|text| !(text.starts_with('!') && matches!(text.len(), 1 | 41)));
    let text =
        (source.hash)(cell.as_deref(), &cells.row).map_err(|cause| Unread::by(source, cause))?;
    let Some(text) = text else { return Ok(None) };
    let admitted =
        hash_format::admit(&text, is_cut, if source.is_own { MAX_COST } else { own_cost });
    admitted.map(Some).map_err(|unfit| {
        Unread::Unusable(String::from(match unfit {
            Unfit::TooCostly => "has a cost that would tie up the server",
            Unfit::Unknown if source.marks.is_empty() => {
                "is not a hash that we know, unless --source says where it is from"
            }
            Unfit::Unknown => "is not a hash that we know",
        }))
    })
}

/// With the field that a complaint is about.
fn totp_secret(cells: &mut Cells) -> (Field, Result<Option<TotpSecret>, Unread>) {
    let unusable = |cause: &str| Err(Unread::Unusable(cause.to_owned()));
    let parse = |text: &str| match totp::parse_secret(text) {
        None => unusable(
            "is not a base32 secret of 16 to 128 characters; if the source encrypts it, decrypt it first",
        ),
        secret => Ok(secret),
    };
    let source = cells.columns.source;
    match (source.factor)(&cells.row) {
        Ok(Some(Factor::Totp(secret))) => (Field::TotpEnabled, parse(&secret)),
        Ok(Some(Factor::Other)) => (
            Field::TotpEnabled,
            unusable("has a second factor that cannot come along, such as codes by SMS"),
        ),
        Err(cause) => (Field::TotpEnabled, Err(Unread::by(source, cause))),
        // A secret whose enrolment was never finished would lock its user out.
        Ok(None) if !is_totp_on(cells) => (Field::TotpSecret, Ok(None)),
        Ok(None) if cells.columns.name_of(Field::TotpSecret).is_none() => (
            Field::TotpEnabled,
            unusable(
                "says that TOTP is on, and no column holds its secret; --map totpSecret=COLUMN names one",
            ),
        ),
        Ok(None) => (
            Field::TotpSecret,
            cells
                .text(Field::TotpSecret)
                .map_or_else(|| unusable("is empty, though TOTP is on"), |text| parse(&text)),
        ),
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
