//! Signing in with a passkey, and one's own passkeys.

use rocket::response::status::{Created, NoContent};
use rocket::serde::json::Json;
use rocket::{Route, delete, get, patch, post, routes};
use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::answers::SignedIn;
use super::confirmation::{Confirm, MayConfirm, renewal, with_session};
use super::sign_in::{choose_transport, hand_over};
use crate::app::{Account, Assertion, Attestation, Ceremony};
use crate::domain::{Name, Passkey, PasskeyId, Ticket};
use crate::http::request::input::{Body, input};
use crate::http::request::{Answer, Jar};

pub fn routes() -> Vec<Route> {
    routes![
        begin_passkey_login,
        login_by_passkey,
        begin_passkey,
        add_passkey,
        list_passkeys,
        rename_passkey,
        remove_passkey
    ]
}

input! {
    pub struct PasskeyLogin { ticket: Ticket, credential: Box<Assertion>, use_cookies: Option<bool> }
    pub struct AddPasskey { ticket: Ticket, credential: Box<Attestation>, name: Option<Name>, renew_session: Option<bool> }
    pub struct RenamePasskey { name: Name }
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct PasskeyOptions {
    /// Works once, for 10 minutes.
    ticket: String,
    /// WebAuthn's own JSON form of the options.
    #[schema(value_type = Object)]
    public_key: Value,
}

impl From<Ceremony> for PasskeyOptions {
    fn from(Ceremony { ticket, public_key }: Ceremony) -> Self {
        Self { ticket: ticket.expose().to_owned(), public_key }
    }
}

/// With `renewSession`, the fields of the new session stand beside the passkey's.
#[derive(Serialize)]
struct Added {
    #[serde(flatten)]
    passkey: Passkey,
    #[serde(flatten)]
    session: Option<SignedIn>,
}

/// Begin to sign in with a passkey
#[utoipa::path(post, path = "/auth/login/passkey/options", responses(
    (status = 200, description = "For `navigator.credentials.get`.", body = PasskeyOptions),
    (status = 403, description = "`method_disabled`"),
))]
#[post("/auth/login/passkey/options")]
fn begin_passkey_login(jar: Jar<'_>) -> Answer<Json<PasskeyOptions>> {
    Ok(Json(jar.sign_in().begin_passkey_login()?.into()))
}

/// Sign in with a passkey
#[utoipa::path(post, path = "/auth/login/passkey", request_body = PasskeyLogin, responses(
    (status = 200, description = "Signed in.", body = SignedIn),
    (status = 401, description = "`invalid_credentials`, or for the ticket `invalid_token`"),
    (status = 403, description = "`email_not_verified` or `method_disabled`"),
))]
#[post("/auth/login/passkey", data = "<body>")]
async fn login_by_passkey(jar: Jar<'_>, body: Body<PasskeyLogin>) -> Answer<Json<SignedIn>> {
    let PasskeyLogin { ticket, credential, use_cookies } = body.0;
    let transport = choose_transport(use_cookies, &jar)?;
    hand_over(jar.sign_in().login_by_passkey(&ticket, &credential, transport).await?, &jar).await
}

/// Begin to add a passkey
#[utoipa::path(post, path = "/auth/passkeys/options", request_body = Confirm, security(("bearer" = [])), responses(
    (status = 200, description = "For `navigator.credentials.create`. Only this session can use the ticket.", body = PasskeyOptions),
))]
#[post("/auth/passkeys/options", data = "<body>")]
async fn begin_passkey(
    account: Account<'_>,
    jar: Jar<'_>,
    body: Body<Confirm>,
) -> Answer<Json<PasskeyOptions>> {
    Ok(Json(jar.keep(account.begin_passkey(body.0.checked()?).await?).into()))
}

/// Add a passkey
#[utoipa::path(post, path = "/auth/passkeys", request_body = AddPasskey, security(("bearer" = [])), responses(
    (status = 201, description = "Added. With `renewSession`, the fields of `SignedIn` come too.", body = Passkey),
))]
#[post("/auth/passkeys", data = "<body>")]
async fn add_passkey(
    account: Account<'_>,
    jar: Jar<'_>,
    body: Body<AddPasskey>,
) -> Answer<Created<Json<Added>>> {
    let AddPasskey { ticket, credential, name, renew_session } = body.0;
    let renewal = renewal(renew_session);
    let (passkey, session) = with_session(
        account.finish_passkey(&ticket, &credential, name, renewal).await?,
        renewal,
        &jar,
    );
    Ok(Created::new(format!("/auth/passkeys/{}", passkey.id))
        .body(Json(Added { passkey, session })))
}

/// List one's own passkeys
#[utoipa::path(get, path = "/auth/passkeys", security(("bearer" = [])), responses(
    (status = 200, description = "Oldest first.", body = Vec<Passkey>),
))]
#[get("/auth/passkeys")]
fn list_passkeys(account: Account<'_>) -> Answer<Json<Vec<Passkey>>> {
    Ok(Json(account.ways_in()?.passkeys))
}

/// Name a passkey
#[utoipa::path(patch, path = "/auth/passkeys/{id}", request_body = RenamePasskey, security(("bearer" = [])), responses(
    (status = 200, description = "The passkey.", body = Passkey),
))]
#[patch("/auth/passkeys/<id>", data = "<body>")]
async fn rename_passkey(
    account: Account<'_>,
    id: PasskeyId,
    body: Body<RenamePasskey>,
) -> Answer<Json<Passkey>> {
    Ok(Json(account.rename_passkey(id, body.0.name).await?))
}

/// Remove a passkey
#[utoipa::path(delete, path = "/auth/passkeys/{id}", request_body = Option<MayConfirm>, security(("bearer" = [])), responses(
    (status = 204, description = "Removed, and the other sessions have ended."),
    (status = 409, description = "`last_way_in`"),
))]
#[delete("/auth/passkeys/<id>", data = "<body>")]
async fn remove_passkey(
    account: Account<'_>,
    jar: Jar<'_>,
    id: PasskeyId,
    body: Body<MayConfirm>,
) -> Answer<NoContent> {
    jar.keep(account.remove_passkey(body.0.checked()?, id).await?);
    Ok(NoContent)
}
