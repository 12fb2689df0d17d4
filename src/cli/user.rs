//! `jocoso user ...`

use serde_json::json;

use super::args::{AddArgs, RevokeArgs, UserCommand};
use super::fitting::Fit;
use super::insisting::minding_the_last;
use super::prompt::{self, Consent, Extent};
use super::table::{Tabular, brief_time, or_dash, yes_or_no};
use super::{
    Outcome, Shell, changing, even_if_unread, export, import, invitations, listing, passwords,
    personal, prune, recover, refuse, show, totp, ways_in,
};
use crate::app::{Admin, NewUser, Opening, UserChanges};
use crate::domain::{FieldChanges, Name, Refusal, Session, User, UserRef, device_name};

pub async fn run(shell: &Shell, command: UserCommand) -> Outcome {
    let console = &shell.console;
    match command {
        UserCommand::Add(arguments) => add(shell, arguments).await,
        UserCommand::Import(arguments) => import::run(shell, arguments).await,
        UserCommand::Export(arguments) => export::run(shell, arguments).await,
        UserCommand::List(filters) => listing::run(shell, filters).await,
        UserCommand::Prune(arguments) => prune::run(shell, arguments).await,
        UserCommand::Show(who) => show::run(shell, &who.user).await,
        UserCommand::Passkeys { who, remove, consent } => {
            ways_in::passkeys(shell, &who.user, remove, consent).await
        }
        UserCommand::Unlink { who, provider, consent } => {
            ways_in::unlink(shell, &who.user, &provider, consent).await
        }
        UserCommand::Sessions(who) => {
            let (app, user) = shell.open_to_read(&who.user).await?;
            console.list(&Admin::operator(&app).sessions_of(user.id)?)
        }
        UserCommand::Role { who, role, consent } => {
            changing::update(
                shell,
                &who,
                UserChanges { role: Some(role), ..UserChanges::default() },
                consent,
            )
            .await
        }
        UserCommand::Disable { who, consent } => {
            changing::set_disabled(shell, &who, true, consent).await
        }
        UserCommand::Enable(who) => {
            changing::set_disabled(shell, &who, false, Consent { yes: false }).await
        }
        UserCommand::Revoke(arguments) => revoke(shell, arguments).await,
        UserCommand::Totp { who, disable } => totp::run(shell, &who.user, disable).await,
        UserCommand::Recover { who, email, consent } => {
            recover::run(shell, &who.user, email, consent).await
        }
        UserCommand::Passwd { who, password } => passwords::set(shell, &who.user, password).await,
        UserCommand::Reset { who, remove_password } => {
            passwords::reset(shell, &who.user, remove_password).await
        }
        UserCommand::Set { who, values, consent } => {
            changing::set(shell, &who, values, consent).await
        }
        UserCommand::Email { who, new, consent } => {
            changing::set_email(shell, &who, new, consent).await
        }
        UserCommand::Unlock(who) => {
            let (app, user) = shell.open_for(&who.user)?;
            Admin::operator(&app).unlock_user(user.id).await?;
            console
                .report(&user, format_args!("The failed attempts of {} are forgotten. For a day, others' wrong passwords and codes on their IP address do not bar them either.", user.email))
        }
        UserCommand::Invite(arguments) => invitations::invite(shell, arguments).await,
        UserCommand::Invitations => invitations::list(shell),
        UserCommand::Data(who) => personal::data(shell, &who.user).await,
        UserCommand::Delete { who, erase: true, now, consent } => {
            personal::erase(shell, &who.user, now, consent).await
        }
        UserCommand::Delete { who, erase: false, consent, .. } => {
            let (app, user) = shell.open_for(&who.user)?;
            prompt::confirm(consent, &format!("Delete {} for good?", user.email))?;
            minding_the_last(&app, &user, consent, async |admin| admin.delete_user(user.id).await)
                .await?;
            console.report(&user, format_args!("Deleted {}.", user.email))
        }
    }
}

async fn add(shell: &Shell, arguments: AddArgs) -> Outcome {
    let AddArgs { email, role, name, password, no_password, totp } = arguments;
    let app = shell.open_as(Opening::FirstCommand)?;
    // Said before the password is typed twice for nothing.
    if Admin::operator(&app).find_user(&UserRef::Email(email.0.clone()))?.is_some() {
        return Err(refuse(format_args!(
            "{} already has an account; `jocoso user role` and `jocoso user passwd` change it",
            email.0
        )));
    }
    let source = (password, if totp { Extent::FirstLine } else { Extent::Everything });
    let create = async |password| {
        Admin::operator(&app)
            .create_user(NewUser {
                email: email.clone(),
                password,
                name: name.clone(),
                role,
                fields: FieldChanges::default(),
            })
            .await
    };
    let user = if no_password || !(app.settings().sign_in.password || password.password_stdin) {
        create(None).await?
    } else {
        let create = async |password| create(Some(password)).await;
        prompt::with_new_password(&shell.console, app.settings().passwords.policy, source, create)
            .await?
    };
    even_if_unread(shell.console.report(
        &user,
        format_args!("Added {} as {}, with the id {}.", user.email, user.role, user.id),
    ))?;
    if !user.has_password && !Admin::operator(&app).ways_in(&user)?.lets_anyone_in() {
        shell.console.say("warning: they have no password and mailed codes are off, so they need a reset or a provider to get in.");
    }
    if totp { totp::enroll(shell, &app, &user).await } else { Ok(()) }
}

async fn revoke(shell: &Shell, arguments: RevokeArgs) -> Outcome {
    let ended = if let Some(who) = &arguments.user {
        let (app, user) = shell.open_for(who)?;
        match Admin::operator(&app).end_sessions(user.id, arguments.session).await {
            Err(error) if error.is(Refusal::NotFound) => {
                return Err(refuse(format_args!(
                    "{who} has no such session; `jocoso user sessions {}` lists them",
                    user.id
                )));
            }
            ended => ended?,
        }
    } else {
        let app = shell.open()?;
        prompt::confirm(arguments.consent, "Sign out every user?")?;
        Admin::operator(&app).end_everyones_sessions().await?
    };
    let plural = if ended == 1 { "" } else { "s" };
    shell
        .console
        .report(&json!({ "revoked": ended }), format_args!("Ended {ended} session{plural}."))
}

impl Tabular for User {
    const COLUMNS: &[(&str, Fit)] = &[
        ("ID", Fit::Spare(1)),
        ("EMAIL", Fit::Cut),
        ("ROLE", Fit::Whole),
        ("TOTP", Fit::Spare(4)),
        ("VERIFIED", Fit::Spare(3)),
        ("DISABLED", Fit::Spare(5)),
        ("CREATED", Fit::Spare(2)),
        ("NAME", Fit::Cut),
    ];

    fn cells(&self) -> Vec<String> {
        vec![
            self.id.to_string(),
            self.email.to_string(),
            self.role.to_string(),
            yes_or_no(self.totp_enabled),
            yes_or_no(self.email_verified),
            yes_or_no(self.disabled),
            self.created_at.to_string(),
            or_dash(self.name.as_ref().map(Name::as_str)),
        ]
    }
}

impl Tabular for Session {
    const COLUMNS: &[(&str, Fit)] = &[
        ("ID", Fit::Whole),
        ("CREATED", Fit::Spare(1)),
        ("LAST USED", Fit::Whole),
        ("ADDRESS", Fit::Cut),
        ("USER AGENT", Fit::Cut),
    ];

    fn cells(&self) -> Vec<String> {
        vec![
            self.id.to_string(),
            self.created_at.to_string(),
            self.last_used_at.to_string(),
            or_dash(self.ip.as_ref()),
            match &self.client {
                Some(client) => format!("client {client}"),
                None => or_dash(self.user_agent.as_ref()),
            },
        ]
    }

    fn brief_cells(&self) -> Vec<String> {
        let mut cells = self.cells();
        cells[2] = brief_time(self.last_used_at);
        if let Some(device) =
            self.user_agent.as_deref().filter(|_| self.client.is_none()).and_then(device_name)
        {
            cells[4] = device;
        }
        cells
    }
}
