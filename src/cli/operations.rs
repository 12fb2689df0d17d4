//! The commands that look after an installation.

use std::path::Path;

use serde_json::json;

use super::fitting::Fit;
use super::prompt::Consent;
use super::table::{Tabular, or_dash};
use super::{Outcome, Shell, even_if_unread, prompt, refuse};
use crate::app::{self, Finding, Health, Operator, Restored};
use crate::clock::Clock;
use crate::config::{InForce, Origin, SettingChange, SettingsPlan};
use crate::domain::Email;
use crate::error::Context;

pub async fn backup(shell: &Shell, file: &Path) -> Outcome {
    let (app, file) =
        (shell.open()?, std::path::absolute(file).context("cannot find that file's directory")?);
    Operator::new(&app).backup(&file).await?;
    shell.console.say("The backup holds the key, password hashes and settings: keep it as secret as the server itself.");
    let from_environment =
        app.settings().in_force.iter().filter(|it| it.source == Origin::Environment);
    let left_out: Vec<_> = from_environment.map(|it| it.key.as_str()).collect();
    if !left_out.is_empty() {
        shell.console.say(format_args!(
            "It lacks what the environment sets ({}); move that to jocoso.toml.",
            left_out.join(", ")
        ));
    }
    let file = file.display().to_string();
    shell.console.report(&json!({ "file": file }), format_args!("Wrote and verified {file}"))
}

pub fn restore(shell: &Shell, file: &Path, consent: Consent) -> Outcome {
    let dir = std::path::absolute(&shell.data_dir).context("cannot find the data directory")?;
    let backup = app::check_backup(file, &dir)?;
    let (written, shown) = (&backup.created_at, dir.display().to_string());
    describe(&backup.settings, shell);
    prompt::confirm(
        consent,
        &format!("Put the backup of {written} in {shown}, and sign everyone out?"),
    )?;
    let restored = app::restore(&dir, &backup, &Clock::system())?;
    list_programs(&restored, shell);
    let kept = restored.replaced.as_ref().map(|path| path.display().to_string());
    match &kept {
        Some(kept) => shell.console.say(format_args!("What was there is kept in {kept}")),
        None => shell.console.say(format_args!("Created a new data directory at {shown}")),
    }
    let result = json!({ "dataDir": shown, "createdAt": written, "replaced": kept,
                         "keptSettings": backup.settings.kept, "changedSettings": backup.settings.changed,
                         "apiKeys": restored.api_keys, "clients": restored.clients, "webhooks": restored.webhooks });
    shell
        .console
        .report(&result, format_args!("Restored the backup of {written}. Every session has ended."))
}

fn list_programs(Restored { api_keys, clients, webhooks, .. }: &Restored, shell: &Shell) {
    let lines: Vec<_> =
        (api_keys.iter().map(|key| format!("api-key {} ({})", key.name.as_str(), key.scopes)))
            .chain(clients.iter().map(|client| format!("client {}", client.name.as_str())))
            .chain(webhooks.iter().map(|webhook| format!("webhook {}", webhook.url)))
            .collect();
    if !lines.is_empty() {
        shell.console.say("These are back, with the secrets that they had then. Remove or rotate any that you have removed or rotated since:");
    }
    lines.iter().for_each(|line| shell.console.say(format_args!("  {line}")));
}

fn describe(plan: &SettingsPlan, shell: &Shell) {
    for key in &plan.kept {
        shell.console.say(format_args!("{key} stays as it is today; the backup's is not used."));
    }
    for SettingChange { key, from, to } in &plan.changed {
        let [from, to] = [from, to].map(|value| value.as_deref().unwrap_or("its default"));
        shell.console.say(format_args!("{key} changes from {from} to {to}."));
    }
}

pub fn doctor(shell: &Shell) -> Outcome {
    let findings = app::diagnose(&shell.data_dir, &Shell::overrides(), &Clock::system())?;
    even_if_unread(shell.console.list(&findings))?;
    match findings.iter().filter(|finding| finding.status == Health::Failure).count() {
        0 => Ok(()),
        failures => Err(refuse(format_args!("{failures} of the checks failed"))),
    }
}

pub fn config(shell: &Shell) -> Outcome {
    shell.console.list(&app::settings_of(&shell.data_dir, &Shell::overrides())?.in_force)
}

pub async fn test_mail(shell: &Shell, to: &Email) -> Outcome {
    Operator::new(&shell.open()?).send_test_mail(to).await?;
    shell.console.report(
        &json!({ "accepted": to }),
        format_args!("The mail server accepted a mail for {to}."),
    )
}

impl Tabular for Finding {
    const COLUMNS: &[(&str, Fit)] =
        &[("STATUS", Fit::Whole), ("CHECK", Fit::Whole), ("FINDING", Fit::Wrap)];

    fn cells(&self) -> Vec<String> {
        let status = match self.status {
            Health::Ok => "ok",
            Health::Warning => "warning",
            Health::Failure => "FAILURE",
        };
        vec![status.to_owned(), self.check.to_owned(), self.message.clone()]
    }
}

impl Tabular for InForce {
    const COLUMNS: &[(&str, Fit)] =
        &[("SETTING", Fit::Whole), ("SOURCE", Fit::Whole), ("VALUE", Fit::Wrap)];

    fn cells(&self) -> Vec<String> {
        vec![
            self.key.to_owned(),
            format!("{:?}", self.source).to_lowercase(),
            or_dash(self.value.as_ref()),
        ]
    }
}
