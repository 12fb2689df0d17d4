//! `jocoso audit`

use std::time::Duration;

use super::args::AuditArgs;
use super::fitting::Fit;
use super::table::{Tabular, brief_time, or_dash};
use super::{Outcome, Shell};
use crate::app::{Admin, AuditQuery};
use crate::domain::AuditEntry;

const ENTRIES_PER_PART: u32 = 5000;
const TIME_BETWEEN_LOOKS: Duration = Duration::from_millis(500);

pub async fn run(shell: &Shell, arguments: AuditArgs) -> Outcome {
    let AuditArgs { user, event, since, follow } = arguments;
    let (app, query) = (shell.open()?, AuditQuery { user, event, since });
    let (mut listing, mut cursor) = (shell.console.listing(), 0);
    loop {
        let page =
            Admin::operator(&app).audit_after(query.clone(), cursor, ENTRIES_PER_PART).await?;
        if follow && shell.console.json {
            // An array that never closes would be no use to a reader.
            page.items.iter().try_for_each(|entry| shell.console.print_json(entry))?;
        } else {
            listing.extend(&page.items)?;
        }
        cursor = page.items.last().map_or(cursor, |entry| entry.id);
        match (page.next, follow) {
            (Some(_), _) => {}
            (None, false) => return listing.finish(),
            (None, true) => {
                listing.flush()?;
                tokio::time::sleep(TIME_BETWEEN_LOOKS).await;
            }
        }
    }
}

impl Tabular for AuditEntry {
    const COLUMNS: &[(&str, Fit)] = &[
        ("TIME", Fit::Whole),
        ("EVENT", Fit::Whole),
        ("USER", Fit::Cut),
        ("BY", Fit::Cut),
        ("FROM", Fit::Spare(2)),
        ("DETAIL", Fit::Spare(1)),
    ];

    fn cells(&self) -> Vec<String> {
        vec![
            self.at.to_string(),
            self.event.clone(),
            or_dash(self.email.as_ref()),
            self.actor_email.as_ref().unwrap_or(&self.actor).clone(),
            or_dash(self.ip.as_ref()),
            or_dash(self.detail.as_ref()),
        ]
    }

    fn brief_cells(&self) -> Vec<String> {
        let mut cells = self.cells();
        cells[0] = brief_time(self.at);
        cells
    }
}
