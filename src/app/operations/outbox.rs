//! Handing waiting mail to the mail server.
//!
//! Letters go one after another, and so arrive in order. One that takes long is left to finish
//! beside the next ones. A code or a link that someone is waiting for goes first, and overtakes sooner.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use tokio::sync::mpsc;

use super::{Operator, Upkeep};
use crate::app::shared::post;
use crate::app::shared::state::App;
use crate::config::Settings;
use crate::crypto::Digest;
use crate::domain::{Email, Timestamp, Words};
use crate::error::{Context, Error, Result};
use crate::mail::{Courier, Letter, Recipient, Topic, Trouble, Undelivered};
use crate::store::mail_refusals::{self, MailRefusal};
use crate::store::outbox::{self, Queued, Turn};
use crate::store::{Db, bounces};

/// After a crash, a letter that was on its way is due again within this time.
const LEASE: Duration = Duration::from_mins(1);
const TIME_BEFORE_OVERTAKING: Duration = Duration::from_secs(1);
const TIME_BEFORE_AN_AWAITED_ONE_OVERTAKES: Duration = Duration::from_millis(300);
const MOST_AT_ONCE: usize = 16;
/// So that slow notices cannot take every connection.
const KEPT_FOR_AWAITED_ONES: usize = 4;
const FIRST_RETRY: Duration = Duration::from_secs(5);
pub(super) const SLOWEST_RETRY: Duration = Duration::from_mins(5);

#[derive(Clone)]
struct Tried {
    id: i64,
    recipient: Option<Digest>,
    earlier_failures: u32,
    outcome: Result<(), Undelivered>,
}

/// What is between the outbox and the mail server.
struct Round<'a> {
    app: &'a App,
    courier: Arc<Courier>,
    on_their_way: Vec<i64>,
    unrecorded: Vec<Tried>,
    leased: Instant,
    last_start: Instant,
    /// Codes and links take turns, so that a flood of one does not hold up the other.
    favours_links: bool,
    reports: mpsc::UnboundedSender<Tried>,
}

impl Upkeep<'_> {
    /// Returns once nothing is due or on its way.
    pub async fn deliver_mail(&self) -> Result<()> {
        let app = self.app;
        if app.settings().mail.is_none() || !is_any_due(app, Turn::default())? {
            return Ok(());
        }
        let (reports, mut reported) = mpsc::unbounded_channel();
        let mut round = Round {
            app,
            courier: Arc::new(courier(app.settings(), app.look().png_logo.clone())?),
            on_their_way: Vec::new(),
            unrecorded: Vec::new(),
            leased: Instant::now(),
            last_start: Instant::now(),
            favours_links: false,
            reports,
        };
        loop {
            let stepped = round.step().await;
            // Stopping now, even for a full disk, would forget what was sent and send it again.
            if round.on_their_way.is_empty() && round.unrecorded.is_empty() {
                return stepped;
            }
            if let Ok(Some(tried)) =
                tokio::time::timeout(TIME_BEFORE_AN_AWAITED_ONE_OVERTAKES, reported.recv()).await
            {
                round.note(tried);
            }
        }
    }
}

impl Round<'_> {
    /// Records what has happened, and starts one more letter if one is due.
    async fn step(&mut self) -> Result<()> {
        let room = MOST_AT_ONCE.saturating_sub(self.on_their_way.len());
        let is_anyones_turn = self.on_their_way.is_empty()
            || !self.unrecorded.is_empty()
            || self.last_start.elapsed() >= TIME_BEFORE_OVERTAKING;
        let is_for_awaited_alone = !is_anyones_turn || room <= KEPT_FOR_AWAITED_ONES;
        let turn = Turn { is_for_awaited_alone, favours_links: self.favours_links };
        if self.unrecorded.is_empty()
            && self.leased.elapsed() < LEASE / 2
            && !(room > 0 && is_any_due(self.app, turn)?)
        {
            return Ok(());
        }
        let (tried, on_their_way, now) =
            (self.unrecorded.clone(), self.on_their_way.clone(), self.app.now());
        let next = self.app.store.write(move |db| {
            tried.into_iter().try_for_each(|tried| record(db, tried, now))?;
            on_their_way
                .into_iter()
                .try_for_each(|id| outbox::extend_lease(db, id, now + LEASE))?;
            if room > 0 { outbox::claim(db, turn, now, now + LEASE) } else { Ok(None) }
        });
        let next = next.await?;
        self.unrecorded.clear();
        self.leased = Instant::now();
        next.map_or(Ok(()), |queued| self.start(queued))
    }

    /// On a thread of its own: it may block for minutes.
    fn start(&mut self, Queued { id, letter, failures }: Queued) -> Result<()> {
        let letter = post::unseal(&self.app.core.key, &letter);
        let recipient = letter.as_ref().map(|it| self.app.core.key.account_tag(&it.to));
        let (courier, reports) = (self.courier.clone(), self.reports.clone());
        let send = move || {
            let letter =
                letter.ok_or_else(|| Undelivered::hopeless("the queued letter is damaged"));
            let outcome = letter.and_then(|letter| courier.send(&letter));
            let _ = reports.send(Tried { id, recipient, earlier_failures: failures, outcome });
        };
        thread::Builder::new()
            .name("mail".to_owned())
            .spawn(send)
            .context("cannot start a thread")?;
        self.on_their_way.push(id);
        self.last_start = Instant::now();
        self.favours_links = !self.favours_links;
        Ok(())
    }

    fn note(&mut self, tried: Tried) {
        self.app.metrics().count_mail(tried.outcome.is_ok());
        if let Err(Undelivered { reason, trouble }) = &tried.outcome {
            tracing::warn!(
                letter = tried.id,
                will_retry = *trouble != Trouble::Hopeless,
                "cannot send mail: {reason}"
            );
        }
        self.on_their_way.retain(|id| *id != tried.id);
        self.unrecorded.push(tried);
    }
}

fn record(db: &Db, tried: Tried, now: Timestamp) -> Result<()> {
    // Its recipient may have been erased meanwhile, and a refusal often quotes their email.
    if !outbox::has(db, tried.id)? {
        return Ok(());
    }
    let Err(Undelivered { reason, trouble }) = tried.outcome else {
        tried.recipient.map_or(Ok(()), |account| bounces::forget(db, account))?;
        mail_refusals::forget_mended(db)?;
        return outbox::delete(db, tried.id);
    };
    let is_final = trouble == Trouble::Hopeless;
    if trouble != Trouble::TheRecipientsForNow {
        mail_refusals::note(db, &MailRefusal { reason: reason.clone(), is_final, at: now })?;
    }
    if is_final {
        tried.recipient.map_or(Ok(()), |account| bounces::note(db, account, &reason, now))?;
        return outbox::delete(db, tried.id);
    }
    let wait = FIRST_RETRY.saturating_mul(2_u32.saturating_pow(tried.earlier_failures));
    outbox::postpone(db, tried.id, &reason, now + wait.min(SLOWEST_RETRY))
}

fn is_any_due(app: &App, turn: Turn) -> Result<bool> {
    app.store.read(|db| outbox::has_due(db, turn, app.now()))
}

fn courier(settings: &Settings, png_logo: Option<Vec<u8>>) -> Result<Courier> {
    let mail = settings.mail.as_ref().ok_or_else(|| {
        Error::fault("there are no mail settings; set mail.smtp_url and mail.from")
    })?;
    Courier::new(mail, png_logo)
}

impl Operator<'_> {
    pub fn send_test_mail(&self, to: &Email) -> Result<()> {
        let app = self.call.app;
        send_test_mail(app.settings(), app.words(), app.look().png_logo.clone(), to)
    }
}

/// Sends at once, past the outbox, so that the operator hears the mail server's answer. It blocks.
pub fn send_test_mail(
    settings: &Settings,
    words: &Words,
    png_logo: Option<Vec<u8>>,
    to: &Email,
) -> Result<()> {
    let recipient = Recipient {
        email: to,
        account: None,
        name: None,
        destination: None,
        language: settings.shop.language,
    };
    let (has_logo, courier) = (png_logo.is_some(), courier(settings, png_logo)?);
    let outcome = courier.send(&Letter::new(&Topic::Test, &recipient, settings, words, has_logo)?);
    outcome.map_err(|failure| Error::Fault(format!("the mail was not sent: {}", failure.reason)))
}
