//! What a client reads to set itself up.

use rocket::serde::json::Json;
use rocket::{Route, get, routes};
use serde::Serialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use crate::app::{App, OpenId, RsaJwk};
use crate::domain::{Language, Scope, Set};
use crate::http::request::Answer;

pub fn routes() -> Vec<Route> {
    routes![openid_configuration, openid_jwks]
}

#[derive(Serialize, ToSchema)]
pub struct IdTokenKeys {
    keys: Vec<RsaJwk>,
}

/// OpenID Connect discovery
#[utoipa::path(get, path = "/auth/.well-known/openid-configuration", tag = "openid", responses(
    (status = 200, description = "The provider's endpoints, and what it supports.", body = Object),
))]
#[get("/auth/.well-known/openid-configuration")]
fn openid_configuration(provider: OpenId<'_>, app: &App) -> Json<Value> {
    let issuer = provider.issuer();
    let endpoint = |name| format!("{issuer}/oauth/{name}");
    let client_methods = ["client_secret_basic", "client_secret_post", "none"];
    let mut claims = vec![
        "sub",
        "role",
        "external_id",
        "email",
        "email_verified",
        "name",
        "preferred_username",
        "locale",
        "auth_time",
        "amr",
        "sid",
    ];
    let fields = &app.settings().fields;
    claims.extend((!fields.is_empty()).then_some("fields"));
    claims.extend(["phone_number", "phone_number_verified"].iter().filter(|_| fields.has_phone()));
    Json(json!({
        "issuer": issuer,
        "authorization_endpoint": endpoint("authorize"),
        "token_endpoint": endpoint("token"),
        "userinfo_endpoint": endpoint("userinfo"),
        "revocation_endpoint": endpoint("revoke"),
        "end_session_endpoint": endpoint("logout"),
        "jwks_uri": endpoint("jwks"),
        "scopes_supported": provider.offered(Set::<Scope>::all()),
        "response_types_supported": ["code"],
        "response_modes_supported": ["query", "form_post"],
        "backchannel_logout_supported": true,
        "backchannel_logout_session_supported": true,
        "grant_types_supported": ["authorization_code", "refresh_token"],
        "subject_types_supported": ["public"],
        "id_token_signing_alg_values_supported": ["RS256"],
        "token_endpoint_auth_methods_supported": client_methods,
        "revocation_endpoint_auth_methods_supported": client_methods,
        "code_challenge_methods_supported": ["S256"],
        "ui_locales_supported": app.settings().shop.languages.iter().map(Language::tag).collect::<Vec<_>>(),
        "claims_supported": claims,
        "authorization_response_iss_parameter_supported": true,
        "claims_parameter_supported": false,
        "request_parameter_supported": false,
        "request_uri_parameter_supported": false,
    }))
}

/// The public keys that verify ID tokens
#[utoipa::path(get, path = "/auth/oauth/jwks", tag = "openid", responses(
    (status = 200, description = "Newest first.", body = IdTokenKeys),
))]
#[get("/auth/oauth/jwks")]
fn openid_jwks(provider: OpenId<'_>) -> Answer<Json<IdTokenKeys>> {
    Ok(Json(IdTokenKeys { keys: provider.jwks()? }))
}
