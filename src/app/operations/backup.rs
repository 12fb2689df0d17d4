//! Backing up a shop, and bringing one back.

use std::path::{Path, PathBuf};

use super::Operator;
use crate::app::shared::log;
use crate::app::shared::state::add_signing_key;
use crate::clock::Clock;
use crate::config::SettingsPlan;
use crate::data_dir::{self, DataDir, IfMissing, archive};
use crate::domain::{Client, Event};
use crate::error::Result;
use crate::store::audit::{self, NewEntry};
use crate::store::schema::MIGRATIONS;
use crate::store::{events, keys, links, mailed_codes, outbox, sessions};

impl Operator<'_> {
    pub async fn backup(&self, target: &Path) -> Result<()> {
        archive::write(&self.call.app.dir, target, self.call.app.now(), MIGRATIONS.len())?;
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

/// A file that was a sound backup when it was read, and what restoring it does to the settings.
pub struct CheckedBackup<'a> {
    path: &'a Path,
    pub created_at: String,
    pub settings: SettingsPlan,
}

pub fn check_backup<'a>(path: &'a Path, data_dir: &Path) -> Result<CheckedBackup<'a>> {
    let (manifest, settings) = archive::verify(path)?;
    let settings = SettingsPlan::new(data_dir::settings_in(data_dir)?.as_deref(), &settings)?;
    Ok(CheckedBackup { path, created_at: manifest.created_at, settings })
}

/// Returns where the directory's former contents are kept, if it had any.
pub fn restore(data_dir: &Path, backup: &CheckedBackup, clock: &Clock) -> Result<Option<PathBuf>> {
    let (detail, now) = (format!("written {}", backup.created_at), clock.now());
    DataDir::enter(data_dir, IfMissing::Create)?.restore(
        backup.path,
        now,
        backup.settings.file.as_deref().map(String::as_str),
        |db, master| {
            // Whatever was revoked, spent or retired since the backup must not come back with it.
            sessions::end_everyones(db, now)?;
            links::delete_everyones(db)?;
            mailed_codes::delete_all(db)?;
            outbox::delete_all(db)?;
            events::start_afresh(db, now)?;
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
        },
    )
}
