//! The command line, and its help.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use encoding_rs::Encoding;

use super::connect;
use crate::domain::{Email, Event, Name, NewEmail, PasskeyId, Role, SessionId, Since, UserRef};
use crate::transfer::export::Format;
use crate::transfer::import::{ColumnChoice, DateOrder, RoleChoice};

/// Accounts, sessions and roles for a small shop: the server and its operator's tool
#[derive(Parser)]
#[command(
    name = "jocoso",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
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
        default_value = "./jocoso-data",
        value_name = "DIR",
        help_heading = "Global options"
    )]
    pub data_dir: PathBuf,
    /// Print results as JSON
    #[arg(long, global = true, help_heading = "Global options")]
    pub json: bool,
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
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
        after_help = "Examples:\n  jocoso audit --user ana@example.com --since 7d\n  jocoso audit --event token_reused --follow"
    )]
    Audit(AuditArgs),
    /// Let a site or an app sign its users in here, by OpenID Connect
    #[command(subcommand)]
    Client(connect::client::Command),
    /// Let a program call the admin API
    #[command(subcommand)]
    ApiKey(connect::api_key::Command),
    /// Tell a program what happens to users
    #[command(subcommand)]
    Webhook(connect::webhook::Command),
    /// List or rotate the keys that sign tokens
    #[command(subcommand)]
    Keys(KeysCommand),
    /// Write the whole shop to one secret file, also while serving
    #[command(after_help = "Example:\n  jocoso backup \"shop-$(date +%F).backup\"")]
    Backup {
        /// A file that does not exist yet
        file: PathBuf,
    },
    /// Replace the shop with a backup, and end every session
    #[command(
        after_help = "Stop the server first. What is replaced is kept in the data directory."
    )]
    Restore {
        /// A file that `jocoso backup` wrote
        file: PathBuf,
        #[command(flatten)]
        consent: Consent,
    },
    /// Check the installation, and name the cure for each finding
    Doctor,
    /// Show the settings in force, and where each comes from
    Config,
    /// Try the mail settings
    #[command(subcommand)]
    Mail(MailCommand),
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

#[derive(Subcommand)]
pub enum UserCommand {
    /// Create a user, asking for the password
    #[command(after_help = "\
Examples:
  jocoso user add owner@example.com --role ADMIN --totp
  printf '%s' \"$PASSWORD\" | jocoso user add ana@example.com --password-stdin")]
    Add(AddArgs),
    /// List users, oldest first
    #[command(after_help = "Example:\n  jocoso user list --role SELLER --search example.com")]
    List {
        /// Only ADMIN, SELLER or CUSTOMER
        #[arg(long)]
        role: Option<Role>,
        /// Part of an email or a name, or a whole external id
        #[arg(long, value_name = "TEXT")]
        search: Option<String>,
    },
    /// Show one user, and their ways in
    Show(Who),
    /// List a user's sessions
    Sessions(Who),
    /// Set a user's role, and end their sessions
    #[command(after_help = "Example:\n  jocoso user role ana@example.com seller")]
    Role {
        #[command(flatten)]
        who: Who,
        /// ADMIN, SELLER or CUSTOMER
        role: Role,
        #[command(flatten)]
        consent: Consent,
    },
    /// End sessions at once, access tokens included
    #[command(
        after_help = "Examples:\n  jocoso user revoke ana@example.com\n  jocoso user revoke --all --yes"
    )]
    Revoke(RevokeArgs),
    /// Enrol an authenticator app from a QR code, or remove one
    #[command(
        after_help = "Examples:\n  jocoso user totp owner@example.com\n  jocoso user totp ana@example.com --disable"
    )]
    Totp {
        #[command(flatten)]
        who: Who,
        /// Turn TOTP off, for a lost phone
        #[arg(long)]
        disable: bool,
    },
    /// List a user's passkeys, or remove one
    #[command(
        after_help = "Examples:\n  jocoso user passkeys ana@example.com\n  jocoso user passkeys ana@example.com --remove ID"
    )]
    Passkeys {
        #[command(flatten)]
        who: Who,
        /// Remove this one, for a lost device, and end the user's sessions
        #[arg(long, value_name = "ID")]
        remove: Option<PasskeyId>,
        #[command(flatten)]
        consent: Consent,
    },
    /// Unlink a sign-in provider from a user, and end their sessions
    #[command(after_help = "Example:\n  jocoso user unlink ana@example.com google")]
    Unlink {
        #[command(flatten)]
        who: Who,
        /// As `jocoso user show` names it
        provider: String,
        #[command(flatten)]
        consent: Consent,
    },
    /// Set a user's password, and end their sessions
    Passwd {
        #[command(flatten)]
        who: Who,
        #[command(flatten)]
        password: PasswordSource,
    },
    /// Change a user's email, and end their sessions
    Email {
        #[command(flatten)]
        who: Who,
        /// The new address, which starts unverified
        new: NewEmail,
    },
    /// Keep a user out, and end their sessions
    Disable {
        #[command(flatten)]
        who: Who,
        #[command(flatten)]
        consent: Consent,
    },
    /// Let a disabled user in again
    Enable(Who),
    /// Clear the limits that a user's failed attempts have set off
    Unlock(Who),
    /// Delete a user for good
    Delete {
        #[command(flatten)]
        who: Who,
        #[command(flatten)]
        consent: Consent,
    },
    /// Bring in another system's users, with their passwords and authenticators
    #[command(after_help = "\
Examples:
  jocoso user import users.csv --dry-run
  jocoso user import clientes.csv --map email=Contacto --map-role shop_manager=SELLER

Existing users are never changed, so it is safe to run again.")]
    Import(ImportArgs),
    /// Write every user to standard output
    #[command(
        after_help = "Example:\n  (umask 077; jocoso user export --with-secrets > users.csv)"
    )]
    Export(ExportArgs),
}

#[derive(Args)]
pub struct Who {
    /// An email or an id
    pub user: UserRef,
}

#[derive(Args, Clone, Copy)]
pub struct Consent {
    /// Do not ask first
    #[arg(long, short)]
    pub yes: bool,
}

#[derive(Args, Clone, Copy)]
pub struct PasswordSource {
    /// Read the password from standard input, less one final line break
    #[arg(long)]
    pub password_stdin: bool,
}

#[derive(Args)]
pub struct AddArgs {
    /// The address that the user signs in with
    pub email: NewEmail,
    /// ADMIN, SELLER or CUSTOMER
    #[arg(long, default_value_t)]
    pub role: Role,
    /// What to call the user
    #[arg(long)]
    pub name: Option<Name>,
    #[command(flatten)]
    pub password: PasswordSource,
    /// Set none, for a user who will come in by a mailed code or a provider
    #[arg(long, conflicts_with = "password_stdin")]
    pub no_password: bool,
    /// Go on to enrol an authenticator app
    #[arg(long)]
    pub totp: bool,
}

#[derive(Args)]
pub struct RevokeArgs {
    /// An email or an id
    #[arg(required_unless_present = "all")]
    pub user: Option<UserRef>,
    /// Only this session, as `jocoso user sessions` lists it
    #[arg(long, value_name = "ID")]
    pub session: Option<SessionId>,
    /// Every session of every user
    #[arg(long, conflicts_with_all = ["user", "session"])]
    pub all: bool,
    #[command(flatten)]
    pub consent: Consent,
}

#[derive(Args)]
pub struct ImportArgs {
    /// CSV, TSV, a JSON array or JSON Lines; - for standard input
    pub file: PathBuf,
    /// Check everything, and write nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Take the valid rows although others are not
    #[arg(long)]
    pub skip_invalid: bool,
    /// Say which column holds a field; an empty COLUMN leaves the field out
    #[arg(long, value_name = "FIELD=COLUMN")]
    pub map: Vec<ColumnChoice>,
    /// Pass over a column, whatever its header suggests
    #[arg(long, value_name = "COLUMN")]
    pub ignore: Vec<String>,
    /// Say which of our roles a value in the role column means
    #[arg(long, value_name = "VALUE=ROLE")]
    pub map_role: Vec<RoleChoice>,
    /// For a file that is not UTF-8, UTF-16 or Windows-1252, such as windows-1250
    #[arg(long, value_name = "E", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
    /// For a file whose dates do not show whether the day or the month comes first
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<DateOrder>,
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    let label = label.to_lowercase().replace("latin-", "latin");
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("must be a name such as utf-8, utf-16le, windows-1250, macintosh or shift_jis")
}

#[derive(Args)]
pub struct ExportArgs {
    /// [default: csv, or with --json one array]
    #[arg(long)]
    pub format: Option<Format>,
    /// Add password hashes, TOTP secrets, the hashes of recovery codes, passkeys and providers
    #[arg(long)]
    pub with_secrets: bool,
}

#[derive(Args)]
pub struct AuditArgs {
    /// Only what happened to this user: an email or an id
    #[arg(long)]
    pub user: Option<UserRef>,
    /// Only this event, such as login_failed or token_reused
    #[arg(long)]
    pub event: Option<Event>,
    /// A span such as 24h, a date, or an RFC 3339 time
    #[arg(long, value_name = "WHEN")]
    pub since: Option<Since>,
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
