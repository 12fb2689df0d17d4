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
pub mod schema;
pub mod scrubbing;
pub mod search;
pub mod sessions;
pub mod tickets;
pub mod trails;
pub mod users;
pub mod webhooks;
mod writer;

use std::path::{Path, PathBuf};
use std::thread::{self, ThreadId};

pub use connection::{Db, Patience};
use parking_lot::Mutex;
use writer::Writer;

use crate::error::Result;

/// One writer, and a reader for each thread that is reading.
pub struct Store {
    path: PathBuf,
    patience: Patience,
    // Dropped before the writer, which then closes last and folds the log into the file.
    idle_readers: Mutex<Vec<(ThreadId, Db)>>,
    writer: Writer,
}

impl Store {
    pub fn open(path: &Path, patience: Patience) -> Result<Self> {
        let db = Db::open_for_writing(path, patience)?;
        changed_users::watch(&db)?;
        search::keep_index(&db)?;
        let writer = Writer::start(db)?;
        Ok(Self { path: path.to_owned(), patience, idle_readers: Mutex::default(), writer })
    }

    /// Runs on the calling thread: in WAL mode a reader never waits for the writer.
    pub fn read<T>(&self, query: impl FnOnce(&Db) -> Result<T>) -> Result<T> {
        let thread = thread::current().id();
        let idle = {
            // The connection that this thread used last is still warm in its core's cache.
            let mut idle = self.idle_readers.lock();
            let own = idle.iter().position(|(last_user, _)| *last_user == thread);
            own.or(idle.len().checked_sub(1)).map(|index| idle.swap_remove(index).1)
        };
        let db = idle.map_or_else(|| Db::open_for_reading(&self.path, self.patience), Ok)?;
        let answer = query(&db);
        self.idle_readers.lock().push((thread, db));
        answer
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
        let Some(last) = self.read(scrubbing::last_pending)? else { return Ok(true) };
        scrubbing::scrub(&Db::open_for_writing(&self.path, Patience::Server)?, last)
    }

    /// Queues `work` ahead of every later write, and does not wait. It may fail unnoticed.
    pub fn write_later(&self, work: impl FnOnce(&Db) -> Result<()> + Send + 'static) {
        drop(self.writer.submit(work));
    }
}
