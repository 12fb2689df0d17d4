//! What people do to their own account.

pub(super) mod admins;
pub(super) mod changes;
mod confirming;
mod devices;
mod email;
mod leaving;
mod name;
mod password;
mod two_factor;

pub use confirming::Confirmation;
pub use password::PasswordChange;
pub use two_factor::TotpSetup;

use crate::app::sessions::Caller;
use crate::app::shared::state::App;
use crate::app::shared::transaction::Call;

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
}
