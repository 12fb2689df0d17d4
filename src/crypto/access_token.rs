//! Access tokens: JWTs signed with ES256.

use aws_lc_rs::rand::SystemRandom;
use aws_lc_rs::signature::{ECDSA_P256_SHA256_FIXED_SIGNING, EcdsaKeyPair, KeyPair};
use base64::prelude::*;
use jsonwebtoken::{Algorithm, DecodingKey, Validation};
use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;
use zeroize::Zeroizing;

use crate::domain::{AccessToken, Email, KeyId, Role, SessionId, UserId};
use crate::error::{Context, Result};

/// What an access token says. A token that lacks any of those up to `exp` is refused.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Claims {
    pub iss: String,
    pub aud: String,
    #[schema(value_type = String, format = Uuid)]
    pub sub: UserId,
    #[schema(value_type = String, format = Uuid)]
    pub sid: SessionId,
    #[schema(value_type = String)]
    pub email: Email,
    pub role: Role,
    /// How the user signed in (RFC 8176): `pwd`, `email` or `fed`, and `otp` after a code from an app;
    /// or `pop` and `mfa` after a passkey.
    pub amr: Vec<String>,
    pub iat: i64,
    pub exp: i64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub external_id: Option<String>,
    /// Whether the user has confirmed `email`. Only a token that release 1 issued lacks it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub email_verified: Option<bool>,
    /// When the user signed in, or last confirmed the session.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub auth_time: Option<i64>,
    /// For Jocoso's own use: which refresh cookie this token came with.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rid: Option<u32>,
}

/// A public key as RFC 7517 writes it.
#[derive(Serialize, ToSchema)]
pub struct Jwk {
    kty: &'static str,
    crv: &'static str,
    alg: &'static str,
    r#use: &'static str,
    kid: String,
    x: String,
    y: String,
}

impl Jwk {
    /// `point` is uncompressed: a marker byte, then both coordinates.
    pub fn new(id: KeyId, point: &[u8; 65]) -> Self {
        Self {
            kty: "EC",
            crv: "P-256",
            alg: "ES256",
            r#use: "sig",
            kid: id.to_string(),
            x: BASE64_URL_SAFE_NO_PAD.encode(&point[1..33]),
            y: BASE64_URL_SAFE_NO_PAD.encode(&point[33..]),
        }
    }
}

/// A new private key in PKCS #8, and its public point.
pub fn generate_key() -> Result<(Zeroizing<Vec<u8>>, [u8; 65])> {
    const FAILURE: &str = "cannot make a signing key";
    let pair = EcdsaKeyPair::generate(&ECDSA_P256_SHA256_FIXED_SIGNING).context(FAILURE)?;
    let private = pair.to_pkcs8v1().context(FAILURE)?.as_ref().to_vec();
    Ok((private.into(), pair.public_key().as_ref().try_into().context(FAILURE)?))
}

/// jsonwebtoken would read and check the key again for every token.
pub struct Signer {
    pair: EcdsaKeyPair,
    encoded_header: String,
}

impl Signer {
    pub fn new(id: KeyId, private_key: &[u8]) -> Result<Self> {
        let pair = EcdsaKeyPair::from_pkcs8(&ECDSA_P256_SHA256_FIXED_SIGNING, private_key);
        let header = json!({ "typ": "JWT", "alg": "ES256", "kid": id });
        Ok(Self {
            pair: pair.context("a private key is damaged")?,
            encoded_header: BASE64_URL_SAFE_NO_PAD.encode(header.to_string()),
        })
    }

    pub fn sign(&self, claims: &Claims) -> Result<AccessToken> {
        const FAILURE: &str = "cannot sign an access token";
        let payload = BASE64_URL_SAFE_NO_PAD.encode(serde_json::to_vec(claims).context(FAILURE)?);
        let message = [&self.encoded_header, ".", &payload].concat();
        let signature =
            self.pair.sign(&SystemRandom::new(), message.as_bytes()).context(FAILURE)?;
        Ok([&message, ".", &BASE64_URL_SAFE_NO_PAD.encode(signature)].concat().into())
    }
}

/// The key that a token names. Nothing is verified yet.
pub fn key_id(token: &AccessToken) -> Option<KeyId> {
    jsonwebtoken::decode_header(token.expose()).ok()?.kid?.parse().ok()
}

/// The issuer that a token of our shape claims, unchecked.
pub fn claimed_issuer(token: &AccessToken) -> Option<String> {
    let payload = BASE64_URL_SAFE_NO_PAD.decode(token.expose().split('.').nth(1)?).ok()?;
    serde_json::from_slice::<Claims>(&payload).ok().map(|claims| claims.iss)
}

/// Checks the algorithm, the signature, the issuer and the audience.
pub struct Verifier(Validation);

impl Verifier {
    pub fn new(issuer: &str, audiences: &[String]) -> Self {
        let mut rules = Validation::new(Algorithm::ES256);
        rules.set_issuer(&[issuer]);
        rules.set_audience(audiences);
        rules.set_required_spec_claims(&["iss", "aud", "sub", "exp"]);
        // The crate would read the system's clock; the caller checks `exp` against ours.
        rules.validate_exp = false;
        Self(rules)
    }

    pub fn verify(&self, token: &AccessToken, point: &[u8; 65]) -> Option<Claims> {
        let key = DecodingKey::from_ec_der(point);
        jsonwebtoken::decode(token.expose(), &key, &self.0).ok().map(|data| data.claims)
    }
}

#[cfg(test)]
mod tests {
    use jsonwebtoken::{EncodingKey, Header};
    use serde_json::Value;

    use super::*;

    fn claims() -> Value {
        let id = uuid::Uuid::nil();
        json!({"iss": "us", "aud": "shop", "sub": id, "sid": id, "email": "a@example.com",
               "role": "ADMIN", "amr": ["pwd"], "iat": 1, "exp": 2})
    }

    fn is_accepted(claims: &Value) -> bool {
        let (private, point) = generate_key().unwrap();
        let key = EncodingKey::from_ec_der(&private);
        let token = jsonwebtoken::encode(&Header::new(Algorithm::ES256), claims, &key).unwrap();
        Verifier::new("us", &["shop".into()]).verify(&token.into(), &point).is_some()
    }

    #[test]
    fn a_well_signed_token_needs_every_claim() {
        assert!(is_accepted(&claims()));
        for name in claims().as_object().unwrap().keys() {
            let mut partial = claims();
            partial.as_object_mut().unwrap().remove(name);
            assert!(!is_accepted(&partial), "without {name}");
        }
    }

    #[test]
    fn another_issuer_or_audience_is_refused() {
        for name in ["iss", "aud"] {
            let mut foreign = claims();
            foreign[name] = "other".into();
            assert!(!is_accepted(&foreign), "{name}");
        }
    }
}
