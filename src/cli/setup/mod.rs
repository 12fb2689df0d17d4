//! `jocoso setup`: from nothing to a shop with safe settings and its first admin.

mod answers;
mod mail;
mod next_steps;

use std::io::{self, IsTerminal};

pub use answers::Arguments;
use answers::Questions;
use serde_json::json;

use super::prompt::{self, Extent};
use super::{Outcome, Shell, refuse, totp};
use crate::app::{self, Admin, App, NewUser, Opening};
use crate::config::{FirstFile, SETTINGS_FILE, Settings};
use crate::domain::{NewEmail, Role, User};
use crate::error::Context;

pub async fn run(shell: &Shell, arguments: Arguments) -> Outcome {
    let console = &shell.console;
    let is_attended =
        io::stdin().is_terminal() && !arguments.password.password_stdin && !console.json;
    let questions =
        Questions { console, flags: &arguments, may_ask: is_attended && !arguments.yes };
    let file = std::path::absolute(shell.data_dir.join(SETTINGS_FILE))
        .context("cannot find the data directory")?;
    let has_settings = app::has_settings(&shell.data_dir)?;
    if !(questions.may_ask || arguments.yes || has_settings || arguments.domain.is_some()) {
        return Err(refuse(
            "there is no terminal to ask at; pass --domain, or --yes for a trial on localhost",
        ));
    }
    let earlier_admins = if app::has_shop(&shell.data_dir)? {
        Admin::operator(&shell.open()?).active_admins()?
    } else {
        Vec::new()
    };
    let named_admin = earlier_admins
        .iter()
        .find(|it| arguments.admin.as_ref().is_none_or(|email| email.0 == it.email));
    if named_admin.is_none() && !earlier_admins.is_empty() {
        return Err(refuse(
            "this shop already has its first admin; add another with `jocoso user add EMAIL --role ADMIN --totp`",
        ));
    }

    let shop = if has_settings {
        let settings = Settings::load(&shell.data_dir, &Shell::overrides())?;
        if let Some(flag) = arguments.flag_against(&settings) {
            return Err(refuse(format_args!(
                "{} already exists, and differs from {flag}; setup overwrites nothing, so edit that file",
                file.display()
            )));
        }
        console.say(format_args!("{} already exists, and stays as it is.", file.display()));
        None
    } else {
        Some((questions.domain()?, questions.shop_name()?, questions.language()?))
    };
    let is_trial = match &shop {
        Some((domain, ..)) => domain.is_trial(),
        None => !Settings::load(&shell.data_dir, &Shell::overrides())?.server.is_https(),
    };
    let front = questions.front(is_trial)?;
    let new_admin = if named_admin.is_none() { questions.admin()? } else { None };
    if let Some((domain, shop_name, language)) = shop {
        let draft =
            FirstFile { domain, has_proxy: front.is_some(), shop_name, language, mail: None };
        let recipient = new_admin.as_ref().map(|it| &it.0).or(named_admin.map(|it| &it.email));
        app::write_settings(&shell.data_dir, &mail::add_to(draft, &questions, recipient)?)?;
        console.say(format_args!("Wrote {}", file.display()));
    }

    let app = shell.open_as(Opening::FirstCommand)?;
    let mut admin = match new_admin {
        Some(email) => Some(add_admin(shell, &app, email, &arguments).await?),
        None => named_admin.cloned(),
    };
    if let Some(user) =
        admin.as_ref().filter(|it| is_attended && !it.totp_enabled && earlier_admins.len() <= 1)
    {
        totp::enroll(shell, &app, user).await?;
        admin = Some(Admin::operator(&app).user(user.id)?);
    }
    let steps = next_steps::of(&app, front.as_ref(), admin.as_ref());
    if console.json {
        let commands: Vec<_> = steps.iter().flat_map(|step| &step.commands).collect();
        return console.print_json(&json!({ "dataDir": app.data_dir().display().to_string(),
            "publicUrl": app.settings().server.public_url, "admin": admin, "commands": commands }));
    }
    console.print(next_steps::describe(&steps))
}

async fn add_admin(
    shell: &Shell,
    app: &App,
    email: NewEmail,
    arguments: &Arguments,
) -> Outcome<User> {
    let create = async |password| {
        let new = NewUser {
            email: email.clone(),
            password: Some(password),
            name: None,
            role: Role::Admin,
        };
        Admin::operator(app).create_user(new).await
    };
    let (policy, source) =
        (app.settings().passwords.policy, (arguments.password, Extent::Everything));
    let user = prompt::with_new_password(&shell.console, policy, source, create)
        .await
        .inspect_err(|_| {
            shell.console.say("The admin was not added. Run setup again to go on from here.");
        })?;
    shell.console.say(format_args!("Added {} as ADMIN.", user.email));
    Ok(user)
}
