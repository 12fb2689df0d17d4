//! The one place that reads the time of day.

use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use parking_lot::Mutex;

use crate::domain::Timestamp;

/// The system's time, or a time that moves only when a test moves it.
#[derive(Clone)]
pub struct Clock(Source);

#[derive(Clone)]
enum Source {
    System { started: Instant },
    Stopped(Arc<Mutex<Reading>>),
}

#[derive(Clone, Copy)]
pub struct Reading {
    pub now: Timestamp,
    /// Time that has really passed, which no setting of the clock changes.
    pub elapsed: Duration,
}

impl Clock {
    pub fn system() -> Self {
        Self(Source::System { started: Instant::now() })
    }

    /// Starts at the present and then stands still. Clones share one time.
    pub fn stopped() -> Self {
        Self::stopped_at(system_time().millis())
    }

    pub fn stopped_at(millis: i64) -> Self {
        let reading = Reading { now: Timestamp::from_millis(millis), elapsed: Duration::ZERO };
        Self(Source::Stopped(Arc::new(Mutex::new(reading))))
    }

    /// Lets time pass on a stopped clock.
    pub fn advance(&self, by: Duration) {
        if let Source::Stopped(reading) = &self.0 {
            let mut reading = reading.lock();
            *reading = Reading { now: reading.now + by, elapsed: reading.elapsed + by };
        }
    }

    /// Sets a stopped clock forward or back, though no time passes.
    pub fn jump(&self, seconds: i64) {
        if let Source::Stopped(reading) = &self.0 {
            let now = &mut reading.lock().now;
            *now =
                Timestamp::from_millis(now.millis().saturating_add(seconds.saturating_mul(1000)));
        }
    }

    pub fn now(&self) -> Timestamp {
        match &self.0 {
            Source::System { .. } => system_time(),
            Source::Stopped(reading) => reading.lock().now,
        }
    }

    pub fn read(&self) -> Reading {
        match &self.0 {
            Source::System { started } => {
                Reading { now: system_time(), elapsed: started.elapsed() }
            }
            Source::Stopped(reading) => *reading.lock(),
        }
    }
}

#[expect(clippy::disallowed_methods, reason = "this is the clock")]
fn system_time() -> Timestamp {
    Timestamp::from_millis(0) + SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default()
}
