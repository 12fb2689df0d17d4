//! Telling a stolen refresh token from an honest retry, wherever one is shown.

use std::time::Duration;

use super::caller::Caller;
use super::{Sessions, ending, tokens};
use crate::app::shared::transaction::Tx;
use crate::app::shared::{log, post};
use crate::crypto::Digest;
use crate::domain::{Client, Event, EventType, RefreshToken, Refusal, SessionId, Transport};
use crate::error::{Error, Result};
use crate::mail::Topic;
use crate::store::sessions::{self, Replacement, SessionState};

/// Of a request that was sent just before its session was replaced.
const TIME_ON_ITS_WAY: Duration = Duration::from_secs(5);

pub(super) enum Standing {
    Unspent,
    /// Spent by this same client, which never got the successor that `salt` made.
    Repeated {
        salt: [u8; 32],
        is_late: bool,
    },
}

impl Sessions<'_> {
    /// The caller of a refresh cookie that passes without being spent.
    pub(super) async fn admit_unrenewed(&self, session: SessionState) -> Result<Option<Caller>> {
        if session.transport != Transport::Cookies {
            return Ok(None);
        }
        if is_elsewhere(&session, &self.call.client) {
            let id = session.id;
            self.call.transact(move |tx| live(tx, id)?.map_or(Ok(()), |it| trace(tx, &it))).await?;
        }
        Ok(Some(Caller::new(
            &self.call,
            session.user,
            session.id,
            session.methods,
            session.created_at,
            session.confirmed_at,
        )))
    }

    /// The live session of a token that is shown and not spent here. A stolen one raises the alarm.
    pub(super) async fn inspect(&self, token: &RefreshToken) -> Result<Option<SessionState>> {
        let Some(id) = self.call.app.core.key.refresh_tokens.session_of(token) else {
            return Ok(None);
        };
        let Some(session) = self.call.look(|tx| latest(tx, id))? else { return Ok(None) };
        let shown = Digest::of(token.expose());
        if shown == session.token_hash {
            if session.last_rotation.as_ref().is_some_and(|it| it.is_unseen) {
                self.note_seen(id, shown);
            }
            return Ok(Some(session));
        }
        self.call
            .even_if_left()
            .transact(move |tx| {
                let Some(session) = latest(tx, id)? else { return Ok(None) };
                if session.id != id {
                    return excuse_replaced(tx, &session, shown).map(|()| None);
                }
                standing(tx, &session, shown, None).map(|_| Some(session))
            })
            .await
    }

    /// No request waits for this. If it is lost, the browser's next request notes it again.
    pub(super) fn note_seen(&self, session: SessionId, token_hash: Digest) {
        self.call.app.store.write_later(move |db| sessions::note_seen(db, session, token_hash));
    }
}

/// A session that lives by today's settings too, which may be stricter than those it began under.
pub fn live(tx: &Tx, id: SessionId) -> Result<Option<SessionState>> {
    let session = sessions::live(tx.db, id, tx.now)?;
    Ok(session.filter(|it| tx.now < tokens::session_expiry(tx, it)))
}

/// The same, or else the session that has replaced it.
pub fn latest(tx: &Tx, id: SessionId) -> Result<Option<SessionState>> {
    live(tx, sessions::latest(tx.db, id)?)
}

/// `shown` was issued for a session that `heir` has replaced, and so opens nothing. It is no theft
/// if it may have been on its way at that moment, or if its holder may never have got another.
pub(super) fn excuse_replaced(tx: &Tx, heir: &SessionState, shown: Digest) -> Result<()> {
    let Some(Replacement { at, is_unseen, tokens }) = sessions::replacement(tx.db, heir.id)? else {
        return Err(raise_alarm(tx, heir)?);
    };
    let was_last = tokens.contains(&shown);
    let (is_unrenewed, grace) = (heir.last_rotation.is_none(), grace(tx, heir));
    if is_unrenewed && tx.now < at + grace || was_last && tx.now < at + grace.max(TIME_ON_ITS_WAY) {
        return Ok(());
    }
    match heir.transport {
        Transport::Body if was_last && is_unrenewed => Ok(()),
        // This browser may only have lost the heir's cookies, so nobody is told of a theft.
        Transport::Cookies if was_last && is_unrenewed && is_unseen => {
            ending::end_suspect(tx, &heir.user, heir.id)?;
            let detail = format!("session {}, whose replaced cookie came back", heir.id);
            log::write(tx, Event::SessionsRevoked, Some(&heir.user), Some(&detail))
        }
        _ => Err(raise_alarm(tx, heir)?),
    }
}

fn grace(tx: &Tx, session: &SessionState) -> Duration {
    match session.transport {
        Transport::Body => tx.settings.tokens.refresh_grace,
        Transport::Cookies => tx.settings.cookies.refresh_grace,
    }
}

/// `shown` is the hash of a token that was issued for `session`. If that is stolen, the session
/// ends and the call is refused.
pub(super) fn standing(
    tx: &Tx,
    session: &SessionState,
    shown: Digest,
    retry_key: Option<Digest>,
) -> Result<Standing> {
    if shown == session.token_hash {
        return Ok(Standing::Unspent);
    }
    // Only the token spent last still has an unspent successor.
    let last = session.last_rotation.as_ref().filter(|it| it.spent_token_hash == shown);
    let Some(rotation) = last else { return Err(raise_alarm(tx, session)?) };
    let grace = grace(tx, session);
    let is_within_grace =
        (rotation.offered_at - grace..rotation.offered_at + grace).contains(&tx.now);
    let repeats_key = retry_key.is_some() && retry_key == rotation.retry_key_hash;
    // A browser sends no key, and may reload at any later time.
    let is_late = !is_within_grace && rotation.is_unseen && !grace.is_zero();
    if repeats_key || is_within_grace || is_late {
        Ok(Standing::Repeated { salt: rotation.successor_salt, is_late })
    } else {
        Err(raise_alarm(tx, session)?)
    }
}

/// A cookie that passes without being spent would otherwise leave no trace of a copy.
pub(super) fn trace(tx: &Tx, session: &SessionState) -> Result<()> {
    if !is_elsewhere(session, tx.client) {
        return Ok(());
    }
    sessions::note_other_ip(tx.db, session.id, tx.client)?;
    let [home, _] = &session.known_ips;
    let detail = format!("session {}, issued to {}", session.id, home.as_deref().unwrap_or("-"));
    log::write(tx, Event::RefreshCookieMoved, Some(&session.user), Some(&detail))
}

fn is_elsewhere(session: &SessionState, client: &Client) -> bool {
    !session.known_ips.contains(&client.ip_text())
}

/// We cannot tell the thief from the owner, so the session ends for both.
fn raise_alarm(tx: &Tx, session: &SessionState) -> Result<Error> {
    let user = &session.user;
    if ending::end_suspect(tx, user, session.id)? > 0 {
        log::write(tx, Event::TokenReused, Some(user), Some(&format!("session {}", session.id)))?;
        tx.events().write(EventType::TokenReused, user)?;
        post::notify(tx, user, &Topic::TokenStolen)?;
        tx.core.metrics.theft_alarms.inc();
        tracing::warn!(user = %user.id, session = %session.id, ip = tx.client.ip_text(), "a spent refresh token came back");
    }
    Ok(tx.commit_and_refuse(Refusal::TokenReused))
}
