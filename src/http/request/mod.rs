//! Reading a request, and refusing one. Nothing here knows a route or a page.

mod browser_session;
mod callers;
pub mod client;
mod cookies;
pub mod csrf;
mod failure;
pub mod guard;
mod html;
pub mod input;
mod notes;
mod parameters;
pub mod refusing;
mod return_to;
mod visit;
mod with_headers;

pub use callers::{
    Anyone, AuditReader, Bearer, EventReader, IdempotencyKey, Service, UserReader, WithMail, bearer,
};
pub use cookies::{Jar, Outgoing};
pub use failure::{Answer, Failure, MAX_BODY_BYTES, wait_in_words};
pub use html::{Html, redirect};
pub use notes::Note;
pub use parameters::Parameters;
pub use return_to::{ReturnTo, with_field};
pub use visit::{Visit, identity};
pub use with_headers::WithHeaders;
