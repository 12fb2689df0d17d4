//! The command line, and the settings.

mod config;
mod emergencies;
mod questions;
mod regained;
mod scripts;
mod settings;
mod setup;
mod terminal;
