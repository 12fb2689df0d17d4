//! The operator's door. A command parses its arguments, calls one use case and prints the answer.

mod args;
mod audit;
mod background;
mod backups;
mod changing;
mod console;
mod export;
mod finding;
mod first_process;
mod fitting;
mod help;
mod import;
mod insisting;
mod integrations;
mod invitations;
mod keys;
mod listing;
mod log_queue;
mod logging;
mod manual;
mod operations;
mod package;
mod passwords;
mod personal;
mod progress;
mod prompt;
mod proxy;
mod prune;
mod qr_screen;
mod recover;
mod regained;
mod serve;
mod settings;
mod setup;
mod shell;
mod show;
mod table;
mod text;
mod totp;
mod user;
mod ways_in;

use std::io;
use std::process::ExitCode;

use args::{Command, MailCommand};
use console::Console;
use package::ShopName;
use shell::Shell;

use crate::app::{self};
use crate::error::{Context, Error};

/// Runs the command line of this process.
pub fn run() -> ExitCode {
    let cli = help::parse();
    let data_dir = cli.shop.as_ref().map_or(cli.data_dir, ShopName::data_dir);
    first_process::end_on_signals();
    let (console, is_urgent) = (Console { json: cli.json }, cli.command.is_urgent());
    let shell = Shell { data_dir, shop: cli.shop, console, is_urgent };
    let is_server = matches!(cli.command, Command::Serve { .. });
    match execute(&shell, cli.command) {
        Ok(()) | Err(Stop::ClosedPipe) => ExitCode::SUCCESS,
        Err(Stop::Failed(error)) => {
            let say = move || shell.console.say(format_args!("error: {error}"));
            if is_server {
                log_queue::unless_stalled(say)
            } else {
                say()
            }
            ExitCode::FAILURE
        }
    }
}

fn execute(shell: &Shell, command: Command) -> Outcome {
    if !matches!(command, Command::Serve { .. }) {
        logging::start_for_command();
    }
    if command.uses_data_dir() {
        app::require_access(&shell.data_dir, !shell.is_urgent)?;
    }
    shell.refuse_a_mistaken_directory(&command)?;
    match command {
        Command::Serve { listen } => serve::run(shell, listen),
        Command::Setup(arguments) => wait_for(setup::run(shell, *arguments)),
        Command::User(command) => wait_for(user::run(shell, command)),
        Command::Audit(arguments) => wait_for(audit::run(shell, arguments)),
        Command::Client(command) => wait_for(integrations::client::run(shell, command)),
        Command::ApiKey(command) => wait_for(integrations::api_key::run(shell, command)),
        Command::Webhook(command) => wait_for(integrations::webhook::run(shell, command)),
        Command::Proxy(arguments) => proxy::run(shell, arguments),
        Command::Keys(command) => wait_for(keys::run(shell, command)),
        Command::Backup { file } => wait_for(backups::backup(shell, &file)),
        Command::Restore { file, consent } => backups::restore(shell, &file, consent),
        Command::Failover { keep_programs, consent } => {
            backups::fail_over(shell, keep_programs, consent)
        }
        Command::Doctor => operations::doctor(shell),
        Command::Health => wait_for(operations::health(shell)),
        Command::Config { change } => settings::run(shell, change),
        Command::Mail(MailCommand::Test { email }) => operations::test_mail(shell, &email),
        Command::Words { language } => manual::words(shell, language),
        Command::Openapi => manual::openapi(shell),
        Command::Completions { shell: kind } => manual::completions(shell, kind),
        Command::Manpage => manual::manpage(shell),
    }
}

fn wait_for(command: impl Future<Output = Outcome>) -> Outcome {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build();
    runtime.context("cannot start")?.block_on(command)
}

/// For output that work or a verdict still follows: a reader's leaving must not pass for success.
fn even_if_unread(printed: Outcome) -> Outcome {
    match printed {
        Err(Stop::ClosedPipe) => Ok(()),
        other => other,
    }
}

type Outcome<T = ()> = Result<T, Stop>;

enum Stop {
    Failed(Error),
    /// The reader has seen enough, as with `| head`.
    ClosedPipe,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// For errors in writing results; others are given a context first.
impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => refuse(format_args!("cannot write the output: {error}")),
        }
    }
}

fn refuse(reason: impl std::fmt::Display) -> Stop {
    Error::fault(reason).into()
}
