//! Counting and logging requests. Only a route's pattern is recorded: an address may hold a token.

use std::time::{Duration, Instant};

use parking_lot::Mutex;
use rocket::fairing::{Fairing, Info, Kind};
use rocket::{Data, Request, Response};

use super::client;
use super::guards::app_of;

const TIME_BETWEEN_BUSY_WARNINGS: Duration = Duration::from_secs(10);

pub struct Observer;

#[rocket::async_trait]
impl Fairing for Observer {
    fn info(&self) -> Info {
        Info { name: "observer", kind: Kind::Request | Kind::Response }
    }

    async fn on_request(&self, request: &mut Request<'_>, _: &mut Data<'_>) {
        request.local_cache(Instant::now);
    }

    async fn on_response<'r>(&self, request: &'r Request<'_>, response: &mut Response<'r>) {
        let took = request.local_cache(Instant::now).elapsed();
        let route = request.route().map_or("unmatched", |route| route.uri.path());
        let (method, status) = (request.method().as_str(), response.status().code);
        if let Ok(app) = app_of(request) {
            app.metrics().count_request(method, route, status, took);
        }
        tracing::debug!(
            method,
            route,
            status,
            micros = took.as_micros(),
            ip = client::address(request).map(tracing::field::display),
            "request"
        );
    }
}

/// An overload refuses thousands of requests a second, and must not fill the disk with that news.
pub fn warn_busy(cause: &str) {
    static LAST: Mutex<Option<Instant>> = Mutex::new(None);
    let mut last = LAST.lock();
    if last.is_none_or(|at| at.elapsed() >= TIME_BETWEEN_BUSY_WARNINGS) {
        *last = Some(Instant::now());
        tracing::warn!("answering 503: {cause}");
    }
}
