//! Mail and its links. A letter is queued in the transaction of its cause and sent later, so the
//! mail server can neither delay nor change an answer.

use std::sync::Arc;
use std::time::Duration;

use zeroize::Zeroizing;

use super::App;
use super::transaction::Tx;
use crate::crypto::{Digest, SealedFor, random};
use crate::domain::{Email, Language, LinkToken, Refusal, User};
use crate::error::{Context, Error, Result};
use crate::mail::{Courier, Letter, Topic, Undelivered};
use crate::store::attempts::Kind;
use crate::store::links::{self, Link, Purpose};
use crate::store::{outbox, users};

const NOTICE_LIFETIME: Duration = Duration::from_hours(72);
const TIME_TO_SEND: Duration = Duration::from_mins(1);
const FIRST_RETRY: Duration = Duration::from_secs(5);
const SLOWEST_RETRY: Duration = Duration::from_mins(5);

impl Tx<'_> {
    /// Tells the owner what happened, if the shop sends mail.
    pub fn notify(&self, user: &User, topic: &Topic) -> Result<()> {
        // Anyone can register a stranger's address, so even these must not be able to flood it.
        if self.settings.mail.is_none()
            || !self.is_within_limit(Kind::Notice(topic.name()), &user.email)?
        {
            return Ok(());
        }
        self.post(user, &user.email, topic)
    }

    pub fn post(&self, user: &User, to: &Email, topic: &Topic) -> Result<()> {
        // A link answers whoever just asked for it. A notice may be a thief's doing.
        let (language, lifetime) = match topic.link() {
            Some((_, _, ttl)) => (self.client.language.unwrap_or(user.language), ttl),
            None => (user.language, NOTICE_LIFETIME),
        };
        let letter = serde_json::to_vec(&topic.letter(to, language, self.settings));
        let sealed = self
            .core
            .key
            .seal(SealedFor::Mail, &Zeroizing::new(letter.context("cannot write a letter")?))?;
        outbox::insert(self.db, &sealed, self.now, self.now + lifetime)
    }

    /// A single-use token, which voids the user's earlier one for that purpose.
    pub fn new_link(
        &self,
        user: &User,
        purpose: Purpose,
        email: &Email,
        ttl: Duration,
    ) -> Result<LinkToken> {
        let token: LinkToken = random::token()?;
        let link =
            Link { user: user.id, purpose, email: email.clone(), asked_by: self.by.session() };
        links::replace(self.db, Digest::of(token.expose()), &link, self.now + ttl)?;
        Ok(token)
    }

    pub fn link_owner(&self, link: Option<&Link>) -> Result<User> {
        let user = users::by_id(self.db, link.ok_or(Refusal::InvalidLink)?.user)?;
        Ok(user.filter(|user| !user.disabled).ok_or(Refusal::InvalidLink)?)
    }
}

impl App {
    /// Tries each letter that is due, once.
    pub async fn deliver_mail(&self) -> Result<()> {
        let Some(settings) = &self.settings().mail else { return Ok(()) };
        if !self.store.read(|db| outbox::has_due(db, self.clock.now()))? {
            return Ok(());
        }
        let courier = Arc::new(Courier::new(settings)?);
        loop {
            let now = self.clock.now();
            let claim = self.store.write(move |db| outbox::claim(db, now, now + TIME_TO_SEND));
            let Some(queued) = claim.await? else { return Ok(()) };
            let letter = self.core.key.open(SealedFor::Mail, &queued.letter)?;
            let letter = serde_json::from_slice(&letter)
                .map_err(|_| Error::fault("a queued letter is damaged"))?;
            let outcome = send(courier.clone(), letter).await?;
            self.metrics().count_mail(outcome.is_ok());
            let retry_at = outcome.err().and_then(|Undelivered { reason, is_hopeless }| {
                tracing::warn!(
                    letter = queued.id,
                    will_retry = !is_hopeless,
                    "cannot send mail: {reason}"
                );
                let wait = FIRST_RETRY.saturating_mul(2_u32.saturating_pow(queued.failures));
                (!is_hopeless).then(|| self.clock.now() + wait.min(SLOWEST_RETRY))
            });
            let settle = self.store.write(move |db| match retry_at {
                Some(due_at) => outbox::postpone(db, queued.id, due_at),
                None => outbox::delete(db, queued.id),
            });
            settle.await?;
        }
    }

    /// Sends at once, past the outbox, so that the operator hears the mail server's answer.
    pub async fn send_test_mail(&self, to: &Email) -> Result<()> {
        let settings = self.settings().mail.as_ref();
        let settings = settings.ok_or_else(|| {
            Error::fault("there are no mail settings; set mail.smtp_url and mail.from")
        })?;
        let letter = Topic::Test.letter(to, Language::English, self.settings());
        let outcome = send(Arc::new(Courier::new(settings)?), letter).await?;
        outcome
            .map_err(|failure| Error::Fault(format!("the mail was not sent: {}", failure.reason)))
    }
}

async fn send(courier: Arc<Courier>, letter: Letter) -> Result<Result<(), Undelivered>> {
    tokio::task::spawn_blocking(move || courier.send(&letter)).await.context("sending mail stopped")
}
