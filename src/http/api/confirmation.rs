//! Showing a credential again, and the session that may come of it.

use rocket::response::status::NoContent;
use rocket::serde::json::Json;
use rocket::{Either, Route, post, routes};

use super::answers::SignedIn;
use crate::app::{Account, Assertion, Changed, Confirmation, Renewal, Showing};
use crate::domain::{
    MailedCode, Password, Problem, RecoveryCode, SecondFactor, Ticket, TotpCode, phrase,
};
use crate::http::request::input::{Body, Confirming, input, required};
use crate::http::request::{Answer, Jar};

pub fn routes() -> Vec<Route> {
    routes![confirm]
}

input! {
    pub struct Confirm { password: Confirming, totp_code: Option<TotpCode>, recovery_code: Option<RecoveryCode> }
    pub struct MayConfirm { password: Option<Password>, totp_code: Option<TotpCode>, recovery_code: Option<RecoveryCode> }
    pub struct ConfirmSession {
        password: Option<Password>,
        ticket: Option<Ticket>,
        credential: Option<Box<Assertion>>,
        code: Option<MailedCode>,
        totp_code: Option<TotpCode>,
        recovery_code: Option<RecoveryCode>,
        renew_session: Option<bool>,
    }
}

pub type MaybeRenewed = Either<NoContent, Json<SignedIn>>;

/// Confirm the session for 5 minutes
///
/// Send `password`, or `ticket` with a passkey's `credential` or a mailed `code`, as for signing in.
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
    let ConfirmSession {
        password,
        ticket,
        credential,
        code,
        totp_code,
        recovery_code,
        renew_session,
    } = body.0;
    let first = showing(password, ticket, credential, code)?;
    let (shown, renewal) = (either_code(totp_code, recovery_code)?, renewal(renew_session));
    Ok(maybe_renewed(account.confirm(first, shown, renewal).await?, renewal, &jar))
}

impl Confirm {
    pub fn checked(self) -> Answer<Confirmation> {
        Ok(Confirmation {
            password: self.password.0,
            second_factor: either_code(self.totp_code, self.recovery_code)?,
        })
    }
}

/// Without one, the answer is `confirmation_required` and not a complaint about the body.
impl MayConfirm {
    pub fn checked(self) -> Answer<Confirmation> {
        let Self { password, totp_code, recovery_code } = self;
        Confirm { password: Confirming(password), totp_code, recovery_code }.checked()
    }
}

pub fn showing(
    password: Option<Password>,
    ticket: Option<Ticket>,
    credential: Option<Box<Assertion>>,
    code: Option<MailedCode>,
) -> Answer<Showing> {
    Ok(match (password, credential, code) {
        (password, None, None) => Showing::Password(required("password", password)?),
        (None, Some(credential), None) => Showing::Passkey(required("ticket", ticket)?, credential),
        (None, None, Some(code)) => Showing::MailedCode(required("ticket", ticket)?, code),
        _ => {
            let flaw = phrase!("rule-one-credential");
            return Err(Problem::new("body", flaw).into());
        }
    })
}

pub fn either_code(
    totp: Option<TotpCode>,
    recovery: Option<RecoveryCode>,
) -> Answer<Option<SecondFactor>> {
    if totp.is_some() && recovery.is_some() {
        let flaw = phrase!("rule-one-second-factor");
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
