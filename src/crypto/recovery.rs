//! Recovery codes: 120 random bits each, which is enough for a fast hash to protect them.

use zeroize::Zeroizing;

use super::{Digest, random};
use crate::domain::{RecoveryCode, UserId};
use crate::error::Result;

const CODES_PER_USER: usize = 10;

/// Crockford's base 32, which leaves out the letters that people misread.
const ALPHABET: &[u8; 32] = b"0123456789abcdefghjkmnpqrstvwxyz";

pub fn generate() -> Result<Vec<RecoveryCode>> {
    (0..CODES_PER_USER).map(|_| generate_one()).collect()
}

fn generate_one() -> Result<RecoveryCode> {
    let mut code = String::with_capacity(27);
    for (position, byte) in Zeroizing::new(random::bytes::<24>()?).iter().enumerate() {
        if position > 0 && position % 6 == 0 {
            code.push('-');
        }
        code.push(char::from(ALPHABET[usize::from(byte % 32)]));
    }
    Ok(code.into())
}

/// The same however the code was copied: any case or spacing, `O` for zero, `I` or `L` for one.
pub fn digest(user: UserId, code: &RecoveryCode) -> Digest {
    let mut text = Zeroizing::new(format!("{user}:"));
    let symbols = code.expose().chars().filter(|c| c.is_alphanumeric());
    text.extend(symbols.map(|c| match c.to_ascii_lowercase() {
        'o' => '0',
        'i' | 'l' => '1',
        other => other,
    }));
    Digest::of(&text)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    #[test]
    fn codes_have_120_random_bits() {
        let codes: Vec<_> = (0..200).flat_map(|_| super::generate().unwrap()).collect();
        let symbols_at = |at| {
            codes.iter().map(|code| code.expose().as_bytes()[at]).collect::<HashSet<_>>().len()
        };
        assert_eq!((0..27).map(|at| symbols_at(at).ilog2()).sum::<u32>(), 120);
    }
}
