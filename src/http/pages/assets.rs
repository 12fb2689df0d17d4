//! The stylesheet and the icon, which are part of the binary, and the shop's own stylesheet.

use rocket::http::{ContentType, Header};
use rocket::{Route, State, get, routes};

use crate::http::request::with_headers::WithHeaders;

/// `jocoso.css` from the data directory, as it was at start.
pub struct ShopStylesheet(pub Option<Vec<u8>>);

type Asset<'a> = WithHeaders<(ContentType, &'a [u8])>;

pub fn routes() -> Vec<Route> {
    routes![stylesheet, icon, shop_stylesheet]
}

#[get("/account/style.css")]
fn stylesheet() -> Asset<'static> {
    asset(ContentType::CSS, include_bytes!("../../../data/pages/style.css"))
}

#[get("/account/icon.svg")]
fn icon() -> Asset<'static> {
    asset(ContentType::SVG, include_bytes!("../../../data/pages/icon.svg"))
}

#[get("/account/shop.css")]
fn shop_stylesheet(sheet: &State<ShopStylesheet>) -> Option<Asset<'_>> {
    sheet.inner().0.as_deref().map(|css| asset(ContentType::CSS, css))
}

fn asset(kind: ContentType, bytes: &[u8]) -> Asset<'_> {
    WithHeaders((kind, bytes), vec![Header::new("Cache-Control", "public, max-age=600")])
}
