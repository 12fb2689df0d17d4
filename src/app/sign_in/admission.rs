//! From a proof to a session.

use super::proof::Proof;
use super::second_factor;
use crate::app::sessions::tokens::{self, Grant, NewSession};
use crate::app::shared::transaction::Tx;
use crate::app::shared::{browsers, limits, link, log, post};
use crate::domain::{Event, Refusal, SecondFactor, Transport, User};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::{self, Kind};
use crate::store::links::{self, Purpose};
use crate::store::sessions::{self, Ending};
use crate::store::users;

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
        // The refusal speaks of a link, which an imported user never got, and another's has expired.
        if !links::has_live(tx.db, user.id, Purpose::VerifyEmail, tx.now)?
            && limits::is_within(tx, Kind::VerifyLink, &user.email)?
        {
            link::send_verification(tx, &user)?;
        }
        return Err(tx.commit_and_refuse(Refusal::EmailNotVerified));
    }
    let proof = second_factor::complete(tx, proof, shown)?;
    if occasion == Occasion::Login {
        log::write_own(tx, Event::Login, &user, Some(&proof.methods().describe()))?;
    }
    if user.role.is_staff() && !is_familiar(tx, &user, transport)? {
        post::notify(tx, &user, &Topic::NewBrowser(tx.client, tx.now))?;
    }
    start_session(tx, user, proof, transport)
}

/// An app keeps no cookie, and is known by its network. Else a thief would just use the API.
fn is_familiar(tx: &Tx, user: &User, transport: Transport) -> Result<bool> {
    match transport {
        Transport::Cookies => Ok(browsers::knows(tx, user)),
        Transport::Body => attempts::is_known_network(tx.db, &user.email, &tx.client.network()),
    }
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
