//! phpass is MD5, repeated, and written six bits at a time from the low end.

use md5::{Digest, Md5};
use subtle::ConstantTimeEq;

use super::scheme::Scheme;

const ALPHABET: &[u8; 64] = b"./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const MAX_COST: usize = 20;
/// phpBB's, the lowest in common use.
const LOWEST_BARE_COST: usize = 11;

pub struct Phpass<'a> {
    cost: usize,
    salt: &'a str,
    digest: &'a str,
}

impl<'a> Phpass<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let body = text.strip_prefix("$P$").or_else(|| text.strip_prefix("$H$"))?;
        if body.len() != 31 || !body.bytes().all(|byte| ALPHABET.contains(&byte)) {
            return None;
        }
        let cost = ALPHABET.iter().position(|symbol| body.as_bytes().starts_with(&[*symbol]))?;
        (cost >= 7).then(|| Self { cost, salt: &body[1..9], digest: &body[9..] })
    }
}

impl Scheme for Phpass<'_> {
    fn matches(&self, password: &[u8]) -> Option<bool> {
        let round =
            |previous: &[u8]| Md5::new_with_prefix(previous).chain_update(password).finalize();
        let digest =
            (0..1_u64 << self.cost).fold(round(self.salt.as_bytes()), |digest, _| round(&digest));
        let bits = u128::from_le_bytes(digest.into());
        let text: Vec<_> =
            (0..22).map(|position| ALPHABET[(bits >> (6 * position)) as usize % 64]).collect();
        Some(text.ct_eq(self.digest.as_bytes()).into())
    }

    fn is_affordable(&self) -> bool {
        self.cost <= MAX_COST
    }

    fn must_be_sealed(&self) -> bool {
        self.cost < LOWEST_BARE_COST
    }
}
