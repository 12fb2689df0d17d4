//! The one thread that writes. Whatever queues up during a commit shares the next one, so many
//! callers pay for one flush to disk, and each still hears nothing until its work is durable.

use std::cell::LazyCell;
use std::net::SocketAddr;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use tokio::sync::oneshot;

use super::Db;
use crate::error::{Context, Error, Result};
use crate::peers;

const QUEUE_LENGTH: usize = 2048;
const MOST_JOBS_PER_COMMIT: usize = 256;
/// Nobody gives up sooner, so until then it is not worth asking who still waits.
const LONG_WAIT: Duration = Duration::from_millis(200);

pub struct Writer {
    queue: Option<SyncSender<Box<dyn Job>>>,
    thread: Option<JoinHandle<()>>,
}

impl Writer {
    pub fn start(db: Db) -> Result<Self> {
        let (queue, jobs) = sync_channel(QUEUE_LENGTH);
        let thread =
            thread::Builder::new().name("writer".to_owned()).spawn(move || serve(&db, &jobs));
        Ok(Self { queue: Some(queue), thread: Some(thread.context("cannot start the writer")?) })
    }

    /// Queues `work` at once. It runs whether or not its answer is awaited, unless `peer` hangs up first.
    pub fn submit<T: Send + 'static, F: FnOnce(&Db) -> Result<T> + Send + 'static>(
        &self,
        peer: Option<SocketAddr>,
        work: F,
    ) -> impl Future<Output = Result<T>> + use<T, F> {
        let (caller, answer) = oneshot::channel();
        let job = Box::new(Pending {
            work: Some(work),
            outcome: None,
            caller,
            peer,
            since: Instant::now(),
        });
        let is_queued = self.queue.as_ref().is_some_and(|queue| queue.try_send(job).is_ok());
        async move {
            if !is_queued {
                return Err(Error::Busy("the write queue is full".to_owned()));
            }
            answer.await.context("the writer stopped")?
        }
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.queue = None;
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

fn serve(db: &Db, jobs: &Receiver<Box<dyn Job>>) {
    while let Ok(mut first) = jobs.recv() {
        let (mut others, mut has_lock) = (Vec::new(), false);
        let commit = db.transaction(|| {
            has_lock = true;
            let (began, peers) = (Instant::now(), LazyCell::new(peers::connected_peers));
            // A refresh that nobody hears of would make its client's retry look like a theft.
            let is_awaited = |job: &dyn Job| {
                let peer = job.long_waiting_peer(began);
                peer.is_none_or(|peer| peers.as_ref().is_none_or(|all| all.contains(&peer)))
            };
            // Its failure can undo the whole transaction, so it needs no savepoint. Under one, a
            // long job such as an import gets ever slower.
            if is_awaited(first.as_ref()) {
                first.run(db)?;
            }
            for mut job in jobs.try_iter().take(MOST_JOBS_PER_COMMIT - 1) {
                let outcome = if is_awaited(job.as_ref()) {
                    run_atomically(db, job.as_mut())
                } else {
                    Ok(())
                };
                others.push(job);
                outcome?;
            }
            Ok(())
        });
        // On a nearly full disk, the log cannot grow to the size at which SQLite would start it afresh.
        if has_lock && matches!(commit, Err(Error::Busy(_))) {
            let _ = db.value::<bool>("PRAGMA wal_checkpoint(PASSIVE)", []);
        }
        // They have waited for the same lock, and would each wait as long again.
        if !has_lock {
            others.extend(jobs.try_iter().take(QUEUE_LENGTH));
        }
        for job in [first].into_iter().chain(others) {
            job.answer(commit.clone());
        }
    }
    // Closing does this only for the last connection of any process, and the log may have been deleted.
    let _ = db.value::<bool>("PRAGMA wal_checkpoint(PASSIVE)", []);
}

/// A job's own failure undoes that job alone. `Err` means that the whole batch is lost.
fn run_atomically(db: &Db, job: &mut dyn Job) -> Result<()> {
    db.run("SAVEPOINT job", [])?;
    if let Err(error) = job.run(db) {
        // On a full disk SQLite may already have rolled everything back.
        if !db.is_in_transaction() {
            return Err(error);
        }
        db.run("ROLLBACK TO job", [])?;
    }
    db.run("RELEASE job", []).map(drop)
}

trait Job: Send {
    fn long_waiting_peer(&self, now: Instant) -> Option<SocketAddr>;
    fn run(&mut self, db: &Db) -> Result<()>;
    fn answer(self: Box<Self>, commit: Result<()>);
}

struct Pending<T, F> {
    work: Option<F>,
    outcome: Option<Result<T>>,
    caller: oneshot::Sender<Result<T>>,
    peer: Option<SocketAddr>,
    since: Instant,
}

impl<T: Send, F: FnOnce(&Db) -> Result<T> + Send> Job for Pending<T, F> {
    fn long_waiting_peer(&self, now: Instant) -> Option<SocketAddr> {
        self.peer.filter(|_| now.duration_since(self.since) >= LONG_WAIT)
    }

    fn run(&mut self, db: &Db) -> Result<()> {
        // A bug in one use case must not take the only writer with it.
        let outcome =
            self.work.take().and_then(|work| catch_unwind(AssertUnwindSafe(|| work(db))).ok());
        let outcome = outcome.unwrap_or_else(|| Err(Error::fault("a write panicked")));
        self.outcome.insert(outcome).as_ref().map(drop).map_err(Error::clone)
    }

    fn answer(self: Box<Self>, commit: Result<()>) {
        let gone = || Err(Error::Busy("a client gave up before its write could begin".to_owned()));
        let outcome = self.outcome.unwrap_or_else(gone);
        let _ = self.caller.send(commit.and(outcome));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::Patience;

    #[tokio::test]
    async fn a_failing_job_is_undone_and_its_neighbours_commit() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let db = Db::open_for_writing(file.path(), Patience::Server).unwrap();
        db.run_script("CREATE TABLE t (n)").unwrap();
        let writer = Writer::start(db).unwrap();
        let insert = |n: i64| {
            writer.submit(None, move |db| match (db.run("INSERT INTO t VALUES (?)", [n]), n) {
                (_, 20) => Err(Error::fault("refused")),
                (_, 300) => panic!("a bug"),
                (inserted, _) => inserted,
            })
        };
        let outcomes = tokio::join!(insert(1), insert(20), insert(300), insert(4000));
        assert!(matches!(outcomes, (Ok(1), Err(_), Err(_), Ok(1))));
        assert!(insert(20).await.is_err(), "alone, and so the first of its commit");
        let sum = writer.submit(None, |db| db.value::<i64>("SELECT sum(n) FROM t", [])).await;
        assert_eq!(sum.unwrap(), 4001);
    }
}
