//! The integration tests, in one binary so that they link once.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod harness;

mod account;
mod admin;
mod cli;
mod compatibility;
mod crashes;
mod credentials;
mod docs;
mod fields;
mod hardening;
mod integrations;
mod layers;
mod leaks;
mod mail;
mod model;
mod openid;
mod operations;
mod pages;
mod proxy;
mod routes;
mod sessions;
mod sign_in;
mod stock;
mod stock_3;
mod transfer;
