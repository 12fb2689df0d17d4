//! What a page may tell the holder of a link, whether or not the link still works.

use super::Inbox;
use crate::app::shared::link;
use crate::crypto::Digest;
use crate::domain::{Email, LinkToken};
use crate::error::Result;
use crate::store::links::{self, Purpose};
use crate::store::trails::{self, Trail};
use crate::store::{known_networks, users};

pub struct Background {
    /// The inbox that got the link. Its reader learns no other.
    pub email: Email,
    /// That is the account's email now, and is confirmed.
    pub is_confirmed: bool,
    pub is_change: bool,
    /// A link of this kind still works: this one, or else a newer one.
    pub has_live_one: bool,
    /// It is dead, and its reader has gone on since. Whoever opens it now may have found it in a
    /// browser's history.
    pub is_past: bool,
    pub destination: Option<String>,
}

impl Inbox<'_> {
    pub fn background(&self, token: &LinkToken) -> Result<Option<Background>> {
        let token = Digest::of(token.expose());
        self.call.look(|tx| {
            // A link of release 1 has no trail.
            let live = || {
                link::open(tx, token, &Purpose::WITH_TRAIL)
                    .ok()
                    .map(|(link, _)| link::trail_of(&link))
            };
            let Some(trail) = trails::find(tx.db, token)?.or_else(live) else { return Ok(None) };
            let destination = link::destination(tx, &trail)?;
            let Trail { user, email, purpose, .. } = trail;
            let is_confirmed =
                users::by_id(tx.db, user)?.is_some_and(|it| it.email == email && it.email_verified);
            let (is_change, has_live_one) =
                (purpose == Purpose::ChangeEmail, links::has_live(tx.db, user, purpose, tx.now)?);
            let is_done = is_change || purpose == Purpose::VerifyEmail && is_confirmed;
            let is_past = live().is_none()
                && (is_done
                    || known_networks::last_sign_in(tx.db, user)?
                        > trails::issued_at(tx.db, token)?);
            Ok(Some(Background {
                email,
                is_confirmed,
                is_change,
                has_live_one,
                is_past,
                destination,
            }))
        })
    }
}
