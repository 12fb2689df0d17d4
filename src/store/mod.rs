//! Every line of SQL. The modules hold plain functions over a connection; rules live in `app`.

pub mod allowances;
pub mod api_keys;
pub mod attempts;
pub mod audit;
pub mod audit_search;
pub mod bounces;
pub mod changed_users;
pub mod clients;
pub mod clock_readings;
mod columns;
mod connection;
pub mod consents;
pub mod deliveries;
pub mod endings;
pub mod events;
pub mod expiry;
pub mod factors;
mod files;
mod functions;
pub mod history;
pub mod holdings;
pub mod hourly_counts;
pub mod identities;
pub mod invitations;
pub mod keys;
pub mod known_networks;
pub mod links;
pub mod logouts;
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

use std::net::SocketAddr;
use std::path::{Path, PathBuf};

pub use connection::{Db, Patience, stop_waiting};
use files::Files;
pub use files::side_file;
use parking_lot::Mutex;
use presence_cache::PresenceCache;
use readers::Readers;
use scrubbing::{Delay, Moment};
use sessions::Presence;
use writer::Writer;

use crate::domain::{FieldNames, KeyId, SessionId, Timestamp};
use crate::error::Result;

/// One writer, and any number of readers.
pub struct Store {
    path: PathBuf,
    files: Files,
    one_scrub: Mutex<()>,
    // Dropped in this order: the writer closes after the readers, and so removes the log.
    readers: Readers,
    writer: Writer,
    presences: PresenceCache,
}

impl Store {
    pub fn open(path: &Path, patience: Patience, fields: FieldNames) -> Result<Self> {
        let db = Db::open_for_writing(path, patience)?.showing(&fields);
        // A copy that the operator has compacted is in another mode.
        schema::use_write_ahead_log(&db)?;
        // The side files appear at the first read.
        schema::bytes_in_use(&db)?;
        changed_users::watch(&db)?;
        search::keep_index(&db)?;
        Ok(Self {
            path: path.to_owned(),
            files: Files::watch(path)?,
            one_scrub: Mutex::default(),
            readers: Readers::new(path, patience, fields),
            writer: Writer::start(db)?,
            presences: PresenceCache::open(path)?,
        })
    }

    pub fn require_in_place(&self) -> Result<()> {
        self.files.require_in_place()
    }

    /// Runs on the calling thread: in WAL mode a reader never waits for the writer.
    pub fn read<T>(&self, query: impl FnOnce(&Db) -> Result<T>) -> Result<T> {
        self.files.require_in_place()?;
        self.readers.read(query)
    }

    /// A session that lives, if `key` still verifies. Every authenticated request asks this.
    pub fn presence(
        &self,
        session: SessionId,
        key: KeyId,
        now: Timestamp,
    ) -> Result<Option<Presence>> {
        self.files.require_in_place()?;
        self.presences.get(&self.readers, session, key, now)
    }

    /// Runs `work` atomically, and answers once it is on disk. An error undoes it.
    pub async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Db) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.write_for(None, work).await
    }

    /// The same, unless `peer` hangs up while it waits.
    pub async fn write_for<T: Send + 'static>(
        &self,
        peer: Option<SocketAddr>,
        work: impl FnOnce(&Db) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.files.require_in_place()?;
        self.writer.submit(peer, work).await
    }

    /// Queues `work` ahead of every later write, and does not wait. It may fail unnoticed.
    pub fn write_later(&self, work: impl FnOnce(&Db) -> Result<()> + Send + 'static) {
        drop(self.files.require_in_place().map(|()| self.writer.submit(None, work)));
    }

    /// Rewrites the file if an erasure has asked for that, or says why that must wait.
    pub fn scrub(&self, moment: Moment) -> Result<Option<Delay>> {
        // Each counts on room that the other would take, and the first does the work of both.
        let _turn = self.one_scrub.lock();
        if self.read(scrubbing::waiting_since)?.is_none() {
            return Ok(None);
        }
        scrubbing::scrub(&Db::open_for_writing(&self.path, Patience::Server)?, moment)
    }
}
