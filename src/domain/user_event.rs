use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::choices::choices;
use super::{Timestamp, User};

choices! {
    /// What the shop's programs are told of.
    EventType {
        Created = "user.created",
        Updated = "user.updated",
        Deleted = "user.deleted",
        SignedIn = "user.signed_in",
        TokenReused = "user.token_reused",
    }
}

/// Something that happened to a user. A webhook's body is one of these too.
#[derive(Serialize, ToSchema)]
pub struct UserEvent {
    /// Never used for another event.
    pub id: String,
    pub r#type: EventType,
    #[schema(value_type = String, format = DateTime)]
    pub timestamp: Timestamp,
    /// A later event has a greater one.
    #[serde(rename = "sequence")]
    pub position: i64,
    pub data: EventData,
}

#[derive(Serialize, ToSchema)]
pub struct EventData {
    /// As they were right afterwards, or before a deletion.
    pub user: User,
    /// Their first phone field, for a program that does not know what the shop calls it.
    #[serde(rename = "phoneNumber", skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub phone_number: Option<String>,
    #[serde(flatten)]
    #[schema(inline)]
    pub update: Update,
}

/// What only some events have.
#[derive(Default, Serialize, Deserialize, ToSchema)]
pub struct Update {
    /// With `user.updated`: the user before it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = User, required = false)]
    pub previous: Option<Value>,
    /// With `user.updated`: the fields that differ, and `credentials` if anything that signs in has changed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub changed: Vec<String>,
    /// True once the user is erased: this event no longer has their email or name.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub erased: bool,
}

impl Update {
    /// `None` if nothing that a shop can see has changed.
    pub fn between(before: &User, after: &User) -> Option<Self> {
        let (previous, now) = (serde_json::json!(before), serde_json::json!(after));
        let fields = previous.as_object().into_iter().flatten();
        let mut changed: Vec<_> = fields
            .filter(|(name, value)| now[name] != **value)
            .map(|(name, _)| name.clone())
            .collect();
        if before.credential_version != after.credential_version {
            changed.push("credentials".to_owned());
        }
        (!changed.is_empty()).then_some(Self { previous: Some(previous), changed, erased: false })
    }
}
