//! The operator can always make another admin or set a password, so here those rules are questions.

use super::prompt::Consent;
use super::{Outcome, prompt};
use crate::app::{Admin, App};
use crate::domain::{Refusal, User};
use crate::error::Result;

pub async fn minding_the_last<T>(
    app: &App,
    user: &User,
    consent: Consent,
    change: impl AsyncFn(&Admin<'_>) -> Result<T>,
) -> Outcome<T> {
    let question = match change(&Admin::operator(app)).await {
        Err(error) if error.is(Refusal::LastAdmin) => {
            "is the last admin who can sign in. Leave the shop without one?"
        }
        Err(error) if error.is(Refusal::LastWayIn) => {
            "has no other way to sign in. Leave them without one?"
        }
        outcome => return Ok(outcome?),
    };
    prompt::confirm(consent, &format!("{} {question}", user.email))?;
    Ok(change(&Admin::insistent_operator(app)).await?)
}
