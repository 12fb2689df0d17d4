//! Backing up a shop, and bringing one back.

use std::path::{Path, PathBuf};

use super::Operator;
use crate::app::shared::log;
use crate::app::shared::state::add_signing_key;
use crate::clock::Clock;
use crate::data_dir::{DataDir, IfMissing, archive};
use crate::domain::{Client, Event};
use crate::error::Result;
use crate::store::audit::{self, NewEntry};
use crate::store::{keys, links, outbox, sessions};

impl Operator<'_> {
    pub async fn backup(&self, target: &Path) -> Result<()> {
        archive::write(&self.call.app.dir, target, self.call.app.now())?;
        let detail = target.display().to_string();
        let noted = self
            .call
            .transact(move |tx| log::write(tx, Event::BackupWritten, None, Some(&detail)))
            .await;
        // A full disk is a good moment for a backup, and must not make a sound one look failed.
        noted.or_else(|error| {
            tracing::warn!("the backup is complete, but is not in the audit log: {error}");
            Ok(())
        })
    }
}

/// A file that was a sound backup when it was read.
pub struct CheckedBackup<'a> {
    path: &'a Path,
    pub created_at: String,
}

pub fn check_backup(path: &Path) -> Result<CheckedBackup<'_>> {
    archive::verify(path).map(|manifest| CheckedBackup { path, created_at: manifest.created_at })
}

/// Returns where the directory's former contents are kept, if it had any.
pub fn restore(data_dir: &Path, backup: &CheckedBackup, clock: &Clock) -> Result<Option<PathBuf>> {
    let (detail, now) = (format!("written {}", backup.created_at), clock.now());
    DataDir::enter(data_dir, IfMissing::Create)?.restore(backup.path, now, |db, master| {
        // Whatever was revoked, spent or retired since the backup must not come back with it.
        sessions::end_everyones(db, now)?;
        links::delete_everyones(db)?;
        outbox::delete_all(db)?;
        keys::delete_all(db)?;
        add_signing_key(db, master, now)?;
        audit::insert(
            db,
            &NewEntry {
                at: now,
                event: Event::BackupRestored,
                actor: "operator",
                actor_email: None,
                user: None,
                client: &Client::default(),
                detail: Some(&detail),
            },
        )
        .map(drop)
    })
}
