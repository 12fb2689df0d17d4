//! `jocoso webhook ...`

use clap::Subcommand;
use serde_json::json;

use super::Registered;
use crate::app::{Backlog, Integrations};
use crate::cli::fitting::Fit;
use crate::cli::prompt::Consent;
use crate::cli::table::Tabular;
use crate::cli::{Outcome, Shell, prompt};
use crate::domain::{
    Choice, ClientApp, Delivery, EventType, Set, WebhookId, WebhookSecret, WebhookUrl,
};

#[derive(Subcommand)]
pub enum Command {
    /// Send events to a URL from now on, and show its secret this once
    #[command(
        after_help = "Example:\n  jocoso webhook add https://shop.example.com/hooks/jocoso --events user.created,user.deleted"
    )]
    Add {
        /// Where to post each event
        url: WebhookUrl,
        /// Any of user.created, user.updated, user.deleted, user.signed_in and user.token_reused [default: all]
        #[arg(long, value_name = "E,E")]
        events: Option<Set<EventType>>,
        /// Also sign for this OpenID client, whose receiver then needs no further secret
        #[arg(long, value_name = "NAME")]
        client: Option<String>,
    },
    /// List the webhooks, and what waits for each
    List,
    /// Send a test now; if it is taken, send whatever had failed again
    Test(Which),
    /// Show the latest tries, newest first
    Deliveries(Which),
    /// Replace the secret; the old one also signs for 24 hours
    Rotate(Which),
    /// Remove a webhook
    Remove {
        #[command(flatten)]
        which: Which,
        #[command(flatten)]
        consent: Consent,
    },
}

#[derive(clap::Args)]
pub struct Which {
    /// As `list` shows it
    #[arg(value_name = "URL_OR_ID")]
    webhook: String,
}

pub async fn run(shell: &Shell, command: Command) -> Outcome {
    let (app, console) = (shell.open()?, &shell.console);
    let integrations = Integrations::new(&app);
    let pick = |Which { webhook }| {
        let url = webhook.parse::<WebhookUrl>();
        Backlog::pick(integrations.webhooks()?, url.as_ref().map_or(&webhook, |url| url.as_str()))
    };
    match command {
        Command::Add { url, events, client } => {
            let client =
                client.map(|name| ClientApp::pick(integrations.clients()?, &name)).transpose()?;
            if url.is_exposed() {
                console.say("warning: over http, others on the network can read your customers' emails and names.");
            }
            let client_id = client.as_ref().map(|it| it.client_id);
            let added =
                integrations.add_webhook(url, events.unwrap_or_else(Set::all), client_id).await?;
            match client.filter(|_| !console.json) {
                Some(client) => console.report(
                    &(),
                    format_args!(
                        "Added the webhook, signed for the client {}.",
                        client.name.as_str()
                    ),
                ),
                None => show(shell, added),
            }
        }
        Command::List => console.list(&integrations.webhooks()?),
        Command::Test(which) => {
            let Backlog { webhook, waiting, given_up, .. } = pick(which)?;
            integrations.test_webhook(&webhook).await?;
            let resent = waiting + given_up;
            let sequel = if resent > 0 {
                format!(" The server now sends the {resent} that had not arrived.")
            } else {
                String::new()
            };
            console.report(
                &json!({ "id": webhook.id, "delivered": true, "resent": resent }),
                format_args!("The receiver took the test.{sequel}"),
            )
        }
        Command::Deliveries(which) => {
            console.list(&integrations.deliveries(pick(which)?.webhook.id)?)
        }
        Command::Rotate(which) => {
            let webhook = pick(which)?.webhook;
            let was_off = webhook.disabled;
            show(shell, integrations.rotate_webhook(webhook).await?)?;
            if was_off {
                shell.console.say("The webhook was off, and is now on.");
            }
            console.say("The old secret also signs for 24 hours. Any before it no longer does.");
            Ok(())
        }
        Command::Remove { which, consent } => {
            let backlog = pick(which)?;
            let (url, waiting) = (&backlog.webhook.url, backlog.waiting);
            let warning = format!("{url} will get no more events; {waiting} are waiting for it.");
            prompt::caution(console, consent, &warning, "Remove it?")?;
            integrations.remove_webhook(backlog.webhook.clone()).await?;
            console.report(&backlog, format_args!("Removed the webhook for {url}."))
        }
    }
}

fn show(shell: &Shell, (id, secret): (WebhookId, WebhookSecret)) -> Outcome {
    shell
        .console
        .say("Give the receiver this secret, to check signatures with. It is not shown again.");
    shell.console.report(&json!({ "id": id, "secret": secret.expose() }), secret.expose())
}

impl Registered for Backlog {
    const COMMAND: &str = "webhook";

    fn id_and_name(&self) -> [String; 2] {
        [self.webhook.id.to_string(), self.webhook.url.clone()]
    }
}

impl Tabular for Backlog {
    const COLUMNS: &[(&str, Fit)] = &[
        ("URL", Fit::Wrap),
        ("STATE", Fit::Whole),
        ("WAITING", Fit::Whole),
        ("EVENTS", Fit::Wrap),
    ];

    fn cells(&self) -> Vec<String> {
        let Self { webhook, waiting, failing, given_up, .. } = self;
        let state = match (webhook.disabled, failing + given_up) {
            (true, _) => "off",
            (false, 0) => "ok",
            (false, _) => "failing",
        };
        let events = if webhook.events == Set::all() {
            "all".to_owned()
        } else {
            webhook.events.to_string()
        };
        vec![webhook.url.clone(), state.to_owned(), waiting.to_string(), events]
    }
}

impl Tabular for Delivery {
    const COLUMNS: &[(&str, Fit)] = &[
        ("LAST TRY", Fit::Whole),
        ("TYPE", Fit::Whole),
        ("TRIES", Fit::Whole),
        ("STATE", Fit::Whole),
        ("ANSWER", Fit::Wrap),
    ];

    fn cells(&self) -> Vec<String> {
        let state = match (self.delivered, self.next_try_at) {
            (true, _) => "delivered",
            (false, Some(_)) => "will retry",
            (false, None) => "given up",
        };
        vec![
            self.last_tried_at.to_string(),
            self.r#type.name().to_owned(),
            self.tries.to_string(),
            state.to_owned(),
            self.last_answer.clone(),
        ]
    }
}
