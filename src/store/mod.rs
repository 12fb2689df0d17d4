//! Every line of SQL. The modules hold plain functions over a connection; rules live in `app`.

pub mod allowances;
pub mod api_keys;
pub mod attempts;
pub mod audit;
pub mod bounces;
pub mod changed_users;
pub mod clients;
pub mod clock_readings;
mod columns;
mod connection;
pub mod deliveries;
pub mod endings;
pub mod events;
pub mod expiry;
pub mod factors;
mod functions;
pub mod history;
pub mod hourly_counts;
pub mod identities;
pub mod invitations;
pub mod keys;
pub mod links;
pub mod mail_refusals;
pub mod mailed_codes;
pub mod outbox;
pub mod passkeys;
pub mod personal;
mod presence_cache;
mod readers;
pub mod resealing;
pub mod schema;
pub mod scrubbing;
pub mod search;
pub mod sessions;
pub mod tickets;
pub mod traces;
pub mod trails;
pub mod users;
pub mod webhooks;
mod writer;

use std::path::{Path, PathBuf};

pub use connection::{Db, Patience};
use presence_cache::PresenceCache;
use readers::Readers;
use sessions::Presence;
use writer::Writer;

use crate::domain::{KeyId, SessionId, Timestamp};
use crate::error::Result;

/// One writer, and any number of readers.
pub struct Store {
    path: PathBuf,
    // Dropped in this order: the writer closes after the readers, and so folds the log into the file.
    readers: Readers,
    writer: Writer,
    presences: PresenceCache,
}

impl Store {
    pub fn open(path: &Path, patience: Patience) -> Result<Self> {
        let db = Db::open_for_writing(path, patience)?;
        changed_users::watch(&db)?;
        search::keep_index(&db)?;
        let (readers, writer) = (Readers::new(path, patience), Writer::start(db)?);
        Ok(Self { path: path.to_owned(), readers, writer, presences: PresenceCache::open(path)? })
    }

    /// Runs on the calling thread: in WAL mode a reader never waits for the writer.
    pub fn read<T>(&self, query: impl FnOnce(&Db) -> Result<T>) -> Result<T> {
        self.readers.read(query)
    }

    /// A session that lives, if `key` still verifies. Every authenticated request asks this.
    pub fn presence(
        &self,
        session: SessionId,
        key: KeyId,
        now: Timestamp,
    ) -> Result<Option<Presence>> {
        self.presences.get(&self.readers, session, key, now)
    }

    /// Runs `work` atomically, and answers once it is on disk. An error undoes it.
    pub async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Db) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.writer.submit(work).await
    }

    /// Rewrites the file if an erasure has asked for that. `false` if it must be tried again.
    pub fn scrub(&self) -> Result<bool> {
        if !self.read(scrubbing::is_pending)? {
            return Ok(true);
        }
        scrubbing::scrub(&Db::open_for_writing(&self.path, Patience::Server)?)
    }

    /// Queues `work` ahead of every later write, and does not wait. It may fail unnoticed.
    pub fn write_later(&self, work: impl FnOnce(&Db) -> Result<()> + Send + 'static) {
        drop(self.writer.submit(work));
    }
}
