//! The key in `jocoso.key`, and what is derived from it.

use aws_lc_rs::aead::{
    AES_256_GCM, AES_256_GCM_SIV, Aad, LessSafeKey, NONCE_LEN, Nonce, UnboundKey,
};
use aws_lc_rs::{hkdf, hmac};
use base64::prelude::*;
use zeroize::Zeroizing;

use super::hash_format::Format;
use super::refresh_token::RefreshTokens;
use super::ticket::Tickets;
use super::{Digest, random};
use crate::domain::{
    Email, KeyId, MailedCode, PasswordHash, SharedSecret, TotpSecret, User, UserId, WebhookId,
};
use crate::error::{Context, Error, Result};

/// Before the base64 of a sealed password hash.
pub const SEALED_HASH: &str = "sealed:";

/// A random nonce, then AES-256-GCM ciphertext and tag.
#[derive(Clone, PartialEq)]
pub struct Sealed(pub Vec<u8>);

/// Authenticated with the ciphertext, so that a sealed value cannot be moved to another row.
#[derive(Clone, Copy)]
pub enum SealedFor {
    SigningKey(KeyId),
    Totp(UserId),
    PasswordHash(UserId),
    Mail,
    /// Where a mailed link leads on to.
    Destination,
    Webhook(WebhookId),
}

impl SealedFor {
    fn associated_data(self) -> Aad<String> {
        Aad::from(match self {
            Self::SigningKey(id) => format!("signing key {id}"),
            Self::Totp(id) => format!("totp {id}"),
            Self::PasswordHash(id) => format!("password hash {id}"),
            Self::Webhook(id) => format!("webhook {id}"),
            Self::Destination => "destination".to_owned(),
            Self::Mail => "mail".to_owned(),
        })
    }
}

pub struct MasterKey {
    sealing: LessSafeKey,
    accounts: hmac::Key,
    browsers: hmac::Key,
    codes: hmac::Key,
    pub tickets: Tickets,
    pub refresh_tokens: RefreshTokens,
}

impl MasterKey {
    /// The contents of a new key file.
    pub fn generate() -> Result<Zeroizing<String>> {
        let key: Zeroizing<String> = random::token()?;
        Ok(format!("{}\n", *key).into())
    }

    /// Derives one key for each purpose (RFC 5869). `None` if `file` holds no key.
    pub fn parse(file: &[u8]) -> Option<Self> {
        let text = file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(file).trim_ascii();
        let secret = Zeroizing::new(BASE64_URL_SAFE_NO_PAD.decode(text).ok()?);
        if secret.len() != 32 {
            return None;
        }
        let root = hkdf::Salt::new(hkdf::HKDF_SHA256, b"jocoso").extract(&secret);
        let mac_key =
            |purpose: &[u8]| root.expand(&[purpose], hmac::HMAC_SHA256).ok().map(Into::into);
        let sealing = UnboundKey::from(root.expand(&[b"sealing"], &AES_256_GCM).ok()?);
        Some(Self {
            sealing: LessSafeKey::new(sealing),
            accounts: mac_key(b"account tags")?,
            browsers: mac_key(b"browser marks")?,
            codes: mac_key(b"mailed codes")?,
            tickets: Tickets(LessSafeKey::new(
                root.expand(&[b"tickets"], &AES_256_GCM_SIV).ok()?.into(),
            )),
            refresh_tokens: RefreshTokens {
                tags: mac_key(b"refresh tags")?,
                successors: mac_key(b"refresh successors")?,
            },
        })
    }

    pub fn seal(&self, purpose: SealedFor, plain: &[u8]) -> Result<Sealed> {
        let nonce = random::bytes::<NONCE_LEN>()?;
        let mut body = plain.to_vec();
        let tag = self
            .sealing
            .seal_in_place_separate_tag(
                Nonce::assume_unique_for_key(nonce),
                purpose.associated_data(),
                &mut body,
            )
            .context("cannot seal a secret")?;
        Ok(Sealed([&nonce[..], &body, tag.as_ref()].concat()))
    }

    pub fn open(&self, purpose: SealedFor, sealed: &Sealed) -> Result<Zeroizing<Vec<u8>>> {
        let opened = sealed.0.split_first_chunk().and_then(|(nonce, body)| {
            let mut body = Zeroizing::new(body.to_vec());
            let nonce = Nonce::assume_unique_for_key(*nonce);
            let plain = self.sealing.open_in_place(nonce, purpose.associated_data(), &mut body);
            Some(Zeroizing::new(plain.ok()?.to_vec()))
        });
        opened.ok_or_else(|| Error::fault("a sealed secret does not open with this jocoso.key"))
    }

    pub fn seal_totp_secret(&self, user: UserId, secret: &TotpSecret) -> Result<Sealed> {
        self.seal(SealedFor::Totp(user), secret.expose().as_bytes())
    }

    pub fn open_totp_secret(&self, user: UserId, sealed: &Sealed) -> Result<TotpSecret> {
        let secret = self.open(SealedFor::Totp(user), sealed)?;
        let text = str::from_utf8(&secret).map_err(|_| Error::fault("a TOTP secret is damaged"))?;
        Ok(text.to_owned().into())
    }

    /// The hash as it is stored: sealed, if it is of a kind that must be.
    pub fn guard_password_hash(&self, user: UserId, hash: PasswordHash) -> Result<PasswordHash> {
        if !Format::parse(hash.expose()).is_some_and(|format| format.must_be_sealed()) {
            return Ok(hash);
        }
        let sealed = self.seal(SealedFor::PasswordHash(user), hash.expose().as_bytes())?;
        Ok(format!("{SEALED_HASH}{}", BASE64_STANDARD.encode(sealed.0)).into())
    }

    /// The reverse of that.
    pub fn open_password_hash(&self, user: UserId, stored: PasswordHash) -> Result<PasswordHash> {
        let Some(sealed) = stored.expose().strip_prefix(SEALED_HASH) else { return Ok(stored) };
        let damaged = || Error::fault("a stored password hash is damaged");
        let sealed = Sealed(BASE64_STANDARD.decode(sealed).map_err(|_| damaged())?);
        let hash = self.open(SealedFor::PasswordHash(user), &sealed)?;
        Ok(str::from_utf8(&hash).map_err(|_| damaged())?.to_owned().into())
    }

    /// Shows that a browser signed in to the account while it had today's credentials.
    pub fn browser_mark(&self, user: &User) -> SharedSecret {
        let subject = format!("{} {}", user.id, user.credential_version);
        BASE64_URL_SAFE_NO_PAD.encode(hmac::sign(&self.browsers, subject.as_bytes())).into()
    }

    /// Stands for an email in the limits. People type passwords into the wrong box, so what
    /// was typed is not kept.
    pub fn account_tag(&self, email: &Email) -> Digest {
        tag(&self.accounts, email.as_str())
    }

    /// Keyed, because a plain hash of eight digits is undone in a moment.
    pub fn code_tag(&self, ticket: Digest, code: &MailedCode) -> Digest {
        tag(&self.codes, &Zeroizing::new(format!("{} {}", ticket.to_hex(), code.expose())))
    }
}

fn tag(key: &hmac::Key, text: &str) -> Digest {
    let mut tag = [0; 32];
    tag.copy_from_slice(hmac::sign(key, text.as_bytes()).as_ref());
    Digest(tag)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key() -> MasterKey {
        MasterKey::parse(MasterKey::generate().unwrap().as_bytes()).unwrap()
    }

    #[test]
    fn a_sealed_value_opens_only_unchanged_in_its_own_row_with_its_own_key() {
        let user = |n| SealedFor::Totp(uuid::Uuid::from_u128(n).into());
        let master = key();
        let mut sealed = master.seal(user(1), b"secret").unwrap();
        assert_eq!(*master.open(user(1), &sealed).unwrap(), b"secret");
        assert!(master.open(user(2), &sealed).is_err());
        assert!(key().open(user(1), &sealed).is_err());
        sealed.0[NONCE_LEN] ^= 1;
        assert!(master.open(user(1), &sealed).is_err());
        assert!(master.open(user(1), &Sealed(vec![1])).is_err());
    }
}
