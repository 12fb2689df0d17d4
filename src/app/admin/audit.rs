//! Reading the security log.

use super::Admin;
use crate::app::shared::page::Page;
use crate::domain::{AuditEntry, Event, Since, Timestamp, UserRef};
use crate::error::Result;
use crate::store::audit::{self, AuditFilter, Span};

#[derive(Clone, Default)]
pub struct AuditQuery {
    pub user: Option<UserRef>,
    pub event: Option<Event>,
    pub since: Option<Since>,
}

impl Admin<'_> {
    /// Newest first, from before the entry `cursor`.
    pub async fn audit_before(
        &self,
        query: AuditQuery,
        cursor: Option<i64>,
        limit: u32,
    ) -> Result<Page<AuditEntry>> {
        self.audit_page(query, Span::Before(cursor.unwrap_or(i64::MAX)), limit).await
    }

    /// The cursor for the entries from before `time`.
    pub fn audit_cursor_at(&self, time: Timestamp) -> Result<i64> {
        self.call.app.store.read(|db| audit::first_from(db, time))
    }

    /// Oldest first, from after the entry `cursor`.
    pub async fn audit_after(
        &self,
        query: AuditQuery,
        cursor: i64,
        limit: u32,
    ) -> Result<Page<AuditEntry>> {
        self.audit_page(query, Span::After(cursor), limit).await
    }

    async fn audit_page(
        &self,
        query: AuditQuery,
        span: Span,
        limit: u32,
    ) -> Result<Page<AuditEntry>> {
        // An id follows a user through changes of email. A deleted user is found as named.
        let user = match query.user {
            Some(who) => Some(self.find_user(&who)?.map_or(who, |user| UserRef::Id(user.id))),
            None => None,
        };
        let since = query.since.map(|since| since.as_of(self.call.app.now()));
        let filter = AuditFilter { user, event: query.event, since };
        let entries =
            self.call.app.scan(move |db| audit::page(db, &filter, span, limit + 1)).await?;
        Ok(Page::cut(entries.into_iter().map(|entry| (entry.id, entry)).collect(), limit))
    }
}
