//! Bounds the slow work on passwords: one job for each core, and a queue of fixed length.

use std::thread;

use tokio::sync::{Semaphore, SemaphorePermit, oneshot};

use crate::error::{Context, Error, Result};

/// Under load, hashing then gets about a quarter of a core: logins slow down, and the
/// requests of those already signed in hardly do.
const NICENESS: i32 = 5;

pub struct HashPool {
    capacity: usize,
    places: Semaphore,
    cores: Semaphore,
}

/// The use of one core, until dropped.
pub struct Turn<'a> {
    _place: SemaphorePermit<'a>,
    _core: SemaphorePermit<'a>,
}

impl HashPool {
    pub fn new(queue_length: usize) -> Self {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let capacity = cores + queue_length;
        Self { capacity, places: Semaphore::new(capacity), cores: Semaphore::new(cores) }
    }

    /// Waits for a core, or fails at once if the queue is full.
    pub async fn turn(&self) -> Result<Turn<'_>> {
        let full = |_| Error::Busy("the password queue is full".to_owned());
        let place = self.places.try_acquire().map_err(full)?;
        let core = self.cores.acquire().await.context("the password queue has closed")?;
        Ok(Turn { _place: place, _core: core })
    }

    /// Jobs running or waiting.
    pub fn depth(&self) -> usize {
        self.capacity - self.places.available_permits()
    }
}

impl Turn<'_> {
    /// Starting a thread costs a ten-thousandth of a hash, and an idle server keeps none.
    pub async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T> {
        let (answer, answered) = oneshot::channel();
        thread::Builder::new()
            .name("hash".to_owned())
            .spawn(move || {
                // Only Linux keeps a priority for each thread. Failing to lower it harms nothing.
                if cfg!(target_os = "linux") {
                    let _ = rustix::process::nice(NICENESS);
                }
                let _ = answer.send(job());
            })
            .map_err(|cause| Error::Busy(format!("cannot start a hashing thread: {cause}")))?;
        answered.await.context("a hashing thread stopped")
    }
}
