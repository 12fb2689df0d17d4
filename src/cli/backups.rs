//! `jocoso backup`, `restore` and `failover`.

use std::io::{self, IsTerminal};
use std::path::Path;

use serde_json::json;

use super::prompt::{self, Consent};
use super::{Outcome, Shell, Stop, refuse, regained};
use crate::app::{self, BackupTo, CheckedBackup, Operator, Programs};
use crate::clock::Clock;
use crate::config::{Origin, SettingChange, Settings, SettingsPlan};
use crate::error::{Context, Error};

const PIPE: &str = "-";

pub async fn backup(shell: &Shell, file: &Path) -> Outcome {
    if file == PIPE && io::stdout().is_terminal() {
        return Err(refuse("a backup is not text; pipe it into another program, or name a file"));
    }
    let (is_piped, mut pipe) = (file == PIPE, io::stdout().lock());
    let file = std::path::absolute(file).context("cannot find that file's directory")?;
    let to = if is_piped { BackupTo::Pipe(&mut pipe) } else { BackupTo::File(&file) };
    match shell.open() {
        Err(Stop::Failed(Error::Busy(cause))) => {
            shell.console.say(format_args!("warning: {cause}. Backing it up without writing to it, so the audit log will not show this backup."));
            app::back_up_unopened(&shell.data_dir, to, &Clock::system())?;
        }
        app => Operator::new(&app?).backup(to).await?,
    }
    // cron mails whatever a job writes here.
    if io::stderr().is_terminal() {
        advise(shell);
    }
    if is_piped {
        return Ok(());
    }
    let file = file.display().to_string();
    shell.console.report(&json!({ "file": file }), format_args!("Wrote and verified {file}"))
}

fn advise(shell: &Shell) {
    shell.console.say("The backup holds the key, password hashes and settings: keep it as secret as the server itself.");
    let Ok(settings) = Settings::load(&shell.data_dir, &Shell::overrides()) else { return };
    let from_environment = settings.in_force.iter().filter(|it| it.source == Origin::Environment);
    let left_out: Vec<_> = from_environment.map(|it| it.key.as_str()).collect();
    if !left_out.is_empty() {
        shell.console.say(format_args!(
            "It lacks what the environment sets ({}); move that to jocoso.toml.",
            left_out.join(", ")
        ));
    }
}

pub fn restore(shell: &Shell, file: &Path, consent: Consent) -> Outcome {
    let dir = std::path::absolute(&shell.data_dir).context("cannot find the data directory")?;
    app::require_fit_to_restore(&dir)?;
    let backup = if file != PIPE {
        CheckedBackup::open(file, &dir)?
    } else if io::stdin().is_terminal() {
        return Err(refuse(
            "nothing is piped in; pipe a backup into `jocoso restore - --yes`, or name a file",
        ));
    } else {
        CheckedBackup::receive(&mut io::stdin().lock(), &dir)?
    };
    let (written, shown) = (backup.created_at(), dir.display().to_string());
    describe(&backup.settings, shell);
    let returning = regained::of(&backup, &dir, shell);
    let heading = "These people would get back what has been taken since the backup:";
    list(heading, returning.iter().map(regained::Returning::sentence), shell);
    prompt::confirm(
        consent,
        &format!("Put the backup of {written} in {shown}, and sign everyone out?"),
    )?;
    let restored = backup.restore(&dir, &Clock::system())?;
    list_returned("These are back, as they were then", &restored.programs, shell);
    regained::offer_commands(&returning, &restored, shell);
    if restored.has_lost_history {
        shell.console.say("warning: there was no former database that could be read. Your other sites may keep staff and sessions that have ended here, so check them by hand. A provider that was removed since the backup may link itself again.");
    }
    if let Err(error) = Settings::load(&dir, &Shell::overrides()) {
        shell.console.say(format_args!(
            "warning: mend this first, or the server and some commands will not run: {error}"
        ));
    }
    let kept = restored.replaced.as_ref().map(|path| path.display().to_string());
    match &kept {
        Some(kept) => shell.console.say(format_args!("What was there is kept in {kept}")),
        None => shell.say_created(&dir),
    }
    let Programs { api_keys, clients, webhooks } = restored.programs;
    let result = json!({ "dataDir": shown, "createdAt": written, "replaced": kept,
                         "keptSettings": backup.settings.kept, "changedSettings": backup.settings.changed,
                         "apiKeys": api_keys, "clients": clients, "webhooks": webhooks, "regained": returning });
    shell
        .console
        .report(&result, format_args!("Restored the backup of {written}. Every session has ended."))
}

pub fn fail_over(shell: &Shell, keeps_programs: bool, consent: Consent) -> Outcome {
    let programs = if keeps_programs {
        ""
    } else {
        ", and stop every API key, client and webhook until it is rotated"
    };
    prompt::confirm(consent, &format!("Sign everyone out{programs}?"))?;
    let done = app::fail_over(&shell.data_dir, keeps_programs, &Clock::system())?;
    if keeps_programs {
        list_returned("These are left as this copy has them", &done.programs, shell);
    } else {
        list_stopped(&done.programs, shell);
    }
    if let Some(at) = done.last_entry_at {
        shell.console.say(format_args!(
            "The replica's security log ends at {at}. Redo what came later: changes of passwords, roles, ways in and clients, and whom you disabled, deleted or erased. A recovery code that was used since works again."
        ));
    }
    if done.last_request_at != done.last_entry_at {
        let cure = done
            .last_request_at
            .map_or("see `jocoso audit`".to_owned(), |at| format!("go by {at} instead"));
        shell.console.say(format_args!(
            "The log ends with the operator's commands. If you ran those on this copy, {cure}."
        ));
    }
    shell.console.report(&done, "Every session has ended. Start the server.")
}

fn list_returned(state: &str, Programs { api_keys, clients, webhooks }: &Programs, shell: &Shell) {
    let lines =
        (api_keys.iter().map(|key| format!("api-key {} ({})", key.name.as_str(), key.scopes)))
            .chain(clients.iter().map(|client| format!("client {}", client.name.as_str())))
            .chain(webhooks.iter().map(|webhook| format!("webhook {}", webhook.url)));
    let heading = format!(
        "{state}. Remove, rotate or edit again any that you have removed, rotated or edited since:"
    );
    list(&heading, lines, shell);
}

fn list_stopped(Programs { api_keys, clients, webhooks }: &Programs, shell: &Shell) {
    let (public, secret): (Vec<_>, Vec<_>) = clients.iter().partition(|client| client.public);
    let lines = (api_keys
        .iter()
        .map(|it| format!("jocoso api-key rotate {}  # {}", it.id, it.name.as_str())))
    .chain(
        secret
            .iter()
            .map(|it| format!("jocoso client rotate {}  # {}", it.client_id, it.name.as_str())),
    )
    .chain(webhooks.iter().map(|it| format!("jocoso webhook rotate {}  # {}", it.id, it.url)));
    list("These have stopped. Give a new secret to each that you still want:", lines, shell);
    let lines = public.iter().map(|client| format!("client {}", client.name.as_str()));
    list(
        "These have no secret, and work as before. Remove any that you had just removed:",
        lines,
        shell,
    );
}

fn list(heading: &str, lines: impl Iterator<Item = String>, shell: &Shell) {
    for (index, line) in lines.enumerate() {
        if index == 0 {
            shell.console.say(heading);
        }
        shell.console.say(format_args!("  {line}"));
    }
}

fn describe(plan: &SettingsPlan, shell: &Shell) {
    if let Some(flaw) = &plan.flaw {
        let fate = if plan.file.is_some() {
            "Today's settings stay"
        } else {
            "Mend jocoso.toml afterwards"
        };
        shell.console.say(format_args!("warning: {flaw}. {fate}."));
    }
    for key in &plan.kept {
        shell.console.say(format_args!("{key} stays as it is today; the backup's is not used."));
    }
    for SettingChange { key, from, to } in &plan.changed {
        let [from, to] = [from, to].map(|value| value.as_deref().unwrap_or("its default"));
        shell.console.say(format_args!("{key} changes from {from} to {to}."));
    }
}
