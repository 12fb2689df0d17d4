//! `jocoso setup`: from nothing to a shop with safe settings and its first admin.

mod answers;
mod front;
mod mail;
mod next_steps;

use std::io::{self, IsTerminal};
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};

pub use answers::Arguments;
use answers::Questions;
use front::Front;
use serde_json::json;

use super::prompt::{self, Extent};
use super::{Outcome, Shell, Stop, package, refuse, totp};
use crate::app::{self, Admin, App, NewUser, Opening};
use crate::config::{FirstFile, OWN_PORT, SETTINGS_FILE, Settings};
use crate::domain::{FieldChanges, NewEmail, Role, User, UserRef};

pub async fn run(shell: &Shell, arguments: Arguments) -> Outcome {
    let console = &shell.console;
    let is_scripted = arguments.yes || arguments.password.password_stdin || console.json;
    let questions = Questions {
        console,
        flags: &arguments,
        may_ask: io::stdin().is_terminal() && !is_scripted,
    };
    let earlier_admin = earlier_admin(shell, &arguments)?;
    let (front, new_admin) = if app::has_settings(&shell.data_dir)? {
        (keep_settings(shell, &questions)?, questions.admin_unless(earlier_admin.as_ref())?)
    } else {
        write_settings(shell, &questions, earlier_admin.as_ref())?
    };

    let app = shell.open_as(Opening::FirstCommand)?;
    let mut admin = match new_admin {
        Some(email) => Some(add_admin(shell, &app, email, &arguments).await?),
        None => earlier_admin,
    };
    if let Some(user) = admin.as_ref().filter(|it| questions.may_ask && !it.totp_enabled) {
        // Whoever has no phone at hand presses Ctrl-D, and still needs the steps.
        if let Err(Stop::Failed(error)) = totp::enroll(shell, &app, user).await {
            console.say(error);
        }
        admin = Some(Admin::operator(&app).user(user.id)?);
    }
    for warning in warnings(&app, &front) {
        console.say(format_args!("warning: {warning}"));
    }
    let steps = next_steps::of(&app, shell, &front, admin.as_ref());
    if console.json {
        let commands: Vec<_> = steps.iter().flat_map(|step| &step.commands).collect();
        return console.print_json(&json!({ "dataDir": app.data_dir().display().to_string(),
            "publicUrl": app.settings().server.public_url, "admin": admin, "commands": commands }));
    }
    console.print(next_steps::describe(&steps))
}

fn warnings(app: &App, front: &Front) -> Vec<String> {
    let Settings { server, cookies, .. } = app.settings();
    let mut warnings = package::clashes(app.data_dir(), server);
    let is_alone = front.proxy().is_some_and(|proxy| proxy.site.is_none());
    if is_alone && !server.cors_origins.is_empty() && cookies.domain.is_none() {
        warnings.push("the site will get no cookies until cookies.domain names a domain above both host names; if there is none that is all yours, sign the site in by OpenID".into());
    }
    warnings
}

/// The admin that `--admin` names, or else the first.
fn earlier_admin(shell: &Shell, arguments: &Arguments) -> Outcome<Option<User>> {
    if !app::has_shop(&shell.data_dir)? {
        return Ok(None);
    }
    if app::needs_upgrade(&shell.data_dir)? {
        return Err(refuse(
            "this shop is of an earlier release; starting `jocoso serve` once upgrades it",
        ));
    }
    let app = shell.open()?;
    let (operator, named) =
        (Admin::operator(&app), arguments.admin.clone().map(|it| UserRef::Email(it.0)));
    if let Some(user) = named.map(|it| operator.find_user(&it)).transpose()?.flatten()
        && user.disabled
    {
        return Err(refuse(format_args!(
            "{} is disabled; `jocoso user enable {}` lets them in again",
            user.email, user.id
        )));
    }
    let admins = operator.active_admins()?;
    match admins.iter().find(|it| arguments.admin.as_ref().is_none_or(|email| email.0 == it.email))
    {
        None if !admins.is_empty() => Err(refuse(
            "this shop already has its first admin; add another with `jocoso user add EMAIL --role ADMIN --totp`",
        )),
        admin => Ok(admin.cloned()),
    }
}

fn write_settings(
    shell: &Shell,
    questions: &Questions,
    earlier_admin: Option<&User>,
) -> Outcome<(Front, Option<NewEmail>)> {
    let flags = questions.flags;
    if !(questions.may_ask || flags.yes || flags.domain.is_some()) {
        return Err(refuse(
            "there is no terminal to ask at; pass --domain, or --yes for a trial on localhost",
        ));
    }
    let (domain, shop_name, language) =
        (questions.domain()?, questions.shop_name()?, questions.language()?);
    let front = questions.front(shell, domain.is_trial())?;
    let (site, new_admin) =
        (questions.site_elsewhere(&front)?, questions.admin_unless(earlier_admin)?);
    let (has_proxy, listen) = (!matches!(front, Front::None), own_address(shell, &front)?);
    let (public_url, is_apart, relays) =
        (domain.public_url(has_proxy, listen.port()), front.is_apart(), front.relays());
    let draft = FirstFile {
        domain,
        has_proxy,
        listen,
        is_apart,
        relays,
        site,
        shop_name,
        language,
        mail: None,
    };
    let recipient = new_admin.as_ref().map(|it| &it.0).or(earlier_admin.map(|it| &it.email));
    let (text, settings) = mail::add_to(draft, questions, recipient)?;
    if settings.server.public_url != public_url {
        return Err(refuse(format_args!(
            "JOCOSO_SERVER__PUBLIC_URL would take the place of {public_url}; unset it, or make them agree"
        )));
    }
    check_front(&front, &settings)?;
    app::write_settings(&shell.data_dir, &text)?;
    shell.console.say(format_args!("Wrote {}", shell.data_dir.join(SETTINGS_FILE).display()));
    Ok((front, new_admin))
}

fn own_address(shell: &Shell, front: &Front) -> Outcome<SocketAddr> {
    if let Some(named) = front.proxy().and_then(|proxy| proxy.jocoso.as_ref()) {
        // It may be another machine's, which passes the port on to this one.
        let ip = Some(named.to_listen_on())
            .filter(|ip| ip.is_loopback() || UdpSocket::bind((*ip, 0)).is_ok());
        return Ok((ip.unwrap_or(Ipv4Addr::UNSPECIFIED.into()), named.port).into());
    }
    let sites = front.proxy().and_then(|proxy| proxy.site.as_ref()?.local_port());
    let port = match shell.shop {
        Some(_) => package::free_port(&shell.data_dir, sites).ok_or_else(|| {
            refuse("found no free port for this shop; name one, as in --jocoso 127.0.0.1:9000")
        })?,
        None => OWN_PORT + u16::from(sites == Some(OWN_PORT)),
    };
    Ok((if front.is_apart() { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST }, port).into())
}

fn keep_settings(shell: &Shell, questions: &Questions) -> Outcome<Front> {
    let (settings, file) =
        (Settings::load(&shell.data_dir, &Shell::overrides())?, shell.data_dir.join(SETTINGS_FILE));
    if let Some(flag) = questions.flags.flag_against(&settings) {
        return Err(refuse(format_args!(
            "{} already exists, and differs from {flag}; setup overwrites nothing, so edit that file",
            file.display()
        )));
    }
    shell.console.say(format_args!("{} already exists, and stays as it is.", file.display()));
    for (is_set, line) in [
        (settings.admin.confirm_changes, "confirm_changes = true under [admin]"),
        (
            settings.totp.required_for.contains(&Role::Admin),
            "required_for = [\"ADMIN\"] under [totp]",
        ),
    ] {
        if !is_set {
            shell.console.say(format_args!("It would be safer with {line}."));
        }
    }
    let front = questions
        .front(shell, !settings.server.is_https() && settings.server.trusted_proxies.is_empty())?;
    check_front(&front, &settings).map(|()| front)
}

/// So that no command is printed that would be refused.
fn check_front(front: &Front, settings: &Settings) -> Outcome {
    front.proxy().map_or(Ok(()), |proxy| Ok(proxy.file(&settings.server).map(drop)?))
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
            fields: FieldChanges::default(),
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
