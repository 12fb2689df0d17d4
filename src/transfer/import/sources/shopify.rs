//! Shopify's export of customers.

use super::source::Source;
use crate::transfer::import::field::Field;

pub const SOURCE: Source = Source {
    name: "Shopify",
    marks: &["acceptsemailmarketing totalspent", "acceptsmarketing totalspent"],
    caution: Some(
        "Shopify gives out no passwords, and its export does not say whose account is disabled.",
    ),
    has_users_without_email: true,
    // An apostrophe keeps a spreadsheet from rounding the id.
    text: |field, cell, _| match cell {
        Some(id) if field == Field::ExternalId => {
            Some(id.trim_start_matches('\'').to_owned().into())
        }
        other => other,
    },
    ..Source::UNKNOWN
};
