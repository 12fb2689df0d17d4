//! Linking providers to one's own account.

use super::confirming::Confirmation;
use super::{Account, way_changes};
use crate::app::sessions::renewal::{Changed, Renewal};
use crate::app::shared::transaction::{Tx, is_fresh};
use crate::app::shared::ways;
use crate::app::sign_in::arrival::{Arrived, Intent};
use crate::app::sign_in::provider;
use crate::domain::{IdentityId, Refusal, Ticket};
use crate::error::Result;
use crate::store::sessions;

impl Account<'_> {
    /// Gives where to send the browser. The session is replaced even if the provider is down.
    pub async fn begin_link(
        &self,
        confirmation: Confirmation,
        provider: &str,
    ) -> Result<Changed<Result<String>>> {
        self.call.app.settings().sign_in.provider(provider)?;
        let Changed { renewed, .. } = self.confirmed(confirmation, |_, _| Ok(())).await?;
        let session = renewed.as_ref().map_or(self.caller.session(), |tokens| tokens.session);
        Ok(Changed {
            value: provider::depart(&self.call, provider, Intent::Link(session)).await,
            renewed,
        })
    }

    /// Whether linking this arrival needs no further confirmation.
    pub fn has_vouched_for(&self, arrival: &Ticket) -> Result<bool> {
        self.call.look(|tx| has_vouched(tx, &Arrived::open(tx, arrival)?))
    }

    pub async fn link(&self, confirmation: Confirmation, arrival: Ticket) -> Result<Changed<()>> {
        if !self.has_vouched_for(&arrival)? {
            let link = move |tx: &Tx, user| {
                way_changes::link_and_tell(tx, &user, &Arrived::open(tx, &arrival)?)
            };
            return self.confirmed(confirmation, link).await;
        }
        let id = self.caller.user().id;
        self.change(Renewal::IfInCookies, move |tx| {
            way_changes::link_and_tell(tx, &tx.user(id)?, &Arrived::open(tx, &arrival)?)
        })
        .await
    }

    pub async fn unlink(&self, confirmation: Confirmation, id: IdentityId) -> Result<Changed<()>> {
        self.confirmed(confirmation, move |tx, user| {
            let identity = ways::of(tx, &user)?
                .identities
                .into_iter()
                .find(|it| it.id == id)
                .ok_or(Refusal::NotFound)?;
            way_changes::keeping_one(tx, &user, || way_changes::unlink(tx, &user, &identity))
        })
        .await
    }
}

/// The asking session confirmed before it left for the provider. Or the browser that came back
/// from it has just signed in: a thief with a fresh session did not.
fn has_vouched(tx: &Tx, arrival: &Arrived) -> Result<bool> {
    let session = tx.by.session().map(|id| sessions::live(tx.db, id, tx.now)).transpose()?;
    let Some(session) = session.flatten() else { return Ok(false) };
    let has_just_begun =
        session.created_at > arrival.at() && is_fresh(Some(session.created_at), tx.now);
    Ok(arrival.intent() == Intent::Link(session.id)
        || has_just_begun && sessions::began_in(tx.db, session.id, tx.client)?)
}
