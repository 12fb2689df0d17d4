//! Files of users: reading another system's, and writing our own.

pub mod consent_list;
pub mod export;
pub mod import;
pub mod ownership;
mod spreadsheet;
