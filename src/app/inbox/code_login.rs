//! Signing in with a mailed code, which also proves the inbox.

use super::{Inbox, claims};
use crate::app::account::way_changes;
use crate::app::sessions::tokens::Grant;
use crate::app::sessions::{Caller, Tokens};
use crate::app::shared::transaction::Tx;
use crate::app::shared::{browsers, limits, log, ownership, post, ways};
use crate::app::sign_in::admission::{self, Occasion};
use crate::app::sign_in::mailed_code::{self, InboxShown};
use crate::app::sign_in::password::check_password;
use crate::app::sign_in::proof::Proof;
use crate::app::sign_in::register;
use crate::domain::{
    Event, MailedCode, Password, Refusal, SecondFactor, Ticket, Transport, Turn, User,
};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::traces::TAKEN_OVER;
use crate::store::{sessions, users};

pub struct CodeLogin {
    pub ticket: Ticket,
    pub code: MailedCode,
    pub second_factor: Option<SecondFactor>,
    pub claim: Claim,
    /// Who is signed in already. That shows their account to be the visitor's own.
    pub caller: Option<Caller>,
    pub transport: Transport,
}

/// What to do about an account whose credentials may be a stranger's.
#[derive(Clone)]
pub enum Claim {
    /// Refuse with `password_required`, so that a page can ask.
    Ask,
    /// An app cannot tell beforehand, so it is asked only about an email that was confirmed by its link.
    AskIfConfirmed,
    /// This shows them to be the visitor's own, and nothing is lost.
    Password(Password),
    /// They go.
    Take,
    NewAccount,
}

/// What stands between a right code and its account.
pub struct Prospect {
    pub needs_passkey: bool,
    pub needs_totp: bool,
    pub has_password: bool,
    pub is_unsettled: bool,
    pub may_start_over: bool,
    /// The code alone cannot take the account.
    pub bars_inbox: bool,
}

impl Inbox<'_> {
    pub async fn login_by_code(&self, login: CodeLogin) -> Result<Tokens> {
        let grant = async {
            let by_password = match &login.claim {
                Claim::Password(password) => {
                    let (ticket, code) = (login.ticket.clone(), login.code.clone());
                    let inbox = self
                        .call
                        .transact(move |tx| mailed_code::check(tx, &ticket, &code))
                        .await?;
                    Some(check_password(&self.call, &inbox.email, password.clone()).await?)
                }
                _ => None,
            };
            self.call.transact(move |tx| enter(tx, &login, by_password)).await
        };
        admission::hand_out(&self.call, grant.await)
    }

    /// A wrong code is counted here too. `None` if the email has no account that can be entered.
    pub async fn prospect(&self, ticket: Ticket, code: MailedCode) -> Result<Option<Prospect>> {
        self.call
            .transact(move |tx| {
                let inbox = mailed_code::check(tx, &ticket, &code)?;
                let Some(user) = users::by_email(tx.db, &inbox.email)?.filter(|it| !it.disabled)
                else {
                    return Ok(None);
                };
                Ok(Some(Prospect {
                    needs_passkey: ways::needs_passkey(tx, &user)?,
                    needs_totp: user.totp_enabled,
                    has_password: ways::has_password(tx.settings, &user),
                    is_unsettled: !user.ownership.is_settled(),
                    may_start_over: claims::may_start_over(tx, &user),
                    bars_inbox: user.ownership.bars_inbox(tx.now),
                }))
            })
            .await
    }
}

fn enter(tx: &Tx, login: &CodeLogin, by_password: Option<Proof>) -> Result<Grant> {
    let inbox = mailed_code::check(tx, &login.ticket, &login.code)?;
    let (user, occasion) = match users::by_email(tx.db, &inbox.email)? {
        None => (add_newcomer(tx, &inbox)?, Occasion::Registration),
        Some(user) if !user.disabled && matches!(login.claim, Claim::NewAccount) => {
            (claims::start_over(tx, &user, None)?, Occasion::Registration)
        }
        Some(user) => (user, Occasion::Login),
    };
    let mut cleared = admission::clear(tx, inbox.proof(tx)?, login.second_factor.as_ref())?;
    // Clearing has checked the second factor, which only the account's holder has.
    let is_holder = user.totp_enabled || holds(tx, &user, by_password, login.caller.as_ref())?;
    let user = settle(tx, user, is_holder, &login.claim)?;
    if let Some(arrival) = &inbox.arrival {
        match occasion {
            Occasion::Registration => way_changes::link(tx, &user, arrival).map(drop)?,
            _ => way_changes::link_and_tell(tx, &user, arrival)?,
        }
        cleared = cleared.through(&arrival.provider.name);
    }
    inbox.spend(tx)?;
    cleared.enter(tx, login.transport, occasion)
}

fn add_newcomer(tx: &Tx, inbox: &InboxShown) -> Result<User> {
    let name = inbox.arrival.as_ref().and_then(|arrival| arrival.name());
    let user = register::add_newcomer(tx, &inbox.email, name, "mailed code")?;
    ownership::change(tx, &user, Turn::BothShown)
}

fn holds(
    tx: &Tx,
    user: &User,
    by_password: Option<Proof>,
    caller: Option<&Caller>,
) -> Result<bool> {
    let by_password = by_password.map(|proof| proof.user(tx)).transpose()?;
    let by_session =
        caller.map(|it| sessions::presence(tx.db, it.session(), None, tx.now)).transpose()?;
    let mut shown = by_password.into_iter().chain(by_session.flatten().map(|it| it.user));
    Ok(shown.any(|it| it.id == user.id) || browsers::knows(tx, user))
}

/// From here on the inbox's owner uses the account, so a stranger must be left no way into it.
fn settle(tx: &Tx, user: User, is_holder: bool, claim: &Claim) -> Result<User> {
    if user.ownership.is_settled() {
        return Ok(user);
    }
    let is_takeover = !is_holder && user.ownership.may_be_a_strangers();
    let is_swept = !is_holder && ways::has_credentials(tx, &user)?;
    let may_take =
        matches!((claim, user.email_verified), (Claim::Take, _) | (Claim::AskIfConfirmed, false));
    if !is_holder && user.ownership.bars_inbox(tx.now) && !claims::may_start_over(tx, &user) {
        return Err(Refusal::NewlyMoved.into());
    }
    if !is_holder && (is_swept && !may_take || user.ownership.bars_inbox(tx.now)) {
        return Err(Refusal::Unclaimed.into());
    }
    let user = if is_holder {
        ownership::change(tx, &user, Turn::BothShown)?
    } else {
        limits::forget(tx, &user.email, Some(Kind::Password))?;
        claims::take(tx, &user)?
    };
    if is_swept {
        post::notify(tx, &user, &Topic::Claimed)?;
    }
    let swept = if is_takeover { format!("; {TAKEN_OVER}") } else { String::new() };
    log::write_own(tx, Event::EmailVerified, &user, Some(&format!("by a mailed code{swept}")))?;
    Ok(user)
}
