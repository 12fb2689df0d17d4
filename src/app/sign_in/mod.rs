//! The ways in. Each ends in a `Proof`, and `admission` does the rest.

pub(super) mod admission;
pub(super) mod arrival;
mod login;
pub(super) mod mailed_code;
pub(super) mod passkey;
pub(super) mod password;
pub(super) mod proof;
pub(super) mod provider;
pub(super) mod register;
pub(super) mod second_factor;

pub use arrival::Stranger;
pub use login::{Login, LoginProgress};
pub use mailed_code::AwaitedCode;
pub use passkey::Ceremony;
pub use provider::Callback;
pub use register::{NewAccount, Registration};

use crate::app::shared::state::App;
use crate::app::shared::transaction::Call;
use crate::domain::Client;

/// What a client can do by showing a credential.
pub struct SignIn<'a> {
    call: Call<'a>,
}

impl<'a> SignIn<'a> {
    pub fn new(app: &'a App, client: Client) -> Self {
        Self { call: Call::anonymous(app, client) }
    }
}
