//! Opening what another system has encrypted under a key of its own.

use aws_lc_rs::aead::{AES_256_GCM, Aad, LessSafeKey, Nonce, UnboundKey};
use aws_lc_rs::hkdf;
use zeroize::Zeroizing;

/// AES-256-GCM, under what HKDF-SHA256 derives from `key` for `context`, with no salt.
pub fn open(key: &[u8], context: &str, nonce: &[u8], sealed: Vec<u8>) -> Option<Zeroizing<String>> {
    let (root, context) =
        (hkdf::Salt::new(hkdf::HKDF_SHA256, &[]).extract(key), [context.as_bytes()]);
    let key = LessSafeKey::new(UnboundKey::from(root.expand(&context, &AES_256_GCM).ok()?));
    let mut body = Zeroizing::new(sealed);
    let plain =
        key.open_in_place(Nonce::try_assume_unique_for_key(nonce).ok()?, Aad::empty(), &mut body);
    Some(str::from_utf8(plain.ok()?).ok()?.to_owned().into())
}
