//! Who is calling, and what they may do.

use quick_cache::sync::Cache;

use super::transaction::{By, Call};
use super::{App, tokens};
use crate::config;
use crate::crypto::Digest;
use crate::crypto::access_token::{self, Claims, Verifier};
use crate::domain::{AccessToken, Client, KeyId, Refusal, Role, SessionId, Timestamp, User};
use crate::error::Result;
use crate::store::{keys, sessions};

/// About 100 bytes each.
const REMEMBERED_SIGNATURES: usize = 20_000;

/// A user whose session was alive a moment ago. Only this module's checks can make one.
#[derive(Clone)]
pub struct Caller {
    user: User,
    session: SessionId,
    client: Client,
    must_enroll: bool,
}

/// The right to manage other people's accounts: an admin's, or the local operator's.
pub struct Actor {
    client: Client,
    by: By,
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

    pub fn as_admin(&self) -> Result<Actor> {
        self.require_one_of(&[Role::Admin])?;
        Ok(Actor { client: self.client.clone(), by: self.by() })
    }

    pub(super) fn call(&self, app: &App) -> Call {
        app.call(&self.client, self.by())
    }

    fn by(&self) -> By {
        By::User { id: self.user.id, email: self.user.email.clone(), session: self.session }
    }
}

impl Actor {
    /// Whoever can read the data directory.
    pub fn operator() -> Self {
        Self { client: Client::default(), by: By::Operator { may_remove_last_admin: false } }
    }

    /// The operator, having confirmed that the shop may be left without an admin.
    pub fn insistent_operator() -> Self {
        Self { client: Client::default(), by: By::Operator { may_remove_last_admin: true } }
    }

    pub(super) fn call(&self, app: &App) -> Call {
        app.call(&self.client, self.by.clone())
    }
}

/// Tokens whose signature has been checked. Whether the session and the key still live is
/// never remembered.
pub(super) struct Signatures {
    verifier: Verifier,
    checked: Cache<Digest, Signed>,
}

#[derive(Clone, Copy)]
struct Signed {
    session: SessionId,
    key: KeyId,
    expires_at: Timestamp,
}

impl Signatures {
    pub fn new(settings: &config::Tokens) -> Self {
        let audiences = [settings.audience.clone(), tokens::enrollment_audience(settings)];
        Self {
            verifier: Verifier::new(&settings.issuer, &audiences),
            checked: Cache::new(REMEMBERED_SIGNATURES),
        }
    }
}

impl App {
    pub fn authenticate(&self, token: &AccessToken, client: Client) -> Result<Caller> {
        let now = self.clock.now();
        let signed = self.signed(token, now)?;
        let owner =
            self.store.read(|db| sessions::owner(db, signed.session, Some(signed.key), now))?;
        Ok(Caller::new(self, owner.ok_or(Refusal::InvalidToken)?, signed.session, client))
    }

    /// The claims of a token that another service should honour.
    pub fn introspect(&self, token: &AccessToken) -> Result<Option<Claims>> {
        match self.authenticate(token, Client::default()) {
            Ok(caller) if !caller.must_enroll => {
                Ok(self.verify_signature(token, self.clock.now())?.map(|(claims, _)| claims))
            }
            Err(error) if !error.is(Refusal::InvalidToken) => Err(error),
            _ => Ok(None),
        }
    }

    /// The session that an unexpired token of ours names, whether or not it still lives.
    pub(super) fn session_named_by(
        &self,
        token: &AccessToken,
        now: Timestamp,
    ) -> Result<SessionId> {
        self.signed(token, now).map(|signed| signed.session)
    }

    fn signed(&self, token: &AccessToken, now: Timestamp) -> Result<Signed> {
        let digest = Digest::of(token.expose());
        let signed = match self.signatures.checked.get(&digest) {
            Some(signed) => signed,
            None => {
                let (claims, key) =
                    self.verify_signature(token, now)?.ok_or(Refusal::InvalidToken)?;
                let signed = Signed {
                    session: claims.sid,
                    key,
                    expires_at: Timestamp::from_seconds(claims.exp),
                };
                self.signatures.checked.insert(digest, signed);
                signed
            }
        };
        if now < signed.expires_at { Ok(signed) } else { Err(Refusal::InvalidToken.into()) }
    }

    fn verify_signature(
        &self,
        token: &AccessToken,
        now: Timestamp,
    ) -> Result<Option<(Claims, KeyId)>> {
        let Some(id) = access_token::key_id(token) else { return Ok(None) };
        let key =
            self.store.read(|db| keys::verifying(db, now))?.into_iter().find(|key| key.id == id);
        let claims = key.and_then(|key| self.signatures.verifier.verify(token, &key.point));
        Ok(claims.map(|claims| (claims, id)))
    }
}
