//! Who is calling.

use super::tokens;
use crate::app::shared::state::App;
use crate::app::shared::transaction::{By, Call};
use crate::domain::{Client, Refusal, Role, SessionId, User};
use crate::error::Result;

/// A user whose session was alive a moment ago. Only this module's checks can make one.
#[derive(Clone)]
pub struct Caller {
    user: User,
    session: SessionId,
    client: Client,
    must_enroll: bool,
}

impl Caller {
    pub(super) fn new(app: &App, user: User, session: SessionId, client: Client) -> Self {
        Self { must_enroll: tokens::must_enroll(app.settings(), &user), user, session, client }
    }

    pub fn user(&self) -> &User {
        &self.user
    }

    pub fn into_user(self) -> User {
        self.user
    }

    pub fn session(&self) -> SessionId {
        self.session
    }

    /// Whether the user's role needs TOTP and they have none.
    pub fn must_enroll(&self) -> bool {
        self.must_enroll
    }

    /// The gate to everything beyond the caller's own account.
    pub fn require_one_of(&self, roles: &[Role]) -> Result<()> {
        if self.must_enroll {
            return Err(Refusal::TotpEnrollmentRequired.into());
        }
        if roles.contains(&self.user.role) { Ok(()) } else { Err(Refusal::Forbidden.into()) }
    }

    pub(in crate::app) fn call<'a>(&self, app: &'a App) -> Call<'a> {
        let by =
            By::User { id: self.user.id, email: self.user.email.clone(), session: self.session };
        Call { app, client: self.client.clone(), by }
    }
}
