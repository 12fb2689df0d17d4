//! Which settings a restore brings back. A secret may have been replaced because it leaked, so
//! the backup's never returns over today's, nor over today's lack of one.

use std::collections::BTreeSet;

use serde::Serialize;
use toml::Value;
use zeroize::Zeroizing;

use super::file::{self, Values};
use super::layers::MASK;
use super::{Settings, ShopField, editing, providers};
use crate::error::{Error, Result};

const SECRETS: [&str; 2] = ["server.service_token", SMTP_URL];
const SMTP_URL: &str = "mail.smtp_url";
/// The server does not start unless these agree with whether there is a mail server.
const WITH_SMTP_URL: [&str; 4] =
    ["mail.from", "registration.require_verified_email", "sign_in.first", "sign_in.mailed_code"];

pub struct SettingsPlan {
    /// What to write in place of the backup's file, if that has to change.
    pub file: Option<Zeroizing<String>>,
    /// These stay as they are today, though the backup has them otherwise.
    pub kept: Vec<String>,
    pub changed: Vec<SettingChange>,
    /// Why the backup's file cannot be read, if it cannot. Today's then stays, if there is one.
    pub flaw: Option<Error>,
}

/// `None` is the default. Secrets are masked.
#[derive(Serialize)]
pub struct SettingChange {
    pub key: String,
    pub from: Option<String>,
    pub to: Option<String>,
}

impl SettingsPlan {
    /// Each is the bytes of a settings file. `today` is `None` on a new host, which takes all of the backup's.
    pub fn new(today: Option<&[u8]>, backup: &[u8]) -> Result<Self> {
        let (todays_text, current) = file::parse(today.unwrap_or_default(), &"today's jocoso.toml")
            .map_err(|error| {
                Error::Fault(format!("{error}; a restore keeps its secrets, so mend it first"))
            })?;
        let (text, mut restored) = match file::parse(backup, &"the backup's settings") {
            Ok(parsed) => parsed,
            Err(flaw) => {
                let file = today.map(|_| todays_text.into());
                return Ok(Self { file, kept: Vec::new(), changed: Vec::new(), flaw: Some(flaw) });
            }
        };

        let mut kept = Vec::new();
        if today.is_some() {
            kept.extend(SECRETS);
            // A provider is nothing without its secret, so each stays whole.
            let keys: BTreeSet<_> =
                current.keys().chain(restored.keys()).map(String::as_str).collect();
            kept.extend(keys.into_iter().filter(|key| is_a_providers(key)));
        }
        if today.is_some() && current.contains_key(SMTP_URL) != restored.contains_key(SMTP_URL) {
            kept.extend(WITH_SMTP_URL);
        }
        let kept: Vec<_> = kept
            .into_iter()
            .filter(|key| current.get(*key) != restored.get(*key))
            .map(str::to_owned)
            .collect();
        let file = (!kept.is_empty()).then(|| rewritten(&text, &kept, &current)).transpose()?;
        if let Some(file) = &file {
            restored = file::parse(file.as_bytes(), &"the restored settings")?.1;
        }
        Ok(Self { file, kept, changed: changes(&current, &restored), flaw: None })
    }
}

/// `text`, with `keys` as they are in `values`.
fn rewritten(text: &str, keys: &[String], values: &Values) -> Result<Zeroizing<String>> {
    keys.iter().try_fold(Zeroizing::new(text.to_owned()), |text, key| {
        editing::with_value(&text, key, values.get(key))
    })
}

fn is_a_providers(key: &str) -> bool {
    key.split('.').next() == Some(providers::SECTION)
}

fn changes(from: &Values, to: &Values) -> Vec<SettingChange> {
    let keys: BTreeSet<_> = from.keys().chain(to.keys()).collect();
    let change = |key: &String| {
        // Today's file may hold a secret under a misspelt key, so an unknown one is masked too.
        let is_secret = match key.rsplit_once('.').filter(|_| is_a_providers(key)) {
            Some((_, setting)) => providers::SECRETS.contains(&setting),
            None if ShopField::name_in(key).is_some() => false,
            None => SECRETS.contains(&key.as_str()) || !Settings::is_key(key),
        };
        let show = |value: &Value| if is_secret { MASK.to_owned() } else { value.to_string() };
        SettingChange { key: key.clone(), from: from.get(key).map(show), to: to.get(key).map(show) }
    };
    keys.into_iter().filter(|key| from.get(*key) != to.get(*key)).map(change).collect()
}
