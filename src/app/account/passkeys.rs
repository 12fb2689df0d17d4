//! One's own passkeys.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::confirming::Confirmation;
use super::{Account, way_changes};
use crate::app::sessions::renewal::{Changed, Renewal};
use crate::app::shared::{ticket, ways};
use crate::app::sign_in::Ceremony;
use crate::crypto::passkey::{Attestation, RegistrationState};
use crate::crypto::random;
use crate::crypto::ticket::Ticketed;
use crate::domain::{
    Client, Method, Name, Passkey, PasskeyId, Problem, Refusal, SessionId, Ticket, device_name,
    phrase,
};
use crate::error::Result;
use crate::store::passkeys::{self, PasskeyRecord};
use crate::store::sessions;

/// Says that this session has confirmed.
#[derive(Serialize, Deserialize)]
struct Enrolment {
    session: SessionId,
    state: RegistrationState,
}

impl Ticketed for Enrolment {
    const PURPOSE: &str = "passkey enrolment";
    const LIFETIME: Duration = Duration::from_mins(10);
}

impl Account<'_> {
    pub async fn begin_passkey(&self, confirmation: Confirmation) -> Result<Changed<Ceremony>> {
        let party = self.call.app.core.passkeys()?;
        let Changed { value: known, renewed } = self
            .confirmed(confirmation, |tx, user| {
                let known = passkeys::of_user(tx.db, user.id)?;
                way_changes::require_room(known.len())?;
                Ok(known.into_iter().map(|it| it.public_key).collect::<Vec<_>>())
            })
            .await?;
        let (state, public_key) = party.begin_registration(self.caller.user(), &known)?;
        let session = renewed.as_ref().map_or(self.caller.session(), |tokens| tokens.session);
        let ticket = ticket::issue(self.call.app, &Enrolment { session, state })?;
        Ok(Changed { value: Ceremony { ticket, public_key }, renewed })
    }

    pub async fn finish_passkey(
        &self,
        ticket: &Ticket,
        attestation: &Attestation,
        name: Option<Name>,
        renewal: Renewal,
    ) -> Result<Changed<Passkey>> {
        let (party, now) = (self.call.app.core.passkeys()?, self.call.app.now());
        let (id, session) = (self.caller.user().id, self.caller.session());
        let ticket = self.call.look(|tx| ticket::open::<Enrolment>(tx, ticket))?;
        if ticket.content.session != session {
            return Err(Refusal::InvalidTicket.into());
        }
        let public_key =
            party.finish_registration(attestation, &ticket.content.state).map_err(|flaw| {
                Problem::new("credential", phrase!("was refused: {flaw}", "fue rechazada: {flaw}"))
            })?;
        let record = PasskeyRecord {
            id: random::id(now)?,
            name: name.unwrap_or_else(|| usual_name(&self.call.client)),
            site: Some(party.site.clone()),
            counter: public_key.counter(),
            created_at: now,
            last_used_at: None,
            public_key,
        };
        self.change(renewal, move |tx| {
            ticket::spend(tx, &ticket)?;
            way_changes::add_passkey(tx, &tx.user(id)?, &record)?;
            sessions::add_methods(tx.db, session, Method::Passkey.into())?;
            Ok(ways::passkey(tx.settings, record))
        })
        .await
    }

    pub async fn rename_passkey(&self, id: PasskeyId, name: Name) -> Result<Passkey> {
        let user = self.caller.user().clone();
        self.call
            .transact(move |tx| {
                passkeys::rename(tx.db, user.id, id, &name)?;
                Ok(ways::of(tx, &user)?
                    .passkeys
                    .into_iter()
                    .find(|it| it.id == id)
                    .ok_or(Refusal::NotFound)?)
            })
            .await
    }

    pub async fn remove_passkey(
        &self,
        confirmation: Confirmation,
        id: PasskeyId,
    ) -> Result<Changed<()>> {
        self.confirmed(confirmation, move |tx, user| {
            way_changes::keeping_one(tx, &user, || way_changes::remove_passkey(tx, &user, id))
        })
        .await
    }
}

fn usual_name(client: &Client) -> Name {
    let fallback = client.language.unwrap_or_default().pick("Passkey", "Llave de acceso");
    Name::from_stored(
        client.user_agent.as_deref().and_then(device_name).unwrap_or_else(|| fallback.to_owned()),
    )
}
