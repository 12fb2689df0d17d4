//! A connection for each thread that is reading.

use std::path::{Path, PathBuf};
use std::thread::{self, ThreadId};

use parking_lot::Mutex;

use super::{Db, Patience};
use crate::domain::FieldNames;
use crate::error::Result;

pub struct Readers {
    path: PathBuf,
    patience: Patience,
    fields: FieldNames,
    idle: Mutex<Vec<(ThreadId, Db)>>,
}

impl Readers {
    pub fn new(path: &Path, patience: Patience, fields: FieldNames) -> Self {
        Self { path: path.to_owned(), patience, fields, idle: Mutex::default() }
    }

    pub fn read<T>(&self, query: impl FnOnce(&Db) -> Result<T>) -> Result<T> {
        let thread = thread::current().id();
        let idle = {
            // The connection that this thread used last is still warm in its core's cache.
            let mut idle = self.idle.lock();
            let own = idle.iter().position(|(last_user, _)| *last_user == thread);
            own.or(idle.len().checked_sub(1)).map(|index| idle.swap_remove(index).1)
        };
        let open = || Db::open_for_reading(&self.path, self.patience);
        let db = idle.map_or_else(|| open().map(|db| db.showing(&self.fields)), Ok)?;
        let answer = query(&db);
        self.idle.lock().push((thread, db));
        answer
    }
}
