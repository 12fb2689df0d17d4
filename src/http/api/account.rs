//! The signed-in user's own account and sessions.

use rocket::response::status::NoContent;
use rocket::serde::json::Json;
use rocket::{Route, delete, get, patch, post, routes};

use super::answers::SignedIn;
use super::confirmation::{Confirm, MaybeRenewed, either_code, maybe_renewed, renewal};
use crate::app::{Account, Caller, PasswordChange};
use crate::domain::{
    ConsentWay, FieldChanges, Name, RecoveryCode, Session, SessionId, TotpCode, User,
};
use crate::http::request::input::{Body, Clearable, Confirming, NewPassword, input};
use crate::http::request::{Answer, Bearer, Jar};

pub fn routes() -> Vec<Route> {
    routes![me, my_data, update_me, delete_me, change_password, sessions, end_session, logout_all]
}

input! {
    pub struct UpdateMe { name: Clearable<Name>, fields: FieldChanges }
    pub struct ChangePassword {
        current_password: Confirming,
        new_password: NewPassword,
        totp_code: Option<TotpCode>,
        recovery_code: Option<RecoveryCode>,
        renew_session: Option<bool>,
    }
}

/// The signed-in user
#[utoipa::path(get, path = "/auth/me", security(("bearer" = [])), responses(
    (status = 200, description = "The user.", body = User),
))]
#[get("/auth/me")]
fn me(caller: Caller) -> Json<User> {
    Json(caller.into_user())
}

/// Everything that is held about the signed-in user
#[utoipa::path(get, path = "/auth/me/data", security(("bearer" = [])), responses(
    (status = 200, description = "With no secret.", body = Object),
))]
#[get("/auth/me/data")]
async fn my_data(account: Account<'_>) -> Answer<Json<serde_json::Value>> {
    Ok(Json(account.data().await?))
}

/// Change one's own name or fields
#[utoipa::path(patch, path = "/auth/me", request_body = UpdateMe, security(("bearer" = [])), responses(
    (status = 200, description = "The user.", body = User),
))]
#[patch("/auth/me", data = "<body>")]
async fn update_me(account: Account<'_>, body: Body<UpdateMe>) -> Answer<Json<User>> {
    let UpdateMe { name, fields } = body.0;
    Ok(Json(account.set_details(name.0, fields, ConsentWay::Api).await?))
}

/// Delete one's own account
#[utoipa::path(delete, path = "/auth/me", request_body = Confirm, security(("bearer" = [])), responses(
    (status = 204, description = "Deleted."),
    (status = 409, description = "`last_admin`"),
))]
#[delete("/auth/me", data = "<body>")]
async fn delete_me(
    account: Account<'_>,
    bearer: Bearer,
    jar: Jar<'_>,
    body: Body<Confirm>,
) -> Answer<NoContent> {
    account.delete(body.0.checked()?).await?;
    Ok(signed_out(&bearer, &jar))
}

/// Change the password, or set a first one
///
/// `currentPassword` is required if there is one. A first password needs a confirmed session.
#[utoipa::path(post, path = "/auth/password", request_body = ChangePassword, security(("bearer" = [])), responses(
    (status = 200, description = "With `renewSession`: changed, and this is now the only session.", body = SignedIn),
    (status = 204, description = "Changed, and the other sessions have ended."),
))]
#[post("/auth/password", data = "<body>")]
async fn change_password(
    account: Account<'_>,
    jar: Jar<'_>,
    body: Body<ChangePassword>,
) -> Answer<MaybeRenewed> {
    let ChangePassword { current_password, new_password, totp_code, recovery_code, renew_session } =
        body.0;
    let renewal = renewal(renew_session);
    let change = PasswordChange {
        current: current_password.0,
        new: new_password.0,
        second_factor: either_code(totp_code, recovery_code)?,
        needs_code: false,
        renewal,
    };
    Ok(maybe_renewed(account.change_password(change).await?, renewal, &jar))
}

/// List one's own sessions
#[utoipa::path(get, path = "/auth/sessions", security(("bearer" = [])), responses(
    (status = 200, description = "Newest first.", body = Vec<Session>),
))]
#[get("/auth/sessions")]
fn sessions(account: Account<'_>) -> Answer<Json<Vec<Session>>> {
    Ok(Json(account.sessions()?))
}

/// End one of one's own sessions
#[utoipa::path(delete, path = "/auth/sessions/{id}", security(("bearer" = [])), responses(
    (status = 204, description = "Ended."),
))]
#[delete("/auth/sessions/<id>")]
async fn end_session(account: Account<'_>, id: SessionId) -> Answer<NoContent> {
    account.end_sessions(Some(id)).await?;
    Ok(NoContent)
}

/// End all of one's own sessions
#[utoipa::path(post, path = "/auth/logout-all", security(("bearer" = [])), responses(
    (status = 204, description = "Ended."),
))]
#[post("/auth/logout-all")]
async fn logout_all(account: Account<'_>, bearer: Bearer, jar: Jar<'_>) -> Answer<NoContent> {
    account.end_sessions(None).await?;
    Ok(signed_out(&bearer, &jar))
}

/// Cookies that came along with a bearer may be someone else's, and stay.
fn signed_out(bearer: &Bearer, jar: &Jar<'_>) -> NoContent {
    if bearer.0.is_none() {
        jar.clear();
    }
    NoContent
}
