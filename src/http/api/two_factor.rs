//! The signed-in user's authenticator and recovery codes.

use rocket::response::status::NoContent;
use rocket::serde::json::Json;
use rocket::{Route, post, routes};

use super::answers::{Enrolled, RecoveryCodes, TotpOffer};
use super::confirmation::{Confirm, renewal, with_session};
use crate::app::Account;
use crate::domain::TotpCode;
use crate::http::request::input::{Body, input};
use crate::http::request::{Answer, Jar};

pub fn routes() -> Vec<Route> {
    routes![set_up_totp, verify_totp, disable_totp, replace_recovery_codes]
}

input! {
    pub struct VerifyTotp { code: TotpCode, renew_session: Option<bool> }
}

/// Begin to enrol an authenticator
///
/// A working authenticator stays in force until the new one is verified.
#[utoipa::path(post, path = "/auth/2fa/setup", request_body = Confirm, security(("bearer" = [])), responses(
    (status = 200, description = "A secret that this session can verify for 15 minutes.", body = TotpOffer),
))]
#[post("/auth/2fa/setup", data = "<body>")]
async fn set_up_totp(
    account: Account<'_>,
    jar: Jar<'_>,
    body: Body<Confirm>,
) -> Answer<Json<TotpOffer>> {
    Ok(Json(TotpOffer::new(&jar.keep(account.begin_totp_setup(body.0.checked()?).await?))?))
}

/// Finish enrolling with a first code
#[utoipa::path(post, path = "/auth/2fa/verify", request_body = VerifyTotp, security(("bearer" = [])), responses(
    (status = 200, description = "TOTP is on, and the other sessions have ended. With `renewSession`, the fields of `SignedIn` come too.", body = RecoveryCodes),
    (status = 409, description = "`totp_setup_missing`"),
))]
#[post("/auth/2fa/verify", data = "<body>")]
async fn verify_totp(
    account: Account<'_>,
    jar: Jar<'_>,
    body: Body<VerifyTotp>,
) -> Answer<Json<Enrolled>> {
    let renewal = renewal(body.0.renew_session);
    let (codes, session) =
        with_session(account.finish_totp_setup(body.0.code, renewal).await?, renewal, &jar);
    Ok(Json(Enrolled { codes: RecoveryCodes::new(&codes), session }))
}

/// Turn TOTP off
#[utoipa::path(post, path = "/auth/2fa/disable", request_body = Confirm, security(("bearer" = [])), responses(
    (status = 204, description = "TOTP is off, and the other sessions have ended."),
    (status = 409, description = "`totp_not_enabled` or `last_way_in`"),
))]
#[post("/auth/2fa/disable", data = "<body>")]
async fn disable_totp(
    account: Account<'_>,
    jar: Jar<'_>,
    body: Body<Confirm>,
) -> Answer<NoContent> {
    jar.keep(account.disable_totp(body.0.checked()?).await?);
    Ok(NoContent)
}

/// Replace the recovery codes
#[utoipa::path(post, path = "/auth/2fa/recovery-codes", request_body = Confirm, security(("bearer" = [])), responses(
    (status = 200, description = "Ten new codes. The earlier ones are void.", body = RecoveryCodes),
    (status = 409, description = "`totp_not_enabled`"),
))]
#[post("/auth/2fa/recovery-codes", data = "<body>")]
async fn replace_recovery_codes(
    account: Account<'_>,
    jar: Jar<'_>,
    body: Body<Confirm>,
) -> Answer<Json<RecoveryCodes>> {
    Ok(Json(RecoveryCodes::new(
        &jar.keep(account.replace_recovery_codes(body.0.checked()?).await?),
    )))
}
