//! `jocoso user role`, `email`, `set`, `disable` and `enable`.

use serde_json::{Map, Value};
use std::str::FromStr;

use super::args::Who;
use super::insisting::minding_the_last;
use super::prompt::{self, Consent};
use super::table::or_dash;
use super::text::quoted;
use super::{Outcome, Shell, refuse, show};
use crate::app::{Admin, UserChanges};
use crate::config::ShopField;
use crate::domain::{ExternalId, FieldChange, Name, NewEmail, Phrase, Refusal, Role, User};

/// `None` removes the value.
#[derive(Clone)]
pub enum Assignment {
    Name(Option<Name>),
    ExternalId(Option<ExternalId>),
    /// By its name, as it was typed. Only the settings can tell whether it is right.
    Field(String, String),
}

impl FromStr for Assignment {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        fn value<T: FromStr<Err = Phrase>>(text: &str) -> Result<Option<T>, String> {
            (!text.is_empty())
                .then(|| text.parse().map_err(|rule: Phrase| rule.to_string()))
                .transpose()
        }
        match text.split_once('=') {
            Some(("name", name)) => value(name).map(Self::Name),
            Some(("externalId", id)) => value(id).map(Self::ExternalId),
            Some((other @ ("email" | "role"), _)) => {
                Err(format!("`jocoso user {other}` sets that"))
            }
            Some((key, text)) if let Some(name) = ShopField::name_in(key) => {
                Ok(Self::Field(name.to_owned(), text.to_owned()))
            }
            _ => Err(
                "must be name=NAME, externalId=ID or fields.NAME=VALUE, in quotes if it has spaces"
                    .to_owned(),
            ),
        }
    }
}

pub async fn set(shell: &Shell, who: &Who, values: Vec<Assignment>, consent: Consent) -> Outcome {
    let ((app, before), mut changes) = (shell.open_for(&who.user)?, UserChanges::default());
    let (declared, mut fields) = (&app.settings().fields, Map::new());
    for value in values {
        match value {
            Assignment::Name(name) => changes.name = Some(name),
            Assignment::ExternalId(id) => changes.external_id = Some(id),
            Assignment::Field(name, text) => {
                let is_consent = declared.consents().any(|it| it.name == name);
                let value = match text.parse::<bool>() {
                    _ if text.is_empty() => Value::Null,
                    Ok(is_given) if is_consent => is_given.into(),
                    _ => text.into(),
                };
                fields.insert(name, value);
            }
        }
    }
    changes.fields = declared.changes(fields, before.language)?;
    if changes.fields.0.iter().any(|(_, it)| matches!(it, FieldChange::Text(_))) {
        mind_a_stranger(shell, &before, consent, "They can read these fields. Set them anyway?")?;
    }
    if let Some(Some(ExternalId(id))) = &changes.external_id
        && before.external_id.as_ref() != Some(id)
    {
        mind_a_stranger(shell, &before, consent, "Give them that id, and so its orders, anyway?")?;
    }
    let user = match Admin::operator(&app).update_user(before.id, changes).await {
        Err(error) if error.is(Refusal::ExternalIdTaken) => {
            return Err(refuse(
                "another user has that external id; `jocoso user list --search ID` finds them, and `jocoso user set USER externalId=` takes it away",
            ));
        }
        user => user?,
    };
    let (email, name) = (&user.email, or_dash(user.name.as_ref().map(Name::as_str)));
    let effect = match (user.external_id != before.external_id, user != before) {
        (true, _) => " Their sessions have ended.",
        (false, true) => "",
        (false, false) => " Nothing has changed.",
    };
    let id = or_dash(user.external_id.as_ref());
    let fields: String = show::fields_of(&user, declared).map(|it| format!(", {it}")).collect();
    shell.console.report(
        &user,
        format_args!("{email} has the name {name} and the external id {id}{fields}.{effect}"),
    )
}

fn mind_a_stranger(shell: &Shell, user: &User, consent: Consent, question: &str) -> Outcome {
    if user.ownership.is_settled() {
        return Ok(());
    }
    let email = &user.email;
    let warning = format!(
        "{email} has never confirmed their email while signed in, so anyone could have registered it."
    );
    prompt::caution(&shell.console, consent, &warning, question)
}

pub async fn set_email(shell: &Shell, who: &Who, new: NewEmail, consent: Consent) -> Outcome {
    let ((app, before), console) = (shell.open_for(&who.user)?, &shell.console);
    let changes = UserChanges { email: Some(new), ..UserChanges::default() };
    let change = async |admin: &Admin<'_>| admin.update_user(before.id, changes.clone()).await;
    let user = minding_the_last(&app, &before, consent, change).await?;
    let (email, found) = (&user.email, Admin::operator(&app).diagnose(&user)?);
    if *email == before.email {
        return console
            .report(&user, format_args!("{email} has that email already; nothing has changed."));
    }
    let recover = format!("jocoso user recover {0} --email {0}", quoted(email.as_str()));
    if !found.working.is_empty() {
        console.say(format_args!(
            "Its ways in still work. If someone else may have them, run `{recover}`."
        ));
    } else if found.ways.lets_anyone_in() {
        console.say(format_args!("It keeps its ways in, but none works right now; `jocoso user show {}` says why. If someone else may have them, run `{recover}`.", quoted(email.as_str())));
    } else {
        console.say(format_args!("It has no password, passkey or provider that works, and its earlier links have ended. `{recover}` makes a new one."));
    }
    console.report(&user, format_args!("{} now signs in as {email}.", before.email))
}

pub async fn set_disabled(shell: &Shell, who: &Who, disabled: bool, consent: Consent) -> Outcome {
    update(shell, who, UserChanges { disabled: Some(disabled), ..UserChanges::default() }, consent)
        .await
}

pub async fn update(shell: &Shell, who: &Who, changes: UserChanges, consent: Consent) -> Outcome {
    let (app, before) = shell.open_for(&who.user)?;
    if let Some(role) = changes.role.filter(|role| is_promotion(before.role, *role)) {
        mind_a_stranger(shell, &before, consent, &format!("Make them {role} anyway?"))?;
    }
    let change = async |admin: &Admin<'_>| admin.update_user(before.id, changes.clone()).await;
    let user = minding_the_last(&app, &before, consent, change).await?;
    let (email, role) = (&user.email, user.role);
    let sentence = match (before.disabled, user.disabled) {
        _ if before.role != role => {
            format!("{email} is now {role}, and their sessions have ended.")
        }
        (false, true) => format!("{email} is disabled, and their sessions have ended."),
        (true, false) => format!("{email} is no longer disabled."),
        (_, true) => format!("{email} is already a disabled {role}; nothing has changed."),
        (_, false) => format!("{email} is already an active {role}; nothing has changed."),
    };
    shell.console.report(&user, sentence)
}

fn is_promotion(from: Role, to: Role) -> bool {
    from != to && from != Role::Admin && to.is_staff()
}
