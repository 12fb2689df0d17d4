//! The integration tests, in one binary so that they link once.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod harness;

mod admin;
mod audit;
mod backup;
mod breaches;
mod cli;
mod clock;
mod compatibility;
mod confirming;
mod cookies;
mod crashes;
mod docs;
mod email_change;
mod export;
mod faults;
mod hardening;
mod import_files;
mod import_rules;
mod import_sources;
mod keys;
mod leaks;
mod limits;
mod lockouts;
mod look;
mod mail;
mod model;
mod operations;
mod overload;
mod ownership;
mod pages;
mod passwords;
mod proxy;
mod refresh;
mod routes;
mod services;
mod sessions;
mod settings;
mod staff;
mod start;
mod terminal;
mod theft;
mod tokens;
mod totp;
mod upgrade;
