//! `jocoso client ...`

use clap::{Args, Subcommand};
use serde_json::json;

use super::{Registered, Which};
use crate::app::{App, ClientChanges, ClientState, Integrations, NewClient};
use crate::cli::fitting::Fit;
use crate::cli::prompt::Consent;
use crate::cli::table::{Tabular, or_dash};
use crate::cli::{Outcome, Shell, prompt, refuse};
use crate::domain::{ClientApp, ClientSecret, Name, RedirectUri, Role, Set, WebhookUrl};

const INVITATIONS_ENDED: &str =
    "It could act for admins, so any invitations and recovery links of theirs have ended.";

#[derive(Subcommand)]
pub enum Command {
    /// Register a client, and show its secret this once
    #[command(after_help = "\
Examples:
  jocoso client add blog --redirect https://blog.example.com/callback
  jocoso client add app --public --own --redirect cl.example.app:/callback")]
    Add(AddArgs),
    /// Change a client's flags; its id and its secret stay
    #[command(after_help = "\
Example:
  jocoso client edit blog --backchannel-logout https://blog.example.com/logout

A flag replaces what the client had for it, and the others stay.")]
    Edit(EditArgs),
    /// List the clients
    List,
    /// Replace a client's secret; the old one stops working at once
    Rotate(Which),
    /// Remove a client, and end its sessions
    Remove {
        #[command(flatten)]
        which: Which,
        #[command(flatten)]
        consent: Consent,
    },
}

#[derive(Args)]
pub struct AddArgs {
    /// What users see in their list of sessions
    name: Name,
    /// Where visitors return after signing in, exactly; on loopback any port will do
    #[arg(long, value_name = "URI", required = true, num_args = 1..)]
    redirect: Vec<RedirectUri>,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Args)]
pub struct EditArgs {
    #[command(flatten)]
    which: Which,
    /// Where visitors return after signing in, exactly; on loopback any port will do
    #[arg(long, value_name = "URI", num_args = 1..)]
    redirect: Option<Vec<RedirectUri>>,
    #[command(flatten)]
    flags: Flags,
    /// Take --logout-redirect away
    #[arg(long, conflicts_with = "logout_redirect")]
    no_logout_redirect: bool,
    /// Take --backchannel-logout away
    #[arg(long, conflicts_with = "backchannel_logout")]
    no_backchannel_logout: bool,
    /// Take --own away
    #[arg(long, conflicts_with = "own")]
    no_own: bool,
}

#[derive(Args)]
struct Flags {
    /// Where else they may return after signing out
    #[arg(long, value_name = "URI", num_args = 1..)]
    logout_redirect: Option<Vec<RedirectUri>>,
    /// Where its server is told that a session has ended
    #[arg(long, value_name = "URI")]
    backchannel_logout: Option<WebhookUrl>,
    /// For an app on the user's device, which cannot keep a secret and must use PKCE
    #[arg(long)]
    public: bool,
    /// For the shop's own app: its tokens open all that a login's do
    #[arg(long)]
    own: bool,
    /// Admit only these of ADMIN, SELLER and CUSTOMER; a new client admits all
    #[arg(long, value_name = "R,R")]
    roles: Option<Set<Role>>,
}

pub async fn run(shell: &Shell, command: Command) -> Outcome {
    let app = shell.open()?;
    let integrations = Integrations::new(&app);
    let pick = |which: Which| ClientApp::pick(integrations.clients()?, &which.name);
    match command {
        Command::Add(AddArgs { name, redirect, flags }) => {
            let Flags { logout_redirect, backchannel_logout, public, own, roles } = flags;
            let new = NewClient {
                name,
                redirects: redirect,
                logout_redirects: logout_redirect.unwrap_or_default(),
                public,
                own,
                roles: roles.unwrap_or_else(Set::all),
                backchannel_logout,
            };
            show(shell, &app, integrations.add_client(new).await?)
        }
        Command::Edit(arguments) => edit(shell, &integrations, arguments).await,
        Command::List => shell.console.list(&integrations.client_states()?),
        Command::Rotate(which) => {
            show(shell, &app, integrations.rotate_client(pick(which)?).await?)
        }
        Command::Remove { which, consent } => {
            let client = pick(which)?;
            let name = client.name.as_str();
            let warning = format!(
                "nobody will be able to sign in to {name}, and its sessions will end. Any webhook that is signed for it goes too."
            );
            prompt::caution(&shell.console, consent, &warning, "Remove it?")?;
            let ended = integrations.remove_client(client.clone()).await?;
            if client.acts_for_admins() {
                shell.console.say(INVITATIONS_ENDED);
            }
            shell.console.report(
                &client,
                format_args!("Removed the client {name}. Sessions ended: {ended}."),
            )
        }
    }
}

async fn edit(shell: &Shell, integrations: &Integrations<'_>, arguments: EditArgs) -> Outcome {
    let EditArgs { which, redirect, flags, no_logout_redirect, no_backchannel_logout, no_own } =
        arguments;
    let before = ClientApp::pick(integrations.clients()?, &which.name)?;
    if flags.public && !before.public {
        return Err(refuse(
            "it has a secret, which `client edit` keeps; to make it public, remove it and add it again",
        ));
    }
    let changes = ClientChanges {
        redirects: redirect,
        logout_redirects: flags.logout_redirect.or(no_logout_redirect.then(Vec::new)),
        own: (flags.own || no_own).then_some(flags.own),
        roles: flags.roles,
        backchannel_logout: flags
            .backchannel_logout
            .map(Some)
            .or(no_backchannel_logout.then_some(None)),
    };
    let (client, ended) = integrations.edit_client(before.client_id, changes).await?;
    let name = client.name.as_str();
    let sentence = match (json!(client) == json!(before), ended) {
        (true, _) => format!("The client {name} is as it was."),
        (false, 0) => format!("Changed the client {name}."),
        (false, ended) => format!("Changed the client {name}. Sessions ended: {ended}."),
    };
    if before.acts_for_admins() && !client.acts_for_admins() {
        shell.console.say(INVITATIONS_ENDED);
    }
    match (&before.backchannel_logout, &client.backchannel_logout) {
        (None, Some(_)) => shell.console.say("It is told only of the sign-ins from now on."),
        (Some(_), Some(_)) => {
            shell.console.say("Any logouts that wait for it are tried again now.")
        }
        (Some(_), None) => shell.console.say("Any logouts that waited for it are dropped."),
        (None, None) => {}
    }
    shell.console.report(&client, sentence)
}

fn show(shell: &Shell, app: &App, (client, secret): (ClientApp, Option<ClientSecret>)) -> Outcome {
    let (id, issuer) = (client.client_id, app.settings().server.openid_issuer());
    let secret = secret.as_ref().map(ClientSecret::expose);
    if secret.is_some() {
        shell.console.say("Copy the secret now: it is not shown again.");
    }
    if shell.console.json {
        return shell
            .console
            .print_json(&json!({ "clientId": id, "clientSecret": secret, "issuer": issuer }));
    }
    let secret = secret.unwrap_or("none; the client must use PKCE");
    shell.console.print(format!(
        "Client id      {id}\nClient secret  {secret}\nIssuer         {issuer}\nDiscovery      {issuer}/.well-known/openid-configuration\n"
    ))
}

impl Registered for ClientApp {
    const COMMAND: &str = "client";

    fn id_and_name(&self) -> [String; 2] {
        [self.client_id.to_string(), self.name.as_str().to_owned()]
    }
}

impl Tabular for ClientState {
    const COLUMNS: &[(&str, Fit)] = &[
        ("NAME", Fit::Cut),
        ("CLIENT ID", Fit::Whole),
        ("KIND", Fit::Whole),
        ("ROLES", Fit::Spare(1)),
        ("REDIRECTS", Fit::Wrap),
        ("LOGOUTS", Fit::Spare(2)),
    ];

    fn cells(&self) -> Vec<String> {
        let client = &self.client;
        let kind = if client.public { "public" } else { "secret" };
        vec![
            client.name.as_str().to_owned(),
            client.client_id.to_string(),
            format!("{kind}{}", if client.own { ", own" } else { "" }),
            if client.roles == Set::all() { "all".to_owned() } else { client.roles.to_string() },
            client.redirects.iter().map(ToString::to_string).collect::<Vec<_>>().join(" "),
            or_dash(self.waiting_logouts.map(|count| format!("{count} waiting"))),
        ]
    }
}
