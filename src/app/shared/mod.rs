//! What the areas have in common. Nothing here is a use case.

pub(super) mod browsers;
pub(super) mod challenge;
pub(super) mod events;
pub(super) mod eviction;
pub(super) mod fields;
pub(super) mod last_signer;
pub(super) mod limit_rules;
pub(super) mod limits;
pub(super) mod link;
pub(super) mod log;
pub(super) mod metrics;
pub(super) mod new_password;
pub(super) mod ownership;
pub(super) mod page;
pub(super) mod post;
pub(super) mod signatures;
pub(super) mod signing_keys;
pub(super) mod state;
pub(super) mod ticket;
pub(super) mod transaction;
pub(super) mod ways;
