//! What a server sends to other programs in the background.

use super::{backchannel, delivering};
use crate::app::shared::state::App;
use crate::domain::{ClientId, WebhookId};
use crate::error::Result;
use crate::store::{clients, webhooks};

pub struct Dispatcher<'a> {
    pub(super) app: &'a App,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Addressee {
    Webhook(WebhookId),
    /// Its back channel.
    Client(ClientId),
}

impl<'a> Dispatcher<'a> {
    pub fn new(app: &'a App) -> Self {
        Self { app }
    }

    /// Those for whom something may be due now.
    pub fn with_work(&self) -> Result<Vec<Addressee>> {
        let now = self.app.now();
        self.app.store.read(|db| {
            let mut all = Vec::new();
            for client in clients::all(db)? {
                all.extend(
                    backchannel::has_work(db, &client, now)?
                        .then_some(Addressee::Client(client.client_id)),
                );
            }
            for webhook in webhooks::all(db)? {
                all.extend(
                    delivering::has_work(db, &webhook, now)?
                        .then_some(Addressee::Webhook(webhook.id)),
                );
            }
            Ok(all)
        })
    }

    /// Returns once nothing is due.
    pub async fn deliver(&self, to: Addressee) -> Result<()> {
        match to {
            Addressee::Webhook(id) => self.deliver_events(id).await,
            Addressee::Client(id) => self.deliver_logouts(id).await,
        }
    }
}
