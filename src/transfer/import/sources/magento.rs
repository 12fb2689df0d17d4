//! Magento 2's `customer_entity` table, or its admin's export of customers. Its hashes say what they are.

use super::source::Source;
use crate::transfer::import::field::Field;

pub const SOURCE: Source = Source {
    name: "Magento",
    marks: &["entityid passwordhash", "website createdin passwordhash"],
    columns: &[(Field::ExternalId, "entityid"), (Field::BannedUntil, "lockexpires")],
    is_on_mysql: true,
    ..Source::UNKNOWN
};
