use std::num::NonZeroU32;

use aws_lc_rs::pbkdf2;

use super::scheme::{OUTPUT_BYTES, Scheme, decode_base64, encode_base64, parameter, parts};

const MAX_ROUNDS: u64 = 5_000_000;
/// Fewer protect a password little better than one.
const FEWEST_BARE_ROUNDS: u32 = 10_000;

pub struct Pbkdf2 {
    algorithm: pbkdf2::Algorithm,
    /// An output longer than the digest takes all the rounds again for each part.
    blocks: u64,
    rounds: NonZeroU32,
    salt: Vec<u8>,
    key: Vec<u8>,
}

impl Pbkdf2 {
    /// The standard form. `digest` is a name such as `sha256`.
    pub fn text(digest: &str, rounds: &str, salt: &[u8], key: &[u8]) -> String {
        format!("$pbkdf2-{digest}$i={rounds}${}${}", encode_base64(salt), encode_base64(key))
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        let is_djangos = text.starts_with("pbkdf2_");
        let [digest, rounds, salt, key] =
            parts(text.strip_prefix(if is_djangos { "pbkdf2_" } else { "$pbkdf2-" })?)?;
        let (algorithm, digest_bytes) = match digest {
            "sha1" => (pbkdf2::PBKDF2_HMAC_SHA1, 20),
            "sha256" => (pbkdf2::PBKDF2_HMAC_SHA256, 32),
            "sha512" => (pbkdf2::PBKDF2_HMAC_SHA512, 64),
            _ => return None,
        };
        let key = decode_base64(key).filter(|key| OUTPUT_BYTES.contains(&key.len()))?;
        let (rounds, salt) = if is_djangos {
            (key.len() == digest_bytes).then(|| (rounds, salt.as_bytes().to_vec()))?
        } else {
            (parameter(rounds, "i")?, decode_base64(salt)?)
        };
        let blocks = key.len().div_ceil(digest_bytes) as u64;
        Some(Self { algorithm, blocks, rounds: rounds.parse().ok()?, salt, key })
    }
}

impl Scheme for Pbkdf2 {
    fn matches(&self, password: &[u8]) -> Option<bool> {
        Some(pbkdf2::verify(self.algorithm, self.rounds, &self.salt, password, &self.key).is_ok())
    }

    fn is_affordable(&self) -> bool {
        u64::from(self.rounds.get()) * self.blocks <= MAX_ROUNDS
    }

    fn must_be_sealed(&self) -> bool {
        self.rounds.get() < FEWEST_BARE_ROUNDS
    }
}
