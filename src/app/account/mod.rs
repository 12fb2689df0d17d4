//! What people do to their own account.

pub(super) mod admins;
pub(super) mod changes;
mod confirming;
pub(super) mod data;
mod details;
mod devices;
mod email;
mod identities;
mod leaving;
mod passkeys;
mod password;
mod two_factor;
pub(super) mod way_changes;

pub use confirming::{Confirmation, Showing};
pub use password::PasswordChange;
pub use two_factor::TotpSetup;

use crate::app::sessions::Caller;
use crate::app::shared::state::App;
use crate::app::shared::transaction::Call;
use crate::app::shared::ways;
use crate::domain::WaysIn;
use crate::error::Result;

/// The right to manage one account: the caller's own.
pub struct Account<'a> {
    call: Call<'a>,
    caller: Caller,
}

impl<'a> Account<'a> {
    pub fn of(app: &'a App, caller: Caller) -> Self {
        Self { call: caller.call(app), caller }
    }

    pub fn caller(&self) -> &Caller {
        &self.caller
    }

    pub fn ways_in(&self) -> Result<WaysIn> {
        self.call.look(|tx| ways::of(tx, self.caller.user()))
    }

    /// Whether a change must come with the password: there is one, and nothing else has confirmed.
    pub fn asks_for_password(&self) -> bool {
        !self.caller.is_confirmed()
            && ways::has_password(self.call.app.settings(), self.caller.user())
    }
}
