//! The pages under `/account`, and `/docs`. They run no script, and call the same use cases as
//! the JSON API. maud escapes whatever is written into them.

mod account;
mod account_view;
mod assets;
mod form;
mod layout;
mod links;
mod reference;
mod return_to;
mod sign_in;
mod two_factor;
mod widgets;

pub use assets::ShopStylesheet;
pub use return_to::ReturnTo;
use rocket::response::{self, Redirect, Responder};
use rocket::{Request, Route};

use super::failure::Failure;
use layout::Page;

pub fn all() -> Vec<Route> {
    [
        sign_in::routes,
        links::routes,
        account::routes,
        two_factor::routes,
        assets::routes,
        reference::routes,
    ]
    .into_iter()
    .flat_map(|routes| routes())
    .collect()
}

/// Whether a person is looking, who should get a page and not JSON when something fails.
pub fn is_page(request: &Request<'_>) -> bool {
    request.uri().path().segments().next() == Some("account")
        && (request.route().is_some()
            || request.accept().is_some_and(|accept| accept.preferred().is_html()))
}

pub fn failure_page(request: &Request<'_>, failure: &Failure) -> response::Result<'static> {
    if failure.is_signed_out() {
        return Redirect::to("/account/login").respond_to(request);
    }
    let page = Page::of(request).map_err(|failure| failure.status())?;
    let title = page.say("That did not work", "Algo no funcionó");
    let back = maud::html! { p.links { a href="/account" { (page.say("Go to your account", "Ir a tu cuenta")) } } };
    page.card(title, Some(failure), back).respond_to(request)
}
