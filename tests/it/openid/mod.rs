//! The OpenID provider. `scripts/e2e` signs in with other people's clients.

mod backchannel;
mod basic_plan;
mod consent;
mod editing;
mod form_post;
mod journeys;
mod logout;
mod redirects;
mod sessions;

use crate::harness::*;

const ISSUER: &str = "http://localhost:8000/auth";

/// With a customer whose email is confirmed.
fn shop_with_ana(settings: &str) -> Shop {
    let shop = Shop::with(&format!("server.public_url = 'http://localhost:8000'\n{settings}"));
    shop.add_user(ANA, "CUSTOMER");
    shop
}

/// Sends the login page that `page` is, and follows where that leads.
fn type_password(browser: &mut Browser, page: &Reply, email: &str) -> (String, Reply) {
    browser.press(page, "/account/login", &[("email", email), ("password", PASSWORD)])
}
