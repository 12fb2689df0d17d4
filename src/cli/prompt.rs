//! Asking the operator.

use std::fmt::Display;
use std::io::{self, BufRead, IsTerminal, Read, Write};

use clap::Args;
use zeroize::Zeroizing;

use super::console::Console;
use super::text::printable;
use super::{Outcome, refuse};
use crate::domain::{Password, PasswordPolicy};
use crate::error::{Context, Error, Result};

const MAX_INPUT_BYTES: u64 = 4096;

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

/// How much of standard input is the password.
#[derive(Clone, Copy)]
pub enum Extent {
    Everything,
    /// More input follows.
    FirstLine,
}

/// Gets a new password and gives it to `set`. A person whose password is refused is asked again.
pub async fn with_new_password<T>(
    console: &Console,
    policy: PasswordPolicy,
    (source, extent): (PasswordSource, Extent),
    set: impl AsyncFn(Password) -> Result<T>,
) -> Outcome<T> {
    if source.password_stdin {
        let text = read_input(extent)?;
        let password =
            text.strip_suffix("\r\n").or_else(|| text.strip_suffix('\n')).unwrap_or(&text);
        return Ok(set(password.to_owned().into()).await?);
    }
    loop {
        console.say(format_args!("A password needs {}", policy.summary()));
        let password = ask_hidden("Password: ")?;
        let mut flaws = policy.flaws(&password);
        if flaws.is_empty() {
            if ask_hidden("Password again: ")? != password {
                return Err(refuse("the two passwords differ; nothing has changed"));
            }
            match set(password).await {
                Err(Error::Invalid(problems)) => {
                    flaws.extend(problems.into_iter().map(|it| it.flaw))
                }
                outcome => return Ok(outcome?),
            }
        }
        flaws.iter().for_each(|flaw| console.say(format_args!("That password {flaw}.")));
    }
}

pub fn ask_hidden(prompt: &str) -> Outcome<Password> {
    rpassword::prompt_password(prompt).map(Password::from).map_err(|cause| {
        refuse(format_args!(
            "cannot ask for the password ({cause}); without a terminal, use --password-stdin"
        ))
    })
}

pub fn line(prompt: &str) -> Outcome<Zeroizing<String>> {
    let end = if io::stdin().is_terminal() { ' ' } else { '\n' };
    let _ = write!(io::stderr(), "{}{end}", printable(prompt));
    read_input(Extent::FirstLine)
}

/// Asks until `parse` takes the answer. An empty one stands for `default`.
pub fn ask<T, E: Display>(
    console: &Console,
    question: &str,
    default: &str,
    parse: impl Fn(&str) -> Result<T, E>,
) -> Outcome<T> {
    let shown = if default.is_empty() { String::new() } else { format!(" [{default}]") };
    loop {
        let typed = line(&format!("{question}{shown}:"))?;
        if !typed.ends_with('\n') {
            return Err(refuse("cancelled; nothing has changed"));
        }
        match parse(Some(typed.trim()).filter(|it| !it.is_empty()).unwrap_or(default)) {
            Ok(answer) => return Ok(answer),
            Err(rule) => console.say(format_args!("That {rule}.")),
        }
    }
}

/// Without a terminal the answer is no: a script's input is not meant for us.
pub fn confirm(consent: Consent, question: &str) -> Outcome {
    if consent.yes {
        return Ok(());
    }
    if !io::stdin().is_terminal() {
        return Err(refuse(format_args!(
            "{question} There is no terminal to ask at; pass --yes to go ahead"
        )));
    }
    match line(&format!("{question} [y/N]"))?.trim().to_lowercase().as_str() {
        "y" | "yes" | "s" | "si" | "sí" | "si\u{301}" => Ok(()),
        _ => Err(refuse("cancelled; nothing has changed")),
    }
}

/// Always warns, and asks only a person: a script goes on without `--yes`.
pub fn caution(console: &Console, consent: Consent, warning: &str, question: &str) -> Outcome {
    console.say(format_args!("warning: {warning}"));
    let is_attended = io::stdin().is_terminal() && io::stdout().is_terminal() && !console.json;
    if is_attended { confirm(consent, question) } else { Ok(()) }
}

fn read_input(extent: Extent) -> Outcome<Zeroizing<String>> {
    let (mut input, mut text) =
        (io::stdin().lock().take(MAX_INPUT_BYTES), Zeroizing::new(String::new()));
    let read = match extent {
        Extent::Everything => input.read_to_string(&mut text),
        Extent::FirstLine => input.read_line(&mut text),
    };
    read.context("cannot read standard input as UTF-8 text")?;
    Ok(text)
}
