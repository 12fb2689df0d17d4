//! Choosing a new password through a mailed link.

use super::verifying::session_of;
use super::{Inbox, claims};
use crate::app::account::{changes, way_changes};
use crate::app::sessions::Caller;
use crate::app::shared::transaction::Tx;
use crate::app::shared::{challenge, limits, link, log, new_password, ownership, post, ways};
use crate::app::sign_in::password::holder_of;
use crate::crypto::Digest;
use crate::domain::{
    Email, Event, Eviction, LinkToken, Password, PasswordHash, Refusal, Turn, User, WaysIn,
};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::links::Purpose;
use crate::store::traces::TAKEN_OVER;
use crate::store::users;

const RESET: &[Purpose] = &[Purpose::ResetPassword, Purpose::HandedReset];

/// Which account the new password opens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reset {
    SameAccount,
    NewAccount,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Offer {
    Only(Reset),
    /// The account asks for a code that the inbox's owner may never have set up.
    Either,
    /// A new account, because this one needs a passkey that may be a stranger's.
    PastPasskey,
    /// The account may be someone else's, and no new one can be offered.
    Nothing(Refusal),
}

pub struct ResetOffer {
    pub account: Offer,
    /// What else opens the account.
    pub ways: WaysIn,
    /// Otherwise they may be a stranger's, and go with the password.
    pub may_keep_ways: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NewPasswordFor {
    TheAccount,
    /// And its passkeys and providers go.
    TheAccountAlone,
    /// Which takes the email.
    ANewAccount,
}

/// What becomes of a new password that is the present one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unchanged {
    /// Programs rely on it.
    Taken,
    Refused,
}

impl Inbox<'_> {
    /// Answers alike whether or not the email has an account.
    pub async fn request_password_reset(&self, email: Email) -> Result<()> {
        self.call.app.settings().sign_in.require_password()?;
        self.call
            .transact(move |tx| {
                limits::count(tx, Kind::ResetLink, &email)?;
                challenge::pass(tx, &email)?;
                let Some(user) = users::by_email(tx.db, &email)?.filter(|user| !user.disabled)
                else {
                    return Ok(());
                };
                if !limits::has_room_in_inbox(tx, &user)? {
                    return Ok(());
                }
                link::send_reset(tx, &user, |token, ttl| Topic::ResetPassword(token, ttl)).map(drop)
            })
            .await
    }

    pub fn reset_offer(&self, token: &LinkToken, caller: Option<&Caller>) -> Result<ResetOffer> {
        self.call.look(|tx| {
            tx.settings.sign_in.require_password()?;
            let (link, mut user) = link::open(tx, Digest::of(token.expose()), RESET)?;
            if link.purpose == Purpose::HandedReset {
                let (account, ways) = (Offer::Only(Reset::SameAccount), ways::of(tx, &user)?);
                return Ok(ResetOffer { account, ways, may_keep_ways: true });
            }
            if shows_passkey(tx, &user, caller)? {
                (user.ownership, _) = user.ownership.after(Turn::BothShown, tx.now)?;
            }
            let may_keep_ways = user.ownership.is_settled();
            Ok(ResetOffer { account: offer(tx, &user)?, ways: ways::of(tx, &user)?, may_keep_ways })
        })
    }

    /// Signs nobody in, and leaves the second factor as it is.
    pub async fn reset_password(
        &self,
        token: &LinkToken,
        new: Password,
        wish: NewPasswordFor,
        unchanged: Unchanged,
        caller: Option<&Caller>,
    ) -> Result<Reset> {
        self.call.app.settings().sign_in.require_password()?;
        let (token, caller) = (Digest::of(token.expose()), caller.cloned());
        let (_, user) = self.call.look(|tx| link::open(tx, token, RESET))?;
        // An unsettled account's password may be a stranger's, and is not the reader's to guess at.
        let is_compared = unchanged == Unchanged::Refused && user.ownership.is_settled();
        let holder =
            if is_compared { self.call.look(|tx| holder_of(tx, &user.email))? } else { None };
        let present = holder.and_then(|(_, hash)| hash);
        let hash =
            new_password::vet_and_hash_another(&self.call, "newPassword", new, &user, present)
                .await?;
        self.call
            .transact(move |tx| {
                let (link, mut user) = link::spend(tx, token, RESET)?;
                limits::let_past_networks(tx, &user.email)?;
                if link.purpose == Purpose::HandedReset {
                    let user = changes::note_password_given(tx, &user)?;
                    return reset(tx, &user, &hash, wish, None).map(|()| Reset::SameAccount);
                }
                if wish != NewPasswordFor::ANewAccount && shows_passkey(tx, &user, caller.as_ref())?
                {
                    user = ownership::change(tx, &user, Turn::BothShown)?;
                }
                let offer = offer(tx, &user)?;
                if wish == NewPasswordFor::ANewAccount || offer == Offer::Only(Reset::NewAccount) {
                    return claims::start_over(tx, &user, Some(&hash)).map(|_| Reset::NewAccount);
                }
                let detail = user.ownership.may_be_a_strangers().then_some(TAKEN_OVER);
                reset(tx, &claims::take(tx, &user)?, &hash, wish, detail)
                    .map(|()| Reset::SameAccount)
            })
            .await
    }
}

/// Whether the reader has signed in with the passkey that keeps the link alone out. Without this, they
/// could never replace a password that someone else chose.
fn shows_passkey(tx: &Tx, user: &User, caller: Option<&Caller>) -> Result<bool> {
    let session = caller.filter(|it| !it.must_enroll()).map(Caller::session);
    Ok(claims::obstacle(tx, user)? == Some(Refusal::PasskeyRequired)
        && session_of(tx, user, session)?.is_some())
}

fn offer(tx: &Tx, user: &User) -> Result<Offer> {
    Ok(match (claims::obstacle(tx, user)?, claims::may_start_over(tx, user)) {
        (None, true) if user.totp_enabled => Offer::Either,
        (None, _) => Offer::Only(Reset::SameAccount),
        (Some(Refusal::PasskeyRequired), true) => Offer::PastPasskey,
        (Some(_), true) => Offer::Only(Reset::NewAccount),
        (Some(refusal), false) => Offer::Nothing(refusal),
    })
}

fn reset(
    tx: &Tx,
    user: &User,
    hash: &PasswordHash,
    wish: NewPasswordFor,
    detail: Option<&str>,
) -> Result<()> {
    let is_alone = wish == NewPasswordFor::TheAccountAlone;
    let why = if is_alone { Eviction::InboxProved } else { Eviction::PasswordReset };
    way_changes::telling_of_removals(tx, user, || changes::replace_password(tx, user, hash, why))?;
    let ways = ways::of(tx, user)?;
    let notice = if user.is_releasable() && user.totp_enabled {
        Topic::ResetBehindCode
    } else if ways.has_added_ones() {
        Topic::ResetBesideOthers(&ways)
    } else {
        Topic::PasswordChanged
    };
    post::notify(tx, user, &notice)?;
    log::write_own(tx, Event::PasswordReset, user, detail)
}
