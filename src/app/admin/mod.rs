//! What an admin, an API key or the operator does to other people's accounts.

mod activity;
mod audit;
mod authorizing;
mod bars;
mod bulk_deleting;
mod consent_list;
mod credentials;
mod devices;
mod diagnosis;
mod erasing;
mod events;
mod invitations;
mod key_holder;
mod overview;
mod recovery;
mod search;
mod updating;
mod users;
mod ways_in;

pub use activity::Activity;
pub use audit::AuditQuery;
pub(in crate::app) use bulk_deleting::PRUNED;
pub use diagnosis::{Cause, Diagnosis};
pub use events::After;
pub use invitations::Invited;
pub use key_holder::KeyHolder;
pub use overview::{Day, Overview};
pub use recovery::Recovered;
pub use search::UserCursor;
pub use updating::UserChanges;
pub use users::NewUser;

use crate::app::sessions::Caller;
use crate::app::shared::state::App;
use crate::app::shared::transaction::{By, Call, Door};
use crate::domain::Role;
use crate::error::Result;

/// The right to manage other people's accounts.
pub struct Admin<'a> {
    call: Call<'a>,
}

impl<'a> Admin<'a> {
    pub fn of(app: &'a App, caller: &Caller, door: Door) -> Result<Self> {
        caller.require_one_of(&[Role::Admin])?;
        Ok(Self { call: caller.call_through(app, door) })
    }

    /// Whoever can read the data directory.
    pub fn operator(app: &'a App) -> Self {
        Self { call: Call::operator(app) }
    }

    /// The operator, having confirmed that the shop may be left without an admin, or a user
    /// without a way in.
    pub fn insistent_operator(app: &'a App) -> Self {
        Self { call: Call { by: By::Operator { insists: true }, ..Call::operator(app) } }
    }
}
