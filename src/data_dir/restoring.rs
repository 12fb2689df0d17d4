//! Replacing a directory's contents with a backup's, losing nothing on the way.

use std::fs::{self, DirBuilder, File};
use std::io::Write;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use super::archive::{Archive, CONTENTS};
use super::inspecting::{Checking, inspect};
use super::{DATABASE_FILE, DataDir, KEY_FILE, NEXT_KEY_FILE, STAGING_DIR, files, side_files};
use crate::config::SETTINGS_FILE;
use crate::crypto::MasterKey;
use crate::domain::Timestamp;
use crate::error::{Context, Result};
use crate::store::schema::{self, MIGRATIONS};
use crate::store::{Db, Patience};

/// The database goes first and returns last: while it is away, nothing starts on the rest.
const DATABASE_FILES: [&str; 3] = [DATABASE_FILE, "jocoso.db-wal", "jocoso.db-shm"];

/// In the staging directory: the name of the directory to which the former contents go.
const NOTE_OF_REPLACED: &str = "replaced";
const REPLACED: &str = "jocoso.replaced-";

impl DataDir {
    /// Refuses as a restore would, so that nobody is asked about one in vain.
    pub fn require_fit_to_restore(&self) -> Result<()> {
        self.exclusively("restore", || {
            self.refuse_other_programs("restore")?;
            self.undo_unfinished()
        })
    }

    /// A second try must start from what the first did, or it could not say what the backup gives back.
    fn undo_unfinished(&self) -> Result<()> {
        let staging = self.path.join(STAGING_DIR);
        let note = files::read_if_present(&staging.join(NOTE_OF_REPLACED))?;
        let name = note.and_then(|it| String::from_utf8(it).ok());
        let kept = name
            .filter(|it| it.starts_with(REPLACED) && !it.contains('/'))
            .map(|it| self.path.join(it));
        // The owner could make either a link, and have root move another shop's files.
        let is_a_directory = |path: &PathBuf| path.symlink_metadata().is_ok_and(|it| it.is_dir());
        let Some(kept) = kept.filter(|it| is_a_directory(it) && is_a_directory(&staging)) else {
            return Ok(());
        };
        if files::exists(&self.database())? {
            return Ok(());
        }

        // The backup's key is the first of its files to move in.
        if !files::exists(&staging.join(KEY_FILE))? {
            move_present(&Vec::from_iter(CONTENTS.into_iter().rev()), &self.path, &staging)?;
        }
        let mut names = replaced_names();
        names.retain(|it| *it != DATABASE_FILE);
        move_present(&[&names[..], &[DATABASE_FILE]].concat(), &kept, &self.path)?;
        fs::remove_dir(&kept).context("cannot tidy up after an unfinished restore")
    }

    /// Gives `compare` the backup's database and today's, each in whatever format it has.
    pub fn compare_with<T>(
        &self,
        backup: &Archive,
        compare: impl FnOnce(&Db, &Db) -> Result<T>,
    ) -> Result<T> {
        self.read_present(|today| {
            let copy = backup.database(self)?;
            compare(&Db::open_for_reading_alone(copy.path())?, today)
        })
    }

    /// The database that a restore is about to replace, in whatever format it has.
    pub fn read_present<T>(&self, read: impl FnOnce(&Db) -> Result<T>) -> Result<T> {
        side_files::require_its_own(&self.database())?;
        read(&Db::open_for_reading(&self.database(), Patience::Server)?)
    }

    /// `settings` takes the place of the backup's settings file, and `amend` changes the restored
    /// database before it goes live. Returns where the former contents are kept, if there were any.
    pub fn restore(
        &self,
        backup: &Archive,
        now: Timestamp,
        settings: Option<&str>,
        amend: impl FnOnce(&Db, &MasterKey) -> Result<()>,
    ) -> Result<Option<PathBuf>> {
        self.exclusively("restore", || {
            self.refuse_other_programs("restore")?;
            self.make_private()?;
            let staging = self.path.join(STAGING_DIR);
            if files::exists(&staging)? {
                fs::remove_dir_all(&staging)
                    .context("cannot clear an earlier, unfinished restore")?;
            }
            self.create_subdirectory(&staging)?;
            if let Err(error) = self.stage(backup, &staging, settings, amend) {
                let _ = fs::remove_dir_all(&staging);
                return Err(error);
            }
            let kept = self.set_aside(now)?;
            move_present(&CONTENTS, &staging, &self.path)?;
            fs::remove_dir_all(&staging).context("cannot tidy up after the restore")?;
            Ok(kept)
        })
    }

    fn stage(
        &self,
        backup: &Archive,
        staging: &Path,
        settings: Option<&str>,
        amend: impl FnOnce(&Db, &MasterKey) -> Result<()>,
    ) -> Result<()> {
        backup.unpack(staging, self)?;
        if let Some(text) = settings {
            self.stage_file(SETTINGS_FILE, text)?;
        }
        let database = staging.join(DATABASE_FILE);
        let (key, _) = inspect(staging, &database, MIGRATIONS, Checking::Everything)?;
        let db = Db::open_for_writing(&database, Patience::Operator)?;
        // First: SQLite refuses a checkpoint right after this change and one to the schema.
        schema::use_write_ahead_log(&db)?;
        schema::migrate(&db, MIGRATIONS)?;
        db.transaction(|| amend(&db, &key))?;
        db.close_whole()
    }

    fn stage_file(&self, name: &str, text: &str) -> Result<()> {
        let (mut draft, staging) = (self.draft()?, self.path.join(STAGING_DIR));
        let written = draft.write_all(text.as_bytes()).and_then(|()| draft.as_file().sync_all());
        written
            .and_then(|()| Ok(draft.persist(staging.join(name))?))
            .and_then(|_| files::sync_directory(&staging))
            .context(format_args!("cannot write {name}"))
    }

    fn set_aside(&self, now: Timestamp) -> Result<Option<PathBuf>> {
        let names = replaced_names();
        if !names.iter().any(|name| self.path.join(name).exists()) {
            return Ok(None);
        }
        let kept = self.unused_name(&format!("{REPLACED}{}", now.compact()), "")?;
        self.create_subdirectory(&kept)?;
        self.stage_file(NOTE_OF_REPLACED, &kept.file_name().unwrap_or_default().to_string_lossy())?;
        move_present(&names, &self.path, &kept)?;
        Ok(Some(kept))
    }

    pub(super) fn create_subdirectory(&self, path: &Path) -> Result<()> {
        let created = DirBuilder::new().mode(0o700).create(path).and_then(|()| {
            // The owner could swap the new directory for a link, and have root give away its target.
            let flags = rustix::fs::OFlags::DIRECTORY | rustix::fs::OFlags::NOFOLLOW;
            Ok(File::from(rustix::fs::open(path, flags, rustix::fs::Mode::empty())?))
        });
        self.give_to_owner(&created.context(format_args!("cannot create {}", path.display()))?)
    }
}

/// The settings file of the shop in `dir`, which is empty if it has none. `None` if there is no shop.
pub fn settings_in(dir: &Path) -> Result<Option<Vec<u8>>> {
    if let Some(settings) = files::read_if_present(&dir.join(SETTINGS_FILE))? {
        return Ok(Some(settings));
    }
    if files::exists(&dir.join(DATABASE_FILE))? {
        return Ok(Some(Vec::new()));
    }
    // An interrupted restore has set the shop aside, and left its secrets in the staged file.
    let staged = files::read_if_present(&dir.join(STAGING_DIR).join(SETTINGS_FILE))?;
    Ok(staged.or(files::exists(&dir.join(KEY_FILE))?.then(Vec::new)))
}

fn replaced_names() -> Vec<&'static str> {
    [&DATABASE_FILES[..], &CONTENTS, &[NEXT_KEY_FILE]].concat()
}

fn move_present(names: &[&str], from: &Path, to: &Path) -> Result<()> {
    for name in names {
        if files::exists(&from.join(name))? {
            fs::rename(from.join(name), to.join(name))
                .context(format_args!("cannot move {name}"))?;
        }
    }
    files::sync_directory(to)
        .and_then(|()| files::sync_directory(from))
        .context("cannot flush the restore to disk")
}
