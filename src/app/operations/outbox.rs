//! Handing waiting mail to the mail server.

use std::sync::Arc;
use std::time::Duration;

use super::{Chores, Operator};
use crate::crypto::SealedFor;
use crate::domain::{Email, Language};
use crate::error::{Context, Error, Result};
use crate::mail::{Courier, Letter, Topic, Undelivered};
use crate::store::outbox;

const TIME_TO_SEND: Duration = Duration::from_mins(1);
const FIRST_RETRY: Duration = Duration::from_secs(5);
pub(super) const SLOWEST_RETRY: Duration = Duration::from_mins(5);

impl Chores<'_> {
    /// Tries each letter that is due, once.
    pub async fn deliver_mail(&self) -> Result<()> {
        let Some(settings) = &self.app.settings().mail else { return Ok(()) };
        if !self.app.store.read(|db| outbox::has_due(db, self.app.now()))? {
            return Ok(());
        }
        let courier = Arc::new(Courier::new(settings)?);
        loop {
            let now = self.app.now();
            let claim = self.app.store.write(move |db| outbox::claim(db, now, now + TIME_TO_SEND));
            let Some(queued) = claim.await? else { return Ok(()) };
            let letter = self.app.core.key.open(SealedFor::Mail, &queued.letter)?;
            let letter = serde_json::from_slice(&letter)
                .map_err(|_| Error::fault("a queued letter is damaged"))?;
            let outcome = send(courier.clone(), letter).await?;
            self.app.metrics().count_mail(outcome.is_ok());
            let retry_at = outcome.err().and_then(|Undelivered { reason, is_hopeless }| {
                tracing::warn!(
                    letter = queued.id,
                    will_retry = !is_hopeless,
                    "cannot send mail: {reason}"
                );
                let wait = FIRST_RETRY.saturating_mul(2_u32.saturating_pow(queued.failures));
                (!is_hopeless).then(|| self.app.now() + wait.min(SLOWEST_RETRY))
            });
            let settle = self.app.store.write(move |db| match retry_at {
                Some(due_at) => outbox::postpone(db, queued.id, due_at),
                None => outbox::delete(db, queued.id),
            });
            settle.await?;
        }
    }
}

impl Operator<'_> {
    /// Sends at once, past the outbox, so that the operator hears the mail server's answer.
    pub async fn send_test_mail(&self, to: &Email) -> Result<()> {
        let settings = self.call.app.settings().mail.as_ref();
        let settings = settings.ok_or_else(|| {
            Error::fault("there are no mail settings; set mail.smtp_url and mail.from")
        })?;
        let letter = Topic::Test.letter(to, Language::English, self.call.app.settings());
        let outcome = send(Arc::new(Courier::new(settings)?), letter).await?;
        outcome
            .map_err(|failure| Error::Fault(format!("the mail was not sent: {}", failure.reason)))
    }
}

async fn send(courier: Arc<Courier>, letter: Letter) -> Result<Result<(), Undelivered>> {
    tokio::task::spawn_blocking(move || courier.send(&letter)).await.context("sending mail stopped")
}
