//! The owner's console, under `/account/admin`: pages over the admin's use cases.
//!
//! A handler gets those only from a [`desk::Desk`], which only an ADMIN can have.

mod actions;
mod chart;
mod desk;
mod fields;
mod flash;
mod home;
mod invitations;
mod log;
mod recovery;
mod user;
mod user_forms;

use rocket::Route;

pub fn all() -> Vec<Route> {
    [
        home::routes(),
        user::routes(),
        actions::routes(),
        fields::routes(),
        recovery::routes(),
        log::routes(),
        invitations::routes(),
    ]
    .concat()
}
