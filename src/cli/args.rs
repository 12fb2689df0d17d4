//! The command line, and its help.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::domain::{Email, Event, Name, Role, SessionId, Since, UserRef};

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
    /// List or rotate the keys that sign access tokens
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
    /// Show one user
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
        new: Email,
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
    pub email: Email,
    /// ADMIN, SELLER or CUSTOMER
    #[arg(long, default_value_t)]
    pub role: Role,
    /// What to call the user
    #[arg(long)]
    pub name: Option<Name>,
    #[command(flatten)]
    pub password: PasswordSource,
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
