//! Mailing a code, and checking it.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::SignIn;
use super::arrival::Arrived;
use super::proof::Proof;
use crate::app::shared::transaction::Tx;
use crate::app::shared::{challenge, limits, log, post, ways};
use crate::crypto::ticket::{Opened, Ticketed};
use crate::crypto::{Digest, random};
use crate::domain::{Email, Event, MailedCode, Method, NewEmail, Problem, Refusal, Ticket, User};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::{mailed_codes, users};

const CODE_LASTS: Duration = Duration::from_mins(10);
// docs/security.md works out the odds from these two.
const CODES_PER_TICKET: u32 = 3;
const GUESSES_PER_TICKET: u32 = 5;

#[derive(Serialize, Deserialize)]
struct Asked {
    email: Email,
    /// The ticket of a provider's visitor, who proves this inbox in order to be linked.
    arrival: Option<String>,
}

impl Ticketed for Asked {
    const PURPOSE: &str = "mailed code";
    const LIFETIME: Duration = Duration::from_mins(30);
}

/// What a page may say of a ticket. It is the same for any email.
pub struct AwaitedCode {
    pub email: Email,
    pub is_live: bool,
    /// After too many wrong codes, none is taken or sent for this long.
    pub barred_for: Option<Duration>,
    /// The name of the provider that the code would link, and the ticket of that arrival.
    pub arrival: Option<(String, Ticket)>,
}

/// A right code. It is spent only once the whole sign-in has passed.
pub struct InboxShown {
    ticket: Digest,
    pub email: Email,
    pub arrival: Option<Arrived>,
}

impl SignIn<'_> {
    /// Answers alike for any email. With the `earlier` ticket, its codes go on working too.
    pub async fn send_code(&self, email: Email, earlier: Option<Ticket>) -> Result<Ticket> {
        self.call
            .transact(move |tx| {
                let open = |ticket: Ticket| {
                    Some((tx.core.key.tickets.open::<Asked>(&ticket, tx.now)?, ticket))
                };
                match earlier.and_then(open).filter(|(opened, _)| opened.content.email == email) {
                    Some((opened, ticket)) if has_room_for_another(tx, &opened)? => {
                        send(tx, &ticket, &opened.content).map(|()| ticket)
                    }
                    other => send_first(
                        tx,
                        &Asked { email, arrival: other.and_then(|(it, _)| it.content.arrival) },
                    ),
                }
            })
            .await
    }

    /// The same for a provider's visitor, also where codes are no way in by themselves.
    pub async fn send_code_to_link(&self, arrival: &Ticket, email: Email) -> Result<Ticket> {
        let asked = Asked { email, arrival: Some(arrival.expose().to_owned()) };
        self.call.transact(move |tx| send_first(tx, &asked)).await
    }

    /// For a page that would say "we sent it". An email that no new account may have, such as one
    /// with a pasted quote, gets mail only if an account has it from before that rule.
    pub fn require_reachable(&self, email: &Email) -> Result<()> {
        let Err(flaw) = email.as_str().parse::<NewEmail>() else { return Ok(()) };
        let holder = self.call.look(|tx| users::by_email(tx.db, email))?;
        holder.map(drop).ok_or_else(|| Problem::new("email", flaw).into())
    }

    pub fn awaited_code(&self, ticket: &Ticket) -> Result<Option<AwaitedCode>> {
        self.call.look(|tx| {
            let Some(opened) = tx.core.key.tickets.open::<Asked>(ticket, tx.now) else {
                return Ok(None);
            };
            let is_live = !mailed_codes::live(tx.db, opened.id, tx.now)?.is_empty();
            let barred_for = limits::time_to_wait(tx, Kind::MailedCode, &opened.content.email)?;
            let arrival = opened.content.arrival.map(Ticket::from).and_then(|ticket| {
                Some((Arrived::open(tx, &ticket).ok()?.provider.name.clone(), ticket))
            });
            Ok(Some(AwaitedCode { email: opened.content.email, is_live, barred_for, arrival }))
        })
    }
}

fn has_room_for_another(tx: &Tx, ticket: &Opened<Asked>) -> Result<bool> {
    Ok(tx.now + CODE_LASTS <= ticket.expires_at()
        && !mailed_codes::live(tx.db, ticket.id, tx.now)?.is_empty())
}

fn send_first(tx: &Tx, asked: &Asked) -> Result<Ticket> {
    let ticket = tx.core.key.tickets.seal(asked, tx.now)?;
    send(tx, &ticket, asked).map(|()| ticket)
}

/// An email that gets no mail still gets a code, so that guesses at it are answered alike.
fn send(tx: &Tx, ticket: &Ticket, asked: &Asked) -> Result<()> {
    let (email, arrival) = (&asked.email, permitted(tx, asked)?);
    if arrival.as_ref().is_some_and(|it| it.expires_at() < tx.now + CODE_LASTS) {
        return Err(Refusal::InvalidTicket.into());
    }
    // It could not be used.
    limits::check(tx, Kind::MailedCode, email)?;
    limits::count(tx, Kind::CodeMail, email)?;
    challenge::pass(tx, email)?;
    let (ticket, code) = (Digest::of(ticket.expose()), random::mailed_code()?);
    let holder = users::by_email(tx.db, email)?;
    mailed_codes::insert(
        tx.db,
        ticket,
        tx.core.key.code_tag(ticket, &code),
        holder.as_ref().map(|user| user.id),
        tx.now + CODE_LASTS,
        CODES_PER_TICKET,
    )?;
    let recipient = match holder {
        Some(user) if !user.disabled && opens(tx, &user)? => user,
        None if tx.settings.registration.open && email.as_str().parse::<NewEmail>().is_ok() => {
            User {
                language: tx.settings.shop.language,
                ..User::new(random::id(tx.now)?, email.clone(), tx.now)
            }
        }
        _ => return Ok(()),
    };
    let provider = arrival.as_ref().map(|it| it.provider.label.as_str());
    post::send(tx, &recipient, email, &Topic::Code(&code, CODE_LASTS, provider))
}

/// Where neither a code nor a reset is a way in, linking a provider must not make the inbox one for
/// staff. Only someone who has no way in yet needs it.
fn opens(tx: &Tx, user: &User) -> Result<bool> {
    let sign_in = &tx.settings.sign_in;
    Ok(sign_in.mailed_code
        || sign_in.password
        || !user.role.is_staff()
        || !ways::of(tx, user)?.lets_anyone_in())
}

/// Refuses a code that the shop does not offer. Returns the visitor whom it would link, if any.
fn permitted(tx: &Tx, asked: &Asked) -> Result<Option<Arrived>> {
    tx.settings.require_mail()?;
    match &asked.arrival {
        Some(ticket) => Arrived::open(tx, &ticket.clone().into()).map(Some),
        None if tx.settings.sign_in.mailed_code => Ok(None),
        None => Err(Refusal::MethodDisabled.into()),
    }
}

pub fn check(tx: &Tx, ticket: &Ticket, code: &MailedCode) -> Result<InboxShown> {
    let Opened { id, content, .. } =
        tx.core.key.tickets.open::<Asked>(ticket, tx.now).ok_or(Refusal::InvalidTicket)?;
    let (arrival, email) = (permitted(tx, &content)?, content.email);
    let live = mailed_codes::live(tx.db, id, tx.now)?;
    if live.is_empty() {
        return Err(Refusal::InvalidTicket.into());
    }
    limits::check(tx, Kind::MailedCode, &email)?;
    if live.contains(&tx.core.key.code_tag(id, code)) {
        return Ok(InboxShown { ticket: id, email, arrival });
    }
    limits::count(tx, Kind::MailedCode, &email)?;
    mailed_codes::note_wrong_guess(tx.db, id, GUESSES_PER_TICKET)?;
    log::write(
        tx,
        Event::LoginFailed,
        users::by_email(tx.db, &email)?.as_ref(),
        Some("wrong mailed code"),
    )?;
    Err(tx.commit_and_refuse(Refusal::InvalidMailedCode))
}

impl InboxShown {
    /// For the account that has this email now.
    pub fn proof(&self, tx: &Tx) -> Result<Proof> {
        let user = users::by_email(tx.db, &self.email)?.ok_or(Refusal::InvalidMailedCode)?;
        if !opens(tx, &user)? {
            return Err(Refusal::InvalidMailedCode.into());
        }
        Ok(Proof::new(&user, Method::MailedCode, tx.now))
    }

    pub fn spend(&self, tx: &Tx) -> Result<()> {
        mailed_codes::delete(tx.db, self.ticket)
    }
}
