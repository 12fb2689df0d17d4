//! What a page may tell the holder of a link, whether or not the link still works.

use super::Inbox;
use crate::app::shared::link;
use crate::crypto::Digest;
use crate::domain::{Email, LinkToken};
use crate::error::Result;
use crate::store::links::Purpose;
use crate::store::trails::{self, Trail};
use crate::store::users;

const MAILED: &[Purpose] =
    &[Purpose::ResetPassword, Purpose::VerifyEmail, Purpose::ChangeEmail, Purpose::UndoEmailChange];

pub struct Background {
    /// The inbox that got the link. Its reader learns no other.
    pub email: Email,
    /// That is the account's email now, and is confirmed.
    pub is_confirmed: bool,
    pub is_change: bool,
    pub destination: Option<String>,
}

impl Inbox<'_> {
    pub fn background(&self, token: &LinkToken) -> Result<Option<Background>> {
        let token = Digest::of(token.expose());
        self.call.look(|tx| {
            // A link of release 1 has no trail.
            let live = || link::open(tx, token, MAILED).ok().map(|(link, _)| link::trail_of(&link));
            let Some(Trail { user, email, is_change, destination }) =
                trails::find(tx.db, token)?.or_else(live)
            else {
                return Ok(None);
            };
            let is_confirmed =
                users::by_id(tx.db, user)?.is_some_and(|it| it.email == email && it.email_verified);
            Ok(Some(Background { email, is_confirmed, is_change, destination }))
        })
    }
}
