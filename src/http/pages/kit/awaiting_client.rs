//! What an OpenID client that waits at the end of a journey asks of the pages on the way.

use crate::domain::{Language, Timestamp};
use crate::http::request::{Parameters, ReturnTo};

pub const AUTHORIZE: &str = "/auth/oauth/authorize";
/// Ours. It stands for `prompt=login` and `max_age`, which would ask again after every sign-in.
/// A visitor could take it out, as they could those: the client must check `auth_time`.
pub const SIGNED_IN_AFTER: &str = "signed_in_after";

/// The request that a journey leads to, if it leads to one.
pub fn request_of(destination: &ReturnTo) -> Option<Parameters> {
    let query = destination.asked()?.strip_prefix(AUTHORIZE)?.strip_prefix('?')?;
    Some(Parameters::parse(query.as_bytes()))
}

pub fn signed_in_after(query: &Parameters) -> Option<Timestamp> {
    query.get(SIGNED_IN_AFTER).ok()??.parse().ok().map(Timestamp::from_millis)
}

/// The first of `ui_locales` that is offered.
pub fn language(query: &Parameters, offered: &[Language]) -> Option<Language> {
    Language::negotiate(&query.get("ui_locales").ok()??.replace(' ', ","), offered)
}
