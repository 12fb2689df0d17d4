//! The ways in that the shop offers, mailed codes, and linked providers.

use rocket::response::status::{Accepted, NoContent};
use rocket::serde::json::Json;
use rocket::{Route, delete, get, post, routes};
use serde::Serialize;
use utoipa::ToSchema;

use super::answers::SignedIn;
use super::confirmation::{MayConfirm, either_code};
use super::sign_in::{choose_transport, hand_over};
use crate::app::{Account, App, Claim, CodeLogin, Inbox};
use crate::config::{Provider, ShopField};
use crate::domain::{
    Address, Email, Identity, IdentityId, MailedCode, Password, RecoveryCode, Ticket, TotpCode,
};
use crate::http::request::input::{Body, input};
use crate::http::request::{Answer, Anyone, Jar, WithMail};

pub fn routes() -> Vec<Route> {
    routes![methods, send_code, login_by_code, list_identities, unlink]
}

input! {
    pub struct SendCode { email: Email, ticket: Option<Ticket> }
    pub struct LoginByCode {
        ticket: Ticket,
        code: MailedCode,
        totp_code: Option<TotpCode>,
        recovery_code: Option<RecoveryCode>,
        password: Option<Password>,
        remove_other_ways_in: Option<bool>,
        new_account: Option<bool>,
        use_cookies: Option<bool>,
    }
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Methods {
    password: bool,
    passkeys: bool,
    mailed_code: bool,
    providers: Vec<OfferedProvider>,
    registration_open: bool,
    /// Only in a shop that declares some.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    fields: Vec<DeclaredField>,
}

#[derive(Serialize, ToSchema)]
pub struct DeclaredField {
    name: String,
    /// `text`, `phone`, `rut` or `consent`.
    kind: &'static str,
    /// By `Accept-Language`. A consent that is given with the same header records these words.
    label: String,
    required: bool,
}

#[derive(Serialize, ToSchema)]
pub struct OfferedProvider {
    name: String,
    label: String,
    /// Link to this, with `?return_to=`.
    url: String,
}

#[derive(Serialize, ToSchema)]
pub struct CodeTicket {
    ticket: String,
}

/// The ways in that are on
#[utoipa::path(get, path = "/auth/methods", responses(
    (status = 200, description = "For a shop that draws its own form.", body = Methods),
))]
#[get("/auth/methods")]
fn methods(app: &App, jar: Jar<'_>) -> Json<Methods> {
    let (settings, sign_in) = (app.settings(), &app.settings().sign_in);
    let offer = |Provider { name, label, .. }: &Provider| OfferedProvider {
        name: name.clone(),
        label: label.clone(),
        url: format!("{}{}/{name}", settings.server.public_url, Address::Provider),
    };
    let language = jar.client.language.unwrap_or(settings.shop.language);
    let declare = |field: &ShopField| DeclaredField {
        name: field.name.clone(),
        kind: field.kind.name(),
        label: field.label.for_reader(language, &settings.shop).to_owned(),
        required: field.is_required,
    };
    Json(Methods {
        fields: settings.fields.iter().map(declare).collect(),
        password: sign_in.password,
        passkeys: sign_in.passkey_site.is_some(),
        mailed_code: sign_in.mailed_code,
        providers: sign_in.providers.iter().map(offer).collect(),
        registration_open: settings.registration.open,
    })
}

/// Mail a code to sign in or to confirm with
///
/// To send again, pass the earlier `ticket` too: then either mail's code works with the ticket that comes back.
#[utoipa::path(post, path = "/auth/login/code/send", request_body = SendCode, responses(
    (status = 202, description = "The same for any email.", body = CodeTicket),
    (status = 401, description = "`invalid_token`"),
    (status = 403, description = "`method_disabled`"),
    (status = 501, description = "`mail_not_configured`"),
))]
#[post("/auth/login/code/send", data = "<body>")]
async fn send_code(
    _mail: WithMail,
    jar: Jar<'_>,
    body: Body<SendCode>,
) -> Answer<Accepted<Json<CodeTicket>>> {
    let ticket = jar.sign_in().send_code(body.0.email, body.0.ticket).await?;
    Ok(Accepted(Json(CodeTicket { ticket: ticket.expose().to_owned() })))
}

/// Sign in with a mailed code, or create the account
///
/// A stranger may have registered the email. Its account keeps its credentials if its `password` or session comes
/// too. Otherwise `removeOtherWaysIn` says whether they go, and by default they do if `emailVerified` is false.
/// `newAccount` is as for a reset.
#[utoipa::path(post, path = "/auth/login/code", request_body = LoginByCode, responses(
    (status = 200, description = "Signed in.", body = SignedIn),
    (status = 401, description = "`invalid_credentials`, `totp_required`, `invalid_totp`, `passkey_required`, `password_required`, or for the ticket `invalid_token`"),
    (status = 403, description = "`registration_closed` or `method_disabled`"),
    (status = 409, description = "`email_settled`"),
    (status = 501, description = "`mail_not_configured`"),
))]
#[post("/auth/login/code", data = "<body>")]
async fn login_by_code(
    inbox: Inbox<'_>,
    anyone: Anyone,
    jar: Jar<'_>,
    body: Body<LoginByCode>,
) -> Answer<Json<SignedIn>> {
    let LoginByCode {
        ticket,
        code,
        totp_code,
        recovery_code,
        password,
        remove_other_ways_in,
        new_account,
        use_cookies,
    } = body.0;
    let login = CodeLogin {
        ticket,
        code,
        second_factor: either_code(totp_code, recovery_code)?,
        claim: match (new_account, password, remove_other_ways_in) {
            (Some(true), ..) => Claim::NewAccount,
            (_, Some(password), _) => Claim::Password(password),
            (.., Some(true)) => Claim::Take,
            (.., Some(false)) => Claim::Ask,
            (.., None) => Claim::AskIfConfirmed,
        },
        caller: anyone.0,
        transport: choose_transport(use_cookies, &jar)?,
    };
    hand_over(inbox.login_by_code(login).await?, &jar).await
}

/// List one's own linked providers
#[utoipa::path(get, path = "/auth/identities", security(("bearer" = [])), responses(
    (status = 200, description = "Oldest first.", body = Vec<Identity>),
))]
#[get("/auth/identities")]
fn list_identities(account: Account<'_>) -> Answer<Json<Vec<Identity>>> {
    Ok(Json(account.ways_in()?.identities))
}

/// Unlink a provider
#[utoipa::path(delete, path = "/auth/identities/{id}", request_body = Option<MayConfirm>, security(("bearer" = [])), responses(
    (status = 204, description = "Unlinked, and the other sessions have ended."),
    (status = 409, description = "`last_way_in`"),
))]
#[delete("/auth/identities/<id>", data = "<body>")]
async fn unlink(
    account: Account<'_>,
    jar: Jar<'_>,
    id: IdentityId,
    body: Body<MayConfirm>,
) -> Answer<NoContent> {
    jar.keep(account.unlink(body.0.checked()?, id).await?);
    Ok(NoContent)
}
