//! Files of users: reading another system's, and writing our own.

pub mod export;
pub mod import;
