//! What a restore gives back, in words, and the command that takes each thing again.

use std::path::Path;

use serde::Serialize;

use super::Shell;
use super::text::{printable, quoted};
use crate::app::{CheckedBackup, Comparison, Regained, Restored, Thing};
use crate::config::Settings;
use crate::domain::{Email, Role, UserId};

const COMMANDS_FILE: &str = "take-again.txt";
const STOLEN: &str = "every way in from before their account was recovered";

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Returning {
    user_id: UserId,
    email: Email,
    what: String,
    /// When it was taken, and by whom.
    taken: Option<String>,
    /// `None` where only they can, unless the shop takes their whole second factor.
    command: Option<String>,
    /// The command gives the account to an email that a thief may have chosen.
    needs_judgement: bool,
}

impl Returning {
    pub fn sentence(&self) -> String {
        let taken = self.taken.as_ref().map(|it| format!(" ({it})")).unwrap_or_default();
        format!("{}: {}{taken}", self.email, self.what)
    }

    /// The comment is in quotes for shells that know no comments when one types.
    fn lines(&self) -> Vec<String> {
        let Some(command) = &self.command else { return Vec::new() };
        let caveat =
            if self.needs_judgement { "# Only if that email is truly theirs: " } else { "" };
        vec![format!("# {}", quoted(&self.sentence())), format!("{caveat}{command}")]
    }
}

pub fn of(backup: &CheckedBackup, dir: &Path, shell: &Shell) -> Vec<Returning> {
    let required_for = Settings::load(dir, &Shell::overrides())
        .map_or(Role::ALL.into(), |it| it.totp.required_for);
    let Comparison { regained, follows_a_restore, pruned } = backup.regained(dir, &required_for).unwrap_or_else(|error| {
        let warning = "warning: today's database cannot be compared with the backup, so nobody is named who gets back a role or a way in";
        shell.console.say(format_args!("{warning} ({error})"));
        Comparison::default()
    });
    if follows_a_restore {
        shell.console.say(format_args!(
            "warning: today's database came from a restore, so what was taken before that is not named here. That restore's commands, if it printed any, are in jocoso.replaced-TIME/{COMMANDS_FILE}."
        ));
    }
    let jocoso = shell.as_typed();
    if pruned > 0 {
        shell.console.say(format_args!("warning: accounts that were pruned since the backup come back: {pruned}. Prune them again afterwards, with --erase if you had."));
    }
    let returning = |Regained { user, email, thing, taken }| {
        let needs_judgement = matches!(thing, Thing::Claimant(_) | Thing::Email { .. });
        let (what, cure) = describe(thing);
        let command = cure.map(|(verb, rest)| format!("{jocoso} user {verb} {user} {rest}"));
        let taken = taken.map(|entry| {
            let place = entry.ip.map(|ip| format!(", from {ip}")).unwrap_or_default();
            let actor = entry.actor.as_deref().unwrap_or("someone in their account");
            format!("taken on {} by {actor}{place}", entry.at)
        });
        Returning { user_id: user, email, what, taken, command, needs_judgement }
    };
    regained.into_iter().map(returning).collect()
}

pub fn offer_commands(all: &[Returning], restored: &Restored, shell: &Shell) {
    let lines: Vec<_> = all.iter().flat_map(Returning::lines).map(|it| printable(&it)).collect();
    if lines.is_empty() {
        return;
    }
    shell.console.say("These commands take that away again. Leave out any change that the restore was meant to undo, and run the others before you start the server:");
    lines.iter().for_each(|line| shell.console.say(format_args!("  {line}")));
    match restored.keep_note(COMMANDS_FILE, &(lines.join("\n") + "\n")) {
        Ok(Some(path)) => shell.console.say(format_args!("They are also in {}", path.display())),
        Ok(None) => {}
        Err(error) => shell.console.say(format_args!("warning: copy them now: {error}")),
    }
}

/// With the command of `jocoso user` that takes it, and what follows the user in that.
fn describe(thing: Thing) -> (String, Option<(&'static str, String)>) {
    let cured = |what: &str, verb, rest: &str| (what.to_owned(), Some((verb, rest.to_owned())));
    let for_owner = |email: &Email| format!("--email={} --yes", quoted(email.as_str()));
    match thing {
        Thing::DeletedAccount { is_erased: false } => {
            cured("their deleted account", "delete", "--yes")
        }
        Thing::DeletedAccount { is_erased: true } => {
            cured("their erased account", "delete", "--erase --yes")
        }
        Thing::ErasedTraces => cured("their erased entries in the log", "delete", "--erase --yes"),
        Thing::StolenAccount { owners_email: Some(email) } => {
            cured(&format!("{STOLEN} for {email}"), "recover", &for_owner(&email))
        }
        Thing::StolenAccount { owners_email: None } => cured(
            &format!("{STOLEN} (its email has changed, so keep it disabled until you recover it)"),
            "disable",
            "--yes",
        ),
        Thing::Claimant(email) => {
            cured(&format!("an account that may belong to {email}"), "recover", &for_owner(&email))
        }
        Thing::Earlier(events) => {
            let events: Vec<_> = events.iter().map(|it| it.as_str()).collect();
            let what = "what changed before their account was deleted or recovered";
            (
                format!("{what} ({}); if you undo that, repeat these by hand", events.join(", ")),
                None,
            )
        }
        Thing::Entry => cured("their account, which is disabled today", "disable", "--yes"),
        Thing::Role { then, now } => {
            cured(&format!("the role {then}"), "role", &format!("{now} --yes"))
        }
        Thing::Inbox => cured(
            "a way in through that inbox (keep the account disabled until it has the right email)",
            "disable",
            "--yes",
        ),
        Thing::Email { now } => {
            let rest = format!("--yes -- {}", quoted(now.as_str()));
            cured(&format!("that email, in place of {now}"), "email", &rest)
        }
        Thing::ExternalId { now } => {
            let rest = format!("externalId={} --yes", quoted(&now.unwrap_or_default()));
            cured("their former external id", "set", &rest)
        }
        Thing::Field(name) => cured(
            &format!("the field {name}, which is empty today"),
            "set",
            &quoted(&format!("fields.{name}=")),
        ),
        Thing::Unguarded { is_staff: true } => cured(
            "a way in without the second factor that they enrolled since (keep the account disabled until they are there to enrol one)",
            "disable",
            "--yes",
        ),
        Thing::Unguarded { is_staff: false } => (
            "a way in without the second factor that they enrolled since (ask them to enrol one)"
                .to_owned(),
            None,
        ),
        Thing::Password => cured("their former password", "reset", "--remove-password"),
        Thing::Totp => {
            cured("their former authenticator app, and its recovery codes", "totp", "--disable")
        }
        Thing::RecoveryCodes => (
            "recovery codes that were used or replaced (ask them to make new ones)".to_owned(),
            None,
        ),
        Thing::Passkey { id, name } => {
            cured(&format!("the passkey \"{name}\""), "passkeys", &format!("--remove {id} --yes"))
        }
        Thing::Identity { id, realm } => {
            cured(&format!("signing in with {realm}"), "unlink", &format!("{id} --yes"))
        }
    }
}
