//! An accent can be part of its letter, or a character of its own, as the keyboard chooses.

use unicode_normalization::UnicodeNormalization;

use super::Password;

impl Password {
    /// The form in which passwords are hashed: NFC, as RFC 8265 asks.
    pub fn composed(&self) -> Self {
        self.expose().nfc().collect::<String>().into()
    }

    /// The composed form first, and then those that an older hash may have been made from.
    /// How many there are depends on the text alone, and so says nothing of any account.
    pub fn spellings(&self) -> Vec<Self> {
        let mut spellings = vec![self.composed()];
        for other in [self.clone(), self.expose().nfd().collect::<String>().into()] {
            if !spellings.contains(&other) {
                spellings.push(other);
            }
        }
        spellings
    }
}
