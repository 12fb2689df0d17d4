//! The log's entries, as a shop's owner would say them.

use super::{AuditEntry, BY_LINK_ALONE, Event, Role, Voice, phrase};

/// What the console and the terminal both say of an entry.
pub struct Told {
    pub headline: String,
    pub detail: Option<String>,
    /// Whom it happened to.
    pub user: Option<String>,
    /// `None` for the user themselves, or a visitor.
    pub actor: Option<String>,
}

pub fn tell(entry: &AuditEntry, voice: Voice) -> Told {
    let event = entry.event.parse::<Event>().ok();
    let is_own = entry.user_id.is_some_and(|id| id.to_string() == entry.actor);
    let actor = match (entry.actor.as_str(), entry.actor.strip_prefix("api-key:")) {
        ("anonymous", _) => None,
        _ if is_own => None,
        ("operator", _) => Some(voice.say("log-actor-operator").to_owned()),
        (_, Some(name)) => Some(voice.tell(&phrase!("log-actor-api-key", name))),
        _ => Some(entry.actor_email.as_deref().unwrap_or(voice.say("log-actor-erased")).to_owned()),
    };
    let user = entry.email.as_deref().unwrap_or(voice.say("log-user-erased"));
    Told {
        headline: event.map_or_else(|| entry.event.clone(), |it| voice.tell(&it.headline())),
        detail: event.zip(entry.detail.as_deref()).and_then(|(it, text)| detail(it, text, voice)),
        user: entry.user_id.map(|_| user.to_owned()),
        actor,
    }
}

/// `None` where it holds only ids, which `jocoso audit` shows.
fn detail(event: Event, text: &str, voice: Voice) -> Option<String> {
    use Event::*;
    match event {
        Registered if text.starts_with("with ") || text.starts_with("contested") => None,
        Registered | Login | LoginFailed | UserCreated | UserInvited | RoleChanged => {
            Some(in_words(text, voice))
        }
        EmailVerified if text == BY_LINK_ALONE => {
            Some(voice.tell(&phrase!("log-detail-link-alone")))
        }
        EmailChangeRequested | EmailChanged | EmailChangeUndone => {
            Some(match text.split_once(' ') {
                Some(("to", email)) => voice.tell(&phrase!("log-detail-to", email)),
                Some(("from", email)) => voice.tell(&phrase!("log-detail-from", email)),
                _ => text.to_owned(),
            })
        }
        FailuresSuppressed | EntriesSuppressed | UsersImported => {
            text.split(' ').next().map(str::to_owned)
        }
        ClientRefused => text.rsplit_once(" does not admit").map(|(client, _)| client.to_owned()),
        IdentityLinked | IdentityUnlinked | ClientAuthorized | ClientAdded | ClientEdited
        | ClientRotated | ClientRemoved | ApiKeyAdded | ApiKeyRotated | ApiKeyRemoved
        | BackupWritten | ExternalIdChanged | FieldsChanged => Some(text.to_owned()),
        _ => None,
    }
}

/// Translates the log's own words for a way in, a failure or a role. The rest is a name.
fn in_words(text: &str, voice: Voice) -> String {
    let said = |part| in_words(part, voice);
    if let Some(reason) = text.strip_prefix("passkey: ") {
        return voice.tell(&phrase!("log-detail-passkey-refused", reason = said(reason)));
    }
    // The longer of two that begin alike comes first.
    let words = [
        ("wrong password", phrase!("log-detail-wrong-password")),
        ("wrong mailed code", phrase!("log-detail-wrong-mailed-code")),
        ("unknown email", phrase!("log-detail-unknown-email")),
        ("email not verified", phrase!("log-detail-unconfirmed")),
        ("disabled", phrase!("log-detail-disabled")),
        ("password", phrase!("log-detail-password")),
        ("mailed code", phrase!("log-detail-mailed-code")),
        ("passkey", phrase!("log-detail-passkey")),
        ("provider", phrase!("log-detail-provider")),
        ("invitation", phrase!("log-detail-invitation")),
        ("unknown", phrase!("log-detail-passkey-unknown")),
    ];
    let mut words = words.into_iter().chain(Role::ALL.map(|role| (role.as_str(), role.title())));
    let known = words.find_map(|(word, ours)| Some((ours, text.strip_prefix(word)?)));
    let Some((first, rest)) = known else { return text.to_owned() };
    if let Some(rest) = rest.strip_prefix(" and code") {
        voice.tell(&phrase!("log-detail-with-code", way = first)) + rest
    } else if let Some(rest) = rest.strip_prefix(", imported") {
        voice.tell(&phrase!("log-detail-imported", role = first)) + rest
    } else if let Some(role) = rest.strip_prefix(" to ") {
        format!("{} → {}", voice.tell(&first), said(role))
    } else {
        voice.tell(&first) + rest
    }
}
