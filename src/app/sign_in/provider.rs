//! Sending a visitor to a provider, and learning from it who they are.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::SignIn;
use super::arrival::{Arrival, Intent, browser_of};
use crate::app::shared::state::App;
use crate::app::shared::transaction::Call;
use crate::app::shared::{limits, log, ticket};
use crate::crypto::ticket::Ticketed;
use crate::crypto::{Digest, random};
use crate::domain::{Event, Refusal, Ticket, UserId};
use crate::error::{Error, Result};
use crate::providers::{Profile, Remote, Trip};
use crate::store::attempts::Kind;

/// Providers promise no more than a short `state`.
const MAX_CARRIED_DESTINATION_BYTES: usize = 400;

/// The `state` that goes to the provider and back.
#[derive(Serialize, Deserialize)]
struct Departure {
    provider: String,
    browser: String,
    nonce: String,
    verifier: String,
    /// Or the hash of one that is too long, and waits in memory.
    destination: Option<String>,
    intent: Intent,
}

impl Ticketed for Departure {
    const PURPOSE: &str = "provider state";
    const LIFETIME: Duration = Duration::from_mins(20);
}

/// What a provider sends the browser back with.
pub struct Callback {
    pub state: Ticket,
    /// Or the error that came in its place.
    pub code: Result<String, String>,
    pub posted_user: Option<String>,
}

impl SignIn<'_> {
    /// Where to send the browser.
    pub async fn depart(&self, provider: &str, confirming: Option<UserId>) -> Result<String> {
        depart(&self.call, provider, confirming.map_or(Intent::SignIn, Intent::Confirm)).await
    }

    /// Where the visitor was going, so that even a failure can lead on to it.
    pub fn destination_in(&self, state: &Ticket) -> Option<String> {
        let app = self.call.app;
        let carried =
            app.core.key.tickets.open::<Departure>(state, app.now())?.content.destination?;
        app.long_destinations.get(&carried).or(Some(carried))
    }

    /// Asks the provider who this is. The ticket says so, to this browser alone.
    pub async fn arrive(&self, provider: &str, callback: Callback) -> Result<Ticket> {
        let (call, remote) = (&self.call, remote(self.call.app, provider)?);
        let state = call.look(|tx| {
            limits::check(tx, Kind::Callback, &limits::nobody())?;
            ticket::open::<Departure>(tx, &callback.state)
        })?;
        let departure = &state.content;
        if departure.provider != provider {
            return Err(Refusal::InvalidTicket.into());
        }
        if departure.browser != browser_of(&call.client)? {
            return Err(Refusal::AnotherBrowser.into());
        }
        let trip = departure.trip(call.app, remote);
        let profile = match &callback.code {
            Ok(code) => remote.profile(&trip, code, callback.posted_user.as_deref()).await,
            Err(error) => Err(Error::Fault(format!(
                "it sent the error {:?}",
                error.chars().take(60).collect::<String>()
            ))),
        };
        let Profile { subject, email, is_email_proved, is_email_hidden, name } = match profile {
            Ok(profile) => profile,
            Err(cause) => return note_failure(call, provider, &cause).await,
        };
        let arrival = Arrival {
            provider: provider.to_owned(),
            realm: remote.settings().realm.clone(),
            browser: departure.browser.clone(),
            intent: departure.intent,
            subject,
            email,
            is_email_proved,
            is_email_hidden,
            name,
            opened: None,
        };
        let arrival = call
            .transact(move |tx| {
                ticket::spend(tx, &state).and_then(|()| arrival.with_what_it_opens(tx))
            })
            .await?;
        ticket::issue(call.app, &arrival)
    }
}

pub async fn depart(call: &Call<'_>, provider: &str, intent: Intent) -> Result<String> {
    let (app, remote) = (call.app, remote(call.app, provider)?);
    let carry = |destination: &String| {
        if destination.len() <= MAX_CARRIED_DESTINATION_BYTES {
            return destination.clone();
        }
        let hash = Digest::of(destination).to_hex();
        app.long_destinations.insert(hash.clone(), destination.clone());
        hash
    };
    let departure = Departure {
        provider: provider.to_owned(),
        browser: browser_of(&call.client)?,
        nonce: random::token()?,
        verifier: random::token()?,
        destination: call.client.destination.as_ref().map(carry),
        intent,
    };
    let (trip, state) = (departure.trip(app, remote), ticket::issue(app, &departure)?);
    let url =
        remote.authorization_url(&trip, state.expose(), matches!(intent, Intent::Confirm(_))).await;
    url.inspect_err(|cause| warn(provider, cause)).map_err(|_| Refusal::ProviderFailed.into())
}

impl Departure {
    fn trip(&self, app: &App, remote: &Remote) -> Trip<'_> {
        let redirect_uri = remote.settings().redirect_uri(&app.settings().server.public_url);
        Trip { redirect_uri, nonce: &self.nonce, verifier: &self.verifier, now: app.now() }
    }
}

fn remote<'a>(app: &'a App, name: &str) -> Result<&'a Remote> {
    Ok(app.providers.iter().find(|it| it.settings().name == name).ok_or(Refusal::NotFound)?)
}

fn warn(provider: &str, cause: &Error) {
    tracing::warn!("a sign-in through providers.{provider} failed: {cause}");
}

/// Counted, because anyone can make us call out with a code of their own making.
async fn note_failure<T: Send + 'static>(
    call: &Call<'_>,
    provider: &str,
    cause: &Error,
) -> Result<T> {
    warn(provider, cause);
    let detail = format!("provider {provider}");
    call.transact(move |tx| {
        limits::count(tx, Kind::Callback, &limits::nobody())?;
        log::write(tx, Event::LoginFailed, None, Some(&detail))?;
        Err(tx.commit_and_refuse(Refusal::ProviderFailed))
    })
    .await
}
