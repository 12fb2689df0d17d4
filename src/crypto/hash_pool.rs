//! Bounds the slow work on passwords: one job for each core, and a queue of fixed length.

use std::sync::Arc;
use std::thread;

use parking_lot::Mutex;
use tokio::sync::oneshot;

use super::fair_queue::{FairQueue, Lane};
use crate::error::{Context, Error, Result};

/// Under load, hashing then gets about a sixth of a core: logins slow down, and the
/// requests of those already signed in hardly do.
const NICENESS: i32 = 7;

pub struct HashPool(Arc<Mutex<State>>);

struct State {
    cores: usize,
    running: usize,
    waiting: FairQueue<oneshot::Sender<Turn>>,
}

/// The use of one core, until dropped.
pub struct Turn(Option<Arc<Mutex<State>>>);

impl HashPool {
    pub fn new(queue_length: usize) -> Self {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        Self(Arc::new(Mutex::new(State {
            cores,
            running: 0,
            waiting: FairQueue::new(queue_length),
        })))
    }

    /// Waits for a core. Fails as soon as the queue has no room for this lane.
    pub async fn turn(&self, lane: Lane) -> Result<Turn> {
        let (waiter, turn) = oneshot::channel();
        {
            let mut state = self.0.lock();
            if state.running < state.cores {
                state.running += 1;
                return Ok(Turn(Some(self.0.clone())));
            }
            state.waiting.push(lane, waiter);
        }
        turn.await.map_err(|_| Error::Busy("the password queue is full".to_owned()))
    }

    /// Jobs running or waiting.
    pub fn depth(&self) -> usize {
        let state = self.0.lock();
        state.running + state.waiting.len()
    }
}

impl Drop for Turn {
    /// Passes the core to the next who is still waiting.
    fn drop(&mut self) {
        let Some(pool) = self.0.take() else { return };
        loop {
            let mut state = pool.lock();
            let Some(waiter) = state.waiting.pop() else {
                state.running -= 1;
                return;
            };
            drop(state);
            match waiter.send(Self(Some(pool.clone()))) {
                Ok(()) => return,
                Err(mut unwanted) => unwanted.0 = None,
            }
        }
    }
}

impl Turn {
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
    use std::time::Duration;

    use super::*;

    #[tokio::test]
    async fn a_waiter_that_gave_up_costs_no_core() {
        let pool = HashPool::new(4);
        pool.0.lock().cores = 1;
        let turn = || pool.turn(Lane { network: String::new(), is_known: false });
        let running = turn().await.unwrap();
        assert!(tokio::time::timeout(Duration::ZERO, turn()).await.is_err());
        let (next, ()) = tokio::join!(turn(), async { drop(running) });
        assert_eq!((next.is_ok(), pool.depth()), (true, 1));
        drop(next);
        assert_eq!(pool.depth(), 0);
    }
}
