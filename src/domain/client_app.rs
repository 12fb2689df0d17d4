use serde::Serialize;

use super::choices::choices;
use super::{ClientId, Name, Outage, RedirectUri, Role, SessionId, Set, Timestamp};

choices! {
    /// What a client may ask to be given.
    Scope {
        OpenId = "openid",
        Email = "email",
        Profile = "profile",
        Phone = "phone",
        /// Ours: the email even if it is unconfirmed, for a client that reads `email_verified`.
        UnconfirmedEmail = "unconfirmed_email",
        OfflineAccess = "offline_access",
    }
}

/// A program that signs its users in through us, by OpenID Connect.
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ClientApp {
    pub client_id: ClientId,
    pub name: Name,
    pub redirects: Vec<RedirectUri>,
    /// Where it may send visitors after a logout, besides `redirects`.
    pub logout_redirects: Vec<RedirectUri>,
    /// It runs on the visitor's device, and so has no secret.
    pub public: bool,
    /// It is the shop's own app, whose tokens open all that a login's do.
    pub own: bool,
    pub roles: Set<Role>,
    pub created_at: Timestamp,
    /// Where it is told that a session has ended.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub backchannel_logout: Option<String>,
    /// These two are of that receiver.
    #[serde(skip)]
    pub outage: Outage,
    #[serde(skip)]
    pub last_failure: Option<String>,
}

impl ClientApp {
    /// Whether its tokens can open the admin API.
    pub fn acts_for_admins(&self) -> bool {
        self.own && self.roles.has(Role::Admin)
    }
}

/// What makes a session a client's.
#[derive(Clone)]
pub struct Delegation {
    pub client: ClientId,
    pub is_own: bool,
    pub scopes: Set<Scope>,
    /// The browser's session that gave it.
    pub parent: SessionId,
}

impl Delegation {
    /// Whether it may be refreshed, and so outlasts a logout in the browser.
    pub fn is_offline(&self) -> bool {
        self.scopes.has(Scope::OfflineAccess)
    }
}
