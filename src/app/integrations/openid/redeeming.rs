//! What a client can do once it has shown who it is: redeem a code, refresh and revoke.

use serde::Serialize;

use super::code::Code;
use super::{OpenId, Person, hints};
use crate::app::integrations::signing;
use crate::app::sessions::tokens::{self, Grant, NewSession, Tokens};
use crate::app::sessions::{ending, theft};
use crate::app::shared::log;
use crate::app::shared::transaction::Tx;
use crate::crypto::Digest;
use crate::crypto::id_token::{self, Kind};
use crate::crypto::ticket::Opened;
use crate::domain::{
    ClientApp, ClientId, ClientSecret, Delegation, Event, IdToken, RefreshToken, Refusal, RetryKey,
    Scope, SessionId, Set, SharedSecret, Ticket, Transport,
};
use crate::error::{Error, Result};
use crate::store::{clients, logouts, tickets};

/// A client that has shown its secret, or that is public and has none.
pub struct KnownClient<'a> {
    provider: OpenId<'a>,
    client: ClientApp,
}

pub struct Redemption {
    pub code: Ticket,
    pub redirect_uri: String,
    pub verifier: Option<SharedSecret>,
}

pub struct ClientTokens {
    /// The refresh token in these is for the client only with `offline_access`.
    pub tokens: Tokens,
    pub id_token: IdToken,
    pub scopes: Set<Scope>,
}

#[derive(Serialize)]
struct IdClaims {
    iss: String,
    aud: ClientId,
    iat: i64,
    exp: i64,
    auth_time: i64,
    sid: SessionId,
    sign_in: String,
    amr: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    nonce: Option<String>,
    #[serde(flatten)]
    person: Person,
}

impl<'a> OpenId<'a> {
    pub fn authenticate(self, id: &str, secret: Option<&ClientSecret>) -> Result<KnownClient<'a>> {
        let shown = secret.map(|secret| Digest::of(secret.expose()));
        let found =
            self.client(id)?.filter(|(_, expected)| expected.is_none() || *expected == shown);
        let (client, _) = found.ok_or(Refusal::InvalidClient)?;
        Ok(KnownClient { provider: self, client })
    }
}

impl KnownClient<'_> {
    pub async fn redeem(
        &self,
        Redemption { code, redirect_uri, verifier }: Redemption,
    ) -> Result<ClientTokens> {
        let call = &self.provider.call;
        let code = call.app.core.key.tickets.open_at_any_age::<Code>(&code);
        let code = code
            .filter(|it| it.content.client == self.client.client_id)
            .ok_or(Refusal::InvalidCode)?;
        // Checked before reuse, so that whoever only overheard a code cannot end its session. A
        // verifier with no challenge means that someone took the challenge out (RFC 9700, section 4.8).
        let challenge = verifier.map(|verifier| id_token::challenge_of(verifier.expose()));
        if code.content.redirect_uri != redirect_uri || code.content.challenge != challenge {
            return Err(Refusal::CodeMismatch.into());
        }
        let nonce = code.content.nonce.clone();
        self.issue(call.transact(move |tx| open_session(tx, &code)).await?, nonce)
    }

    pub async fn refresh(
        &self,
        token: RefreshToken,
        retry_key: Option<RetryKey>,
    ) -> Result<ClientTokens> {
        let sessions = self.provider.sessions();
        self.issue(sessions.refresh_as(Some(self.client.client_id), token, retry_key).await?, None)
    }

    /// Takes a token of either kind. One that is dead or another's is passed over (RFC 7009, section 2.2).
    pub async fn revoke(&self, token: &str) -> Result<()> {
        self.provider.sessions().revoke_for(self.client.client_id, token).await
    }

    fn issue(&self, grant: Grant, nonce: Option<String>) -> Result<ClientTokens> {
        let (app, session) = (self.provider.call.app, grant.session());
        let Delegation { scopes, parent, .. } =
            session.delegation.clone().ok_or(Refusal::InvalidToken)?;
        let (auth_time, amr) = (session.created_at.seconds(), session.methods.amr());
        let (tokens, now) = (tokens::issue(app, grant)?, app.now());
        // The shop has begun to require a second factor since this session began.
        if tokens.must_enroll {
            return Err(Refusal::InvalidToken.into());
        }
        let claims = IdClaims {
            iss: self.provider.issuer(),
            aud: self.client.client_id,
            iat: now.seconds(),
            exp: (now + tokens.access_lifetime).seconds(),
            auth_time,
            sid: tokens.session,
            sign_in: hints::name_of_sign_in(parent),
            amr,
            nonce,
            person: Person::of(&tokens.user, &scopes),
        };
        Ok(ClientTokens { id_token: signing::sign(app, Kind::Id, &claims)?, tokens, scopes })
    }
}

/// The client's session shows what the browser's has shown, and ends no later than that would.
fn open_session(tx: &Tx, opened: &Opened<Code>) -> Result<Grant> {
    let code = &opened.content;
    let (client, _) = clients::with_secret(tx.db, code.client)?.ok_or(Refusal::InvalidClient)?;
    if !opened.is_current(tx.now) || !tickets::spend(tx.db, opened.id, opened.expires_at())? {
        return Err(end_what_it_gave(tx, code, &client)?);
    }
    // Not its successor: a renewal is meant to cut off whoever had a copy of the cookies.
    let parent = theft::live(tx, code.parent)?.ok_or(Refusal::InvalidCode)?;
    // The client may have been edited since the code was issued.
    let is_registered = client.redirects.iter().any(|it| it.admits(&code.redirect_uri));
    if !client.roles.has(parent.user.role) || !is_registered {
        return Err(Refusal::InvalidCode.into());
    }
    log::write_own(tx, Event::ClientAuthorized, &parent.user, Some(client.name.as_str()))?;
    let delegation = Delegation {
        client: code.client,
        is_own: client.own,
        scopes: Set::of_known(&code.scopes),
        parent: parent.id,
    };
    if client.backchannel_logout.is_some() {
        let latest = parent.created_at + tx.settings.tokens.lifetimes(parent.user.role).session_max;
        let sign_in = (parent.methods, parent.created_at);
        logouts::expect(tx.db, parent.user.id, code.session, &delegation, sign_in, latest)?;
    }
    let grant = tokens::open(
        tx,
        NewSession {
            id: code.session,
            user: parent.user,
            transport: Transport::Body,
            methods: parent.methods,
            signed_in_at: parent.created_at,
            confirmed_at: None,
            delegation: Some(delegation),
        },
    )?;
    ending::make_room(tx, &grant.session().user, Some(code.client)).map(|()| grant)
}

/// Two parties have held the code, and we cannot tell which was the client.
fn end_what_it_gave(tx: &Tx, code: &Code, client: &ClientApp) -> Result<Error> {
    if let Some(session) = theft::latest(tx, code.session)? {
        ending::end_suspect(tx, &session.user, session.id)?;
        let detail = format!("{}, session {}", client.name.as_str(), session.id);
        log::write(tx, Event::CodeReused, Some(&session.user), Some(&detail))?;
    }
    Ok(tx.commit_and_refuse(Refusal::InvalidCode))
}
