//! From a proof to a session.

use super::proof::Proof;
use super::second_factor;
use crate::app::sessions::ending;
use crate::app::sessions::tokens::{self, Grant, NewSession, Tokens};
use crate::app::shared::transaction::{Call, Tx};
use crate::app::shared::{browsers, link, log, post, ways};
use crate::crypto::random;
use crate::domain::{
    Event, EventType, Method, Methods, Refusal, Role, SecondFactor, Transport, User,
};
use crate::error::{Error, Result};
use crate::mail::Topic;
use crate::store::known_networks;
use crate::store::users;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Occasion {
    Login,
    /// Which has an entry of its own in the log.
    Registration,
    /// A sign-in that was asked for in order to confirm a change.
    Confirmation,
}

/// A proof that has passed every rule. Nothing else leads to a session, so no way in can skip one.
pub struct Cleared {
    proof: Proof,
    /// For the log.
    provider: Option<String>,
}

pub fn sign_in(
    tx: &Tx,
    proof: Proof,
    shown: Option<&SecondFactor>,
    transport: Transport,
    occasion: Occasion,
) -> Result<Grant> {
    clear(tx, proof, shown)?.enter(tx, transport, occasion)
}

/// The first half of [`sign_in`], for a way in that changes the account. A refusal here is
/// committed, so such changes must wait until after it.
pub fn clear(tx: &Tx, proof: Proof, shown: Option<&SecondFactor>) -> Result<Cleared> {
    let disabled = users::by_id(tx.db, proof.owner())?.filter(|user| user.disabled);
    let user = disabled.map_or_else(|| proof.user(tx), Ok)?;
    let Some(refusal) = refusal(tx, &user, proof.methods()) else {
        return Ok(Cleared { proof: second_factor::complete(tx, proof, shown)?, provider: None });
    };
    let reason = if user.disabled { "disabled" } else { "email not verified" };
    log::write(tx, Event::LoginFailed, Some(&user), Some(reason))?;
    if refusal == Refusal::EmailNotVerified {
        link::ensure_verification(tx, &user)?;
    }
    Err(tx.commit_and_refuse(refusal))
}

/// What keeps `user` out although they have shown these, and whatever second factor follows.
pub fn refusal(tx: &Tx, user: &User, shown: Methods) -> Option<Refusal> {
    if user.disabled {
        return Some(Refusal::AccountClosed);
    }
    let has_shown_inbox = user.email_verified || shown.include(Method::MailedCode);
    (tx.settings.registration.require_verified_email && !has_shown_inbox)
        .then_some(Refusal::EmailNotVerified)
}

impl Cleared {
    pub fn through(self, provider: &str) -> Self {
        Self { provider: Some(provider.to_owned()), ..self }
    }

    pub fn enter(self, tx: &Tx, transport: Transport, occasion: Occasion) -> Result<Grant> {
        let user = tx.user(self.proof.owner())?;
        if occasion != Occasion::Registration {
            let provider = self.provider.map(|name| format!(" ({name})")).unwrap_or_default();
            log::write_own(
                tx,
                Event::Login,
                &user,
                Some(&(self.proof.methods().describe() + &provider)),
            )?;
            tx.events().write(EventType::SignedIn, &user)?;
        }
        if user.role.is_staff() && !is_familiar(tx, &user, transport)? {
            post::notify(tx, &user, &Topic::NewBrowser(tx.client, tx.now))?;
        }
        // With no password to type again, a fresh sign-in is the confirmation. But an admin's
        // stolen token must not make another admin, however fresh it is.
        let is_confirmed = !ways::has_password(tx.settings, &user)
            && (user.role != Role::Admin || occasion == Occasion::Confirmation);
        start_session(tx, user, self.proof, transport, is_confirmed)
    }
}

/// The tokens of a sign-in, which is counted whatever it came to.
pub fn hand_out(call: &Call, grant: Result<Grant>) -> Result<Tokens> {
    let outcome = grant.and_then(|grant| tokens::issue(call.app, grant));
    let result = outcome.as_ref().map_or_else(Error::code, |_| "success");
    call.app.metrics().count_login(result);
    // What a limit or the queue refuses comes too fast to log.
    if !matches!(outcome, Err(Error::Throttled { .. } | Error::Busy(_))) {
        tracing::info!(result, ip = call.client.ip_text(), "login");
    }
    outcome
}

/// An app keeps no cookie, and is known by its network. Else a thief would just use the API.
fn is_familiar(tx: &Tx, user: &User, transport: Transport) -> Result<bool> {
    match transport {
        Transport::Cookies => Ok(browsers::knows(tx, user)),
        Transport::Body => known_networks::has(tx.db, &user.email, &tx.client.network()),
    }
}

fn start_session(
    tx: &Tx,
    mut user: User,
    proof: Proof,
    transport: Transport,
    is_confirmed: bool,
) -> Result<Grant> {
    if let Some(language) = tx.client.language.filter(|it| *it != user.language) {
        users::set_language(tx.db, user.id, language)?;
        user.language = language;
    }
    known_networks::remember(tx.db, user.id, &tx.client.network(), tx.now)?;
    let (methods, signed_in_at) = (proof.methods(), proof.at());
    let grant = tokens::open(
        tx,
        NewSession {
            id: random::id(tx.now)?,
            delegation: None,
            user,
            transport,
            methods,
            signed_in_at,
            confirmed_at: is_confirmed.then_some(signed_in_at),
        },
    )?;
    ending::make_room(tx, &grant.session().user, None).map(|()| grant)
}
