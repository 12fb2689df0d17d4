//! Starting a session.

use super::second_factor;
use crate::app::sessions::tokens::{self, Grant};
use crate::app::shared::log;
use crate::app::shared::transaction::Tx;
use crate::crypto::{Digest, random};
use crate::domain::{Event, Refusal, SecondFactor, Transport, User};
use crate::error::Result;
use crate::store::sessions::{self, Ending, SessionState};
use crate::store::{attempts, users};

pub fn sign_in(
    tx: &Tx,
    user: User,
    shown: Option<&SecondFactor>,
    transport: Transport,
) -> Result<Grant> {
    if tx.settings.registration.require_verified_email && !user.email_verified {
        log::write_failure(tx, Some(&user), "email not verified")?;
        return Err(tx.commit_and_refuse(Refusal::EmailNotVerified));
    }
    second_factor::check(tx, &user, shown)?;
    let method = if user.totp_enabled { "password and code" } else { "password" };
    log::write_own(tx, Event::Login, &user, Some(method))?;
    start_session(tx, user, transport)
}

/// The caller has checked every factor that `user` has.
pub fn start_session(tx: &Tx, mut user: User, transport: Transport) -> Result<Grant> {
    if let Some(language) = tx.client.language.filter(|it| *it != user.language) {
        users::set_language(tx.db, user.id, language)?;
        user.language = language;
    }
    attempts::remember_network(tx.db, user.id, &tx.client.network(), tx.now)?;
    let id = random::id(tx.now)?;
    let refresh = tx.core.key.refresh_tokens.first(id)?;
    let session = SessionState {
        id,
        second_factor: user.totp_enabled,
        user,
        transport,
        created_at: tx.now,
        rotated_at: tx.now,
        expires_at: tokens::session_expiry(tx, tx.now),
        token_hash: Digest::of(refresh.expose()),
        last_rotation: None,
    };
    sessions::insert(tx.db, &session, tx.client, tokens::access_expiry(tx, &session))?;

    let kept = Ending::AllButNewest(tx.settings.limits.sessions_per_user);
    if sessions::end(tx.db, session.user.id, kept, tx.now)? > 0 {
        log::write_own(
            tx,
            Event::SessionsRevoked,
            &session.user,
            Some("the oldest, to make room"),
        )?;
    }
    tokens::grant(tx, session, refresh)
}
