//! What we write to users, and how it reaches the mail server.

mod letters;
mod smtp;

pub use letters::{AdminChange, Letter, Topic};
pub use smtp::{Courier, Undelivered};
