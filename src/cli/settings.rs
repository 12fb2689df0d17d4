//! `jocoso config`, `config set` and `config unset`.

use std::io::{self, IsTerminal};

use serde::Serialize;
use zeroize::Zeroizing;

use super::args::ConfigCommand;
use super::fitting::Fit;
use super::table::{Tabular, or_dash};
use super::{Outcome, Shell, prompt, refuse};
use crate::app::{self, Lag};
use crate::config::{Edit, InForce, Origin, Settings};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Row<'a> {
    #[serde(flatten)]
    setting: &'a InForce,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    needs_restart: bool,
}

pub fn run(shell: &Shell, change: Option<ConfigCommand>) -> Outcome {
    let edits: Vec<Edit> = match change {
        None => return list(shell),
        Some(ConfigCommand::Unset { keys }) => keys.into_iter().map(|key| (key, None)).collect(),
        Some(ConfigCommand::Set { pairs }) => pairs.chunks(2).map(edit).collect::<Outcome<_>>()?,
    };
    // What follows may be a secret, which an error about the key would quote.
    if edits.iter().any(|(key, _)| key.contains('=')) {
        return Err(refuse("a key has no = in it; put a space between a key and its value"));
    }
    let earlier = Settings::load(&shell.data_dir, &Shell::overrides()).map(|it| it.warnings());
    let settings = app::edit_settings(&shell.data_dir, &edits, &Shell::overrides())
        .map_err(|error| refuse(format_args!("{error}. Nothing has changed")))?;
    let mut lag = app::lag_of_server(&shell.data_dir, &settings)?.unwrap_or_default();
    let is_edited = |key: &String| edits.iter().any(|(edited, _)| edited == key);
    let mut rows = rows(&settings, &lag);
    rows.retain(|row| is_edited(&row.setting.key));
    let outcome = |(key, _): &Edit| match rows.iter().map(|it| it.setting).find(|it| it.key == *key)
    {
        Some(InForce { value, source: Origin::File, .. }) => {
            format!("{key} is now {}.", or_dash(value.as_ref()))
        }
        Some(InForce { value: Some(value), source: Origin::Default, .. }) => {
            format!("{key} has its default, {value}.")
        }
        Some(InForce { source: Origin::Default, .. }) | None => format!("{key} is not set."),
        Some(_) => {
            format!("The file is changed, but {key} is also set in this environment, which wins.")
        }
    };
    shell.console.report(&rows, edits.iter().map(outcome).collect::<Vec<_>>().join(" "))?;
    let is_news = |text: &String| {
        earlier.as_ref().is_ok_and(|known| !known.contains(text))
            || edits.iter().any(|(key, _)| text.contains(key))
    };
    for warning in settings.warnings().into_iter().filter(is_news) {
        shell.console.say(format_args!("warning: {warning}"));
    }
    lag.overridden.retain(|(key, _)| is_edited(key));
    tell(shell, &lag);
    Ok(())
}

fn edit(pair: &[String]) -> Outcome<Edit> {
    // What has no value may be a secret, so it is not quoted.
    let [key, typed] = pair else {
        return Err(refuse("each key needs one value; put a value that has spaces in quotes"));
    };
    let value = match typed.as_str() {
        "-" if io::stdin().is_terminal() => {
            prompt::ask_hidden(&format!("{key}: "))?.expose().to_owned()
        }
        "-" => prompt::line(&format!("{key}:"))?.trim().to_owned(),
        plain => plain.to_owned(),
    };
    if value.is_empty() {
        return Err(refuse(format_args!(
            "{key} got no value; `jocoso config unset {key}` removes it"
        )));
    }
    Ok((key.clone(), Some(Zeroizing::new(value))))
}

fn list(shell: &Shell) -> Outcome {
    let settings = app::settings_of(&shell.data_dir, &Shell::overrides())?;
    let lag = app::lag_of_server(&shell.data_dir, &settings)?.unwrap_or_default();
    shell.console.list(&rows(&settings, &lag))?;
    tell(shell, &lag);
    Ok(())
}

fn rows<'a>(settings: &'a Settings, lag: &Lag) -> Vec<Row<'a>> {
    let row = |setting: &'a InForce| Row {
        setting,
        needs_restart: lag.needs_restart.contains(&setting.key),
    };
    settings.in_force.iter().map(row).collect()
}

fn tell(shell: &Shell, Lag { needs_restart, overridden }: &Lag) {
    for (key, value) in overridden {
        let value = or_dash(value.as_ref());
        shell.console.say(format_args!(
            "The running server has {key} = {value}, from its own environment or a flag."
        ));
    }
    if !needs_restart.is_empty() {
        let keys = needs_restart.join(", ");
        shell
            .console
            .say(format_args!("The server still runs on earlier values of {keys}. Restart it."));
    }
}

impl Tabular for Row<'_> {
    const COLUMNS: &'static [(&'static str, Fit)] =
        &[("SETTING", Fit::Whole), ("SOURCE", Fit::Whole), ("VALUE", Fit::Wrap)];

    fn cells(&self) -> Vec<String> {
        let InForce { key, value, source, .. } = self.setting;
        vec![key.clone(), format!("{source:?}").to_lowercase(), or_dash(value.as_ref())]
    }
}
