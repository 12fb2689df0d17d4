//! State that a client keeps for us between two steps, so that handing it out writes nothing.

use std::time::Duration;

use aws_lc_rs::aead::{Aad, LessSafeKey, NONCE_LEN, Nonce};
use base64::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use zeroize::Zeroizing;

use super::{Digest, random};
use crate::domain::{Ticket, Timestamp};
use crate::error::{Context, Result};

/// What a ticket can hold.
pub trait Ticketed: Serialize + DeserializeOwned {
    /// Authenticated with it, so that one kind of ticket cannot pass for another.
    const PURPOSE: &str;
    const LIFETIME: Duration;
}

pub struct Opened<T> {
    pub id: Digest,
    pub issued_at: Timestamp,
    pub content: T,
}

impl<T: Ticketed> Opened<T> {
    pub fn expires_at(&self) -> Timestamp {
        self.issued_at + T::LIFETIME
    }

    pub fn is_current(&self, now: Timestamp) -> bool {
        now < self.expires_at() && !self.issued_at.is_yet_to_come(now)
    }
}

/// AES-256-GCM-SIV (RFC 8452). Anyone can ask for tickets without end, and so for more random
/// nonces than plain GCM could bear.
pub struct Tickets(pub(super) LessSafeKey);

impl Tickets {
    pub fn seal<T: Ticketed>(&self, content: &T, now: Timestamp) -> Result<Ticket> {
        const FAILURE: &str = "cannot seal a ticket";
        let nonce = random::bytes::<NONCE_LEN>()?;
        let mut body = serde_json::to_vec(&(now.millis(), content)).context(FAILURE)?;
        self.0
            .seal_in_place_append_tag(
                Nonce::assume_unique_for_key(nonce),
                Aad::from(T::PURPOSE),
                &mut body,
            )
            .context(FAILURE)?;
        Ok(BASE64_URL_SAFE_NO_PAD.encode([&nonce[..], &body].concat()).into())
    }

    /// `None` unless it is ours, of this kind, and current.
    pub fn open<T: Ticketed>(&self, ticket: &Ticket, now: Timestamp) -> Option<Opened<T>> {
        self.open_at_any_age(ticket).filter(|opened| opened.is_current(now))
    }

    /// The decoder takes only one spelling, so a ticket has only one id.
    pub fn open_at_any_age<T: Ticketed>(&self, ticket: &Ticket) -> Option<Opened<T>> {
        let mut bytes = Zeroizing::new(BASE64_URL_SAFE_NO_PAD.decode(ticket.expose()).ok()?);
        let (nonce, body) = bytes.split_first_chunk_mut()?;
        let nonce = Nonce::assume_unique_for_key(*nonce);
        let plain = self.0.open_in_place(nonce, Aad::from(T::PURPOSE), body).ok()?;
        let (millis, content) = serde_json::from_slice(plain).ok()?;
        Some(Opened {
            id: Digest::of(ticket.expose()),
            issued_at: Timestamp::from_millis(millis),
            content,
        })
    }
}
