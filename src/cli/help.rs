//! The lists of commands in the help, grouped by task.

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Command, CommandFactory, FromArgMatches};

use super::args::Cli;

type Groups = &'static [(&'static str, &'static [&'static str])];

const TOP: Groups = &[
    ("Going live", &["setup", "proxy", "serve"]),
    ("Every day", &["user", "audit"]),
    ("Other programs", &["client", "api-key", "webhook", "openapi"]),
    (
        "Upkeep",
        &["doctor", "health", "config", "mail", "words", "backup", "restore", "failover", "keys"],
    ),
    ("Help", &["completions", "manpage"]),
];

const USER: Groups = &[
    ("Look someone up", &["list", "show", "sessions", "data"]),
    ("Add people", &["add", "invite", "invitations"]),
    (
        "Let someone back in",
        &["recover", "unlock", "reset", "passwd", "totp", "passkeys", "unlink", "enable"],
    ),
    ("Change or remove", &["role", "email", "set", "revoke", "disable", "delete", "prune"]),
    ("Move users in or out", &["import", "export"]),
];

pub fn parse() -> Cli {
    let command = grouped(Cli::command(), TOP).mut_subcommand("user", |user| grouped(user, USER));
    let parsed = command.try_get_matches().and_then(|matches| {
        // JOCOSO_DATA_DIR only gives way to --shop.
        if matches.contains_id("shop")
            && matches.value_source("data_dir") == Some(ValueSource::CommandLine)
        {
            let cure = "--shop and --data-dir both name the data directory; keep one";
            return Err(Cli::command().error(ErrorKind::ArgumentConflict, cure));
        }
        Cli::from_arg_matches(&matches)
    });
    parsed.unwrap_or_else(|error| error.exit())
}

/// clap has one heading for all commands, so the list is written here.
fn grouped(command: Command, groups: Groups) -> Command {
    let (heading, literal) =
        (*command.get_styles().get_header(), *command.get_styles().get_literal());
    let mut list = String::new();
    for (task, names) in groups {
        list += &format!("{heading}{task}:{heading:#}\n");
        for member in names.iter().filter_map(|name| command.find_subcommand(name)) {
            let about = member.get_about().map(ToString::to_string).unwrap_or_default();
            list += &format!("  {literal}{:<13}{literal:#}{about}\n", member.get_name());
        }
        list.push('\n');
    }
    command.help_template(format!(
        "{{about-with-newline}}\n{{usage-heading}} {{usage}}\n\n{list}{heading}Options:{heading:#}\n{{options}}{{after-help}}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_is_in_one_group_and_its_line_fits_80_columns() {
        let top = Cli::command();
        for (command, groups) in [(&top, TOP), (top.find_subcommand("user").unwrap(), USER)] {
            let mut listed: Vec<_> =
                groups.iter().flat_map(|(_, names)| names.iter().copied()).collect();
            let mut all: Vec<_> = command.get_subcommands().map(Command::get_name).collect();
            listed.sort_unstable();
            all.sort_unstable();
            assert_eq!(listed, all);
            for member in command.get_subcommands() {
                assert!(
                    member.get_about().unwrap().to_string().len() <= 80 - 15,
                    "{}",
                    member.get_name()
                );
            }
        }
    }
}
