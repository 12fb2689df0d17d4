//! The account page, and the changes that begin there.

pub mod confirm;
mod email;
mod fields;
pub mod forms;
pub mod linking;
pub mod overview;
mod panels;
mod passkeys;
pub mod providers;
mod totp;
mod ways_in;

use rocket::Route;

pub fn routes() -> Vec<Route> {
    [
        providers::routes(),
        linking::routes(),
        confirm::routes(),
        email::routes(),
        fields::routes(),
        forms::routes(),
        passkeys::routes(),
        totp::routes(),
    ]
    .concat()
}
