use serde::Serialize;

use super::choices::choices;
use super::{ApiKeyId, ApiKeySecret, Name, Set, Timestamp};

choices! {
    /// What an API key may do. No scope includes another.
    KeyScope {
        ReadUsers = "users:read",
        WriteUsers = "users:write",
        ReadEvents = "events:read",
        ReadAudit = "audit:read",
        /// What the service token opens.
        Service = "service",
    }
}

/// A program's right to call the API, without its secret.
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ApiKey {
    pub id: ApiKeyId,
    pub name: Name,
    pub scopes: Set<KeyScope>,
    pub created_at: Timestamp,
    pub expires_at: Option<Timestamp>,
    /// To the minute.
    pub last_used_at: Option<Timestamp>,
}

impl ApiKeySecret {
    /// Lets a person, or a scanner of repositories, tell a leaked key at a glance.
    pub const PREFIX: &str = "jocoso_key_";
}
