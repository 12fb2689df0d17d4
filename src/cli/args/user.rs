//! The command line of `jocoso user`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Subcommand};
use encoding_rs::Encoding;

use crate::cli::changing::Assignment;
use crate::cli::prompt::{Consent, PasswordSource};
use crate::cli::{finding, listing};
use crate::domain::{Name, NewEmail, PasskeyId, Role, SessionId, UserRef};
use crate::transfer::consent_list::Separator;
use crate::transfer::export::Format;
use crate::transfer::import::{DateOrder, Mapping, RoleChoice, Source, source_named};

#[derive(Subcommand)]
pub enum UserCommand {
    /// Create a user, asking for the password
    #[command(after_help = "\
Examples:
  jocoso user add owner@example.com --role ADMIN --totp
  printf '%s' \"$PASSWORD\" | jocoso user add ana@example.com --password-stdin")]
    Add(AddArgs),
    /// List users, in the order that they were added
    #[command(after_help = "\
Examples:
  jocoso user list --role SELLER --no-second-factor
  jocoso user list --search \"munoz maria\"")]
    List(Filters),
    /// Show a user: what keeps them out, and what happened lately
    Show(Sought),
    /// List a user's sessions
    Sessions(Sought),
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
        who: Sought,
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
        /// As `jocoso user show` names it, or the id of one link to it
        provider: String,
        #[command(flatten)]
        consent: Consent,
    },
    /// Give a stolen account back to its owner
    #[command(after_help = "\
Examples:
  jocoso user recover ana@example.com
  jocoso user recover thief@example.net --email ana@example.com

It removes every way in, and mails a link to choose a new one. It says what will
go, and asks first. Without mail settings, the link is printed.")]
    Recover {
        #[command(flatten)]
        who: Who,
        /// The owner's email, if the account has another by now
        #[arg(long)]
        email: Option<NewEmail>,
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
    /// Mail a user a link to choose a password
    #[command(after_help = "Without mail settings, the link is printed.")]
    Reset {
        #[command(flatten)]
        who: Who,
        /// Stop their present password at once, and end their sessions
        #[arg(long)]
        remove_password: bool,
    },
    /// Set a user's name, external id or fields
    #[command(after_help = "\
Examples:
  jocoso user set ana@example.com name='Ana Muñoz' externalId=1042
  jocoso user set ana@example.com fields.phone='9 1234 5678' fields.newsletter=

An empty value removes it, or withdraws a consent. A new external id ends their
sessions.")]
    Set {
        #[command(flatten)]
        who: Who,
        /// name=NAME, externalId=ID or fields.NAME=VALUE
        #[arg(required = true, value_name = "FIELD=VALUE")]
        values: Vec<Assignment>,
        #[command(flatten)]
        consent: Consent,
    },
    /// Change a user's email, and end their sessions
    Email {
        #[command(flatten)]
        who: Who,
        /// The new address, which starts unverified
        new: NewEmail,
        #[command(flatten)]
        consent: Consent,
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
    /// Mail someone a link with which they make their own account
    #[command(after_help = "\
Examples:
  jocoso user invite luis@example.com --role SELLER
  jocoso user invite luis@example.com --withdraw

Inviting again sends a new link. Without mail settings, the link is printed.")]
    Invite(InviteArgs),
    /// List the invitations that were not accepted yet
    Invitations,
    /// Print everything that is held about a user, as JSON
    Data(Sought),
    /// Delete a user for good
    Delete {
        #[command(flatten)]
        who: Who,
        /// Also take their email, name and IP addresses out of the log and the events; works on a deleted user too
        #[arg(long)]
        erase: bool,
        /// Rewrite even a large database at once, which holds up logins meanwhile
        #[arg(long, requires = "erase")]
        now: bool,
        #[command(flatten)]
        consent: Consent,
    },
    /// Delete the customers that some filters find, after listing them
    #[command(after_help = "\
Example:
  jocoso user prune --unconfirmed --idle 400d

It never takes staff, and mails nobody. It can be interrupted and run again.")]
    Prune(PruneArgs),
    /// Bring in another system's users, with their passwords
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
    #[arg(value_parser = finding::whole)]
    pub user: UserRef,
}

#[derive(Args)]
pub struct Sought {
    /// An email, an id, or part of an email or a name
    pub user: String,
}

#[derive(Args)]
pub struct Filters {
    /// Only ADMIN, SELLER or CUSTOMER
    #[arg(long)]
    pub role: Option<Role>,
    /// Parts of an email or a name, in any order, case and accents, or a whole id, external id, phone or RUT
    #[arg(long, value_name = "TEXT")]
    pub search: Option<String>,
    /// Only those who are disabled
    #[arg(long)]
    pub disabled: bool,
    /// Only those whose email is unconfirmed
    #[arg(long)]
    pub unconfirmed: bool,
    /// Only those who need neither an authenticator app nor a passkey to sign in
    #[arg(long)]
    pub no_second_factor: bool,
    /// Only those who have not been added, imported or signed in for this long, such as 400d
    #[arg(long, value_name = "SPAN", value_parser = listing::idle_span)]
    pub idle: Option<Duration>,
}

#[derive(Args)]
pub struct PruneArgs {
    #[command(flatten)]
    pub filters: Filters,
    /// Also take their emails, names and IP addresses out of the log and the events
    #[arg(long)]
    pub erase: bool,
    /// Only list them
    #[arg(long)]
    pub dry_run: bool,
    #[command(flatten)]
    pub consent: Consent,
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
pub struct InviteArgs {
    /// The email that they will sign in with
    pub email: NewEmail,
    /// ADMIN, SELLER or CUSTOMER [default: as before, or CUSTOMER]
    #[arg(long)]
    pub role: Option<Role>,
    /// What to call them
    #[arg(long)]
    pub name: Option<Name>,
    /// Stop their link from working
    #[arg(long, conflicts_with_all = ["role", "name"])]
    pub withdraw: bool,
}

#[derive(Args)]
pub struct RevokeArgs {
    /// An email or an id
    #[arg(required_unless_present = "all", value_parser = finding::whole)]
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
    /// Say which system the file is from, if its headers do not show it
    #[arg(long, value_name = "NAME", value_parser = source_named)]
    pub source: Option<&'static Source>,
    /// A file with the source's key: PrestaShop's cookie key, Firebase's hash parameters or Supabase's encryption key
    #[arg(long, value_name = "FILE")]
    pub secret_file: Option<PathBuf>,
    /// The key itself, which other users of this host can then see
    #[arg(long, value_name = "KEY", conflicts_with = "secret_file", allow_hyphen_values = true)]
    pub secret: Option<String>,
    /// Import a user without a password if we cannot use their hash
    #[arg(long)]
    pub drop_unknown_hashes: bool,
    /// Import a user without a second factor if we cannot use theirs
    #[arg(long)]
    pub drop_unknown_factors: bool,
    /// Say which column holds a field; an empty COLUMN leaves the field out
    #[arg(long, value_name = "FIELD=COLUMN")]
    pub map: Vec<Mapping>,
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
    /// Only those who gave this consent, with its record, as CSV for a spreadsheet
    #[arg(long, value_name = "NAME", conflicts_with_all = ["format", "with_secrets"])]
    pub consent: Option<String>,
    /// What that spreadsheet expects between cells [default: comma]
    #[arg(long, requires = "consent")]
    pub separator: Option<Separator>,
}
