use serde_json::Value;

use super::dialect::{Dialect, full_name};
use super::discovery::Endpoints;
use crate::domain::Email;

pub struct MercadoLibre {
    /// Each country has its own.
    pub domain: &'static str,
}

impl Dialect for MercadoLibre {
    fn proves(&self, _: &Email, _: &Value) -> bool {
        false
    }

    fn plain_oauth(&self, origin: Option<&str>) -> Option<Endpoints> {
        let site = origin.map_or_else(|| format!("https://auth.{}", self.domain), str::to_owned);
        let api = origin.unwrap_or("https://api.mercadolibre.com");
        Some(Endpoints::plain_oauth(
            format!("{site}/authorization"),
            format!("{api}/oauth/token"),
            format!("{api}/users/me"),
        ))
    }

    /// The app's own settings say what it may read.
    fn scope(&self) -> Option<&'static str> {
        None
    }

    fn asking_again(&self) -> Option<(&'static str, &'static str)> {
        None
    }

    fn subject(&self, claims: &Value) -> Option<String> {
        claims["id"].as_u64().map(|id| id.to_string())
    }

    fn name(&self, claims: &Value, _: Option<&str>) -> Option<String> {
        full_name(&claims["first_name"], &claims["last_name"])
    }
}
