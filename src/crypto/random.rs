use base64::prelude::*;
use uuid::Uuid;
use zeroize::Zeroizing;

use crate::domain::{MailedCode, Timestamp};
use crate::error::{Context, Result};

pub fn bytes<const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    aws_lc_rs::rand::fill(&mut bytes).context("the system gave no random bytes")?;
    Ok(bytes)
}

/// 256 random bits, as 43 characters that are safe in a URL or a cookie.
pub fn token<T: From<String>>() -> Result<T> {
    Ok(BASE64_URL_SAFE_NO_PAD.encode(Zeroizing::new(bytes::<32>()?)).into())
}

/// 128 bits are so many more than are needed that the remainder favours no code.
pub fn mailed_code() -> Result<MailedCode> {
    let digits = MailedCode::DIGITS;
    let number = u128::from_le_bytes(bytes()?) % 10_u128.pow(digits as u32);
    Ok(format!("{number:0digits$}").into())
}

/// A version 7 UUID. These sort by time, which keeps inserts at the end of an index.
pub fn id<T: From<Uuid>>(now: Timestamp) -> Result<T> {
    let millis = now.millis().unsigned_abs();
    Ok(uuid::Builder::from_unix_timestamp_millis(millis, &bytes()?).into_uuid().into())
}

/// A [`token`] whose first letters say what it is.
pub fn labelled_token<T: From<String>>(prefix: &str) -> Result<T> {
    Ok([prefix, &token::<Zeroizing<String>>()?].concat().into())
}
