//! The use cases. `http` and `cli` are two doors to these, and reach nothing below them.

mod access;
mod audit;
mod backup;
mod credentials;
mod doctor;
mod email;
mod housekeeping;
mod keys;
mod limits;
mod login;
mod metrics;
mod password;
mod post;
mod refresh;
mod register;
mod sessions;
mod tokens;
mod transaction;
mod transfer;
mod two_factor;
mod users;

use std::path::Path;
use std::sync::Arc;

pub use access::{Actor, Caller};
pub use audit::AuditQuery;
pub use backup::{check_backup, restore};
pub use credentials::Confirmation;
pub use doctor::{Finding, Health, diagnose};
pub use keys::KeyInfo;
#[cfg(test)]
pub(crate) use keys::add_signing_key;
pub use login::{Login, LoginProgress};
pub use metrics::Metrics;
pub use register::{NewAccount, Registration};
pub use tokens::Tokens;
pub use transfer::{Remark, Tally, check_import};
pub use two_factor::TotpSetup;
pub use users::UserChanges;

use crate::clock::Clock;
use crate::config::{Overrides, Settings};
use crate::crypto::MasterKey;
pub use crate::crypto::access_token::{Claims, Jwk};
use crate::crypto::hash_pool::HashPool;
use crate::data_dir::{Checking, DATABASE_FILE, DataDir, IfMissing};
use crate::error::{Context, Result};
pub use crate::store::users::UserFilter;
use crate::store::{Db, Patience, Store};

/// Who is opening the data directory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opening {
    Server,
    /// A command that may start a new shop.
    FirstCommand,
    Command,
}

pub struct App {
    core: Arc<Core>,
    store: Arc<Store>,
    hash_pool: HashPool,
    signatures: access::Signatures,
    clock: Clock,
    is_new: bool,
    // Last, so that its lock outlives the connections.
    dir: DataDir,
}

/// What a transaction needs on the writer's thread.
struct Core {
    settings: Settings,
    key: MasterKey,
    metrics: Metrics,
}

/// Part of a long list. `next` is where the following part starts.
pub struct Page<T> {
    pub items: Vec<T>,
    pub next: Option<i64>,
}

impl<T> Page<T> {
    /// `rows` was asked for one more than `limit`, to learn whether the list goes on.
    fn cut(mut rows: Vec<(i64, T)>, limit: u32) -> Self {
        let goes_on = rows.len() > limit as usize;
        rows.truncate(limit as usize);
        let next = rows.last().filter(|_| goes_on).map(|(position, _)| *position);
        Self { items: rows.into_iter().map(|(_, item)| item).collect(), next }
    }
}

impl App {
    pub fn open(path: &Path, settings: Settings, clock: Clock, opening: Opening) -> Result<Self> {
        let (if_missing, checking, patience) = match opening {
            Opening::Server => (IfMissing::Create, Checking::Pages, Patience::Server),
            Opening::FirstCommand => {
                (IfMissing::Create, Checking::PagesIfSmall, Patience::Operator)
            }
            Opening::Command => (IfMissing::Refuse, Checking::PagesIfSmall, Patience::Operator),
        };
        let now = clock.now();
        let dir = DataDir::enter(path, if_missing)?;
        let is_new = if_missing == IfMissing::Create
            && dir.create_if_new(|db, key| keys::add_signing_key(db, key, now).map(drop))?;
        let key = dir.unlock(checking, now)?;
        Ok(Self {
            store: Arc::new(Store::open(&dir.database(), patience)?),
            hash_pool: HashPool::new(settings.limits.hash_queue as usize),
            signatures: access::Signatures::new(&settings.tokens),
            core: Arc::new(Core { settings, key, metrics: Metrics::new() }),
            clock,
            is_new,
            dir,
        })
    }

    pub fn settings(&self) -> &Settings {
        &self.core.settings
    }

    pub fn metrics(&self) -> &Metrics {
        &self.core.metrics
    }

    pub fn data_dir(&self) -> &Path {
        self.dir.path()
    }

    /// Whether opening created the key and the database.
    pub fn is_new(&self) -> bool {
        self.is_new
    }

    /// The shop's own `jocoso.css`, if it has one.
    pub fn stylesheet(&self) -> Result<Option<Vec<u8>>> {
        self.dir.stylesheet()
    }

    /// A random value for a door's own use, such as a CSRF token.
    pub fn random_secret(&self) -> Result<crate::domain::SharedSecret> {
        crate::crypto::random::token()
    }

    /// For a query that may visit many rows, and so must not hold up other requests.
    async fn scan<T: Send + 'static>(
        &self,
        query: impl FnOnce(&Db) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let store = self.store.clone();
        tokio::task::spawn_blocking(move || store.read(query)).await.context("a query stopped")?
    }
}

/// The settings of a directory that must exist, without opening its database.
pub fn settings_of(path: &Path, overrides: &Overrides) -> Result<Settings> {
    Settings::load(DataDir::enter(path, IfMissing::Refuse)?.path(), overrides)
}

pub fn has_shop(path: &Path) -> Result<bool> {
    path.join(DATABASE_FILE).try_exists().context(format_args!("cannot look in {}", path.display()))
}
