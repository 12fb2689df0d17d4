//! Giving a stolen account back to its owner.

use std::time::Duration;

use super::Admin;
use super::authorizing::{Action, authorized};
use crate::app::account::admins;
use crate::app::inbox::claims;
use crate::app::shared::transaction::{By, Tx};
use crate::app::shared::{limits, link, log, ownership, post, ways};
use crate::crypto::Digest;
use crate::domain::{
    Address, Email, Event, LinkToken, NewEmail, Phrase, Problem, Refusal, Role, Timestamp, Turn,
    User, UserId, phrase,
};
use crate::error::Result;
use crate::mail::{AdminChange, Topic};
use crate::store::links::{self, Purpose};
use crate::store::traces::TAKEN_OVER;
use crate::store::{audit, history, sessions, users};

const LINK_LASTS: Duration = Duration::from_hours(24);
/// How far back a thief's doings are looked for.
const LATELY: Duration = Duration::from_hours(30 * 24);

/// What a recovery would do, to be said before it is done.
pub struct RecoveryPlan {
    /// What goes, one thing each.
    pub losses: Vec<Phrase>,
    /// Whole sentences about what else happens, and what stays.
    pub remarks: Vec<Phrase>,
    /// Why today's email may be the thief's, if it may.
    pub doubt: Option<Phrase>,
}

pub struct Recovered {
    pub user: User,
    pub expires_at: Timestamp,
    /// The whole URL. Only where the shop sends no mail, and someone must hand it over.
    pub link: Option<LinkToken>,
}

impl Admin<'_> {
    pub fn plan_recovery(&self, id: UserId) -> Result<RecoveryPlan> {
        self.call.look(|tx| {
            let user = tx.user(id)?;
            Ok(RecoveryPlan {
                losses: losses(tx, &user)?,
                remarks: remarks(tx, &user)?,
                doubt: doubt(tx, &user)?,
            })
        })
    }

    /// The accounts that lately left `email`, in words. One may be the stolen account, and whichever
    /// has `email` now the thief's decoy.
    pub fn accounts_that_left(&self, email: &Email) -> Result<Option<String>> {
        self.call.look(|tx| accounts_that_left(tx, email))
    }

    /// Where the link would go, and the account that would lose that email.
    pub fn recovery_inbox(
        &self,
        id: UserId,
        email: Option<NewEmail>,
    ) -> Result<(Email, Option<User>)> {
        self.call.look(|tx| inbox(tx, &tx.user(id)?, email))
    }

    /// Takes away every way in and all that the holder began. A link chooses a new way in.
    pub async fn recover(&self, id: UserId, email: Option<NewEmail>) -> Result<Recovered> {
        self.call
            .transact(move |tx| recover(tx, &authorized(tx, Action::Recover, id)?, email))
            .await
    }
}

fn recover(tx: &Tx, before: &User, email: Option<NewEmail>) -> Result<Recovered> {
    let (email, blocker) = inbox(tx, before, email)?;
    blocker.map_or(Ok(()), |blocker| claims::release(tx, &blocker))?;
    // The shop may have disabled it to keep the thief out, and now he has no way in.
    if before.disabled {
        users::update(tx.db, &User { disabled: false, ..before.clone() })?;
        log::write(tx, Event::UserEnabled, Some(before), None)?;
    }
    let keeps_email = email == before.email;
    let is_takeover = before.ownership.may_be_a_strangers();
    let user = ownership::change_email(tx, before, &email, Turn::Recovered { keeps_email })?;
    if !keeps_email {
        post::notify(tx, before, &Topic::EmailRemoved)?;
        log::write(tx, Event::EmailChanged, Some(before), Some(&format!("to {email}")))?;
    }
    limits::forget(tx, &email, None)?;
    limits::let_past_networks(tx, &email)?;
    log::write(tx, Event::UserRecovered, Some(&user), is_takeover.then_some(TAKEN_OVER))?;
    admins::announce_if_admin(tx, &user, AdminChange::Recovered)?;
    let link = send_link(tx, &user)?;
    Ok(Recovered { user, expires_at: tx.now + LINK_LASTS, link })
}

/// Returns the link if it could not be mailed.
fn send_link(tx: &Tx, user: &User) -> Result<Option<LinkToken>> {
    let token = link::issue(tx, &link::plain(user, Purpose::Recover), LINK_LASTS)?;
    if tx.settings.mail.is_some() {
        return post::send(tx, user, &user.email, &Topic::Recovered(&token, LINK_LASTS))
            .map(|()| None);
    }
    // That admin may turn out to be a thief too.
    if let By::User { id, .. } = tx.by {
        links::hand_to(tx.db, Digest::of(token.expose()), *id)?;
    }
    Ok(Some(link::url(tx, Address::Invitation, &token)))
}

fn inbox(tx: &Tx, user: &User, asked: Option<NewEmail>) -> Result<(Email, Option<User>)> {
    if asked.as_ref().is_some_and(|it| it.0.is_placeholder()) {
        let flaw = phrase!("rule-no-inbox");
        return Err(Problem::new("email", flaw).into());
    }
    let Some(NewEmail(email)) = asked else {
        let Some(doubt) = doubt(tx, user)? else {
            return Ok((user.email.clone(), None));
        };
        let flaw = phrase!("rule-owners-email", doubt);
        return Err(Problem::new("email", flaw).into());
    };
    // A thief may register the owner's email, to keep it from coming back.
    match users::by_email(tx.db, &email)?.filter(|it| it.id != user.id) {
        Some(holder) if !holder.is_releasable() => Err(Refusal::EmailInUse.into()),
        blocker => Ok((email, blocker)),
    }
}

fn doubt(tx: &Tx, user: &User) -> Result<Option<Phrase>> {
    if user.email.is_placeholder() {
        return Ok(Some(phrase!("console-recover-doubt-no-email")));
    }
    let left = history::emails_left(tx.db, user.id, tx.now - LATELY)?;
    let kept = tx.settings.audit.retention;
    if left.is_empty() && kept < LATELY && user.created_at + kept < tx.now {
        return Ok(Some(phrase!("console-recover-doubt-short-log")));
    }
    let named = listed(&left, |it| it.as_ref().map_or("?", Email::as_str).to_owned());
    Ok((!left.is_empty()).then(|| phrase!("console-recover-doubt-email-changed", emails = named)))
}

fn accounts_that_left(tx: &Tx, email: &Email) -> Result<Option<String>> {
    let accounts = history::who_left(tx.db, email, tx.now - LATELY)?;
    Ok((!accounts.is_empty())
        .then(|| listed(&accounts, |(id, present)| format!("{present} ({id})"))))
}

fn listed<T>(found: &[T], name: impl Fn(&T) -> String) -> String {
    let named: Vec<_> = found.iter().take(history::MOST_NAMED as usize).map(name).collect();
    named.join(", ") + if named.len() < found.len() { ", etc" } else { "" }
}

fn losses(tx: &Tx, user: &User) -> Result<Vec<Phrase>> {
    let ways = ways::of(tx, user)?;
    let (passkeys, sessions) =
        (ways.passkeys.len(), sessions::of_user(tx.db, user.id, None, tx.now)?.len());
    let providers = ways.identities.iter().map(|it| &it.label);
    let losses = [
        user.has_password.then(|| phrase!("console-recover-loses-password")),
        user.totp_enabled.then(|| phrase!("console-recover-loses-totp")),
        (passkeys > 0).then(|| phrase!("console-recover-loses-passkeys", count = passkeys)),
        user.fields.stored().map(|_| phrase!("console-recover-loses-fields")),
    ];
    let begun = [
        (sessions > 0).then(|| phrase!("console-recover-loses-sessions", count = sessions)),
        (user.role == Role::Admin).then(|| phrase!("console-recover-loses-invitations")),
        Some(phrase!("console-recover-loses-links")),
    ];
    let providers =
        providers.map(|label| phrase!("console-recover-loses-provider", provider = label));
    Ok(losses.into_iter().flatten().chain(providers).chain(begun.into_iter().flatten()).collect())
}

fn remarks(tx: &Tx, user: &User) -> Result<Vec<Phrase>> {
    let (since, was_admin) = (tx.now - LATELY, audit::shows_as_admin(tx.db, user.id)?);
    let touched = match user.role == Role::Admin || was_admin {
        true => history::suspects(tx.db, user.id, since)?,
        false => Vec::new(),
    };
    let named = listed(&touched, |(email, role)| format!("{email} ({role})"));
    let role = user.role.title();
    let remarks = [
        accounts_that_left(tx, &user.email)?
            .map(|others| phrase!("console-recover-others-had-email", accounts = others)),
        Some(phrase!("console-recover-keeps", role)),
        tx.settings.has_only_providers().then(|| phrase!("console-recover-no-way-in")),
        user.disabled.then(|| phrase!("console-recover-enables")),
        (!touched.is_empty()).then(|| phrase!("console-recover-touched-others", accounts = named)),
    ];
    Ok(remarks.into_iter().flatten().collect())
}
