//! While the shop sends unusually much mail to strangers, asking for more costs a proof of work.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::state::App;
use super::transaction::{Call, Tx};
use super::{browsers, limits, ticket};
use crate::crypto::proof_of_work::{CANDIDATES, ITERATIONS, Puzzle};
use crate::crypto::ticket::Ticketed;
use crate::domain::{Client, Email, Refusal, SharedSecret, User};
use crate::error::{Error, Result};
use crate::store::attempts::Kind;
use crate::store::{known_networks, users};

/// Find the number below `candidates` for which PBKDF2-HMAC-SHA256 of its digits, with the text of `salt`
/// and `iterations`, gives 32 bytes whose hex begins with `start`. The proof is `ticket`, a dot, and the
/// rest of that hex.
#[derive(Serialize, ToSchema)]
pub struct Challenge {
    ticket: String,
    salt: String,
    iterations: u32,
    candidates: u32,
    start: String,
}

#[derive(Serialize, Deserialize)]
struct Solution(String);

impl Ticketed for Solution {
    const PURPOSE: &str = "proof of work";
    const LIFETIME: Duration = Duration::from_mins(30);
}

impl Challenge {
    pub fn new(app: &App) -> Result<Self> {
        let Puzzle { salt, start, rest } = Puzzle::new()?;
        let ticket = ticket::issue(app, &Solution(rest))?.expose().to_owned();
        Ok(Self { ticket, salt, iterations: ITERATIONS.get(), candidates: CANDIDATES, start })
    }

    /// `None` on an ordinary day.
    pub fn if_due(app: &App) -> Result<Option<Self>> {
        let is_due = app.settings().limits.stranger_mails_per_hour.is_some()
            && Call::anonymous(app, Client::default()).look(is_flooded)?;
        is_due.then(|| Self::new(app)).transpose()
    }
}

/// For a request in the name of `email` that may send a mail. It asks the same of an email that has
/// no account, and spends the proof.
pub fn pass(tx: &Tx, email: &Email) -> Result<()> {
    require_proof_unless(tx, || is_known_customer(tx, email))
}

/// Its mail goes to a stranger, so even a known customer has only a few without a proof.
pub fn pass_change_of_email(tx: &Tx, user: &User) -> Result<()> {
    let kind = Kind::Notice("change_without_proof");
    require_proof_unless(
        tx,
        || Ok(user.email_verified && limits::is_within(tx, kind, &user.email)?),
    )
}

fn require_proof_unless(tx: &Tx, is_excused: impl FnOnce() -> Result<bool>) -> Result<()> {
    let Some(wait) = time_until_calm(tx)? else { return Ok(()) };
    if is_excused()? || spend_proof(tx)? {
        return Ok(());
    }
    tx.core.metrics.count_throttled(Kind::StrangerMail.as_str());
    Err(Error::Challenged { retry_after: Duration::from_secs_f64(wait.as_secs_f64().ceil()) })
}

pub fn is_flooded(tx: &Tx) -> Result<bool> {
    Ok(time_until_calm(tx)?.is_some())
}

fn time_until_calm(tx: &Tx) -> Result<Option<Duration>> {
    limits::time_to_wait(tx, Kind::StrangerMail, &limits::nobody())
}

/// A bot that has registered has a browser's mark too, but no confirmed email.
fn is_known_customer(tx: &Tx, email: &Email) -> Result<bool> {
    let Some(user) = users::by_email(tx.db, email)?.filter(|it| it.email_verified) else {
        return Ok(false);
    };
    Ok(browsers::knows(tx, &user) || known_networks::has(tx.db, email, &tx.client.network())?)
}

fn spend_proof(tx: &Tx) -> Result<bool> {
    let proof = tx.client.proof_of_work.as_ref().and_then(|it| it.expose().split_once('.'));
    let Some((sealed, answer)) = proof else { return Ok(false) };
    let opened = match ticket::open::<Solution>(tx, &sealed.to_owned().into()) {
        Err(error) if error.is(Refusal::InvalidTicket) => return Ok(false),
        opened => opened?,
    };
    let [right, shown] = [&opened.content.0, answer].map(|it| SharedSecret::from(it.to_owned()));
    if right == shown { ticket::spend(tx, &opened).map(|()| true) } else { Ok(false) }
}
