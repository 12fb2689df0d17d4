//! An open shop: its settings, its key and its database. It holds no use case.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use quick_cache::sync::Cache;

use super::last_signer::LastSigner;
use super::metrics::Metrics;
use super::signatures::Signatures;
use super::signing_keys::add_signing_key;
use crate::breaches::Breaches;
use crate::clock::{Clock, Reading};
use crate::config::Settings;
use crate::crypto::MasterKey;
use crate::crypto::hash_pool::HashPool;
use crate::crypto::id_token::Signer;
use crate::crypto::passkey::RelyingParty;
use crate::data_dir::{Checking, DataDir, IfMissing, Look};
use crate::domain::{Refusal, Timestamp, Words};
use crate::error::{Context, Result};
use crate::providers::Remote;
use crate::store::scrubbing::{Delay, Moment};
use crate::store::{self, Db, Patience, Store, clock_readings};

/// Of up to 4 KB each.
const LONG_DESTINATIONS: usize = 512;

/// Who is opening the data directory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opening {
    Server,
    /// A command that may start a new shop.
    FirstCommand,
    Command,
}

pub struct App {
    pub(in crate::app) core: Arc<Core>,
    pub(in crate::app) store: Arc<Store>,
    pub(in crate::app) hash_pool: HashPool,
    pub(in crate::app) signatures: Signatures,
    pub(in crate::app) id_token_signer: LastSigner<Signer>,
    pub(in crate::app) breaches: Option<Breaches>,
    pub(in crate::app) providers: Vec<Remote>,
    /// Destinations that are too long to send to a provider and back, by their hash.
    pub(in crate::app) long_destinations: Cache<String, String>,
    /// The clock when expired rows were last removed, or else at the start.
    pub(in crate::app) last_pruning: Mutex<Reading>,
    is_new: bool,
    // Last, so that its lock outlives the connections.
    pub(in crate::app) dir: DataDir,
}

/// What a transaction needs on the writer's thread.
pub struct Core {
    pub settings: Settings,
    pub key: MasterKey,
    pub metrics: Metrics,
    pub clock: Clock,
    pub look: Look,
    pub words: Words,
    relying_party: Option<RelyingParty>,
}

impl Core {
    pub fn passkeys(&self) -> Result<&RelyingParty> {
        Ok(self.relying_party.as_ref().ok_or(Refusal::MethodDisabled)?)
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
            && dir.create_if_new(|db, key| {
                add_signing_key(db, key, now)?;
                clock_readings::record(db, now, Duration::ZERO)
            })?;
        let key = dir.unlock(checking, now)?;
        if opening == Opening::Server
            && let Err(error) = dir.remove_remains()
        {
            tracing::warn!("{error}");
        }
        // A bad logo or bad words stop the server, which shows them, but not a command such as `backup`.
        let look =
            if opening == Opening::Server { dir.look()? } else { dir.look().unwrap_or_default() };
        let words = match dir.words(&settings.shop) {
            Err(error) if opening != Opening::Server => {
                tracing::warn!("{error}");
                Words::default()
            }
            words => words?,
        };
        if opening == Opening::Server {
            settings.shop.unshown(&words).iter().for_each(|warning| tracing::warn!("{warning}"));
        }
        let (site, server) = (settings.sign_in.passkey_site.as_deref(), &settings.server);
        let relying_party = site
            .map(|site| {
                RelyingParty::new(
                    site,
                    &settings.shop.name,
                    &server.public_url,
                    &settings.sign_in.passkey_origins,
                )
            })
            .transpose()?;
        Ok(Self {
            providers: settings.sign_in.providers.iter().map(Remote::new).collect(),
            long_destinations: Cache::new(LONG_DESTINATIONS),
            store: Arc::new(Store::open(&dir.database(), patience, settings.fields.names())?),
            hash_pool: HashPool::new(settings.limits.hash_queue as usize),
            signatures: Signatures::new(&settings.tokens),
            id_token_signer: LastSigner::new(Signer::new),
            breaches: settings.passwords.breach_url.as_deref().map(Breaches::new),
            last_pruning: Mutex::new(clock.read()),
            core: Arc::new(Core {
                settings,
                key,
                metrics: Metrics::new(),
                clock,
                look,
                words,
                relying_party,
            }),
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

    pub fn now(&self) -> Timestamp {
        self.core.clock.now()
    }

    pub fn data_dir(&self) -> &Path {
        self.dir.path()
    }

    /// Whether opening created the key and the database.
    pub fn is_new(&self) -> bool {
        self.is_new
    }

    /// The shop's own stylesheet and logo, as they were at the start.
    pub fn look(&self) -> &Look {
        &self.core.look
    }

    pub fn words(&self) -> &Words {
        &self.core.words
    }

    /// A random value for a door's own use, such as a CSRF token.
    pub fn random_secret(&self) -> Result<crate::domain::SharedSecret> {
        crate::crypto::random::token()
    }

    /// For a query that may visit many rows, and so must not hold up other requests.
    pub(in crate::app) async fn scan<T: Send + 'static>(
        &self,
        query: impl FnOnce(&Db) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let store = self.store.clone();
        tokio::task::spawn_blocking(move || store.read(query)).await.context("a query stopped")?
    }

    pub fn database(&self) -> PathBuf {
        self.dir.database()
    }

    pub fn require_files_in_place(&self) -> Result<()> {
        self.store.require_in_place()
    }

    /// For a process that is told to stop: writes that would wait for another's lock fail at once.
    pub fn stop_waiting() {
        store::stop_waiting();
    }

    /// Clears what erasures have left in the database's files, or says why that must wait. A server
    /// tries again by itself.
    pub(in crate::app) async fn scrub(&self, moment: Moment) -> Option<Delay> {
        let store = self.store.clone();
        let outcome = tokio::task::spawn_blocking(move || store.scrub(moment)).await;
        let outcome = outcome.context("it stopped").flatten();
        outcome.unwrap_or_else(|error| Some(Delay::Failure(error)))
    }
}
