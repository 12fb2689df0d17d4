//! The ways in, and the way out.

pub mod claim;
pub mod code;
mod email_first;
pub mod last_way;
pub mod login;
mod missing_fields;
pub mod other_ways;
mod passkey;
pub mod password;
pub mod provider;
pub mod register;
pub mod second_factor;
pub mod sign_out;

use rocket::Route;

pub fn routes() -> Vec<Route> {
    [
        login::routes(),
        password::routes(),
        passkey::routes(),
        code::routes(),
        provider::routes(),
        register::routes(),
        missing_fields::routes(),
        sign_out::routes(),
    ]
    .concat()
}
