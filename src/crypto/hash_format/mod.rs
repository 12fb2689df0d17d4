//! The kinds of password hash that we can verify: ours, and those that users arrive with.

use std::num::NonZeroU32;

use argon2::{Argon2, Params, PasswordVerifier};
use aws_lc_rs::{hmac, pbkdf2};
use base64::prelude::*;
use md5::{Digest, Md5};
use subtle::ConstantTimeEq;
use zeroize::Zeroizing;

use crate::domain::{MAX_PASSWORD_BYTES, Password, PasswordHash};

/// Before a bcrypt hash from a system that silently cut passwords at 72 bytes.
const IMPORTED: &str = "imported:";
/// The same, rehashed by us for a user whose password really is that long.
const CUT: &str = "cut:";
/// WordPress's mark for bcrypt of a digest of the password.
const DIGESTED: &str = "$wp";

// Each of these takes a second or two. More would let a few logins tie up the server.
const MAX_BCRYPT_COST: u32 = 14;
const MAX_PBKDF2_ROUNDS: u32 = 5_000_000;
const MAX_PHPASS_COST: usize = 20;
const MAX_ARGON2_KIB: u32 = 256 * 1024;
const MAX_ARGON2_KIB_PASSES: u64 = 1024 * 1024;

const PHPASS_ALPHABET: &[u8; 64] =
    b"./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

pub enum Format<'a> {
    Bcrypt { hash: &'a str, cost: u32, input: BcryptInput },
    Argon2(Box<argon2::PasswordHash>),
    DjangoPbkdf2 { rounds: NonZeroU32, salt: &'a str, key: Vec<u8> },
    Phpass { cost: usize, salt: &'a str, digest: &'a str },
}

/// What bcrypt is given, since it reads only 72 bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BcryptInput {
    Whole,
    Cut,
    Digested,
}

impl BcryptInput {
    /// `None` if the password cannot be given in this way.
    pub fn of(self, password: &Password) -> Option<Zeroizing<Vec<u8>>> {
        let bytes = password.expose().as_bytes();
        Some(Zeroizing::new(match self {
            Self::Whole if bytes.len() > MAX_PASSWORD_BYTES || bytes.contains(&0) => return None,
            Self::Whole | Self::Cut => bytes.to_vec(),
            Self::Digested => {
                let digest = hmac::sign(&hmac::Key::new(hmac::HMAC_SHA384, b"wp-sha384"), bytes);
                BASE64_STANDARD.encode(digest).into_bytes()
            }
        }))
    }

    pub fn prefix(self) -> &'static str {
        match self {
            Self::Whole => "",
            Self::Cut => CUT,
            Self::Digested => DIGESTED,
        }
    }
}

impl<'a> Format<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let marks = [
            (IMPORTED, BcryptInput::Cut),
            (CUT, BcryptInput::Cut),
            (DIGESTED, BcryptInput::Digested),
            ("", BcryptInput::Whole),
        ];
        let bcrypt = marks
            .into_iter()
            .find_map(|(mark, input)| Self::bcrypt(text.strip_prefix(mark)?, input));
        bcrypt
            .or_else(|| Self::argon2(text))
            .or_else(|| Self::django_pbkdf2(text))
            .or_else(|| Self::phpass(text))
    }

    /// `$2x$` marks hashes that an old bug made, which would never match.
    fn bcrypt(hash: &'a str, input: BcryptInput) -> Option<Self> {
        if !hash.is_ascii() || !matches!(hash.get(..4)?, "$2a$" | "$2b$" | "$2y$") {
            return None;
        }
        let cost = hash.parse::<bcrypt::HashParts>().ok()?.get_cost();
        (cost >= 4).then_some(Self::Bcrypt { hash, cost, input })
    }

    /// Django writes its own name for the algorithm before the standard form.
    fn argon2(text: &str) -> Option<Self> {
        let hash = argon2::PasswordHash::new(text.strip_prefix("argon2").unwrap_or(text)).ok()?;
        let is_whole = argon2::Algorithm::new(hash.algorithm.as_str()).is_ok()
            && hash.version.is_some_and(|version| argon2::Version::try_from(version).is_ok())
            && hash.hash.is_some_and(|output| matches!(output.len(), 16 | 24 | 32 | 48 | 64))
            && Params::try_from(&hash).is_ok();
        is_whole.then(|| Self::Argon2(Box::new(hash)))
    }

    fn django_pbkdf2(text: &'a str) -> Option<Self> {
        let (rounds, rest) = text.strip_prefix("pbkdf2_sha256$")?.split_once('$')?;
        let (salt, key) = rest.split_once('$')?;
        let key = BASE64_STANDARD.decode(key).ok().filter(|key| key.len() == 32)?;
        Some(Self::DjangoPbkdf2 { rounds: rounds.parse().ok()?, salt, key })
    }

    fn phpass(text: &'a str) -> Option<Self> {
        let body = text.strip_prefix("$P$").or_else(|| text.strip_prefix("$H$"))?;
        if body.len() != 31 || !body.bytes().all(|byte| PHPASS_ALPHABET.contains(&byte)) {
            return None;
        }
        let cost =
            PHPASS_ALPHABET.iter().position(|symbol| body.as_bytes().starts_with(&[*symbol]))?;
        (cost >= 7).then(|| Self::Phpass { cost, salt: &body[1..9], digest: &body[9..] })
    }

    /// A shop that chose a higher cost of its own can take bcrypt up to that.
    fn is_affordable(&self, own_cost: u32) -> bool {
        match self {
            Self::Bcrypt { cost, .. } => *cost <= MAX_BCRYPT_COST.max(own_cost),
            Self::Argon2(hash) => Params::try_from(&**hash).is_ok_and(|params| {
                params.m_cost() <= MAX_ARGON2_KIB
                    && u64::from(params.m_cost()) * u64::from(params.t_cost())
                        <= MAX_ARGON2_KIB_PASSES
            }),
            Self::DjangoPbkdf2 { rounds, .. } => rounds.get() <= MAX_PBKDF2_ROUNDS,
            Self::Phpass { cost, .. } => *cost <= MAX_PHPASS_COST,
        }
    }

    /// `None` if the password could not even be tried, and so no work was done.
    pub fn matches(&self, password: &Password) -> Option<bool> {
        let bytes = password.expose().as_bytes();
        Some(match self {
            Self::Bcrypt { hash, input, .. } => bcrypt::verify(input.of(password)?, hash).ok()?,
            Self::Argon2(hash) => Argon2::default().verify_password(bytes, &**hash).is_ok(),
            Self::DjangoPbkdf2 { rounds, salt, key } => {
                pbkdf2::verify(pbkdf2::PBKDF2_HMAC_SHA256, *rounds, salt.as_bytes(), bytes, key)
                    .is_ok()
            }
            Self::Phpass { cost, salt, digest } => {
                phpass_digest(bytes, salt, *cost).ct_eq(digest.as_bytes()).into()
            }
        })
    }
}

/// phpass is MD5, repeated, and written six bits at a time from the low end.
fn phpass_digest(password: &[u8], salt: &str, cost: usize) -> Vec<u8> {
    let round = |previous: &[u8]| Md5::new_with_prefix(previous).chain_update(password).finalize();
    let digest = (0..1_u64 << cost).fold(round(salt.as_bytes()), |digest, _| round(&digest));
    let bits = u128::from_le_bytes(digest.into());
    (0..22).map(|position| PHPASS_ALPHABET[(bits >> (6 * position)) as usize % 64]).collect()
}

/// The form in which another system's hash is stored. The errors never quote it: it may be a password.
pub fn admit(text: &str, is_cut: bool, own_cost: u32) -> Result<PasswordHash, &'static str> {
    match Format::parse(text) {
        None => Err(
            "is not a hash that we know (bcrypt, Argon2, Django's PBKDF2, phpass or WordPress's bcrypt); empty it, and the user can reset their password",
        ),
        Some(format) if !format.is_affordable(own_cost) => Err(
            "has a cost that would tie up the server; empty it, and the user can reset their password",
        ),
        Some(Format::Bcrypt { hash, input: BcryptInput::Whole, .. }) if is_cut => {
            Ok(format!("{IMPORTED}{hash}").into())
        }
        Some(_) => Ok(text.to_owned().into()),
    }
}

/// The reverse of [`admit`]: the hash as other systems know it, and whether it is of a cut password.
pub fn release(stored: &PasswordHash) -> (&str, bool) {
    match Format::parse(stored.expose()) {
        Some(Format::Bcrypt { hash, input: BcryptInput::Cut, .. }) => (hash, true),
        _ => (stored.expose(), false),
    }
}

/// How the hashes that we wrote ourselves begin.
pub fn own_prefixes() -> [String; 3] {
    [BcryptInput::Whole, BcryptInput::Cut, BcryptInput::Digested]
        .map(|input| format!("{}$2b$", input.prefix()))
}
