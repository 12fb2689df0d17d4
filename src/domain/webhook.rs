use std::str::FromStr;

use serde::Serialize;
use url::Url;

use super::urls::{is_loopback, is_plain};
use super::{ClientId, EventType, Phrase, Set, Timestamp, WebhookId, phrase};

/// A receiver of events, without its secret.
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Webhook {
    pub id: WebhookId,
    pub url: String,
    pub events: Set<EventType>,
    pub created_at: Timestamp,
    /// Its receiver answered 410.
    pub disabled: bool,
    #[serde(flatten)]
    pub outage: Outage,
    /// The client for which each delivery is signed too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub client_id: Option<ClientId>,
    /// The position of the last event that was tried or passed over.
    #[serde(skip)]
    pub position: i64,
}

/// A receiver that is down.
#[derive(Clone, Copy, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Outage {
    /// When it is tried next.
    pub waits_until: Option<Timestamp>,
    /// How many in a row have found it down.
    #[serde(skip)]
    pub tries: u32,
}

/// How the sending of one event to one receiver stands.
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Delivery {
    pub event_id: String,
    pub r#type: EventType,
    pub delivered: bool,
    pub tries: u32,
    pub first_tried_at: Timestamp,
    pub last_tried_at: Timestamp,
    /// The HTTP status, or why there was none.
    pub last_answer: String,
    /// `None` once it is delivered or given up.
    pub next_try_at: Option<Timestamp>,
}

#[derive(Clone)]
pub struct WebhookUrl(Url);

impl WebhookUrl {
    pub fn as_str(&self) -> &str {
        self.0.as_str()
    }

    /// Whether others on the network could read the events.
    pub fn is_exposed(&self) -> bool {
        self.0.scheme() == "http" && !is_loopback(&self.0)
    }
}

impl FromStr for WebhookUrl {
    type Err = Phrase;

    fn from_str(text: &str) -> Result<Self, Phrase> {
        let url = Url::parse(text)
            .ok()
            .filter(|url| matches!(url.scheme(), "http" | "https") && is_plain(url));
        url.map(Self).ok_or_else(|| phrase!("rule-webhook-url"))
    }
}
