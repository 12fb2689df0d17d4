//! How other programs plug in.

mod api_keys;
mod backchannel;
pub(super) mod clients;
mod delivering;
mod dispatcher;
mod openid;
mod receiver;
pub(super) mod retrying;
mod signing;
pub(super) mod webhooks;

pub use clients::{ClientChanges, ClientState, NewClient};
pub use dispatcher::Dispatcher;
pub use openid::{
    Authorization, ClientTokens, Consent, Decision, Hinted, KnownClient, OpenId, Person,
    Redemption, WayBack,
};
pub use webhooks::Backlog;

use crate::app::shared::state::App;
use crate::app::shared::transaction::Call;
use crate::domain::Refusal;
use crate::error::Result;

/// The right to say which programs are let in, which only the operator has.
pub struct Integrations<'a> {
    call: Call<'a>,
}

impl<'a> Integrations<'a> {
    pub fn new(app: &'a App) -> Self {
        Self { call: Call::operator(app) }
    }
}

/// Another command may have removed what this one had just looked up.
fn require_found(is_found: bool) -> Result<()> {
    if is_found { Ok(()) } else { Err(Refusal::NotFound.into()) }
}
