//! `jocoso api-key ...`

use std::time::Duration;

use clap::Subcommand;
use serde_json::json;

use super::{Registered, Which};
use crate::app::Integrations;
use crate::cli::fitting::Fit;
use crate::cli::prompt::Consent;
use crate::cli::table::{Tabular, or_dash};
use crate::cli::{Outcome, Shell, prompt};
use crate::domain::{ApiKey, ApiKeySecret, KeyScope, Name, Set};

const LONGEST_LIFETIME: Duration = Duration::from_hours(100 * 366 * 24);

#[derive(Subcommand)]
pub enum Command {
    /// Make a key, and show it this once
    #[command(
        after_help = "Example:\n  jocoso api-key add nightly --scope users:read,events:read --expires 90d"
    )]
    Add {
        /// What the security log will call it
        name: Name,
        /// Any of users:read, users:write, events:read, audit:read and service
        #[arg(long, value_name = "S,S")]
        scope: Set<KeyScope>,
        /// How long it works, such as 90d [default: until it is removed]
        #[arg(long, value_name = "SPAN", value_parser = lifetime)]
        expires: Option<Duration>,
    },
    /// List the keys, with their last use
    List,
    /// Replace a key; the old one stops working at once
    Rotate(Which),
    /// Remove a key
    Remove {
        #[command(flatten)]
        which: Which,
        #[command(flatten)]
        consent: Consent,
    },
}

fn lifetime(text: &str) -> Result<Duration, &'static str> {
    let allowed = Duration::from_secs(1)..=LONGEST_LIFETIME;
    let span = humantime::parse_duration(text).ok().filter(|span| allowed.contains(span));
    span.ok_or("must be a span such as 90d or 12h, from a second to 100 years")
}

pub async fn run(shell: &Shell, command: Command) -> Outcome {
    let app = shell.open()?;
    let integrations = Integrations::new(&app);
    let pick = |which: Which| ApiKey::pick(integrations.api_keys()?, &which.name);
    match command {
        Command::Add { name, scope, expires } => {
            show(shell, integrations.add_api_key(name, scope, expires).await?)
        }
        Command::List => shell.console.list(&integrations.api_keys()?),
        Command::Rotate(which) => show(shell, integrations.rotate_api_key(pick(which)?).await?),
        Command::Remove { which, consent } => {
            let key = pick(which)?;
            let name = key.name.as_str();
            let warning = format!("programs that use the key {name} will be refused.");
            prompt::caution(&shell.console, consent, &warning, "Remove it?")?;
            integrations.remove_api_key(key.clone()).await?;
            shell.console.report(&key, format_args!("Removed the API key {name}."))
        }
    }
}

fn show(shell: &Shell, (key, secret): (ApiKey, ApiKeySecret)) -> Outcome {
    let until = key.expires_at.map(|end| format!(" It works until {end}.")).unwrap_or_default();
    shell.console.say(format_args!(
        "Copy this key now: it is not shown again. Send it as `Authorization: Bearer KEY`.{until}"
    ));
    shell.console.report(&json!({ "id": key.id, "key": secret.expose() }), secret.expose())
}

impl Registered for ApiKey {
    const COMMAND: &str = "api-key";

    fn id_and_name(&self) -> [String; 2] {
        [self.id.to_string(), self.name.as_str().to_owned()]
    }
}

impl Tabular for ApiKey {
    const COLUMNS: &[(&str, Fit)] = &[
        ("NAME", Fit::Wrap),
        ("SCOPES", Fit::Wrap),
        ("EXPIRES", Fit::Whole),
        ("LAST USED", Fit::Whole),
    ];

    fn cells(&self) -> Vec<String> {
        vec![
            self.name.as_str().to_owned(),
            self.scopes.to_string(),
            or_dash(self.expires_at),
            or_dash(self.last_used_at),
        ]
    }
}
