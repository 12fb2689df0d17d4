//! What every page is made of.

pub mod awaiting_client;
mod challenge;
pub mod download;
pub mod fields;
pub mod flash;
pub mod form;
pub mod journey;
pub mod layout;
pub mod marked;
pub mod new_password;
pub mod page;
pub mod passkey_forms;
pub mod recent_answers;
pub mod repeated_forms;
pub mod signals;
pub mod widgets;
