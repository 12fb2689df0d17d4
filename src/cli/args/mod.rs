//! The command line, and its help.

mod user;

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
pub use user::{
    AddArgs, ExportArgs, Filters, ImportArgs, InviteArgs, PruneArgs, RevokeArgs, UserCommand, Who,
};

use super::prompt::Consent;
use super::{integrations, package};
use crate::domain::{Email, Event, IpRange, Language, Role, When};

/// Accounts, sessions and roles for a small shop: the server and its operator's tool
#[derive(Parser)]
#[command(
    name = "jocoso",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  jocoso setup
  jocoso serve
  jocoso user add owner@example.com --role ADMIN --totp
  jocoso user revoke ana@example.com
  jocoso audit --since 24h

Exit status: 0 done, 1 refused or failed, 2 wrong usage."
)]
pub struct Cli {
    /// Where the database, the key and jocoso.toml are
    #[arg(
        long,
        global = true,
        env = "JOCOSO_DATA_DIR",
        hide_env_values = true,
        default_value = package::default_data_dir(),
        value_name = "DIR",
        help_heading = "Global options"
    )]
    pub data_dir: PathBuf,
    /// One of this host's several shops: its data is in /var/lib/jocoso-NAME
    #[arg(long, global = true, value_name = "NAME", help_heading = "Global options")]
    pub shop: Option<package::ShopName>,
    /// Print results as JSON
    #[arg(long, global = true, help_heading = "Global options")]
    pub json: bool,
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write safe settings, and add the first admin
    Setup(Box<super::setup::Arguments>),
    /// Run the server
    #[command(
        after_help = "Examples:\n  jocoso serve\n  JOCOSO_TOKENS__ACCESS_TTL=5m jocoso serve --listen 127.0.0.1:9000"
    )]
    Serve {
        /// The address and port; port 0 picks a free one [default: 127.0.0.1:8000]
        #[arg(long, value_name = "ADDR")]
        listen: Option<String>,
    },
    /// Add, change and inspect users
    #[command(subcommand)]
    User(UserCommand),
    /// Show the security log, oldest first
    #[command(
        after_help = "Examples:\n  jocoso audit --user ana@example.com --since 7d\n  jocoso audit --event role_changed -n 10\n  jocoso audit --ip 203.0.113.0/24\n  jocoso audit --event token_reused --follow"
    )]
    Audit(AuditArgs),
    /// Let a site or an app sign in through us, by OpenID Connect
    #[command(subcommand)]
    Client(integrations::client::Command),
    /// Let a program call the admin API
    #[command(subcommand)]
    ApiKey(integrations::api_key::Command),
    /// Tell a program what happens to users
    #[command(subcommand)]
    Webhook(integrations::webhook::Command),
    /// Print the file that puts a proxy in front of a site
    Proxy(super::proxy::Arguments),
    /// List or rotate the keys that sign tokens
    #[command(subcommand)]
    Keys(KeysCommand),
    /// Write the whole shop to one secret file, also while serving
    #[command(
        after_help = "Examples:\n  jocoso backup \"shop-$(date +%F).backup\"\n  jocoso backup - | age -r \"$RECIPIENT\" > shop.backup.age"
    )]
    Backup {
        /// A file that does not exist yet, or - for standard output
        file: PathBuf,
    },
    /// Replace the shop with a backup, and end every session
    #[command(
        after_help = "Stop the server first. What is replaced is kept in the data directory."
    )]
    Restore {
        /// A file that `jocoso backup` wrote, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        consent: Consent,
    },
    /// Make a replica of the database safe to serve from
    #[command(after_help = "\
Run it on the standby, before the server starts. A replica lacks the last moments, so this ends
whatever may have been revoked in them: sessions, mailed links, and the secrets of programs.")]
    Failover {
        /// Leave API keys, clients and webhooks working, if you revoked none just before
        #[arg(long)]
        keep_programs: bool,
        #[command(flatten)]
        consent: Consent,
    },
    /// Check the installation, and name the cure for each finding
    Doctor,
    /// Exit with 0 if the server that the settings name answers
    Health,
    /// Show the settings and which need a restart, or change them
    Config {
        #[command(subcommand)]
        change: Option<ConfigCommand>,
    },
    /// Try the mail settings
    #[command(subcommand)]
    Mail(MailCommand),
    /// Print a language's texts, to change or to translate
    #[command(after_help = "\
Copy the lines that you change into words/LANGUAGE.ftl in the data directory, and restart.

Example:
  jocoso words es | grep ^login-")]
    Words {
        /// en, es or pt
        #[arg(value_parser = crate::config::built_in_language)]
        language: Language,
    },
    /// Print the API's OpenAPI document
    Openapi,
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(jocoso completions bash)")]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  jocoso manpage | man -l -")]
    Manpage,
}

impl Command {
    /// Whether it ends someone's access, finds whose to end, or saves the shop. Wrong settings stop
    /// none of these. One that sends a link is not among them: the wrong line may be the link's host.
    pub fn is_urgent(&self) -> bool {
        use integrations::{api_key, client, webhook};
        matches!(
            self,
            Self::Backup { .. }
                | Self::Audit(_)
                | Self::User(
                    UserCommand::Revoke(_)
                        | UserCommand::Disable { .. }
                        | UserCommand::Delete { .. }
                        | UserCommand::Role { role: Role::Customer | Role::Seller, .. }
                        | UserCommand::Totp { disable: true, .. }
                        | UserCommand::Passkeys { .. }
                        | UserCommand::Unlink { .. }
                        | UserCommand::List(_)
                        | UserCommand::Show(_)
                        | UserCommand::Sessions(_)
                )
                | Self::ApiKey(
                    api_key::Command::List
                        | api_key::Command::Rotate(_)
                        | api_key::Command::Remove { .. }
                )
                | Self::Client(
                    client::Command::List
                        | client::Command::Rotate(_)
                        | client::Command::Remove { .. }
                )
                | Self::Webhook(webhook::Command::List | webhook::Command::Remove { .. })
                | Self::Keys(KeysCommand::Rotate { retire_now: true, master: false, .. })
        )
    }

    pub fn uses_data_dir(&self) -> bool {
        !matches!(
            self,
            Self::Words { .. } | Self::Openapi | Self::Completions { .. } | Self::Manpage
        )
    }
}

#[derive(Subcommand)]
pub enum ConfigCommand {
    /// Write values to jocoso.toml, unless the server would refuse them
    #[command(after_help = "\
Examples:
  jocoso config set shop.time_zone America/Santiago
  jocoso config set totp.required_for ADMIN,SELLER
  jocoso config set mail.smtp_url - mail.from accounts@example.com

Give settings that need each other together. Give a secret as -, and then type it or pipe it in:
other users of this host can see an argument.")]
    Set {
        /// A key as `jocoso config` lists it, and its value
        #[arg(required = true, num_args = 2.., value_names = ["KEY", "VALUE"])]
        pairs: Vec<String>,
    },
    /// Take settings out of jocoso.toml, so that their defaults apply
    Unset {
        /// As `jocoso config` lists them
        #[arg(required = true, value_name = "KEY")]
        keys: Vec<String>,
    },
}

#[derive(Args)]
pub struct AuditArgs {
    /// Only what happened to this user: an email, an id, or part of an email or a name
    #[arg(long)]
    pub user: Option<String>,
    /// Only what this user did; or `operator`, or `api-key:NAME`
    #[arg(long, value_name = "USER")]
    pub by: Option<String>,
    /// Only what came from this IP address, or from a range such as 203.0.113.0/24
    #[arg(long, value_name = "ADDRESS")]
    pub ip: Option<IpRange>,
    /// Only this event, such as login_failed or token_reused
    #[arg(long)]
    pub event: Option<Event>,
    /// A span such as 24h, a date, or an RFC 3339 time
    #[arg(long, value_name = "WHEN")]
    pub since: Option<When>,
    /// The same for the end; a date includes its whole day
    #[arg(long, value_name = "WHEN", conflicts_with = "follow")]
    pub until: Option<When>,
    /// Only the newest entries, so many of them
    #[arg(short = 'n', value_name = "COUNT")]
    pub count: Option<u32>,
    /// Keep printing new entries; with --json, one object to a line
    #[arg(long, short)]
    pub follow: bool,
}

#[derive(Subcommand)]
pub enum KeysCommand {
    /// List the keys in the JWKS
    List,
    /// Sign with a new key from now on; nobody is signed out
    Rotate {
        /// After a leak: refuse the tokens of earlier keys at once
        #[arg(long)]
        retire_now: bool,
        /// Also replace jocoso.key. Stop the server first; this does sign everyone out
        #[arg(long)]
        master: bool,
        #[command(flatten)]
        consent: Consent,
    },
}

#[derive(Subcommand)]
pub enum MailCommand {
    /// Send one mail now, and report the mail server's answer
    Test {
        /// Where to send it
        email: Email,
    },
}
