//! Starting, renewing and ending a session.

use rocket::http::Status;
use rocket::response::status::{Accepted, NoContent};
use rocket::serde::json::Json;
use rocket::{Either, Route, post, routes};

use super::answers::SignedIn;
use super::confirmation::either_code;
use crate::app::{Login, NewAccount, Registration, Tokens};
use crate::domain::{
    ConsentWay, Email, FieldChanges, Name, NewEmail, Password, Problem, RecoveryCode, RefreshToken,
    Refusal, TotpCode, Transport, phrase,
};
use crate::http::request::input::{Body, NewPassword, input};
use crate::http::request::{Answer, Bearer, IdempotencyKey, Jar};

pub fn routes() -> Vec<Route> {
    routes![register, login, refresh, logout]
}

input! {
    pub struct Register { email: NewEmail, password: NewPassword, name: Option<Name>, fields: FieldChanges, use_cookies: Option<bool> }
    pub struct Credentials {
        email: Email,
        password: Password,
        totp_code: Option<TotpCode>,
        recovery_code: Option<RecoveryCode>,
        use_cookies: Option<bool>,
    }
    pub struct Refresh { refresh_token: Option<RefreshToken> }
}

/// Create a CUSTOMER account
#[utoipa::path(post, path = "/auth/register", request_body = Register, responses(
    (status = 201, description = "Signed in.", body = SignedIn),
    (status = 202, description = "With `require_verified_email`: a mail is on its way, whether or not the email was taken."),
    (status = 403, description = "`registration_closed` or `method_disabled`"),
    (status = 409, description = "`email_taken`"),
))]
#[post("/auth/register", data = "<body>")]
async fn register(
    jar: Jar<'_>,
    body: Body<Register>,
) -> Answer<Either<(Status, Json<SignedIn>), Accepted<()>>> {
    let Register { email, password, name, fields, use_cookies } = body.0;
    let transport = choose_transport(use_cookies, &jar)?;
    Ok(
        match jar
            .sign_in()
            .register(
                NewAccount { email, password: password.0, name, fields: (fields, ConsentWay::Api) },
                transport,
            )
            .await?
        {
            Registration::SignedIn(tokens) => {
                Either::Left((Status::Created, hand_over(*tokens, &jar).await?))
            }
            Registration::CheckYourMail(marks) => {
                jar.keep_marks((transport == Transport::Cookies).then_some(&marks));
                Either::Right(Accepted(()))
            }
        },
    )
}

/// Sign in
#[utoipa::path(post, path = "/auth/login", request_body = Credentials, responses(
    (status = 200, description = "Signed in.", body = SignedIn),
    (status = 401, description = "`invalid_credentials`, `totp_required`, `invalid_totp` or `passkey_required`"),
    (status = 403, description = "`email_not_verified` or `method_disabled`"),
))]
#[post("/auth/login", data = "<body>")]
async fn login(jar: Jar<'_>, body: Body<Credentials>) -> Answer<Json<SignedIn>> {
    let Credentials { email, password, totp_code, recovery_code, use_cookies } = body.0;
    let transport = choose_transport(use_cookies, &jar)?;
    let login =
        Login { email, password, second_factor: either_code(totp_code, recovery_code)?, transport };
    hand_over(jar.sign_in().login(login).await?, &jar).await
}

/// Spend a refresh token for a new pair
///
/// Without a body, the refresh cookie is spent. A spent token that comes back ends its session.
#[utoipa::path(post, path = "/auth/refresh", request_body = Option<Refresh>,
    params(("Idempotency-Key" = Option<String>, Header, nullable = false, min_length = 16, max_length = 256,
        description = "Random. Repeat it in a retry to get the same successor.")),
    responses(
        (status = 200, description = "The new pair.", body = SignedIn),
        (status = 401, description = "`invalid_token` or `token_reused`"),
        (status = 403, description = "`csrf_failed`"),
    ),
)]
#[post("/auth/refresh", data = "<body>")]
async fn refresh(jar: Jar<'_>, key: IdempotencyKey, body: Body<Refresh>) -> Answer<Json<SignedIn>> {
    if let Some(token) = body.0.refresh_token {
        return Ok(Json(SignedIn::with_tokens(jar.sessions().refresh(token, key.0).await?)));
    }
    if !jar.holds_session() {
        let flaw = phrase!("rule-refresh-token");
        return Err(Problem::new("refreshToken", flaw).into());
    }
    jar.require_trusted_origin()?;
    Ok(Json(SignedIn::by_cookies(jar.renew(key.0).await?)))
}

/// End a session
///
/// The session is that of the refresh token in the body, or else of the bearer, or else of the cookies.
#[utoipa::path(post, path = "/auth/logout", request_body = Option<Refresh>,
    security((), ("bearer" = [])),
    responses((status = 204, description = "Ended, now or earlier.")),
)]
#[post("/auth/logout", data = "<body>")]
async fn logout(jar: Jar<'_>, bearer: Bearer, body: Body<Refresh>) -> Answer<NoContent> {
    match (body.0.refresh_token, bearer.0) {
        (Some(token), _) => jar.sessions().logout(&token).await?,
        (None, Some(token)) => jar.sessions().logout_bearer(&token).await?,
        (None, None) if !jar.holds_session() && jar.require_trusted_origin().is_err() => {
            return Err(Refusal::InvalidToken.into());
        }
        (None, None) => {
            jar.require_trusted_origin()?;
            jar.log_out().await?;
        }
    }
    Ok(NoContent)
}

/// Another site must not be able to sign a visitor in to an account of its choosing.
pub fn choose_transport(use_cookies: Option<bool>, jar: &Jar<'_>) -> Answer<Transport> {
    match use_cookies {
        Some(true) => jar.require_trusted_origin().map(|()| Transport::Cookies),
        _ => Ok(Transport::Body),
    }
}

pub async fn hand_over(tokens: Tokens, jar: &Jar<'_>) -> Answer<Json<SignedIn>> {
    if tokens.transport == Transport::Cookies {
        jar.replace_session(&tokens).await?;
    }
    Ok(Json(SignedIn::of(tokens)))
}
