//! Enough of a browser for the pages: a cookie jar, and forms.

use std::collections::BTreeMap;

use rocket::http::Cookie;

use super::{PASSWORD, Reply, Request, Shop, Value, between};

/// Cookies never expire here, so the server's own checks are what is tested.
#[derive(Clone)]
pub struct Browser<'a> {
    shop: &'a Shop,
    pub cookies: BTreeMap<String, String>,
}

impl<'a> Browser<'a> {
    pub fn new(shop: &'a Shop) -> Self {
        Self { shop, cookies: BTreeMap::new() }
    }

    pub fn signed_in(shop: &'a Shop, email: &str) -> Self {
        let mut browser = Self::new(shop);
        browser
            .submit("/account/login", &[("email", email), ("password", PASSWORD)])
            .redirects_to("/account");
        browser
    }

    /// A request with this browser's cookies.
    pub fn request(&self, method: &'static str, path: &str) -> Request<'a> {
        let cookies: Vec<_> =
            self.cookies.iter().map(|(name, value)| format!("{name}={value}")).collect();
        self.shop.request(method, path).header("Cookie", &cookies.join("; "))
    }

    /// Sends `request` and keeps the cookies of the answer.
    pub fn send(&mut self, request: Request) -> Reply {
        let reply = request.send();
        for cookie in reply.all("Set-Cookie").map(|line| Cookie::parse(line).unwrap()) {
            match cookie.max_age() {
                Some(age) if age.is_zero() => self.cookies.remove(cookie.name()),
                _ => self.cookies.insert(cookie.name().to_owned(), cookie.value().to_owned()),
            };
        }
        reply
    }

    pub fn open(&mut self, path: &str) -> Reply {
        self.send(self.request("GET", path))
    }

    /// A call to the API by a script of our own origin.
    pub fn call(&mut self, path: &str, body: Value) -> Reply {
        self.send(self.request("POST", path).header("Sec-Fetch-Site", "same-origin").json(&body))
    }

    /// A form of one of our pages, with its CSRF token.
    pub fn form(&mut self, action: &str, fields: &[(&str, &str)]) -> Request<'a> {
        let page = self.open("/account/logout");
        let mut form = url::form_urlencoded::Serializer::new(String::new());
        form.extend_pairs(fields)
            .append_pair("csrf", between(&page.body, "name=\"csrf\" value=\"", "\""));
        self.request("POST", action).body("application/x-www-form-urlencoded", form.finish())
    }

    pub fn submit(&mut self, action: &str, fields: &[(&str, &str)]) -> Reply {
        let form = self.form(action, fields);
        self.send(form)
    }
}
