use aws_lc_rs::hmac;
use serde_json::Value;

use super::dialect::Dialect;
use super::discovery::Endpoints;
use crate::config::Provider;
use crate::domain::Email;

pub struct Facebook;

impl Dialect for Facebook {
    fn proves(&self, _: &Email, _: &Value) -> bool {
        false
    }

    /// With no version in them, since each version is retired after about two years.
    fn plain_oauth(&self, origin: Option<&str>) -> Option<Endpoints> {
        let (site, graph) = (
            origin.unwrap_or("https://www.facebook.com"),
            origin.unwrap_or("https://graph.facebook.com"),
        );
        Some(Endpoints::plain_oauth(
            format!("{site}/dialog/oauth"),
            format!("{graph}/oauth/access_token"),
            format!("{graph}/me?fields=id,name,email"),
        ))
    }

    fn scope(&self) -> Option<&'static str> {
        Some("public_profile,email")
    }

    fn takes_pkce(&self) -> bool {
        false
    }

    fn asking_again(&self) -> Option<(&'static str, &'static str)> {
        Some(("auth_type", "reauthenticate"))
    }

    /// An app that has "Require app secret" on is refused without this proof.
    fn userinfo_url(&self, endpoint: &str, settings: &Provider, access_token: &str) -> String {
        let key = hmac::Key::new(hmac::HMAC_SHA256, settings.client_secret.expose().as_bytes());
        let proof = hex::encode(hmac::sign(&key, access_token.as_bytes()));
        format!("{endpoint}&appsecret_proof={proof}")
    }

    fn subject(&self, claims: &Value) -> Option<String> {
        claims["id"].as_str().map(str::to_owned)
    }
}
