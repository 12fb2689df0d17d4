//! Laravel's `users` table, with Fortify's columns or without.

use super::source::Source;
use crate::transfer::import::field::Field;

pub const SOURCE: Source = Source {
    name: "Laravel",
    marks: &["emailverifiedat password"],
    // They are encrypted, and no use without the secret.
    harmless: "twofactorrecoverycodes",
    caution_without: Some((
        Field::TotpEnabled,
        "This file holds none of Fortify's second factors. If the table has two_factor_secret or deleted_at, export those too.",
    )),
    is_on_mysql: true,
    // Without its `confirm` option, Fortify takes a secret alone to mean that TOTP is on.
    optional_totp_switch: "twofactorconfirmedat",
    ..Source::UNKNOWN
};
