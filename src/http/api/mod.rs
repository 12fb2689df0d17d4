//! The JSON API.

mod account;
mod admin;
pub mod answers;
pub mod confirmation;
mod events;
mod invitations;
pub mod mail;
pub mod openapi;
mod passkeys;
mod proxy;
mod service;
mod sign_in;
mod two_factor;
mod ways_in;

use rocket::Route;

pub fn all() -> Vec<Route> {
    [
        // Rocket tries routes in order, so the busiest come first.
        proxy::routes,
        service::routes,
        account::routes,
        sign_in::routes,
        confirmation::routes,
        two_factor::routes,
        passkeys::routes,
        ways_in::routes,
        mail::routes,
        admin::routes,
        invitations::routes,
        events::routes,
        openapi::routes,
    ]
    .into_iter()
    .flat_map(|routes| routes())
    .collect()
}
