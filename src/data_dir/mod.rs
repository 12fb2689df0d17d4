//! The data directory: its files, their permissions, and the locks that keep processes apart.

mod amending;
pub mod archive;
mod drafts;
mod files;
mod inspecting;
mod look;
mod opening;
mod owners;
mod restoring;
mod running;
mod side_files;
mod snapshot;
mod words;

use std::fs::{DirBuilder, File, TryLockError};
use std::io::ErrorKind;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

pub use inspecting::Checking;
pub use look::Look;
pub use owners::{Loose, is_roots_in_a_shared_place, require_access};
pub use restoring::settings_in;
pub use snapshot::Reading;

use crate::error::{Context, Error, Result};

pub const DATABASE_FILE: &str = "jocoso.db";
pub const KEY_FILE: &str = "jocoso.key";
/// Present only while the key is being replaced.
const NEXT_KEY_FILE: &str = "jocoso.key.next";
pub const STYLESHEET_FILE: &str = "jocoso.css";
const LOGO_FILES: [&str; 2] = ["logo.png", "logo.svg"];
const WORDS_DIR: &str = "words";
const STAGING_DIR: &str = "jocoso.restoring";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IfMissing {
    Create,
    Refuse,
}

/// A directory that is locked against `restore` and its kin for as long as this lives.
pub struct DataDir {
    path: PathBuf,
    handle: File,
}

impl DataDir {
    pub fn enter(path: &Path, if_missing: IfMissing) -> Result<Self> {
        let path = std::path::absolute(path).context("cannot find the data directory")?;
        let shown = path.display();
        if if_missing == IfMissing::Create {
            DirBuilder::new().recursive(true).mode(0o700).create(&path).map_err(|cause| {
                Error::Fault(format!(
                    "cannot create {shown}: {cause}; choose a writable directory with --data-dir"
                ))
            })?;
        }
        let handle = File::open(&path).map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => no_shop_at(&path),
            _ => Error::Fault(format!(
                "cannot open {shown}: {cause}; run this as the directory's owner"
            )),
        })?;
        handle.lock_shared().context(format_args!("cannot lock {shown}"))?;
        Ok(Self { path, handle })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn database(&self) -> PathBuf {
        self.path.join(DATABASE_FILE)
    }

    /// Runs `work` while no other process has the directory open, or refuses.
    fn exclusively<T>(&self, task: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let shown = self.path.display();
        match self.handle.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                let who = match self.running_note() {
                    Some(_) => "the server is running on",
                    None => "a server or another command is using",
                };
                return Err(Error::Fault(format!(
                    "cannot {task} while {who} {shown}; stop it first"
                )));
            }
            Err(TryLockError::Error(cause)) => {
                return Err(cause).context(format_args!("cannot lock {shown}"));
            }
        }
        let outcome = work();
        self.handle.lock_shared().context(format_args!("cannot lock {shown}"))?;
        outcome
    }

    /// Refuses while another program has the database open. A replicator would mix it as it was and
    /// as it will be, or leave a replica that the standby's key does not open.
    fn refuse_other_programs(&self, task: &str) -> Result<()> {
        let Some(lock) = side_files::anothers_lock(&self.database()) else { return Ok(()) };
        let process = lock.pid.map(|pid| format!(" (process {})", pid.as_raw_nonzero()));
        Err(Error::Fault(format!(
            "cannot {task} while another program, such as Litestream, has the database open{}; stop it first",
            process.unwrap_or_default()
        )))
    }
}

fn lone_key_at(path: &Path) -> Error {
    Error::Fault(format!(
        "{} has {KEY_FILE} but no database; put jocoso.db back, or bring back a backup with `jocoso restore FILE`; to start an empty shop, move the key away first",
        path.display()
    ))
}

fn no_shop_at(path: &Path) -> Error {
    if path.join(STAGING_DIR).exists() {
        return Error::Fault(format!(
            "a restore in {} was interrupted; run `jocoso restore FILE` again",
            path.display()
        ));
    }
    if path.join(KEY_FILE).exists() {
        return lone_key_at(path);
    }
    Error::Fault(format!(
        "there is no Jocoso data in {}; point --data-dir or JOCOSO_DATA_DIR at it, or start a new shop with `jocoso serve`",
        path.display()
    ))
}
