//! How long tokens and sessions last, and whom a token names.

use super::DAY;
use super::layers::Layers;
use super::values::{duration, text};
use crate::domain::Role;
use crate::error::Result;
use std::time::Duration;

#[derive(Clone)]
pub struct Tokens {
    pub access_ttl: Duration,
    customers: Lifetimes,
    staff: Lifetimes,
    pub refresh_grace: Duration,
    pub issuer: String,
    pub audience: String,
}

#[derive(Clone, Copy)]
pub struct Lifetimes {
    pub refresh_ttl: Duration,
    pub session_max: Duration,
}

impl Tokens {
    pub(super) fn read(from: &mut Layers) -> Result<Self> {
        let (idle, whole) = (duration(1, 400 * DAY), duration(1, 3650 * DAY));
        let access_ttl = from.value("tokens.access_ttl", "15m", duration(1, DAY))?;
        let refresh_ttl = from.value("tokens.refresh_ttl", "7d", &idle)?;
        let session_max = from.value("tokens.session_max", "30d", &whole)?;
        Ok(Self {
            access_ttl,
            customers: Lifetimes { refresh_ttl, session_max },
            staff: Lifetimes {
                refresh_ttl: from
                    .optional("tokens.staff_refresh_ttl", idle)?
                    .unwrap_or(refresh_ttl),
                session_max: from
                    .optional("tokens.staff_session_max", whole)?
                    .unwrap_or(session_max),
            },
            refresh_grace: from.value("tokens.refresh_grace", "0s", duration(0, 300))?,
            issuer: from.value("tokens.issuer", "jocoso", text(200))?,
            audience: from.value("tokens.audience", "jocoso", text(200))?,
        })
    }

    pub fn lifetimes(&self, role: Role) -> Lifetimes {
        if role.is_staff() { self.staff } else { self.customers }
    }
}
