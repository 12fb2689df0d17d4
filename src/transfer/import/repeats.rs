//! Finding rows that repeat what must be unique.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::account::Account;
use super::field::Field;
use crate::crypto::Digest;

/// Where each value first stood. It keeps 96 bits of a hash, which is small and never collides.
#[derive(Default)]
pub struct FirstLines(HashMap<[u8; 12], u32>);

impl FirstLines {
    /// The field that an earlier row has too, and that row's line.
    pub fn repeated_by(&mut self, account: &Account) -> Option<(Field, u32)> {
        let user = &account.user;
        let own_id = account.has_own_id.then(|| user.id.to_string());
        let unique = [
            (Field::Email, Some(user.email.as_str())),
            (Field::ExternalId, user.external_id.as_deref()),
            (Field::Id, own_id.as_deref()),
        ];
        unique
            .into_iter()
            .find_map(|(field, value)| Some((field, self.earlier(field, value?, account.line)?)))
    }

    fn earlier(&mut self, field: Field, value: &str, line: u64) -> Option<u32> {
        let digest = Digest::of(&format!("{}:{value}", field.name()));
        match self.0.entry(*digest.0.first_chunk()?) {
            Entry::Occupied(first) => Some(*first.get()),
            Entry::Vacant(place) => {
                place.insert(line.try_into().unwrap_or(u32::MAX));
                None
            }
        }
    }
}
