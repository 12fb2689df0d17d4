//! PrestaShop's `ps_customer` table.

use super::row::Row;
use super::source::Source;
use crate::crypto::hash_format::{SaltedDigest, Treatment};

pub const SOURCE: Source = Source {
    name: "PrestaShop",
    marks: &["idcustomer passwd"],
    is_on_mysql: true,
    takes_secret: true,
    hash,
    ..Source::UNKNOWN
};

/// Before 1.7 it is MD5 of the cookie key and the password, and later versions still take that.
fn hash(cell: Option<&str>, row: &Row) -> Result<Option<String>, String> {
    let md5 =
        |key: &str| cell.and_then(|hash| SaltedDigest::text_of_hex("md5", key.as_bytes(), hash));
    if md5("").is_none() {
        return Ok(cell.map(str::to_owned));
    }
    let key = row.secret("PrestaShop's cookie key")?;
    if key.contains(|c: char| c.is_whitespace() || "'\"".contains(c)) {
        return Err("does not fit the secret; that must be the cookie key alone, without its name or quotes".to_owned());
    }
    Ok(md5(key).map(|hash| Treatment::Unslashed.marked(&hash)))
}
