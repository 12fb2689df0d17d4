//! Taking an answer back to a client: in its URI's query, or in a form that sends itself.

use base64::prelude::*;
use maud::{PreEscaped, html};
use rocket::http::Header;
use url::form_urlencoded;

use crate::app::{Digest, WayBack};
use crate::http::headers::{CONTENT_SECURITY_POLICY, SOURCES};
use crate::http::pages::kit::{Page, card, hidden};
use crate::http::request::{Html, Parameters, redirect};

const SENDING: &str = "document.forms[0].submit()";

type Fields<'a> = [(&'a str, &'a str)];

fn with_state<'a>(fields: &Fields<'a>, query: &'a Parameters) -> Vec<(&'a str, &'a str)> {
    let state = query.get("state").ok().flatten().map(|state| ("state", state));
    fields.iter().copied().chain(state).collect()
}

pub fn by_query(way_back: &WayBack, query: &Parameters, fields: &Fields) -> Html {
    let added = form_urlencoded::Serializer::new(String::new())
        .extend_pairs(with_state(fields, query))
        .finish();
    let separator = match way_back.uri() {
        _ if added.is_empty() => "",
        uri if uri.contains('?') => "&",
        _ => "?",
    };
    redirect(format!("{}{separator}{added}", way_back.uri()))
}

/// OAuth 2.0 Form Post Response Mode.
pub fn by_form(page: &Page<'_>, way_back: &WayBack, query: &Parameters, fields: &Fields) -> Html {
    let form = html! {
        form method="post" action=(way_back.uri()) {
            @for (name, value) in with_state(fields, query) { (hidden(name, value)) }
            button { (page.say("button-continue")) }
        }
        script { (PreEscaped(SENDING)) }
    };
    // No `form-action`: it would also stop each redirect that the client answers with.
    let hash = BASE64_STANDARD.encode(Digest::of(SENDING).0);
    let policy =
        SOURCES.replace("script-src 'self'", &format!("script-src 'self' 'sha256-{hash}'"));
    let headers = vec![Header::new(CONTENT_SECURITY_POLICY, policy)];
    Html { headers, ..card(page, page.say("page-moving-on"), None, form) }
}
