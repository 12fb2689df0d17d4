//! Signing for a client, with the key that its JWKS has.

use std::time::Duration;

use serde::Serialize;
use serde_json::{Value, json};

use crate::app::shared::state::App;
use crate::crypto::id_token::Kind;
use crate::domain::{ClientId, IdToken};
use crate::error::Result;
use crate::store::keys;

/// Each try is signed anew.
const BRIEF: Duration = Duration::from_mins(2);

pub(super) fn sign(app: &App, kind: Kind, claims: &impl Serialize) -> Result<IdToken> {
    let (id, sealed) = app.store.read(|db| keys::ID_TOKENS.signing(db))?;
    app.id_token_signer.get(&app.core.key, id, &sealed)?.sign(kind, claims)
}

/// For a message that is being posted to `client`.
pub(super) fn brief_token(
    app: &App,
    kind: Kind,
    client: ClientId,
    mut claims: Value,
) -> Result<IdToken> {
    let now = app.now();
    claims["iss"] = json!(app.settings().server.openid_issuer());
    claims["aud"] = json!(client);
    claims["iat"] = json!(now.seconds());
    claims["exp"] = json!((now + BRIEF).seconds());
    sign(app, kind, &claims)
}
