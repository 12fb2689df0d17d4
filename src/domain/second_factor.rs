use super::{Phrase, RecoveryCode, TotpCode, phrase};

/// What a user shows besides the password.
#[derive(Clone)]
pub enum SecondFactor {
    Totp(TotpCode),
    Recovery(RecoveryCode),
}

impl SecondFactor {
    /// Reads a single input box that takes either kind.
    pub fn guess(typed: &str) -> Self {
        match TotpCode::parse(typed) {
            Ok(code) => Self::Totp(code),
            Err(_) => Self::Recovery(typed.to_owned().into()),
        }
    }
}

impl TotpCode {
    /// Takes six digits, spaced as authenticator apps show them or not.
    pub fn parse(typed: &str) -> Result<Self, Phrase> {
        let digits: String = typed.chars().filter(|c| !c.is_whitespace()).collect();
        if digits.len() == 6 && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            Ok(digits.into())
        } else {
            Err(phrase!("must be 6 digits", "debe tener 6 dígitos"))
        }
    }
}
