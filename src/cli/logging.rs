//! The log, on standard error.

use tracing::{Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::config::Log;

pub fn start_for_server(settings: &Log) {
    // A log that cannot be written must not stop the server.
    let log = tracing_subscriber::fmt().with_writer(std::io::stderr).log_internal_errors(false);
    let (log, level) = (log.with_max_level(settings.level).with_target(false), settings.level);
    if settings.json {
        start(log.json().flatten_event(true).finish(), level)
    } else {
        start(log.finish(), level)
    }
}

pub fn start_for_command() {
    let log = tracing_subscriber::fmt().with_writer(std::io::stderr).log_internal_errors(false);
    start(log.with_target(false).without_time().finish(), Level::WARN);
}

/// Only our own lines: libraries log what visitors send them.
fn start(log: impl Subscriber + Send + Sync + 'static, level: Level) {
    let _ = log.with(Targets::new().with_target(env!("CARGO_CRATE_NAME"), level)).try_init();
}
