//! ID tokens, and what else a client is sent: JWTs signed with RS256, which every client takes.

use aws_lc_rs::encoding::AsDer;
use aws_lc_rs::rand::SystemRandom;
use aws_lc_rs::rsa::{self, KeySize, PublicKeyComponents};
use aws_lc_rs::signature::{
    KeyPair, RSA_PKCS1_2048_8192_SHA256, RSA_PKCS1_SHA256, UnparsedPublicKey,
};
use base64::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use utoipa::ToSchema;
use zeroize::Zeroizing;

use super::Digest;
use crate::domain::{IdToken, KeyId};
use crate::error::{Context, Result};

/// One key signs all three, so each says in its header which it is.
#[derive(Clone, Copy)]
pub enum Kind {
    Id,
    Logout,
    Webhook,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Id => "JWT",
            Self::Logout => "logout+jwt",
            Self::Webhook => "webhook+jwt",
        }
    }
}

/// A public key as RFC 7517 writes it.
#[derive(Serialize, ToSchema)]
pub struct RsaJwk {
    kty: &'static str,
    alg: &'static str,
    r#use: &'static str,
    kid: String,
    n: String,
    e: String,
    /// The same key, for OpenSSL.
    pem: String,
}

impl RsaJwk {
    pub fn new(id: KeyId, public_key: &[u8]) -> Result<Self> {
        let key = rsa::PublicKey::from_der(public_key).context("a public key is damaged")?;
        let PublicKeyComponents { n, e } = PublicKeyComponents::<Vec<u8>>::from(&key);
        let [n, e] = [n, e].map(|number| BASE64_URL_SAFE_NO_PAD.encode(number));
        let encoded =
            BASE64_STANDARD.encode(key.as_der().context("a public key is damaged")?.as_ref());
        let lines: Vec<_> = encoded.as_bytes().chunks(64).map(String::from_utf8_lossy).collect();
        let pem =
            format!("-----BEGIN PUBLIC KEY-----\n{}\n-----END PUBLIC KEY-----\n", lines.join("\n"));
        Ok(Self { kty: "RSA", alg: "RS256", r#use: "sig", kid: id.to_string(), n, e, pem })
    }
}

/// Making one takes up to a second.
pub struct NewKey {
    /// In PKCS #8.
    pub private: Zeroizing<Vec<u8>>,
    /// In PKCS #1.
    pub public: Vec<u8>,
}

impl NewKey {
    pub fn generate() -> Result<Self> {
        const FAILURE: &str = "cannot make a key for ID tokens";
        let pair = rsa::KeyPair::generate(KeySize::Rsa2048).context(FAILURE)?;
        let private = pair.as_der().context(FAILURE)?.as_ref().to_vec().into();
        Ok(Self { private, public: pair.public_key().as_ref().to_vec() })
    }
}

/// jsonwebtoken would want the key in PKCS #1, which aws-lc-rs does not export, and would check
/// it again for every token.
pub struct Signer {
    id: KeyId,
    pair: rsa::KeyPair,
}

impl Signer {
    pub fn new(id: KeyId, private_key: &[u8]) -> Result<Self> {
        Ok(Self {
            id,
            pair: rsa::KeyPair::from_pkcs8(private_key).context("a private key is damaged")?,
        })
    }

    pub fn sign(&self, kind: Kind, claims: &impl Serialize) -> Result<IdToken> {
        let header = json!({ "alg": "RS256", "typ": kind.name(), "kid": self.id });
        let message = [header, json!(claims)]
            .map(|part| BASE64_URL_SAFE_NO_PAD.encode(part.to_string()))
            .join(".");
        let mut signature = vec![0; self.pair.public_modulus_len()];
        self.pair
            .sign(&RSA_PKCS1_SHA256, &SystemRandom::new(), message.as_bytes(), &mut signature)
            .context("cannot sign an ID token")?;
        Ok(format!("{message}.{}", BASE64_URL_SAFE_NO_PAD.encode(signature)).into())
    }
}

/// The claims of an ID token, if this key signed it. The header has no say in how that is checked.
pub fn verified<T: DeserializeOwned>(token: &IdToken, public_key: &[u8]) -> Option<T> {
    let (message, signature) = token.expose().rsplit_once('.')?;
    let decode = |part| BASE64_URL_SAFE_NO_PAD.decode(part).ok();
    let key = UnparsedPublicKey::new(&RSA_PKCS1_2048_8192_SHA256, public_key);
    key.verify(message.as_bytes(), &decode(signature)?).ok()?;
    let (header, claims) = message.split_once('.')?;
    let header: Value = serde_json::from_slice(&decode(header)?).ok()?;
    serde_json::from_slice(&decode(claims)?).ok().filter(|_| header["typ"] == Kind::Id.name())
}

/// PKCE's S256 (RFC 7636, section 4.2).
pub fn challenge_of(verifier: &str) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(Digest::of(verifier).0)
}
