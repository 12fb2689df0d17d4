//! From a proof to a session.

use super::proof::Proof;
use super::second_factor;
use crate::app::sessions::tokens::{self, Grant, NewSession};
use crate::app::shared::log;
use crate::app::shared::transaction::Tx;
use crate::domain::{Event, Refusal, SecondFactor, Transport, User};
use crate::error::Result;
use crate::store::sessions::{self, Ending};
use crate::store::{attempts, users};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Occasion {
    Login,
    /// Which has an entry of its own in the log.
    Registration,
}

/// The only way to a session, so no way in can skip one of these rules.
pub fn sign_in(
    tx: &Tx,
    proof: Proof,
    shown: Option<&SecondFactor>,
    transport: Transport,
    occasion: Occasion,
) -> Result<Grant> {
    let user = proof.user(tx)?;
    if tx.settings.registration.require_verified_email && !user.email_verified {
        log::write(tx, Event::LoginFailed, Some(&user), Some("email not verified"))?;
        return Err(tx.commit_and_refuse(Refusal::EmailNotVerified));
    }
    let proof = second_factor::complete(tx, proof, shown)?;
    if occasion == Occasion::Login {
        log::write_own(tx, Event::Login, &user, Some(&proof.methods().describe()))?;
    }
    start_session(tx, user, proof, transport)
}

fn start_session(tx: &Tx, mut user: User, proof: Proof, transport: Transport) -> Result<Grant> {
    if let Some(language) = tx.client.language.filter(|it| *it != user.language) {
        users::set_language(tx.db, user.id, language)?;
        user.language = language;
    }
    attempts::remember_network(tx.db, user.id, &tx.client.network(), tx.now)?;
    let (methods, signed_in_at) = (proof.methods(), proof.at());
    let grant = tokens::open(
        tx,
        NewSession { user, transport, methods, signed_in_at, confirmed_at: None },
    )?;

    let (user, kept) =
        (&grant.session().user, Ending::AllButNewest(tx.settings.limits.sessions_per_user));
    if sessions::end(tx.db, user.id, kept, tx.now)? > 0 {
        log::write_own(tx, Event::SessionsRevoked, user, Some("the oldest, to make room"))?;
    }
    Ok(grant)
}
