use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, OpenFlags, OptionalExtension, Params, Row, types::FromSql};

use crate::domain::FieldNames;
use crate::error::{Error, Result};

/// Who is using the database, which decides how long to wait while another process writes.
#[derive(Clone, Copy)]
pub enum Patience {
    /// About five seconds: a client would rather hear 503 than nothing.
    Server,
    /// About ten minutes.
    Operator,
}

/// A connection. Only `store` can send it SQL.
pub struct Db {
    connection: Connection,
    /// The fields that the users who are read here show.
    pub(super) fields: FieldNames,
}

impl Db {
    /// Never creates the file, so a wrong path cannot pass for an empty shop.
    pub fn open_for_writing(path: &Path, patience: Patience) -> Result<Self> {
        let db = Self::open(path, OpenFlags::SQLITE_OPEN_READ_WRITE, patience)?;
        // A checkpoint writes each page once, however often it has changed. So rare ones, every
        // 32 MB, make refreshes a tenth faster than SQLite's default does.
        db.run_script(
            "PRAGMA synchronous = FULL;
             PRAGMA foreign_keys = ON;
             PRAGMA secure_delete = ON;
             PRAGMA temp_store = MEMORY;
             PRAGMA wal_autocheckpoint = 8192;
             PRAGMA journal_size_limit = 67108864;",
        )?;
        Ok(db)
    }

    pub fn open_for_reading(path: &Path, patience: Patience) -> Result<Self> {
        Self::open(path, OpenFlags::SQLITE_OPEN_READ_ONLY, patience)
    }

    /// Needs no room on the database's disk, and takes no lock: nothing else may be using the file.
    pub fn open_for_reading_alone(path: &Path) -> Result<Self> {
        let db = Connection::open_with_flags_and_vfs(
            path,
            OpenFlags::SQLITE_OPEN_READ_ONLY,
            "unix-none",
        )?;
        db.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
        // The index of the log is then kept in memory.
        db.execute_batch("PRAGMA locking_mode = EXCLUSIVE")?;
        Self::configure(db, Patience::Operator)
    }

    fn open(path: &Path, access: OpenFlags, patience: Patience) -> Result<Self> {
        let flags = access | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        Self::configure(Connection::open_with_flags(path, flags)?, patience)
    }

    fn configure(mut connection: Connection, patience: Patience) -> Result<Self> {
        connection.busy_handler(Some(match patience {
            Patience::Server => pause::<5_000>,
            Patience::Operator => pause::<600_000>,
        }))?;
        super::functions::register(&connection)?;
        connection.set_prepared_statement_cache_capacity(96);
        // The server keeps little more than the upper levels of its trees, and leaves the rest to
        // the system's cache. A command may have many pages to change.
        let cache_kib = match patience {
            Patience::Server => 400,
            Patience::Operator => 16_000,
        };
        connection.execute_batch(&format!(
            "PRAGMA trusted_schema = OFF; PRAGMA cache_size = -{cache_kib};"
        ))?;
        Ok(Self { connection, fields: FieldNames::default() })
    }

    pub(super) fn showing(self, fields: &FieldNames) -> Self {
        Self { fields: fields.clone(), ..self }
    }

    /// Folds the write-ahead log into the file, which can then be moved alone. Merely closing
    /// tries the same, and says nothing when the disk is full.
    pub fn close_whole(self) -> Result<()> {
        self.value::<i64>("PRAGMA wal_checkpoint(TRUNCATE)", [])?;
        self.connection.close().map_err(|(_, error)| error.into())
    }

    /// Where the file really is.
    pub(super) fn directory(&self) -> Result<PathBuf> {
        let sql = "SELECT CAST(file AS BLOB) FROM pragma_database_list WHERE name = 'main'";
        let mut path = PathBuf::from(OsString::from_vec(self.value(sql, [])?));
        path.pop();
        Ok(path)
    }

    /// Runs `sql`, and calls `under_way` again and again once that has opened its files.
    pub(super) fn run_watched(
        mut self,
        sql: &str,
        params: impl Params,
        mut under_way: impl FnMut() + Send + 'static,
    ) -> Result<()> {
        const STEPS_BETWEEN_CALLS: i32 = 500;
        // Reading the schema takes steps too, so that is done first.
        self.connection.prepare("SELECT 1 FROM sqlite_schema")?;
        let is_cancelled = move || {
            under_way();
            false
        };
        self.connection.progress_handler(STEPS_BETWEEN_CALLS, Some(is_cancelled))?;
        self.run(sql, params).map(drop)
    }

    /// Returns how many rows changed.
    pub(super) fn run(&self, sql: &str, params: impl Params) -> Result<usize> {
        Ok(self.connection.prepare_cached(sql)?.execute(params)?)
    }

    pub(super) fn run_script(&self, sql: &str) -> Result<()> {
        Ok(self.connection.execute_batch(sql)?)
    }

    pub(super) fn row<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnOnce(&Row) -> rusqlite::Result<T>,
    ) -> Result<Option<T>> {
        Ok(self.connection.prepare_cached(sql)?.query_row(params, read).optional()?)
    }

    pub(super) fn rows<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnMut(&Row) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>> {
        Ok(self
            .connection
            .prepare_cached(sql)?
            .query_map(params, read)?
            .collect::<Result<_, _>>()?)
    }

    /// For more rows than memory holds.
    pub(super) fn each_row<T, E: From<Error>>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnMut(&Row) -> rusqlite::Result<T>,
        mut visit: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut statement = self.connection.prepare(sql).map_err(Error::from)?;
        let mut rows = statement.query_map(params, read).map_err(Error::from)?;
        rows.try_for_each(|row| visit(row.map_err(Error::from)?))
    }

    /// The first column of a query that always has a row.
    pub(super) fn value<T: FromSql>(&self, sql: &str, params: impl Params) -> Result<T> {
        Ok(self.connection.prepare_cached(sql)?.query_row(params, |row| row.get(0))?)
    }

    pub(super) fn last_inserted_row(&self) -> i64 {
        self.connection.last_insert_rowid()
    }

    pub(super) fn is_in_transaction(&self) -> bool {
        !self.connection.is_autocommit()
    }

    /// Takes the write lock at the start, so that what `work` reads stays true until the commit.
    pub fn transaction<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.run("BEGIN IMMEDIATE", [])?;
        let outcome = work().and_then(|value| self.run("COMMIT", []).map(|_| value));
        if self.is_in_transaction() {
            self.run("ROLLBACK", [])?;
        }
        outcome
    }
}

/// SQLite's own handler backs off to 100 ms, and would miss the short gaps of a busy writer.
fn pause<const MOST_TRIES: i32>(tries: i32) -> bool {
    std::thread::sleep(Duration::from_millis(1));
    tries < MOST_TRIES && !IS_STOPPING.load(Ordering::Relaxed)
}

static IS_STOPPING: AtomicBool = AtomicBool::new(false);

/// From now on, this process waits for no other's lock.
pub fn stop_waiting() {
    IS_STOPPING.store(true, Ordering::Relaxed);
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        use ErrorCode::*;
        match error.sqlite_error_code() {
            Some(DatabaseBusy | DatabaseLocked) => Self::Busy(
                "another program has held the database for too long; stop it and try again".into(),
            ),
            Some(DiskFull | SystemIoFailure | CannotOpen | ReadOnly) => Self::Busy(format!(
                "cannot use the database ({error}); check the free space and the permissions of the data directory"
            )),
            Some(DatabaseCorrupt | NotADatabase) => Self::Fault(format!(
                "the database is damaged ({error}); bring back a backup with `jocoso restore FILE`"
            )),
            _ => Self::Fault(format!("database error: {error}")),
        }
    }
}
