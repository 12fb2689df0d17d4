//! What a person sees when a request fails outside any form.

use rocket::Request;
use rocket::response::{self, Redirect, Responder};

use super::page::Page;
use crate::http::request::failure::Failure;

pub fn failure_page(request: &Request<'_>, failure: &Failure) -> Option<response::Result<'static>> {
    is_page(request).then(|| show(request, failure))
}

/// Whether a person is looking, who should get a page and not JSON when something fails.
fn is_page(request: &Request<'_>) -> bool {
    request.uri().path().segments().next() == Some("account")
        && (request.route().is_some()
            || request.accept().is_some_and(|accept| accept.preferred().is_html()))
}

fn show(request: &Request<'_>, failure: &Failure) -> response::Result<'static> {
    if failure.is_signed_out() {
        return Redirect::to("/account/login").respond_to(request);
    }
    let page = Page::of(request).map_err(|failure| failure.status())?;
    let title = page.say("That did not work", "Algo no funcionó");
    let back = maud::html! { p.links { a href="/account" { (page.say("Go to your account", "Ir a tu cuenta")) } } };
    page.card(title, Some(failure), back).respond_to(request)
}
