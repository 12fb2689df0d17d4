//! The pages under `/account`, and `/docs`. They run no script, and call the same use cases as
//! the JSON API. maud escapes whatever is written into them.

mod account;
mod account_view;
mod assets;
mod failed;
mod form;
mod layout;
mod links;
mod page;
mod reference;
mod reset;
mod sign_in;
mod two_factor;
mod verify;
mod widgets;

pub use failed::failure_page;
use rocket::Route;

pub fn all() -> Vec<Route> {
    [
        sign_in::routes,
        reset::routes,
        verify::routes,
        account::routes,
        two_factor::routes,
        assets::routes,
        reference::routes,
    ]
    .into_iter()
    .flat_map(|routes| routes())
    .collect()
}
