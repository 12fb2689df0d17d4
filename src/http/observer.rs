//! Counting and logging requests. Only a route's pattern is recorded: an address may hold a token.

use std::time::Instant;

use rocket::fairing::{Fairing, Info, Kind};
use rocket::{Data, Request, Response};

use super::request::client;
use super::request::guard::app_of;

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
