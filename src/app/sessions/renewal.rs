//! Replacing a session, so that a copy of its tokens gains nothing from what its user just did.

use super::Caller;
use super::tokens::{self, Grant, NewSession, Tokens};
use crate::app::shared::state::App;
use crate::app::shared::transaction::Tx;
use crate::crypto::{Digest, random};
use crate::domain::Transport;
use crate::error::Result;
use crate::store::endings::{self, Ending};
use crate::store::sessions::{self, SessionState};

/// An older one that comes back is taken for stolen.
const MOST_REPLACED_TOKENS: usize = 16;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Renewal {
    /// A browser takes new cookies without being told. Other clients must ask.
    #[default]
    IfInCookies,
    Always,
}

/// What a change gave, and the tokens of the session that replaced the one that asked for it.
#[must_use]
pub struct Changed<T> {
    pub value: T,
    pub renewed: Option<Tokens>,
}

impl<T> Changed<T> {
    pub(in crate::app) fn issue(app: &App, (value, grant): (T, Option<Grant>)) -> Result<Self> {
        Ok(Self { value, renewed: grant.map(|grant| tokens::issue(app, grant)).transpose()? })
    }
}

/// Replaces `caller`'s session, unless it has ended. The new one ends when the old one would have,
/// and by whatever would have ended that.
pub fn replace(tx: &Tx, caller: &Caller, renewal: Renewal) -> Result<Option<Grant>> {
    let id = caller.session();
    let old = sessions::live(tx.db, id, tx.now)?.filter(|it| match it.transport {
        Transport::Cookies => caller.has_refresh_token(),
        Transport::Body => renewal == Renewal::Always,
    });
    let Some(old) = old else { return Ok(None) };
    // Once an earlier token would have raised the alarm, a further replacement must not excuse it.
    let are_earlier_ones_excused = old.transport == Transport::Body && old.last_rotation.is_none();
    let earlier = sessions::replacement(tx.db, id)?.filter(|_| are_earlier_ones_excused);
    let replaced = honest_tokens(&old).chain(earlier.into_iter().flat_map(|it| it.tokens));
    let SessionState { user, transport, methods, created_at, confirmed_at, delegation, .. } = old;
    let owner = user.id;
    let grant = tokens::open(
        tx,
        NewSession {
            id: id.with_end_of(random::bytes()?),
            user,
            transport,
            methods,
            signed_in_at: created_at,
            confirmed_at,
            delegation,
        },
    )?;
    let heir = grant.session().id;
    sessions::set_replaced_tokens(tx.db, heir, replaced.take(MOST_REPLACED_TOKENS))?;
    sessions::hand_over(tx.db, id, heir, owner)?;
    endings::end(tx.db, owner, Ending::Replaced(id), tx.now)?;
    Ok(Some(grant))
}

/// The hashes of the refresh tokens that the session's holder may still have.
fn honest_tokens(session: &SessionState) -> impl Iterator<Item = Digest> + use<> {
    let retried =
        session.last_rotation.as_ref().filter(|it| it.is_unseen || it.retry_key_hash.is_some());
    [session.token_hash].into_iter().chain(retried.map(|it| it.spent_token_hash))
}
