//! Writing and reading the security log.

use std::time::Duration;

use super::transaction::{By, Tx};
use super::{Actor, App, Page};
use crate::domain::{AuditEntry, Email, Event, Since, User, UserRef};
use crate::error::Result;
use crate::store::audit::{self, AuditFilter, NewEntry, Span};

const HOUR: Duration = Duration::from_hours(1);

#[derive(Clone, Default)]
pub struct AuditQuery {
    pub user: Option<UserRef>,
    pub event: Option<Event>,
    pub since: Option<Since>,
}

impl Tx<'_> {
    pub fn audit(&self, event: Event, user: Option<&User>, detail: Option<&str>) -> Result<()> {
        match self.by {
            By::Anonymous => self.record(event, "anonymous", None, user, detail),
            By::Operator { .. } => self.record(event, "operator", None, user, detail),
            By::User { id, email, .. } => {
                self.record(event, &id.to_string(), Some(email), user, detail)
            }
        }
    }

    /// For what a user did by proving who they are within this very call.
    pub fn audit_own(&self, event: Event, user: &User, detail: Option<&str>) -> Result<()> {
        self.record(event, &user.id.to_string(), Some(&user.email), Some(user), detail)
    }

    /// Anyone can cause these, so past an hourly allowance they are only counted, in one row.
    pub fn audit_failure(&self, user: Option<&User>, reason: &str) -> Result<()> {
        let hour_ago = self.now - HOUR;
        let oldest =
            audit::nth_latest(self.db, Event::LoginFailed, self.settings.audit.failures_per_hour)?;
        if oldest.is_none_or(|at| at <= hour_ago) {
            return self.audit(Event::LoginFailed, user, Some(reason));
        }
        if !audit::increment_latest(self.db, Event::FailuresSuppressed, hour_ago)? {
            self.record(Event::FailuresSuppressed, "anonymous", None, None, Some("1"))?;
        }
        Ok(())
    }

    fn record(
        &self,
        event: Event,
        actor: &str,
        actor_email: Option<&Email>,
        user: Option<&User>,
        detail: Option<&str>,
    ) -> Result<()> {
        audit::insert(
            self.db,
            &NewEntry {
                at: self.now,
                event,
                actor,
                actor_email,
                user,
                client: self.client,
                detail,
            },
        )
    }
}

impl App {
    /// Newest first, from before the entry `cursor`.
    pub async fn audit_before(
        &self,
        actor: &Actor,
        query: AuditQuery,
        cursor: Option<i64>,
        limit: u32,
    ) -> Result<Page<AuditEntry>> {
        self.audit_page(actor, query, Span::Before(cursor.unwrap_or(i64::MAX)), limit).await
    }

    /// Oldest first, from after the entry `cursor`.
    pub async fn audit_after(
        &self,
        actor: &Actor,
        query: AuditQuery,
        cursor: i64,
        limit: u32,
    ) -> Result<Page<AuditEntry>> {
        self.audit_page(actor, query, Span::After(cursor), limit).await
    }

    async fn audit_page(
        &self,
        actor: &Actor,
        query: AuditQuery,
        span: Span,
        limit: u32,
    ) -> Result<Page<AuditEntry>> {
        // An id follows a user through changes of email. A deleted user is found as named.
        let user = match query.user {
            Some(who) => {
                Some(self.find_user(actor, &who)?.map_or(who, |user| UserRef::Id(user.id)))
            }
            None => None,
        };
        let since = query.since.map(|since| since.as_of(self.clock.now()));
        let filter = AuditFilter { user, event: query.event, since };
        let entries = self.scan(move |db| audit::page(db, &filter, span, limit + 1)).await?;
        Ok(Page::cut(entries.into_iter().map(|entry| (entry.id, entry)).collect(), limit))
    }
}
