//! Reusing the answer to "does this session live?" for exactly as long as it is true.
//!
//! Every commit, by any process, rewrites the header of SQLite's index of its write-ahead log
//! (<https://sqlite.org/walformat.html>). Each check reads that header, which takes one system call
//! and no lock. When it has moved, the table `entry_changes` says whose answers are out of date.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;

use parking_lot::Mutex;
use quick_cache::sync::Cache;

use super::Db;
use super::readers::Readers;
use super::sessions::{self, Presence};
use crate::domain::{KeyId, SessionId, Timestamp};
use crate::error::{Context, Result};

/// About 300 bytes each.
const REMEMBERED_SESSIONS: usize = 4096;
/// Users share these, so a change to one costs a few others a query.
const GROUPS: usize = 1024;

type Header = [u8; 48];

pub struct PresenceCache {
    /// Closing any descriptor of this file drops the process's locks on it, so this must outlive
    /// every connection.
    log_index: File,
    changes: Mutex<Changes>,
    answers: Cache<(SessionId, KeyId), Answer>,
}

#[derive(Clone)]
struct Answer {
    presence: Presence,
    /// It reflects every change up to this position.
    as_of: i64,
}

/// Positions in `entry_changes`.
struct Changes {
    /// Read before the query that found `latest`, so that it vouches for nothing newer.
    header: Option<Header>,
    latest: i64,
    latest_to_everyone: i64,
    latest_by_group: Vec<i64>,
}

impl PresenceCache {
    /// A connection to `database` must be open, and have read from it.
    pub fn open(database: &Path) -> Result<Self> {
        // SQLite keeps its side files beside the real file, not beside a link to it.
        let mut path =
            database.canonicalize().context("cannot find the database")?.into_os_string();
        path.push("-shm");
        let changes = Changes {
            header: None,
            latest: 0,
            latest_to_everyone: 0,
            latest_by_group: vec![0; GROUPS],
        };
        Ok(Self {
            log_index: File::open(&path).context(format_args!("cannot open {}", path.display()))?,
            changes: Mutex::new(changes),
            answers: Cache::new(REMEMBERED_SESSIONS),
        })
    }

    /// What [`sessions::presence`] would answer now.
    pub fn get(
        &self,
        readers: &Readers,
        session: SessionId,
        key: KeyId,
        now: Timestamp,
    ) -> Result<Option<Presence>> {
        let mut header: Header = [0; _];
        self.log_index
            .read_exact_at(&mut header, 0)
            .context("cannot read the index of the database's log")?;
        let remembered = self.answers.get(&(session, key));
        let as_of = {
            let mut changes = self.changes.lock();
            if changes.header != Some(header) {
                readers.read(|db| changes.catch_up(db))?;
                changes.header = Some(header);
            }
            if let Some(answer) =
                remembered.filter(|it| changes.spare(it) && now < it.presence.lasts_until)
            {
                return Ok(Some(answer.presence));
            }
            changes.latest
        };
        let presence = readers.read(|db| sessions::presence(db, session, Some(key), now))?;
        match presence.clone() {
            Some(presence) => self.answers.insert((session, key), Answer { presence, as_of }),
            None => drop(self.answers.remove(&(session, key))),
        }
        Ok(presence)
    }
}

impl Changes {
    fn catch_up(&mut self, db: &Db) -> Result<()> {
        let sql = "SELECT position, owner FROM entry_changes WHERE position > ? ORDER BY position";
        for (position, owner) in
            db.rows(sql, [self.latest], |row| Ok((row.get(0)?, row.get(1)?)))?
        {
            // The table keeps only the last few, and those that went may have been anyone's.
            let has_missed_none = position == self.latest + 1;
            match owner {
                Some(owner) if has_missed_none => self.latest_by_group[group_of(owner)] = position,
                _ => self.latest_to_everyone = position,
            }
            self.latest = position;
        }
        Ok(())
    }

    fn spare(&self, answer: &Answer) -> bool {
        self.latest_to_everyone.max(self.latest_by_group[group_of(answer.presence.owner)])
            <= answer.as_of
    }
}

fn group_of(owner: i64) -> usize {
    owner.unsigned_abs() as usize % GROUPS
}
