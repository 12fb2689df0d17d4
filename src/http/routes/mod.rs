//! The JSON API.

pub mod account;
pub mod admin;
pub mod mail;
pub mod proxy;
pub mod service;
pub mod sign_in;
pub mod two_factor;

use rocket::http::Header;
use rocket::response::{self, Responder};
use rocket::{Request, Route};

use super::failure::Answer;
use crate::app::Confirmation;
use crate::domain::{Password, Problem, RecoveryCode, SecondFactor, TotpCode, phrase};

pub fn all() -> Vec<Route> {
    [
        sign_in::routes,
        account::routes,
        two_factor::routes,
        mail::routes,
        admin::routes,
        proxy::routes,
        service::routes,
    ]
    .into_iter()
    .flat_map(|routes| routes())
    .collect()
}

super::input::input! {
    pub struct Confirm { password: Password, totp_code: Option<TotpCode>, recovery_code: Option<RecoveryCode> }
}

impl Confirm {
    fn checked(self) -> Answer<Confirmation> {
        Ok(Confirmation {
            password: self.password,
            second_factor: either_code(self.totp_code, self.recovery_code)?,
        })
    }
}

fn either_code(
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

/// An answer with headers of its own.
pub struct WithHeaders<R>(pub R, pub Vec<Header<'static>>);

impl<'r, 'o: 'r, R: Responder<'r, 'o>> Responder<'r, 'o> for WithHeaders<R> {
    fn respond_to(self, request: &'r Request<'_>) -> response::Result<'o> {
        let mut response = self.0.respond_to(request)?;
        for header in self.1 {
            response.set_header(header);
        }
        Ok(response)
    }
}
