//! The log, on standard error.

use tracing::Level;

use crate::config::Log;

pub fn start_for_server(settings: &Log) {
    // A log that cannot be written must not stop the server.
    let log = tracing_subscriber::fmt().with_writer(std::io::stderr).log_internal_errors(false);
    let log = log.with_max_level(settings.level).with_target(false);
    let _ = if settings.json { log.json().flatten_event(true).try_init() } else { log.try_init() };
}

pub fn start_for_command() {
    let log = tracing_subscriber::fmt().with_writer(std::io::stderr).log_internal_errors(false);
    let _ = log.with_max_level(Level::WARN).with_target(false).without_time().try_init();
}
