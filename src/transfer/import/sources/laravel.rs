//! Laravel's `users` table, with Fortify's columns or without.

use super::source::Source;

pub const SOURCE: Source = Source {
    name: "Laravel",
    marks: &["emailverifiedat password"],
    // They are encrypted, and no use without the secret.
    harmless: "twofactorrecoverycodes",
    is_on_mysql: true,
    // Without its `confirm` option, Fortify takes a secret alone to mean that TOTP is on.
    optional_totp_switch: "twofactorconfirmedat",
    ..Source::UNKNOWN
};
