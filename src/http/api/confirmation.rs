//! The password and the code, as the bodies of several routes carry them.

use crate::app::Confirmation;
use crate::domain::{Password, Problem, RecoveryCode, SecondFactor, TotpCode, phrase};
use crate::http::request::failure::Answer;
use crate::http::request::input::input;

input! {
    pub struct Confirm { password: Password, totp_code: Option<TotpCode>, recovery_code: Option<RecoveryCode> }
}

impl Confirm {
    pub fn checked(self) -> Answer<Confirmation> {
        Ok(Confirmation {
            password: self.password,
            second_factor: either_code(self.totp_code, self.recovery_code)?,
        })
    }
}

pub fn either_code(
    totp: Option<TotpCode>,
    recovery: Option<RecoveryCode>,
) -> Answer<Option<SecondFactor>> {
    if totp.is_some() && recovery.is_some() {
        let flaw = phrase!(
            "must not come with totpCode; send one of them",
            "no puede venir con totpCode; envía solo uno"
        );
        return Err(Problem::new("recoveryCode", flaw).into());
    }
    Ok(totp.map(SecondFactor::Totp).or(recovery.map(SecondFactor::Recovery)))
}
