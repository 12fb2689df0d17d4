//! Adding and using a software passkey over the API.

use super::{Authenticator, Member, PASSWORD, Reply, Shop, Value, json, text};

impl Authenticator {
    #[track_caller]
    pub fn of(shop: &Shop, member: &Member) -> Self {
        Self::added_with(shop, member, json!({"password": PASSWORD}))
    }

    #[track_caller]
    pub fn added_with(shop: &Shop, member: &Member, confirmation: Value) -> Self {
        let (mut key, options) =
            (Self::new(), shop.by(member, "POST", "/auth/passkeys/options", confirmation).is(200));
        key.id =
            text(&shop.by(member, "POST", "/auth/passkeys", key.create(&options)).is(201)["id"]);
        key
    }

    /// The body of a sign-in or of a confirmation.
    pub fn signed(&mut self, shop: &Shop) -> Value {
        self.get(&shop.request("POST", "/auth/login/passkey/options").send().is(200))
    }

    pub fn login(&mut self, shop: &Shop) -> Reply {
        shop.post("/auth/login/passkey", self.signed(shop)).send()
    }
}
