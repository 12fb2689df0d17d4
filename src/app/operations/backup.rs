//! Backing up a shop.

use std::io::Write;
use std::path::Path;

use super::Operator;
use crate::app::shared::log;
use crate::data_dir::archive;
use crate::domain::Event;
use crate::error::Result;
use crate::store::schema::MIGRATIONS;

impl Operator<'_> {
    pub async fn backup(&self, target: &Path) -> Result<()> {
        archive::write(&self.call.app.dir, target, self.call.app.now(), MIGRATIONS.len())?;
        self.note_backup(target.display().to_string()).await;
        Ok(())
    }

    pub async fn send_backup(&self, pipe: &mut impl Write) -> Result<()> {
        archive::send(&self.call.app.dir, pipe, self.call.app.now())?;
        self.note_backup("standard output".to_owned()).await;
        Ok(())
    }

    /// A full disk is a good moment for a backup, and must not make a sound one look failed.
    async fn note_backup(&self, place: String) {
        let noted =
            self.call.transact(move |tx| log::write(tx, Event::BackupWritten, None, Some(&place)));
        if let Err(error) = noted.await {
            tracing::warn!("the backup is complete, but is not in the audit log: {error}");
        }
    }
}
