//! For this project's own tests: the real server, in their process and on their clock.
//! Not a stable interface.

use std::error::Error;
use std::path::Path;
use std::sync::Arc;

use rocket::{Build, Rocket};

use crate::app::{App, Dispatcher, Opening, Upkeep};
pub use crate::clock::Clock;
// For the fuzzer, which calls the parsers directly.
pub use crate::config::{Overrides, Settings};
pub use crate::crypto::{MasterKey, hash_format, ticket::Ticketed};
pub use crate::data_dir::{DataDir, IfMissing, archive::Archive};
pub use crate::proxy::{Access, Guards, Target};
pub use crate::transfer::import;

type Outcome<T> = Result<T, Box<dyn Error>>;

pub struct Server(Arc<App>);

impl Server {
    pub fn open(data_dir: &Path, clock: Clock) -> Outcome<Self> {
        let settings = Settings::load(data_dir, &Overrides::default())?;
        Ok(Self(Arc::new(App::open(data_dir, settings, clock, Opening::Server)?)))
    }

    pub fn rocket(&self) -> Outcome<Rocket<Build>> {
        Ok(crate::http::build(self.0.clone()))
    }

    /// One round of what `serve` does in the background.
    pub async fn run_chores(&self) -> Outcome<()> {
        Upkeep::new(&self.0).deliver_mail().await?;
        Dispatcher::new(&self.0).apply_settings().await?;
        for receiver in Dispatcher::new(&self.0).with_work()? {
            Dispatcher::new(&self.0).deliver(receiver).await?;
        }
        Upkeep::new(&self.0).prune().await?;
        Ok(())
    }
}
