use serde::Serialize;
use utoipa::ToSchema;

use super::{SessionId, Timestamp};

/// One sign-in on one device, as its owner sees it.
#[derive(Debug, Clone, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Session {
    #[schema(value_type = String, format = Uuid)]
    pub id: SessionId,
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Timestamp,
    /// The latest sign-in or refresh.
    #[schema(value_type = String, format = DateTime)]
    pub last_used_at: Timestamp,
    #[schema(required)]
    pub ip: Option<String>,
    #[schema(required)]
    pub user_agent: Option<String>,
    /// Whether this is the session that is asking.
    pub current: bool,
    /// The name of the OpenID client that holds it, if one does.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = String, required = false)]
    pub client: Option<String>,
}

/// How a session's tokens travel. Fixed at sign-in, so that a stolen body token cannot claim
/// the grace period that cookies get.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Transport {
    Body,
    Cookies,
}
