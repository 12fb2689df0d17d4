//! Django's `auth_user` table, or what `dumpdata` writes of it. Most of its hashes say what they are.

use super::row::Row;
use super::source::Source;
use crate::crypto::hash_format::SaltedDigest;
use crate::transfer::import::field::Field;

pub const SOURCE: Source = Source {
    name: "Django",
    marks: &["datejoined password", "model fieldspassword"],
    prefix: "fields",
    columns: &[(Field::ExternalId, "pk")],
    side_columns: &[(Field::PasswordHash, "password")],
    caution_without: Some((
        Field::TotpEnabled,
        "Second factors of packages such as django-otp are in other tables, and do not come along.",
    )),
    has_users_without_email: true,
    // A dump may hold other models, with emails of their own.
    is_user: |row| !row.lacks("password"),
    hash,
    ..Source::UNKNOWN
};

/// `!` marks a user who has no password. Its oldest hash is a plain MD5.
fn hash(cell: Option<&str>, _: &Row) -> Result<Option<String>, String> {
    let usable = cell.filter(|hash| !hash.starts_with('!'));
    Ok(usable
        .map(|hash| SaltedDigest::text_of_hex("md5", &[], hash).unwrap_or_else(|| hash.to_owned())))
}
