//! Registering OpenID clients.

use serde::Serialize;

use super::{Integrations, require_found};
use crate::app::shared::eviction::evict;
use crate::app::shared::log;
use crate::app::shared::signing_keys::add_id_token_key;
use crate::app::shared::transaction::Tx;
use crate::crypto::id_token::NewKey;
use crate::crypto::{Digest, random};
use crate::domain::{
    ClientApp, ClientId, ClientSecret, Event, Eviction, Name, Outage, RedirectUri, Refusal, Role,
    Set, Timestamp, WebhookUrl,
};
use crate::error::{Error, Result};
use crate::store::{Db, clients, endings, keys, logouts, users};

const SECRET_PREFIX: &str = "jocoso_secret_";

pub struct NewClient {
    pub name: Name,
    pub redirects: Vec<RedirectUri>,
    pub logout_redirects: Vec<RedirectUri>,
    pub public: bool,
    pub own: bool,
    pub roles: Set<Role>,
    pub backchannel_logout: Option<WebhookUrl>,
}

/// `None` leaves that as it is.
pub struct ClientChanges {
    pub redirects: Option<Vec<RedirectUri>>,
    pub logout_redirects: Option<Vec<RedirectUri>>,
    pub own: Option<bool>,
    pub roles: Option<Set<Role>>,
    pub backchannel_logout: Option<Option<WebhookUrl>>,
}

/// A client, and how far behind its back channel is.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ClientState {
    #[serde(flatten)]
    pub client: ClientApp,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waiting_logouts: Option<u32>,
}

pub fn states(db: &Db, now: Timestamp) -> Result<Vec<ClientState>> {
    let measure = |client: ClientApp| {
        let waiting = client
            .backchannel_logout
            .as_ref()
            .map(|_| logouts::count_waiting(db, client.client_id, now));
        Ok(ClientState { waiting_logouts: waiting.transpose()?, client })
    };
    clients::all(db)?.into_iter().map(measure).collect()
}

impl Integrations<'_> {
    pub fn clients(&self) -> Result<Vec<ClientApp>> {
        self.call.app.store.read(clients::all)
    }

    pub fn client_states(&self) -> Result<Vec<ClientState>> {
        self.call.app.store.read(|db| states(db, self.call.app.now()))
    }

    /// The first one also brings the key for ID tokens.
    pub async fn add_client(&self, new: NewClient) -> Result<(ClientApp, Option<ClientSecret>)> {
        let NewClient { name, redirects, logout_redirects, public, own, roles, backchannel_logout } =
            new;
        let created_at = self.call.app.now();
        let client_id = random::id(created_at)?;
        let client = ClientApp {
            client_id,
            name,
            redirects,
            logout_redirects,
            public,
            own,
            roles,
            created_at,
            backchannel_logout: backchannel_logout.map(|it| it.as_str().to_owned()),
            outage: Outage::default(),
            last_failure: None,
        };
        let (secret, hash) = (!public).then(new_secret).transpose()?.unzip();
        let is_first = self.call.app.store.read(|db| keys::ID_TOKENS.is_empty(db))?;
        let key = is_first.then(NewKey::generate).transpose()?;
        self.call
            .transact(move |tx| {
                if !clients::insert(tx.db, &client, hash)? {
                    return Err(Error::fault(
                        "a client has this name; choose another, or remove that one with `jocoso client remove NAME`",
                    ));
                }
                if let Some(key) = key
                    && keys::ID_TOKENS.is_empty(tx.db)?
                {
                    add_id_token_key(tx.db, &tx.core.key, &key, tx.now)?;
                }
                log::write(tx, Event::ClientAdded, None, Some(&describe(&client)))?;
                Ok((client, secret))
            })
            .await
    }

    /// Keeps the id and the secret. Returns how many sessions ended, of those that it no longer admits.
    pub async fn edit_client(
        &self,
        id: ClientId,
        changes: ClientChanges,
    ) -> Result<(ClientApp, usize)> {
        self.call.transact(move |tx| edit(tx, id, changes)).await
    }

    /// The old secret stops working at once. Sessions go on.
    pub async fn rotate_client(
        &self,
        client: ClientApp,
    ) -> Result<(ClientApp, Option<ClientSecret>)> {
        if client.public {
            return Err(Error::fault("a public client has no secret to replace"));
        }
        let (secret, hash) = new_secret()?;
        self.call
            .transact(move |tx| {
                require_found(clients::replace_secret(tx.db, client.client_id, hash)?)?;
                log::write(tx, Event::ClientRotated, None, Some(client.name.as_str()))?;
                Ok((client, Some(secret)))
            })
            .await
    }

    /// Returns how many of its sessions ended.
    pub async fn remove_client(&self, client: ClientApp) -> Result<usize> {
        self.call
            .transact(move |tx| {
                let ended = endings::end_clients(tx.db, client.client_id, None, tx.now)?;
                super::webhooks::remove_signed_for(tx, client.client_id)?;
                if client.acts_for_admins() {
                    end_what_admins_began(tx)?;
                }
                require_found(clients::delete(tx.db, client.client_id)?)?;
                log::write(tx, Event::ClientRemoved, None, Some(client.name.as_str()))?;
                Ok(ended)
            })
            .await
    }
}

fn edit(tx: &Tx, id: ClientId, changes: ClientChanges) -> Result<(ClientApp, usize)> {
    let ClientChanges { redirects, logout_redirects, own, roles, backchannel_logout } = changes;
    let (before, _) = clients::with_secret(tx.db, id)?.ok_or(Refusal::NotFound)?;
    let backchannel_logout = backchannel_logout.map(|uri| uri.map(|it| it.as_str().to_owned()));
    let acted_for_admins = before.acts_for_admins();
    let client = ClientApp {
        redirects: redirects.unwrap_or(before.redirects),
        logout_redirects: logout_redirects.unwrap_or(before.logout_redirects),
        own: own.unwrap_or(before.own),
        roles: roles.unwrap_or(before.roles),
        backchannel_logout: backchannel_logout.unwrap_or(before.backchannel_logout),
        ..before
    };
    clients::update(tx.db, &client)?;
    // Its tokens would gain what they were not given for, or keep what is being taken away.
    let spared = (client.own == before.own).then_some(&client.roles);
    let ended = endings::end_clients(tx.db, id, spared, tx.now)?;
    if acted_for_admins && !client.acts_for_admins() {
        end_what_admins_began(tx)?;
    }
    match client.backchannel_logout {
        Some(_) => logouts::retry_all(tx.db, id, tx.now)?,
        None => logouts::delete_all(tx.db, id)?,
    }
    clients::note_receiver(tx.db, id, Outage::default(), None)?;
    log::write(tx, Event::ClientEdited, None, Some(&describe(&client)))?;
    Ok((client, ended))
}

/// An invitation does not say which session sent it, and that may have expired since.
fn end_what_admins_began(tx: &Tx) -> Result<()> {
    users::active_admins(tx.db)?
        .iter()
        .try_for_each(|admin| evict(tx, admin, Eviction::SessionEnded).map(drop))
}

fn describe(client: &ClientApp) -> String {
    let uris: Vec<_> = client.redirects.iter().map(ToString::to_string).collect();
    let own = if client.own { ", the shop's own" } else { "" };
    let roles =
        if client.roles == Set::all() { String::new() } else { format!(", for {}", client.roles) };
    let told = if client.backchannel_logout.is_some() { ", told of logouts" } else { "" };
    format!("{}{own}{roles}{told}, at {}", client.name.as_str(), uris.join(" "))
}

fn new_secret() -> Result<(ClientSecret, Digest)> {
    let secret: ClientSecret = random::labelled_token(SECRET_PREFIX)?;
    let hash = Digest::of(secret.expose());
    Ok((secret, hash))
}
