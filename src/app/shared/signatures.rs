//! What is remembered to make and check the signatures of access tokens.

use quick_cache::sync::Cache;

use super::last_signer::LastSigner;
use crate::config;
use crate::crypto::Digest;
use crate::crypto::access_token::{Signer, Verifier};
use crate::domain::{KeyId, SessionId, Timestamp};

/// About 100 bytes each.
const REMEMBERED_SIGNATURES: usize = 20_000;

pub struct Signatures {
    pub verifier: Verifier,
    /// Whether their session and their key still live is the store's to say, each time.
    pub checked: Cache<Digest, Signed>,
    pub signer: LastSigner<Signer>,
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
            signer: LastSigner::new(Signer::new),
        }
    }
}

/// Until they enrol, such users get tokens for this audience, which only we accept. A service
/// that verifies offline thus refuses them without knowing the rule.
pub fn enrollment_audience(settings: &config::Tokens) -> String {
    format!("{}:enrollment", settings.audience)
}
