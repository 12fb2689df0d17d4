//! Reading a request, and refusing one. Nothing here knows a route or a page.

mod browser_session;
pub mod callers;
pub mod client;
pub mod cookies;
pub mod csrf;
pub mod failure;
pub mod guard;
pub mod html;
pub mod input;
pub mod notes;
pub mod parameters;
pub mod refusing;
pub mod return_to;
pub mod visit;
pub mod with_headers;
