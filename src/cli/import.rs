//! `jocoso user import`

use std::collections::{HashMap, HashSet};

use serde::Serialize;

use super::args::ImportArgs;
use super::progress::progress_bar;
use super::text::{printable, quoted};
use super::{Outcome, Shell, even_if_unread, refuse};
use crate::app::{self, Opening, Operator, Remark, Tally};
use crate::clock::Clock;
use crate::config::{self, Settings};
use crate::domain::Words;
use crate::error::Error;
use crate::transfer::import::{Input, Mapping, Options, Reading, RowProblem, UserFile};

/// Standard error has them all.
const MOST_PROBLEMS_IN_JSON: usize = 1000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Report<'a> {
    #[serde(flatten)]
    reading: Reading,
    dry_run: bool,
    #[serde(flatten)]
    tally: Tally,
    problems: Vec<RowProblem>,
    warnings: &'a [String],
}

pub async fn run(shell: &Shell, arguments: ImportArgs) -> Outcome {
    let ImportArgs { dry_run, skip_invalid, .. } = arguments;
    let settings = Settings::load(&shell.data_dir, &Shell::overrides())?;
    // A file that is refused must not leave a new, empty shop behind.
    let existing = app::has_shop(&shell.data_dir)?.then(|| shell.open()).transpose()?;

    let bar = progress_bar("Reading");
    let say = |message: &dyn std::fmt::Display| bar.suspend(|| shell.console.say(message));
    let on_progress = {
        let bar = bar.clone();
        move |done, size| {
            bar.set_length(size);
            bar.set_position(done);
        }
    };
    let input = Input::open(&arguments.file, arguments.encoding, on_progress)?;
    let file = UserFile::new(input, options(arguments, &settings)?)?;
    let reading = file.reading();
    if !shell.console.json {
        even_if_unread(bar.suspend(|| shell.console.print(describe(&reading))))?;
    }
    file.cautions().iter().for_each(|caution| say(caution));

    bar.set_message("Checking");
    let (mut problems, mut still_enabled, jocoso) = (Vec::new(), HashSet::new(), shell.as_typed());
    let mut tally =
        app::check_import(existing.as_ref(), &file, Clock::system().now(), &settings, |remark| {
            match remark {
                Remark::Note(note) => say(&format_args!("note: {note}")),
                Remark::StillEnabled { note, user } => {
                    still_enabled.insert(user);
                    say(&format_args!("note: {note}. To disable it:"));
                    say(&format_args!("  {jocoso} user disable {user}"));
                }
                Remark::Unlinked { note, user, external_id } => {
                    say(&format_args!("note: {note}. To give it that id:"));
                    say(&format_args!(
                        "  {jocoso} user set {user} externalId={}",
                        quoted(&external_id)
                    ));
                }
                Remark::Invalid(problem) => {
                    say(&problem);
                    problems.extend((problems.len() < MOST_PROBLEMS_IN_JSON).then_some(problem));
                }
            }
        })?;
    if !still_enabled.is_empty() {
        say(&format_args!(
            "warning: accounts that match a ban in this file and can sign in here: {}. Check each note above, and run its `user disable` if it is the same person.",
            still_enabled.len()
        ));
    }
    let is_refused = tally.invalid > 0 && !skip_invalid;
    if is_refused {
        tally = tally.refused();
    } else if !dry_run {
        let app =
            existing.map_or_else(|| bar.suspend(|| shell.open_as(Opening::FirstCommand)), Ok)?;
        bar.set_message("Importing");
        tally = Operator::new(&app).import(&file).await?;
    }
    bar.finish_and_clear();

    let (invalid, warnings) = (tally.invalid, tally.warnings(&settings));
    if shell.console.json {
        even_if_unread(shell.console.print_json(&Report {
            reading,
            dry_run,
            tally,
            problems,
            warnings: &warnings,
        }))?;
    } else if !is_refused {
        shell.console.print(summarize(&tally, dry_run))?;
    }
    warnings.iter().for_each(|warning| shell.console.say(format_args!("warning: {warning}")));
    if is_refused {
        return Err(refuse(format_args!(
            "nothing was imported, for {invalid} invalid row(s); mend them, or take the rest with --skip-invalid"
        )));
    }
    Ok(())
}

fn options(arguments: ImportArgs, settings: &Settings) -> Outcome<Options> {
    let secret = arguments.secret_file.as_deref().map(config::read_secret).transpose()?;
    let secret = secret.or_else(|| arguments.secret.map(|text| text.trim().to_owned().into()));
    if secret.as_ref().is_some_and(|secret| secret.expose().is_empty()) {
        return Err(refuse("the secret is empty"));
    }
    let (mut columns, mut chosen) = (Vec::new(), HashMap::new());
    for mapping in arguments.map {
        match mapping {
            Mapping::Usual(choice) => columns.push(choice),
            Mapping::ShopField { name, column } => {
                settings.fields.named(&name).map_err(Error::from)?;
                chosen.insert(name, column);
            }
        }
    }
    Ok(Options {
        shop_fields: settings
            .fields
            .iter()
            .map(|it| (it.clone(), chosen.remove(&it.name)))
            .collect(),
        field_names: settings.fields.names(),
        source: arguments.source,
        secret,
        columns,
        roles: arguments.map_role,
        ignored: arguments.ignore,
        date_order: arguments.date_order,
        drops_unknown_hashes: arguments.drop_unknown_hashes,
        drops_unknown_factors: arguments.drop_unknown_factors,
        language: settings.shop.language,
        languages: Words::built_in_languages().chain(settings.shop.languages.clone()).collect(),
    })
}

fn describe(reading: &Reading) -> String {
    let Reading { source, format, encoding, used_columns, ignored_columns } = reading;
    let used: Vec<_> = used_columns
        .iter()
        .map(|it| {
            if it.column == it.field {
                it.column.clone()
            } else {
                format!("{} as {}", it.column, it.field)
            }
        })
        .collect();
    let ignored =
        if ignored_columns.is_empty() { "none".to_owned() } else { ignored_columns.join(", ") };
    format!(
        "Source:   {source} ({format}; {encoding})\nUsed:     {}\nIgnored:  {}\n",
        printable(&used.join(", ")),
        printable(&ignored)
    )
}

fn summarize(tally: &Tally, dry_run: bool) -> String {
    let Tally {
        imported,
        existing,
        invalid,
        without_email,
        disabled,
        with_totp,
        with_provider,
        without_password,
        ..
    } = tally;
    let roles: Vec<_> = tally.roles.iter().map(|(role, count)| format!("{count} {role}")).collect();
    let if_any = |count: &u64, what: &str| {
        if *count > 0 { format!(", {count} {what}") } else { String::new() }
    };
    format!(
        "{} {imported}: {}\nOf those: {with_totp} with TOTP, {disabled} disabled, {without_password} without a password{}\nLeft out: {existing} already here, {invalid} invalid{}\n",
        if dry_run { "Would import" } else { "Imported" },
        roles.join(", "),
        if_any(with_provider, "linked to a provider"),
        if_any(without_email, "without an email"),
    )
}
