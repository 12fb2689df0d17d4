use aws_lc_rs::hmac;
use base64::prelude::*;
use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

use crate::domain::MAX_PASSWORD_BYTES;

/// Before a hash from a system that silently cut passwords at 72 bytes.
pub(super) const IMPORTED: &str = "imported:";
const MAX_COST: u32 = 14;

pub struct Bcrypt<'a> {
    pub hash: &'a str,
    pub cost: u32,
    pub input: BcryptInput,
}

/// What bcrypt is given, since it reads only 72 bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BcryptInput {
    Whole,
    Cut,
    /// WordPress's digest of the password, which we use too.
    Digested,
    /// Django's.
    HexDigested,
}

impl BcryptInput {
    /// `None` if the password cannot be given in this way.
    pub fn of(self, password: &[u8]) -> Option<Zeroizing<Vec<u8>>> {
        Some(Zeroizing::new(match self {
            Self::Whole if password.len() > MAX_PASSWORD_BYTES || password.contains(&0) => {
                return None;
            }
            Self::Whole | Self::Cut => password.to_vec(),
            Self::Digested => {
                let digest = hmac::sign(&hmac::Key::new(hmac::HMAC_SHA384, b"wp-sha384"), password);
                BASE64_STANDARD.encode(digest).into_bytes()
            }
            Self::HexDigested => hex::encode(Sha256::digest(password)).into_bytes(),
        }))
    }

    pub fn prefix(self) -> &'static str {
        match self {
            Self::Whole => "",
            Self::Cut => "cut:",
            Self::Digested => "$wp",
            Self::HexDigested => "bcrypt_sha256$",
        }
    }
}

impl<'a> Bcrypt<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        use BcryptInput::{Cut, Digested, HexDigested, Whole};
        let usual = [Whole, Cut, Digested, HexDigested].map(|input| (input.prefix(), input));
        // The last is Django's.
        let mut prefixes = usual.into_iter().chain([(IMPORTED, Cut), ("bcrypt$", Cut)]);
        prefixes.find_map(|(prefix, input)| Self::bare(text.strip_prefix(prefix)?, input))
    }

    /// `$2x$` marks hashes that an old bug made, which would never match.
    fn bare(hash: &'a str, input: BcryptInput) -> Option<Self> {
        if !hash.is_ascii() || !matches!(hash.get(..4)?, "$2a$" | "$2b$" | "$2y$") {
            return None;
        }
        let cost = hash.parse::<bcrypt::HashParts>().ok()?.get_cost();
        (cost >= 4).then_some(Self { hash, cost, input })
    }

    pub fn is_affordable(&self, own_cost: u32) -> bool {
        self.cost <= MAX_COST.max(own_cost)
    }

    pub fn matches(&self, password: &[u8]) -> Option<bool> {
        bcrypt::verify(self.input.of(password)?, self.hash).ok()
    }
}
