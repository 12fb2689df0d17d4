//! Deciding whether a visitor goes back to a client with a code.

use super::code::Code;
use super::{Consent, OpenId};
use crate::app::sessions::{Caller, InBrowser};
use crate::app::shared::{log, ticket};
use crate::crypto::random;
use crate::domain::{ClientApp, Event, Refusal, Scope, Set, Ticket, Timestamp, UserId};
use crate::error::Result;

/// A URI that is registered for its client. A visitor is sent to no other.
pub struct WayBack {
    pub(super) client: ClientApp,
    pub(super) uri: String,
}

impl WayBack {
    pub fn uri(&self) -> &str {
        &self.uri
    }

    pub fn client_name(&self) -> &str {
        self.client.name.as_str()
    }
}

/// What a client asks for.
pub struct Authorization {
    pub scopes: Set<Scope>,
    pub nonce: Option<String>,
    /// By S256.
    pub challenge: Option<String>,
    /// A sign-in at this time or before will not do.
    pub signed_in_after: Option<Timestamp>,
    /// The user whom the client expects.
    pub subject: Option<UserId>,
    pub consent: Consent,
}

pub enum Decision {
    Granted(Ticket),
    NeedsChallenge,
    NeedsSignIn,
    /// Than the one whom the client expects.
    AnotherUser,
    NeedsEnrollment,
    NeedsConfirmedEmail(Box<Caller>),
    NeedsConsent(Box<Caller>),
    RoleRefused,
}

impl OpenId<'_> {
    pub fn way_back(&self, client_id: &str, uri: &str) -> Result<WayBack> {
        let (client, _) = self.client(client_id)?.ok_or(Refusal::UnknownClient)?;
        if !client.redirects.iter().any(|registered| registered.admits(uri)) {
            return Err(Refusal::UnknownRedirect.into());
        }
        Ok(WayBack { client, uri: uri.to_owned() })
    }

    pub async fn authorize(
        &self,
        way_back: &WayBack,
        asked: Authorization,
        visitor: Option<&InBrowser>,
    ) -> Result<Decision> {
        let (app, client) = (self.call.app, &way_back.client);
        if client.public && asked.challenge.is_none() {
            return Ok(Decision::NeedsChallenge);
        }
        let is_recent = |caller: &&Caller| {
            asked.signed_in_after.is_none_or(|limit| caller.signed_in_at() > limit)
        };
        let Some(caller) = visitor.map(InBrowser::caller).filter(is_recent) else {
            return Ok(Decision::NeedsSignIn);
        };
        if asked.subject.is_some_and(|id| id != caller.user().id) {
            return Ok(Decision::AnotherUser);
        }
        let user = caller.user().clone();
        if !client.roles.has(user.role) {
            let detail = format!("{} does not admit {}", client.name.as_str(), user.role);
            self.call
                .transact(move |tx| log::write_own(tx, Event::ClientRefused, &user, Some(&detail)))
                .await?;
            return Ok(Decision::RoleRefused);
        }
        if caller.must_enroll() {
            return Ok(Decision::NeedsEnrollment);
        }
        // Where it cannot be confirmed, the client gets no email.
        let can_confirm = app.settings().mail.is_some() && !user.email.is_placeholder();
        let needs_email =
            asked.scopes.has(Scope::Email) && !asked.scopes.has(Scope::UnconfirmedEmail);
        if needs_email && !user.email_verified && can_confirm {
            return Ok(Decision::NeedsConfirmedEmail(Box::new(caller.clone())));
        }
        if !self.has_consent(way_back, asked.consent, caller).await? {
            return Ok(Decision::NeedsConsent(Box::new(caller.clone())));
        }
        let code = Code {
            client: client.client_id,
            redirect_uri: way_back.uri.clone(),
            scopes: self.offered(asked.scopes).to_string(),
            nonce: asked.nonce,
            challenge: asked.challenge,
            parent: caller.session(),
            session: random::id(app.now())?,
        };
        ticket::issue(app, &code).map(Decision::Granted)
    }
}
