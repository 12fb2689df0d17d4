//! A passkey in software, which can be told to misbehave.

use aws_lc_rs::rand::SystemRandom;
use aws_lc_rs::signature::{ECDSA_P256_SHA256_ASN1_SIGNING, EcdsaKeyPair, KeyPair};
use base64::prelude::*;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::text;

pub struct Authenticator {
    key: EcdsaKeyPair,
    pub user_handle: String,
    /// Of the passkey, as the shop knows it.
    pub id: String,
    pub origin: &'static str,
    pub flags: u8,
    /// Rises with each use, unless it is 0.
    pub counter: u32,
}

fn encoded(bytes: impl AsRef<[u8]>) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(bytes)
}

impl Authenticator {
    pub const PRESENT: u8 = 1;
    pub const VERIFIED: u8 = 4;
    pub const SYNCED: u8 = 8 | 16;

    pub fn new() -> Self {
        Self {
            key: EcdsaKeyPair::generate(&ECDSA_P256_SHA256_ASN1_SIGNING).unwrap(),
            user_handle: String::new(),
            id: String::new(),
            origin: "http://localhost:8000",
            flags: Self::PRESENT | Self::VERIFIED,
            counter: 0,
        }
    }

    pub fn saved(&self) -> Value {
        json!({"key": encoded(self.key.to_pkcs8v1().unwrap()), "userHandle": self.user_handle})
    }

    pub fn from_saved(saved: &Value) -> Self {
        let key = BASE64_URL_SAFE_NO_PAD.decode(text(&saved["key"])).unwrap();
        let key = EcdsaKeyPair::from_pkcs8(&ECDSA_P256_SHA256_ASN1_SIGNING, &key).unwrap();
        Self { key, user_handle: text(&saved["userHandle"]), ..Self::new() }
    }

    /// Answers `{ticket, publicKey}` with `{ticket, credential}`.
    pub fn create(&mut self, options: &Value) -> Value {
        let (public_key, id) = (&options["publicKey"], self.credential_id());
        self.user_handle = text(&public_key["user"]["id"]);
        let (x, y) = self.key.public_key().as_ref()[1..].split_at(32);
        let cose: &[&[u8]] = &[b"\xa5\x01\x02\x03\x26\x20\x01\x21\x58\x20", x, b"\x22\x58\x20", y];
        let data = [
            &self.data(&public_key["rp"]["id"], 0x40)[..],
            &[0; 16],
            &[0, 32],
            &id,
            &cose.concat(),
        ]
        .concat();
        let object = [
            &b"\xa3\x63fmt\x64none\x67attStmt\xa0\x68authData\x58"[..],
            &[data.len() as u8],
            &data,
        ]
        .concat();
        let client = self.client_data("webauthn.create", public_key);
        self.answer(
            options,
            json!({"attestationObject": encoded(object), "clientDataJSON": encoded(client)}),
        )
    }

    pub fn get(&mut self, options: &Value) -> Value {
        self.counter += u32::from(self.counter > 0);
        let public_key = &options["publicKey"];
        let (data, client) =
            (self.data(&public_key["rpId"], 0), self.client_data("webauthn.get", public_key));
        let signature = self
            .key
            .sign(&SystemRandom::new(), &[&data[..], &Sha256::digest(&client)].concat())
            .unwrap();
        let response = json!({"authenticatorData": encoded(data), "clientDataJSON": encoded(client),
                              "signature": encoded(signature), "userHandle": self.user_handle});
        self.answer(options, response)
    }

    fn credential_id(&self) -> Vec<u8> {
        Sha256::digest(self.key.public_key()).to_vec()
    }

    fn data(&self, site: &Value, more_flags: u8) -> Vec<u8> {
        [&Sha256::digest(text(site))[..], &[self.flags | more_flags], &self.counter.to_be_bytes()]
            .concat()
    }

    fn client_data(&self, kind: &str, public_key: &Value) -> String {
        json!({"type": kind, "challenge": public_key["challenge"], "origin": self.origin})
            .to_string()
    }

    fn answer(&self, options: &Value, response: Value) -> Value {
        let id = encoded(self.credential_id());
        json!({"ticket": options["ticket"], "credential": {"id": id, "rawId": id, "type": "public-key", "response": response}})
    }
}
