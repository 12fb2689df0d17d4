//! The one place that reads the time of day.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::domain::Timestamp;

/// The system's time, or a time that moves only when a test moves it.
#[derive(Clone)]
pub struct Clock {
    stopped_at: Option<Arc<AtomicI64>>,
}

impl Clock {
    pub fn system() -> Self {
        Self { stopped_at: None }
    }

    /// Starts at the present and then stands still. Clones share one time.
    pub fn stopped() -> Self {
        Self::stopped_at(system_time().millis())
    }

    pub fn stopped_at(millis: i64) -> Self {
        Self { stopped_at: Some(Arc::new(AtomicI64::new(millis))) }
    }

    /// Moves a stopped clock forward.
    pub fn advance(&self, by: Duration) {
        if let Some(millis) = &self.stopped_at {
            millis.store((self.now() + by).millis(), Ordering::SeqCst);
        }
    }

    pub fn now(&self) -> Timestamp {
        match &self.stopped_at {
            Some(millis) => Timestamp::from_millis(millis.load(Ordering::SeqCst)),
            None => system_time(),
        }
    }
}

#[expect(clippy::disallowed_methods, reason = "this is the clock")]
fn system_time() -> Timestamp {
    Timestamp::from_millis(0) + SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default()
}
