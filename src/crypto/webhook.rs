//! Signatures as Standard Webhooks defines them.

use aws_lc_rs::hmac;
use base64::prelude::*;
use zeroize::Zeroizing;

use super::random;
use crate::domain::WebhookSecret;
use crate::error::Result;

pub type Key = Zeroizing<Vec<u8>>;

/// A key, and the same as a receiver's library takes it.
pub fn generate_key() -> Result<(Key, WebhookSecret)> {
    let key = Zeroizing::new(random::bytes::<32>()?.to_vec());
    let secret = ["whsec_", &Zeroizing::new(BASE64_STANDARD.encode(&key))].concat().into();
    Ok((key, secret))
}

/// The `webhook-signature` header, with a signature by each key.
pub fn sign(keys: &[Key], id: &str, seconds: i64, body: &str) -> String {
    let signed = format!("{id}.{seconds}.{body}");
    let by = |key: &Key| {
        let tag = hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, key), signed.as_bytes());
        format!("v1,{}", BASE64_STANDARD.encode(tag))
    };
    keys.iter().map(by).collect::<Vec<_>>().join(" ")
}
