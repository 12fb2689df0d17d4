//! One try at handing a message to another program.

use serde_json::json;
use std::time::Duration;

use ureq::http::{Request, request};

use super::signing;
use crate::app::shared::state::App;
use crate::crypto::id_token::Kind;
use crate::crypto::webhook::{self, Key};
use crate::crypto::{Digest, SealedFor};
use crate::domain::Webhook;
use crate::error::Result;
use crate::outbound::Line;
use crate::store::webhooks;

const PATIENCE: Duration = Duration::from_secs(15);
/// Time for the operator to give the receiver the new secret.
const FORMER_SECRET_SIGNS: Duration = Duration::from_hours(24);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Taken,
    /// The receiver works, and did not take this message.
    Refused,
    /// It could take no message now.
    Down,
    /// It wants no more.
    Gone,
}

pub(super) struct Answer {
    pub verdict: Verdict,
    pub words: String,
    /// For how long it asks to be sent nothing.
    pub pause: Option<Duration>,
}

impl Answer {
    pub fn ends_the_round(&self) -> bool {
        matches!(self.verdict, Verdict::Down | Verdict::Gone) || self.pause.is_some()
    }
}

/// A webhook's.
pub(super) struct Receiver<'a> {
    app: &'a App,
    webhook: &'a Webhook,
    keys: Vec<Key>,
    line: Line,
}

impl<'a> Receiver<'a> {
    pub fn of(app: &'a App, webhook: &'a Webhook) -> Result<Self> {
        let sealed = app
            .store
            .read(|db| webhooks::secrets(db, webhook.id, app.now() - FORMER_SECRET_SIGNS))?;
        let keys = sealed.iter().map(|key| app.core.key.open(SealedFor::Webhook(webhook.id), key));
        Ok(Self { app, webhook, keys: keys.collect::<Result<_>>()?, line: line() })
    }

    pub async fn send(&self, id: &str, body: String) -> Result<Answer> {
        let seconds = self.app.now().seconds();
        let mut request = Request::post(&self.webhook.url)
            .header("Content-Type", "application/json")
            .header("webhook-id", id)
            .header("webhook-timestamp", seconds)
            .header("webhook-signature", webhook::sign(&self.keys, id, seconds, &body));
        if let Some(client) = self.webhook.client_id {
            let claims = json!({ "sha256": Digest::of(&body).to_hex() });
            let token = signing::brief_token(self.app, Kind::Webhook, client, claims)?;
            request = request.header("jocoso-signature", token.expose());
        }
        Ok(post(&self.line, request, body, self.app).await)
    }
}

pub(super) fn line() -> Line {
    Line::new(PATIENCE)
}

pub(super) async fn post(
    line: &Line,
    request: request::Builder,
    body: String,
    app: &App,
) -> Answer {
    let head = match line.head_of(request, body).await {
        Ok(head) => head,
        Err(error) => {
            return Answer { verdict: Verdict::Down, words: error.to_string(), pause: None };
        }
    };
    let verdict = verdict_of(head.status);
    let pause = head.wait_asked_for(app.now()).filter(|_| verdict != Verdict::Taken);
    Answer { verdict, words: head.status.to_string(), pause }
}

fn verdict_of(status: u16) -> Verdict {
    match status {
        200..300 => Verdict::Taken,
        410 => Verdict::Gone,
        429 | 502..=504 => Verdict::Down,
        _ => Verdict::Refused,
    }
}
