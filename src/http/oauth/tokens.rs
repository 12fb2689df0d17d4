//! Getting, using and revoking a client's tokens.

use base64::prelude::*;
use percent_encoding::percent_decode_str;
use rocket::serde::json::Json;
use rocket::{Request, Route, get, post, routes};
use serde::Serialize;
use utoipa::ToSchema;
use zeroize::Zeroizing;

use crate::app::{ClientTokens, KnownClient, OpenId, Person, Redemption};
use crate::domain::{AccessToken, ClientSecret, Refusal, Scope};
use crate::http::request::guard::guard;
use crate::http::request::input::required;
use crate::http::request::{Answer, IdempotencyKey, Parameters, bearer};

pub fn routes() -> Vec<Route> {
    routes![token, revoke, userinfo, userinfo_by_post]
}

#[derive(Serialize, ToSchema)]
pub struct OAuthTokens {
    access_token: String,
    /// Always `Bearer`.
    token_type: &'static str,
    expires_in: u64,
    /// With the scope `offline_access`. Each works once.
    #[serde(skip_serializing_if = "Option::is_none")]
    refresh_token: Option<String>,
    id_token: String,
    scope: String,
}

/// Redeem a code, or refresh
#[utoipa::path(post, path = "/auth/oauth/token", tag = "openid", security((), ("client" = [])), responses(
    (status = 200, description = "The tokens.", body = OAuthTokens),
    (status = 400, description = "`invalid_request`, `invalid_grant` or `unsupported_grant_type`"),
    (status = 401, description = "`invalid_client`"),
))]
#[post("/auth/oauth/token", data = "<form>")]
async fn token(
    provider: OpenId<'_>,
    basic: Basic,
    retry: IdempotencyKey,
    form: Parameters,
) -> Answer<Json<OAuthTokens>> {
    let client = authenticate(provider, basic, &form)?;
    let ClientTokens { tokens, id_token, scopes } =
        match required("grant_type", form.get("grant_type")?)? {
            "authorization_code" => {
                let redemption = Redemption {
                    code: required("code", form.secret("code")?)?,
                    redirect_uri: required("redirect_uri", form.get("redirect_uri")?)?.to_owned(),
                    verifier: form.secret("code_verifier")?,
                };
                client.redeem(redemption).await?
            }
            "refresh_token" => {
                client
                    .refresh(required("refresh_token", form.secret("refresh_token")?)?, retry.0)
                    .await?
            }
            _ => return Err(Refusal::UnsupportedGrant.into()),
        };
    Ok(Json(OAuthTokens {
        access_token: tokens.access.expose().to_owned(),
        token_type: "Bearer",
        expires_in: tokens.access_lifetime.as_secs(),
        refresh_token: scopes.has(Scope::OfflineAccess).then(|| tokens.refresh.expose().to_owned()),
        id_token: id_token.expose().to_owned(),
        scope: scopes.to_string(),
    }))
}

/// End the session of a client's token
#[utoipa::path(post, path = "/auth/oauth/revoke", tag = "openid", security((), ("client" = [])), responses(
    (status = 200, description = "It has ended, or the token was not a live one of this client's."),
    (status = 400, description = "`invalid_request`"),
    (status = 401, description = "`invalid_client`"),
))]
#[post("/auth/oauth/revoke", data = "<form>")]
async fn revoke(provider: OpenId<'_>, basic: Basic, form: Parameters) -> Answer<()> {
    Ok(authenticate(provider, basic, &form)?.revoke(required("token", form.get("token")?)?).await?)
}

/// What a client may know of its user
#[utoipa::path(get, path = "/auth/oauth/userinfo", tag = "openid", security(("clientToken" = [])), responses(
    (status = 200, description = "The claims of the token's scopes.", body = Person),
    (status = 401, description = "`invalid_token`"),
))]
#[get("/auth/oauth/userinfo")]
fn userinfo(provider: OpenId<'_>, bearer: AnyBearer) -> Answer<Json<Person>> {
    Ok(Json(provider.userinfo(&bearer.0.ok_or(Refusal::InvalidToken)?)?))
}

/// The same, with the token as the bearer or in the form
#[utoipa::path(post, path = "/auth/oauth/userinfo", tag = "openid", security((), ("clientToken" = [])), responses(
    (status = 200, description = "The claims of the token's scopes.", body = Person),
    (status = 400, description = "`invalid_request`"),
    (status = 401, description = "`invalid_token`"),
))]
#[post("/auth/oauth/userinfo", data = "<form>")]
fn userinfo_by_post(
    provider: OpenId<'_>,
    bearer: AnyBearer,
    form: Parameters,
) -> Answer<Json<Person>> {
    userinfo(provider, AnyBearer(bearer.0.or(form.secret("access_token")?)))
}

struct AnyBearer(Option<AccessToken>);

guard!(AnyBearer, |request| Ok(AnyBearer(bearer(request))));

/// A client's id and secret, from `Authorization: Basic`.
struct Basic(Option<(String, ClientSecret)>);

guard!(Basic, |request| Ok(Basic(basic_credentials(request))));

/// Both parts are percent-encoded (RFC 6749, section 2.3.1), and some clients encode `-` and `_`.
fn basic_credentials(request: &Request<'_>) -> Option<(String, ClientSecret)> {
    let (scheme, encoded) = request.headers().get_one("Authorization")?.split_once(' ')?;
    let pair = Zeroizing::new(BASE64_STANDARD.decode(encoded.trim()).ok()?);
    let (id, secret) = str::from_utf8(&pair).ok()?.split_once(':')?;
    let decoded = |part| percent_decode_str(part).decode_utf8_lossy().into_owned();
    scheme.eq_ignore_ascii_case("Basic").then(|| (decoded(id), decoded(secret).into()))
}

fn authenticate<'r>(
    provider: OpenId<'r>,
    basic: Basic,
    form: &Parameters,
) -> Answer<KnownClient<'r>> {
    let (id, secret) = match (basic.0, form.get("client_id")?) {
        (Some((id, secret)), posted) if posted.is_none_or(|it| it == id) => (id, Some(secret)),
        (None, Some(id)) => (id.to_owned(), form.secret("client_secret")?),
        _ => return Err(Refusal::InvalidClient.into()),
    };
    Ok(provider.authenticate(&id, secret.as_ref())?)
}
