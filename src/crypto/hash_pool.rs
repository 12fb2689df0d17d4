//! Bounds the slow work on passwords: one job for each core, and a queue of fixed length.

use std::thread;

use parking_lot::Mutex;
use tokio::sync::{Semaphore, SemaphorePermit, oneshot};

use crate::domain::Client;
use crate::error::{Context, Error, Result};

/// Under load, hashing then gets about a sixth of a core: logins slow down, and the
/// requests of those already signed in hardly do.
const NICENESS: i32 = 7;

pub struct HashPool {
    capacity: usize,
    /// A quarter of the queue is kept from any one network, so that it cannot shut out the rest.
    share: usize,
    /// The network of each job that is running or waiting.
    places: Mutex<Vec<String>>,
    cores: Semaphore,
}

/// The use of one core, until dropped.
pub struct Turn<'a> {
    _place: Place<'a>,
    _core: SemaphorePermit<'a>,
}

struct Place<'a> {
    pool: &'a HashPool,
    network: String,
}

impl HashPool {
    pub fn new(queue_length: usize) -> Self {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let capacity = cores + queue_length;
        Self {
            capacity,
            share: capacity - queue_length / 4,
            places: Mutex::default(),
            cores: Semaphore::new(cores),
        }
    }

    /// Waits for a core, or fails at once if the queue is full.
    pub async fn turn(&self, client: &Client) -> Result<Turn<'_>> {
        let place = self.take_place(client.network())?;
        let core = self.cores.acquire().await.context("the password queue has closed")?;
        Ok(Turn { _place: place, _core: core })
    }

    /// Jobs running or waiting.
    pub fn depth(&self) -> usize {
        self.places.lock().len()
    }

    fn take_place(&self, network: String) -> Result<Place<'_>> {
        let mut places = self.places.lock();
        let held = places.iter().filter(|holder| **holder == network).count();
        if places.len() >= self.capacity || held >= self.share {
            return Err(Error::Busy("the password queue is full".to_owned()));
        }
        places.push(network.clone());
        Ok(Place { pool: self, network })
    }
}

impl Drop for Place<'_> {
    fn drop(&mut self) {
        let mut places = self.pool.places.lock();
        if let Some(index) = places.iter().position(|holder| *holder == self.network) {
            places.swap_remove(index);
        }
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

#[cfg(test)]
mod tests {
    use super::HashPool;

    #[test]
    fn one_network_cannot_take_the_whole_queue() {
        let pool = HashPool::new(8);
        let take_all = |network: &str| {
            (0..1000).map_while(|_| pool.take_place(network.to_owned()).ok()).collect::<Vec<_>>()
        };
        let (greedy, other) = (take_all("greedy"), take_all("other"));
        assert_eq!((other.len(), take_all("third").len()), (2, 0));
        drop(greedy);
        assert_eq!(pool.depth(), 2);
    }
}
