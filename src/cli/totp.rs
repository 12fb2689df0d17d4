//! `jocoso user totp`: enrolment at the terminal.

use std::io::{self, IsTerminal};

use super::{Outcome, Shell, Stop, even_if_unread, prompt, refuse};
use crate::app::{Admin, App, TotpSetup};
use crate::domain::{Refusal, TotpCode, User, UserRef};
use crate::http::{RecoveryCodes, TotpOffer};
use crate::qr::{self, Terminal};

pub async fn run(shell: &Shell, who: &UserRef, disable: bool) -> Outcome {
    let (app, user) = shell.open_for(who)?;
    if !disable {
        return enroll(shell, &app, &user).await;
    }
    Admin::operator(&app).disable_totp(user.id).await?;
    let news =
        if user.totp_enabled { "is off, and their sessions have ended" } else { "was already off" };
    shell.console.report(
        &Admin::operator(&app).user(user.id)?,
        format_args!("TOTP for {} {news}.", user.email),
    )
}

pub async fn enroll(shell: &Shell, app: &App, user: &User) -> Outcome {
    let (console, setup) = (&shell.console, Admin::operator(app).offer_totp(user));
    if user.totp_enabled {
        console.say(format_args!(
            "{} already has an authenticator. A valid code from the new one replaces it.",
            user.email
        ));
    }
    even_if_unread(if console.json {
        console.print_json(&TotpOffer::new(&setup)?)
    } else {
        console.print(instructions(&setup)?)
    })?;
    let typed = prompt::line("Code from the app:")?;
    let code =
        TotpCode::parse(&typed).map_err(|flaw| unchanged(user, &format!("the code {flaw}")))?;
    let codes = match Admin::operator(app).enroll_totp(user.id, &setup, code).await {
        Err(error) if error.is(Refusal::InvalidTotp) => {
            return Err(unchanged(user, "the code is wrong (are both clocks right?)"));
        }
        codes => codes?,
    };
    if console.json {
        return console.print_json(&RecoveryCodes::new(&codes));
    }
    let list: String = codes.iter().map(|code| format!("  {}\n", code.expose())).collect();
    console.print(format!("TOTP is on for {}.\nEach of these recovery codes works once, and is shown only now:\n\n{list}", user.email))
}

fn unchanged(user: &User, reason: &str) -> Stop {
    refuse(format_args!(
        "{reason}, so TOTP has not changed; run `jocoso user totp {}` to start again",
        user.email
    ))
}

fn instructions(setup: &TotpSetup) -> Outcome<String> {
    let draw = |terminal| qr::for_terminal(&setup.otpauth_uri, terminal);
    let code = if may_use_colour() {
        format!("Scan this with an authenticator app:\n\n{}", draw(Terminal::Coloured)?)
    } else {
        // Without colours we cannot know the background, and many apps cannot read a negative.
        let (light, dark) = (draw(Terminal::DarkOnLight)?, draw(Terminal::LightOnDark)?);
        format!(
            "On a light background, scan this with an authenticator app:\n\n{light}\nOn a dark background, scan this:\n\n{dark}"
        )
    };
    Ok(format!("{code}\nSecret: {}\nURI:    {}\n\n", setup.secret.expose(), *setup.otpauth_uri))
}

fn may_use_colour() -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    io::stdout().is_terminal() && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
}
