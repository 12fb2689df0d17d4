//! The systems that users come from. Each file holds what is known of one.

mod auth0;
mod better_auth;
mod clerk;
mod django;
mod firebase;
mod jocoso;
mod laravel;
mod magento;
mod nestjs;
mod prestashop;
mod row;
mod shopify;
mod source;
mod supabase;
mod wordpress;

pub use row::Row;
pub use source::{Factor, Identity, Source};

use super::folding::fold;

/// A file is from the first that fits it.
pub const ALL: [&Source; 13] = [
    &jocoso::SOURCE,
    &supabase::SOURCE,
    &wordpress::SOURCE,
    &django::SOURCE,
    &prestashop::SOURCE,
    &magento::SOURCE,
    &shopify::SOURCE,
    &clerk::SOURCE,
    &firebase::SOURCE,
    &laravel::SOURCE,
    &nestjs::SOURCE,
    &better_auth::SOURCE,
    &auth0::SOURCE,
];

/// For `--source`.
pub fn named(name: &str) -> Result<&'static Source, String> {
    let others = || ALL.into_iter().filter(|source| !source.is_own);
    others().find(|source| fold(source.name) == fold(name)).ok_or_else(|| {
        let names: Vec<_> =
            others().map(|source| source.name.to_lowercase().replace(' ', "-")).collect();
        format!("must be one of {}", names.join(", "))
    })
}
