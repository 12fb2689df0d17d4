//! Showing the password and the code again, and the session that may come of it.

use rocket::response::status::NoContent;
use rocket::serde::json::Json;
use rocket::{Either, Route, post, routes};

use super::answers::SignedIn;
use crate::app::{Account, Changed, Confirmation, Renewal};
use crate::domain::{Password, Problem, RecoveryCode, SecondFactor, TotpCode, phrase};
use crate::http::request::cookies::Jar;
use crate::http::request::failure::Answer;
use crate::http::request::input::{Body, Confirming, input};

pub fn routes() -> Vec<Route> {
    routes![confirm]
}

input! {
    pub struct Confirm { password: Confirming, totp_code: Option<TotpCode>, recovery_code: Option<RecoveryCode> }
    pub struct ConfirmSession {
        password: Password,
        totp_code: Option<TotpCode>,
        recovery_code: Option<RecoveryCode>,
        renew_session: Option<bool>,
    }
}

pub type MaybeRenewed = Either<NoContent, Json<SignedIn>>;

/// Confirm the session for 5 minutes
///
/// Routes that take a confirmation then need none in their body.
#[utoipa::path(post, path = "/auth/confirm", request_body = ConfirmSession, security(("bearer" = [])), responses(
    (status = 200, description = "With `renewSession`: the confirmed session that replaces this one.", body = SignedIn),
    (status = 204, description = "Confirmed."),
))]
#[post("/auth/confirm", data = "<body>")]
async fn confirm(
    account: Account<'_>,
    jar: Jar<'_>,
    body: Body<ConfirmSession>,
) -> Answer<MaybeRenewed> {
    let ConfirmSession { password, totp_code, recovery_code, renew_session } = body.0;
    let (shown, renewal) = (either_code(totp_code, recovery_code)?, renewal(renew_session));
    Ok(maybe_renewed(account.confirm(password, shown, renewal).await?, renewal, &jar))
}

impl Confirm {
    pub fn checked(self) -> Answer<Confirmation> {
        Ok(Confirmation {
            password: self.password.0,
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

pub fn renewal(renew_session: Option<bool>) -> Renewal {
    if renew_session == Some(true) { Renewal::Always } else { Renewal::IfInCookies }
}

/// What a change gave, and the new session if the client asked for one. Cookies are set either way.
pub fn with_session<T>(
    changed: Changed<T>,
    renewal: Renewal,
    jar: &Jar<'_>,
) -> (T, Option<SignedIn>) {
    jar.keep_renewed(changed.renewed.as_ref());
    (changed.value, changed.renewed.filter(|_| renewal == Renewal::Always).map(SignedIn::of))
}

pub fn maybe_renewed(changed: Changed<()>, renewal: Renewal, jar: &Jar<'_>) -> MaybeRenewed {
    let ((), session) = with_session(changed, renewal, jar);
    session.map_or(Either::Left(NoContent), |it| Either::Right(Json(it)))
}
