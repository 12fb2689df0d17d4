//! Access tokens whose signature has been checked.

use quick_cache::sync::Cache;

use crate::config;
use crate::crypto::Digest;
use crate::crypto::access_token::Verifier;
use crate::domain::{KeyId, SessionId, Timestamp};

/// About 100 bytes each.
const REMEMBERED_SIGNATURES: usize = 20_000;

/// Tokens whose signature has been checked. Whether the session and the key still live is
/// the store's to say, each time.
pub struct Signatures {
    pub verifier: Verifier,
    pub checked: Cache<Digest, Signed>,
}

#[derive(Clone, Copy)]
pub struct Signed {
    pub session: SessionId,
    pub key: KeyId,
    pub issued_at: Timestamp,
    pub expires_at: Timestamp,
    /// Which refresh cookie it came with.
    pub rid: Option<u32>,
}

impl Signatures {
    pub fn new(settings: &config::Tokens) -> Self {
        let audiences = [settings.audience.clone(), enrollment_audience(settings)];
        Self {
            verifier: Verifier::new(&settings.issuer, &audiences),
            checked: Cache::new(REMEMBERED_SIGNATURES),
        }
    }
}

/// Until they enrol, such users get tokens for this audience, which only we accept. A service
/// that verifies offline thus refuses them without knowing the rule.
pub fn enrollment_audience(settings: &config::Tokens) -> String {
    format!("{}:enrollment", settings.audience)
}
