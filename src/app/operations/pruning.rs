//! Removing what has expired. Every query checks expiry itself, so this only saves space.

use std::time::Duration;

use super::Chores;
use crate::app::shared::limit_rules;
use crate::domain::Timestamp;
use crate::error::Result;
use crate::store::expiry::{self, Aging};

const NETWORKS_STAY_KNOWN: Duration = Duration::from_hours(90 * 24);

impl Chores<'_> {
    /// Returns how many rows went.
    pub async fn prune(&self) -> Result<usize> {
        let now = self.app.now();
        let by_age = [
            (expiry::ATTEMPTS, now - limit_rules::MEMORY),
            (expiry::KNOWN_NETWORKS, now - NETWORKS_STAY_KNOWN),
            (expiry::AUDIT, now - self.app.settings().audit.retention),
        ];
        let mut pruned = 0;
        for (table, cutoff) in expiry::EXPIRING.map(|table| (table, now)).into_iter().chain(by_age)
        {
            pruned += self.prune_table(table, cutoff).await?;
        }
        Ok(pruned)
    }

    async fn prune_table(&self, table: Aging, cutoff: Timestamp) -> Result<usize> {
        let (mut after, mut pruned) = (0, 0);
        while let Some((last, has_due)) =
            self.app.scan(move |db| expiry::next_slice(db, table, after, cutoff)).await?
        {
            if has_due {
                pruned += self
                    .app
                    .store
                    .write(move |db| expiry::prune_slice(db, table, after, last, cutoff))
                    .await?;
            }
            after = last;
        }
        Ok(pruned)
    }
}
