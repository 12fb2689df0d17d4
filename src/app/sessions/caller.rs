//! Who is calling.

use super::tokens;
use crate::app::shared::state::App;
use crate::app::shared::transaction::{By, Call, is_fresh};
use crate::domain::{Client, Refusal, Role, SessionId, Timestamp, User};
use crate::error::Result;

/// A user whose session was alive a moment ago. Only this module's checks can make one.
#[derive(Clone)]
pub struct Caller {
    user: User,
    session: SessionId,
    client: Client,
    must_enroll: bool,
    is_confirmed: bool,
}

impl Caller {
    pub(super) fn new(
        call: &Call,
        user: User,
        session: SessionId,
        confirmed_at: Option<Timestamp>,
    ) -> Self {
        Self {
            must_enroll: tokens::must_enroll(call.app.settings(), &user),
            is_confirmed: is_fresh(confirmed_at, call.app.now()),
            user,
            session,
            client: call.client.clone(),
        }
    }

    /// Links that this caller has mailed lead on to `destination`.
    pub fn heading_for(mut self, destination: Option<String>) -> Self {
        self.client.destination = destination;
        self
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

    /// Whether the session was confirmed a moment ago. A change checks this again when it writes.
    pub fn is_confirmed(&self) -> bool {
        self.is_confirmed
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
