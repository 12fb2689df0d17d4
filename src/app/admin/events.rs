//! Polling the events.

use super::Admin;
use crate::app::shared::events::RETENTION;
use crate::domain::{Refusal, Set, UserEvent};
use crate::error::Result;
use crate::store::events;

/// Where a poll starts.
#[derive(Clone, Copy, Default)]
pub enum After {
    #[default]
    Oldest,
    Position(i64),
    Latest,
}

impl Admin<'_> {
    /// Oldest first, and the position to poll from next.
    pub async fn events(&self, after: After, limit: u32) -> Result<(Vec<UserEvent>, i64)> {
        let now = self.call.app.now();
        self.call
            .app
            .scan(move |db| {
                let (horizon, last) = events::span(db)?;
                let first = events::last_old(db, now - RETENTION, now)?.unwrap_or(0).max(horizon);
                let start = match after {
                    After::Oldest => first,
                    After::Position(position) if (first..=last).contains(&position) => position,
                    After::Position(_) => return Err(Refusal::CursorExpired.into()),
                    After::Latest => last,
                };
                let items = events::page(db, &Set::all(), start, last, limit)?;
                let next = items.last().map_or(start, |event| event.position);
                Ok((items, next))
            })
            .await
    }
}
