//! The ways in, and the limits on trying them.

mod breaches;
mod limits;
mod lockouts;
mod mailed_codes;
mod passkeys;
mod passwordless;
mod passwords;
mod provider_answers;
mod provider_kinds;
mod provider_pages;
mod providers;
mod totp;
mod ways;
