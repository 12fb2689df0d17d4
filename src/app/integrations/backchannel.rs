//! Telling clients that a session has ended (OpenID Connect Back-Channel Logout 1.0).
//!
//! A logout's row goes only once the client has answered, so a crash repeats and loses nothing.

use std::time::Instant;

use serde_json::json;
use ureq::http::Request;

use super::receiver::{self, Answer, Verdict};
use super::retrying::{self, LONGEST_ROUND};
use super::{Dispatcher, signing};
use crate::config::Tokens;
use crate::crypto::id_token::Kind;
use crate::crypto::random;
use crate::domain::{ClientApp, ClientId, Role, SharedSecret, Timestamp};
use crate::error::Result;
use crate::outbound::Line;
use crate::store::logouts::{self, Logout};
use crate::store::{Db, clients, sessions};

const LOGOUTS_PER_ROUND: u32 = 100;
const EVENT: &str = "http://schemas.openid.net/event/backchannel-logout";

struct Tried {
    logout: Logout,
    was_live: bool,
    answer: Answer,
}

pub(super) fn has_work(db: &Db, client: &ClientApp, now: Timestamp) -> Result<bool> {
    Ok(client.backchannel_logout.is_some()
        && !retrying::is_waiting(client.outage, now)
        && !logouts::due(db, client.client_id, now, 1)?.is_empty())
}

impl Dispatcher<'_> {
    /// Call this at the start. A client that keeps its own cookie does not ask us again, and so
    /// would never meet a setting that has become stricter.
    pub async fn apply_settings(&self) -> Result<()> {
        let (core, now) = (self.app.core.clone(), self.app.now());
        if self.app.store.read(clients::all)?.iter().all(|it| it.backchannel_logout.is_none()) {
            return Ok(());
        }
        let apply = move |db: &Db| {
            for role in Role::ALL {
                logouts::shorten(db, role, core.settings.tokens.lifetimes(role).session_max)?;
            }
            core.settings
                .totp
                .required_for
                .iter()
                .try_for_each(|role| logouts::end_unguarded(db, *role, now))
        };
        self.app.store.write(apply).await
    }

    pub(super) async fn deliver_logouts(&self, id: ClientId) -> Result<()> {
        let (app, line) = (self.app, receiver::line());
        loop {
            let (now, started) = (app.now(), Instant::now());
            let Some((client, _)) = app.store.read(|db| clients::with_secret(db, id))? else {
                return Ok(());
            };
            if !app.store.read(|db| has_work(db, &client, now))? {
                return Ok(());
            }
            let mut tried = Vec::new();
            for logout in app.store.read(|db| logouts::due(db, id, now, LOGOUTS_PER_ROUND))? {
                let tokens = &app.settings().tokens;
                let was_live =
                    app.store.read(|db| end_still_to_come(db, &logout, tokens, now))?.is_some();
                let answer = self.tell(&line, &client, &logout).await?;
                let is_last = answer.ends_the_round() || started.elapsed() > LONGEST_ROUND;
                tried.push(Tried { logout, was_live, answer });
                if is_last {
                    break;
                }
            }
            let (now, tokens) = (app.now(), app.settings().tokens.clone());
            app.store.write(move |db| record(db, &client, &tried, &tokens, now)).await?;
        }
    }

    async fn tell(&self, line: &Line, client: &ClientApp, logout: &Logout) -> Result<Answer> {
        let name: SharedSecret = random::token()?;
        let mut claims =
            json!({ "sub": logout.user, "jti": name.expose(), "events": { EVENT: {} } });
        if let Some(session) = logout.session {
            claims["sid"] = json!(session);
        }
        let token = signing::brief_token(self.app, Kind::Logout, client.client_id, claims)?;
        let request = Request::post(client.backchannel_logout.as_deref().unwrap_or_default())
            .header("Content-Type", "application/x-www-form-urlencoded");
        let body = format!("logout_token={}", token.expose());
        let mut answer = receiver::post(line, request, body, self.app).await;
        // A client cannot opt out of its own logouts.
        if answer.verdict == Verdict::Gone {
            answer.verdict = Verdict::Refused;
        }
        if answer.verdict != Verdict::Taken {
            tracing::warn!(client = %client.client_id, "a client did not take a logout: {}", answer.words);
        }
        Ok(answer)
    }
}

fn record(
    db: &Db,
    client: &ClientApp,
    tried: &[Tried],
    tokens: &Tokens,
    now: Timestamp,
) -> Result<()> {
    for Tried { logout, was_live, answer } in tried {
        match retrying::next_try(
            answer.verdict,
            logout.tries,
            logout.first_tried_at.unwrap_or(now),
            now,
        ) {
            Some(until) => logouts::put_off(db, logout.id, now, until)?,
            // It may have ended while the client was answering.
            None => match end_still_to_come(db, logout, tokens, now)?.or(was_live.then_some(now)) {
                Some(latest) => logouts::expect_again(db, logout.id, latest)?,
                None => logouts::delete(db, logout.id)?,
            },
        }
    }
    let answers = tried.iter().map(|it| &it.answer);
    let failure = answers.clone().next_back().filter(|it| it.verdict != Verdict::Taken);
    // It works again, so what it refused need not wait for hours.
    if failure.is_none() && client.last_failure.is_some() {
        logouts::retry_all(db, client.client_id, now)?;
    }
    let outage = retrying::outage_after(client.outage, answers, now);
    clients::note_receiver(db, client.client_id, outage, failure.map(|it| it.words.as_str()))
}

/// A session with `offline_access` outlives its browser's logout, and its own end must be told too.
fn end_still_to_come(
    db: &Db,
    logout: &Logout,
    tokens: &Tokens,
    now: Timestamp,
) -> Result<Option<Timestamp>> {
    let Some(id) = logout.session else { return Ok(None) };
    let session = sessions::live(db, sessions::latest(db, id)?, now)?;
    Ok(session
        .map(|it| it.created_at + tokens.lifetimes(it.user.role).session_max)
        .filter(|end| *end > now))
}
