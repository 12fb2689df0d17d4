//! Jocoso is a program, not a library: this target exists for its binary and its tests.
//! `docs/architecture.md` is the map.

mod app;
mod breaches;
mod cli;
mod clock;
mod config;
mod crypto;
mod data_dir;
mod domain;
mod encoding;
mod error;
mod http;
mod machine;
mod mail;
mod outbound;
mod peers;
mod providers;
mod proxy;
mod qr;
mod store;
mod transfer;

#[doc(hidden)]
pub mod testing;

pub use cli::run;
