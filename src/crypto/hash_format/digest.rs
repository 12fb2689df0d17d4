//! One pass of MD5 or SHA over a password and its salt. These are never stored bare.

use aws_lc_rs::digest::{SHA1_FOR_LEGACY_USE_ONLY, SHA256, SHA512, digest};
use md5::{Digest, Md5};
use subtle::ConstantTimeEq;
use zeroize::Zeroizing;

use super::scheme::{Scheme, decode_base64, decode_hex, encode_base64, parts};

pub struct SaltedDigest<'a> {
    algorithm: &'a str,
    before: Zeroizing<Vec<u8>>,
    after: Vec<u8>,
    digest: Vec<u8>,
}

impl<'a> SaltedDigest<'a> {
    /// Our form for it. `algorithm` is a name such as `md5`; the salt stands before or after the password.
    pub fn text(algorithm: &str, before: &[u8], after: &[u8], digest: &[u8]) -> String {
        let [before, after, digest] = [before, after, digest].map(encode_base64);
        format!("$digest${algorithm}${before}${after}${digest}")
    }

    /// Of a hash in hexadecimal that has exactly the length of `algorithm`'s.
    pub fn text_of_hex(algorithm: &str, before: &[u8], hash: &str) -> Option<String> {
        let digest = decode_hex(hash).filter(|digest| has_length_of(algorithm, digest))?;
        Some(Self::text(algorithm, before, &[], &digest))
    }

    pub(super) fn parse(text: &'a str) -> Option<Self> {
        let (algorithm, before, after, digest) = if let Some(ours) = text.strip_prefix("$digest$") {
            let [algorithm, before, after, digest] = parts(ours)?;
            (algorithm, decode_base64(before)?, decode_base64(after)?, decode_base64(digest)?)
        } else {
            // Django's. Other programs write other digests in this shape, and mean an HMAC.
            let [algorithm @ ("md5" | "sha1"), salt, digest] = parts(text)? else { return None };
            (algorithm, salt.as_bytes().to_vec(), Vec::new(), decode_hex(digest)?)
        };
        has_length_of(algorithm, &digest).then(|| Self {
            algorithm,
            before: before.into(),
            after,
            digest,
        })
    }
}

fn has_length_of(algorithm: &str, digest: &[u8]) -> bool {
    digest_of(algorithm, &[]).is_some_and(|any| any.len() == digest.len())
}

pub(super) fn digest_of(algorithm: &str, parts: &[&[u8]]) -> Option<Vec<u8>> {
    let input = Zeroizing::new(parts.concat());
    let sha = match algorithm {
        "md5" => return Some(Md5::digest(&*input).to_vec()),
        "sha1" => &SHA1_FOR_LEGACY_USE_ONLY,
        "sha256" => &SHA256,
        "sha512" => &SHA512,
        _ => return None,
    };
    Some(digest(sha, &input).as_ref().to_vec())
}

impl Scheme for SaltedDigest<'_> {
    fn matches(&self, password: &[u8]) -> Option<bool> {
        Some(
            digest_of(self.algorithm, &[&self.before, password, &self.after])?
                .ct_eq(&self.digest)
                .into(),
        )
    }

    fn is_affordable(&self) -> bool {
        true
    }

    fn must_be_sealed(&self) -> bool {
        true
    }
}
