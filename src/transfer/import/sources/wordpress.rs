//! The `wp_users` table of WordPress, and so of WooCommerce.

use std::borrow::Cow;

use super::row::Row;
use super::source::Source;
use crate::crypto::hash_format::{SaltedDigest, Treatment};

pub const SOURCE: Source = Source {
    name: "WordPress",
    marks: &["useremail userpass"],
    caution: Some(
        "WordPress plugins keep bans and second factors in another table, so neither comes along. A multisite's bans come only with the columns spam and deleted.",
    ),
    is_on_mysql: true,
    text: |field, cell, _| if field.is_name() { cell.map(as_written) } else { cell },
    hash,
    ..Source::UNKNOWN
};

/// Those that it writes into a name. The ampersand is last, so that nothing is read twice.
const ENTITIES: [(&str, &str); 6] = [
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&quot;", "\""),
    ("&#039;", "'"),
    ("&#39;", "'"),
    ("&amp;", "&"),
];

fn as_written(name: Cow<str>) -> Cow<str> {
    ENTITIES.iter().fold(name, |name, (entity, letter)| {
        if name.contains(entity) { name.replace(entity, letter).into() } else { name }
    })
}

/// It also takes a plain MD5, which is how many people set a password in its database.
fn hash(cell: Option<&str>, _: &Row) -> Result<Option<String>, String> {
    Ok(cell.map(|hash| {
        Treatment::Slashed
            .marked(SaltedDigest::text_of_hex("md5", &[], hash).as_deref().unwrap_or(hash))
    }))
}
