//! The key that signed last, kept open: unsealing and checking it for every token is slow.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::crypto::{MasterKey, Sealed, SealedFor};
use crate::domain::KeyId;
use crate::error::Result;

pub struct LastSigner<T> {
    read: fn(KeyId, &[u8]) -> Result<T>,
    last: Mutex<Option<(KeyId, Arc<T>)>>,
}

impl<T> LastSigner<T> {
    /// `read` makes a signer of a private key.
    pub fn new(read: fn(KeyId, &[u8]) -> Result<T>) -> Self {
        Self { read, last: Mutex::default() }
    }

    pub fn get(&self, master: &MasterKey, id: KeyId, sealed: &Sealed) -> Result<Arc<T>> {
        if let Some((_, signer)) = self.last.lock().clone().filter(|(last, _)| *last == id) {
            return Ok(signer);
        }
        let signer = Arc::new((self.read)(id, &master.open(SealedFor::SigningKey(id), sealed)?)?);
        *self.last.lock() = Some((id, signer.clone()));
        Ok(signer)
    }
}
