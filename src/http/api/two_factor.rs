//! The signed-in user's authenticator and recovery codes.

use rocket::response::status::NoContent;
use rocket::serde::json::Json;
use rocket::{Route, post, routes};

use super::answers::{RecoveryCodes, TotpOffer};
use super::confirmation::Confirm;
use crate::app::Account;
use crate::domain::TotpCode;
use crate::http::request::failure::Answer;
use crate::http::request::input::{Body, input};

pub fn routes() -> Vec<Route> {
    routes![set_up_totp, verify_totp, disable_totp, replace_recovery_codes]
}

input! {
    pub struct VerifyTotp { code: TotpCode }
}

/// Begin to enrol an authenticator
///
/// A working authenticator stays in force until the new one is verified.
#[utoipa::path(post, path = "/auth/2fa/setup", request_body = Confirm, security(("bearer" = [])), responses(
    (status = 200, description = "A secret that this session can verify for 15 minutes.", body = TotpOffer),
))]
#[post("/auth/2fa/setup", data = "<body>")]
async fn set_up_totp(account: Account<'_>, body: Body<Confirm>) -> Answer<Json<TotpOffer>> {
    Ok(Json(TotpOffer::new(&account.begin_totp_setup(body.0.checked()?).await?)?))
}

/// Finish enrolling with a first code
#[utoipa::path(post, path = "/auth/2fa/verify", request_body = VerifyTotp, security(("bearer" = [])), responses(
    (status = 200, description = "TOTP is on, and the other sessions have ended.", body = RecoveryCodes),
    (status = 409, description = "`totp_setup_missing`"),
))]
#[post("/auth/2fa/verify", data = "<body>")]
async fn verify_totp(account: Account<'_>, body: Body<VerifyTotp>) -> Answer<Json<RecoveryCodes>> {
    Ok(Json(RecoveryCodes::new(&account.finish_totp_setup(body.0.code).await?)))
}

/// Turn TOTP off
#[utoipa::path(post, path = "/auth/2fa/disable", request_body = Confirm, security(("bearer" = [])), responses(
    (status = 204, description = "TOTP is off, and the other sessions have ended."),
    (status = 409, description = "`totp_not_enabled`"),
))]
#[post("/auth/2fa/disable", data = "<body>")]
async fn disable_totp(account: Account<'_>, body: Body<Confirm>) -> Answer<NoContent> {
    account.disable_totp(body.0.checked()?).await?;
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
    body: Body<Confirm>,
) -> Answer<Json<RecoveryCodes>> {
    Ok(Json(RecoveryCodes::new(&account.replace_recovery_codes(body.0.checked()?).await?)))
}
