//! Thin, typed uses of other crates' cryptography. The only constructions of our own are those that
//! verify other systems' password hashes, for which no maintained crate exists.

pub mod access_token;
pub mod fair_queue;
pub mod foreign_secret;
pub mod hash_format;
mod hash_memory;
pub mod hash_pool;
pub mod id_token;
mod master_key;
pub mod passkey;
pub mod password;
pub mod proof_of_work;
pub mod random;
pub mod recovery;
mod refresh_token;
pub mod ticket;
pub mod totp;
pub mod webhook;

pub use master_key::{MasterKey, SEALED_HASH, Sealed, SealedFor};
use sha2::{Digest as _, Sha256};

/// A SHA-256 value: all that the database knows of a token.
/// Comparing these in variable time reveals nothing of use: nobody can steer a hash.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Digest(pub [u8; 32]);

impl Digest {
    pub fn of(secret: &str) -> Self {
        Self(Sha256::digest(secret).into())
    }

    pub fn from_hex(text: &str) -> Option<Self> {
        hex::decode(text).ok()?.try_into().ok().map(Self)
    }

    /// Enough to tell a token from those before and after it.
    pub fn short(self) -> u32 {
        let [a, b, c, d, ..] = self.0;
        u32::from_be_bytes([a, b, c, d])
    }

    pub fn to_hex(self) -> String {
        hex::encode(self.0)
    }
}
