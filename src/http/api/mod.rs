//! The JSON API.

pub mod account;
mod admin;
pub mod answers;
mod confirmation;
pub mod mail;
pub mod openapi;
mod proxy;
mod service;
mod sign_in;
pub mod two_factor;

use rocket::Route;

pub fn all() -> Vec<Route> {
    [
        sign_in::routes,
        account::routes,
        two_factor::routes,
        mail::routes,
        admin::routes,
        proxy::routes,
        service::routes,
        openapi::routes,
    ]
    .into_iter()
    .flat_map(|routes| routes())
    .collect()
}
