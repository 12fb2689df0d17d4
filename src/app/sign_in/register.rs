//! A customer's own new account.

use super::SignIn;
use super::admission::{Occasion, sign_in};
use super::password::holder_of;
use super::proof::Proof;
use crate::app::sessions::Tokens;
use crate::app::sessions::tokens::{self, Grant};
use crate::app::shared::transaction::{Call, Tx};
use crate::app::shared::{browsers, challenge, fields, limits, link, log, new_password, ownership};
use crate::crypto::random;
use crate::domain::{
    BrowserCookie, ConsentWay, Email, Event, FieldChanges, Method, Name, NewEmail, Password,
    PasswordHash, Refusal, Transport, Turn, User,
};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::users;

pub struct NewAccount {
    pub email: NewEmail,
    pub password: Password,
    pub name: Option<Name>,
    pub fields: (FieldChanges, ConsentWay),
}

pub enum Registration {
    SignedIn(Box<Tokens>),
    /// The same answer for a new and for a taken email. A browser keeps the cookie, by which it
    /// is known when it opens the link.
    CheckYourMail(BrowserCookie),
}

impl SignIn<'_> {
    pub async fn register(
        &self,
        account: NewAccount,
        transport: Transport,
    ) -> Result<Registration> {
        let call = &self.call;
        call.app.settings().sign_in.require_password()?;
        if !call.app.settings().registration.open {
            return Err(Refusal::RegistrationClosed.into());
        }
        let (user, email) = (new_user(call, account.email.clone(), account.name)?, account.email.0);
        let lane = limits::lane(call, Kind::Registration, &email)?;
        let (password, turn) =
            new_password::vet(call, lane, "password", account.password, &user).await?;
        let counted = email.clone();
        call.transact(move |tx| {
            limits::count(tx, Kind::Registration, &counted)?;
            challenge::pass(tx, &counted)
        })
        .await?;

        // A new email and a taken one each cost one hash.
        let holder = || call.look(|tx| holder_of(tx, &email));
        if holder()?.is_none() {
            let hash = new_password::hash(call, &turn, password.clone()).await?;
            let mark = call.app.core.key.browser_mark(&user);
            match call
                .transact(move |tx| create(tx, &user, &hash, &account.fields, transport))
                .await
            {
                Ok(Some(grant)) => {
                    return Ok(Registration::SignedIn(Box::new(tokens::issue(call.app, grant)?)));
                }
                Ok(None) => {
                    return Ok(Registration::CheckYourMail(browsers::marked(&call.client, &mark)));
                }
                Err(error) if error.is(Refusal::EmailTaken) => {}
                Err(error) => return Err(error),
            }
        }
        let stored = holder()?.and_then(|(_, hash)| hash);
        let is_repeat = new_password::is_same(call, &turn, password, stored).await?;
        drop(turn);
        call.transact(move |tx| answer_taken(tx, &email, is_repeat)).await?;
        Ok(Registration::CheckYourMail(browsers::marked(&call.client, &random::token()?)))
    }
}

pub fn new_user(call: &Call, NewEmail(email): NewEmail, name: Option<Name>) -> Result<User> {
    Ok(User {
        name,
        language: call.client.language.unwrap_or(call.app.settings().shop.language),
        ..User::new(random::id(call.app.now())?, email, call.app.now())
    })
}

/// An account with no password, for someone who has come by `way`.
pub fn add_newcomer(tx: &Tx, email: &Email, name: Option<Name>, way: &str) -> Result<User> {
    if !tx.settings.registration.open {
        return Err(Refusal::RegistrationClosed.into());
    }
    limits::count(tx, Kind::Registration, email)?;
    let language = tx.client.language.unwrap_or(tx.settings.shop.language);
    let user = User { name, language, ..User::new(random::id(tx.now)?, email.clone(), tx.now) };
    if !users::insert(tx.db, &user, None)? {
        return Err(Refusal::EmailTaken.into());
    }
    log::write_own(tx, Event::Registered, &user, Some(way))?;
    Ok(user)
}

/// `None` if the session must wait until the email is confirmed.
fn create(
    tx: &Tx,
    user: &User,
    hash: &PasswordHash,
    (changes, way): &(FieldChanges, ConsentWay),
    transport: Transport,
) -> Result<Option<Grant>> {
    // Leaving and registering again must not end a contest. The email waits for its inbox, in an
    // account that nobody can enter or delete.
    if tx.settings.mail.is_some() && limits::is_marked(tx, Kind::Contest, &user.email)? {
        let waiting = User { name: None, ..user.clone() };
        if users::insert(tx.db, &waiting, None)? {
            ownership::change(tx, &waiting, Turn::Contested)?;
            log::write(
                tx,
                Event::Registered,
                Some(&waiting),
                Some("contested, so with no password"),
            )?;
        }
        return Err(tx.commit_and_refuse(Refusal::EmailTaken));
    }
    if !users::insert(tx.db, user, Some(hash))? {
        return Err(Refusal::EmailTaken.into());
    }
    fields::save(tx, user, changes, *way)?;
    log::write_own(tx, Event::Registered, user, None)?;
    if tx.settings.mail.is_some()
        && limits::is_within(tx, Kind::VerifyLink, &user.email)?
        && limits::has_room_in_inbox(tx, user)?
    {
        link::send_verification(tx, user)?;
    }
    let proof = Proof::new(user, Method::Password, tx.now);
    let may_enter = !tx.settings.registration.require_verified_email;
    may_enter.then(|| sign_in(tx, proof, None, transport, Occasion::Registration)).transpose()
}

/// A stranger may have registered this email first, with a password of their own. So its owner
/// gets a link that replaces the password, and a link alone no longer confirms it.
fn answer_taken(tx: &Tx, email: &Email, is_repeat: bool) -> Result<()> {
    let is_hidden = tx.settings.registration.require_verified_email;
    let holder = users::by_email(tx.db, email)?.filter(|user| !user.disabled);
    if let Some(user) = holder.as_ref().filter(|_| !is_repeat) {
        ownership::change(tx, user, Turn::Contested)?;
    }
    let is_open = holder.as_ref().is_some_and(|user| !user.ownership.is_settled());
    let is_mailed = tx.settings.mail.is_some() && (is_hidden || is_open);
    let mut refusal = Refusal::EmailTaken;
    if is_mailed
        && limits::is_within(tx, Kind::ResetLink, email)?
        && let Some(user) = &holder
        && limits::has_room_in_inbox(tx, user)?
    {
        if is_open {
            link::send_reset(tx, user, |token, ttl| Topic::RegisteredFirst(token, ttl))?;
            refusal = Refusal::EmailAwaitsInbox;
        } else {
            link::send_reset(tx, user, |token, ttl| Topic::AlreadyRegistered(token, ttl))?;
        }
    }
    if is_hidden { Ok(()) } else { Err(tx.commit_and_refuse(refusal)) }
}
