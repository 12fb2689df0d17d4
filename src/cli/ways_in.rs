//! `jocoso user show`, `passkeys` and `unlink`.

use serde_json::json;

use super::args::Consent;
use super::insisting::minding_the_last;
use super::table::{Tabular, or_dash, yes_or_no};
use super::{Outcome, Shell, refuse};
use crate::app::Admin;
use crate::domain::{Passkey, PasskeyId, User, UserRef, WaysIn};

pub fn show(shell: &Shell, who: &UserRef) -> Outcome {
    let (app, user) = shell.open_for(who)?;
    let ways = Admin::operator(&app).ways_in(&user)?;
    if shell.console.json {
        let mut whole = json!(user);
        // For a user with only a password, this stays exactly the API's object.
        if ways.mailed_code || ways.has_added_ones() {
            whole["waysIn"] = json!(ways);
        }
        return shell.console.print_json(&whole);
    }
    let labels = User::HEADINGS.iter().chain(&["EXTERNAL ID", "WAYS IN"]);
    let values =
        user.cells().into_iter().chain([or_dash(user.external_id.as_ref()), describe(&ways)]);
    labels.zip(values).try_for_each(|(label, value)| {
        shell.console.report(&user, format_args!("{label:<13}{value}"))
    })
}

fn describe(ways: &WaysIn) -> String {
    let state = |is_usable| if is_usable { "" } else { " (does not work)" };
    let plain = [(ways.password, "password"), (ways.mailed_code, "mailed code")];
    let all: Vec<_> = plain
        .into_iter()
        .filter(|(is_on, _)| *is_on)
        .map(|(_, name)| name.to_owned())
        .chain(
            ways.passkeys
                .iter()
                .map(|it| format!("passkey \"{}\"{}", it.name.as_str(), state(it.is_usable))),
        )
        .chain(ways.identities.iter().map(|it| format!("{}{}", it.provider, state(it.is_usable))))
        .collect();
    let caveat = if ways.needs_passkey { "; the role needs the passkey" } else { "" };
    if all.is_empty() { "none".to_owned() } else { all.join(", ") + caveat }
}

pub async fn passkeys(
    shell: &Shell,
    who: &UserRef,
    remove: Option<PasskeyId>,
    consent: Consent,
) -> Outcome {
    let (app, user) = shell.open_for(who)?;
    let passkeys = Admin::operator(&app).ways_in(&user)?.passkeys;
    let Some(id) = remove else { return shell.console.list(&passkeys) };
    let Some(passkey) = passkeys.iter().find(|it| it.id == id) else {
        return Err(refuse(format_args!(
            "{who} has no such passkey; `jocoso user passkeys {who}` lists them"
        )));
    };
    minding_the_last(&app, &user, consent, async |admin| admin.remove_passkey(user.id, id).await)
        .await?;
    let name = passkey.name.as_str();
    shell.console.report(
        passkey,
        format_args!(
            "Removed the passkey \"{name}\" of {}, and their sessions have ended.",
            user.email
        ),
    )
}

pub async fn unlink(shell: &Shell, who: &UserRef, provider: &str, consent: Consent) -> Outcome {
    let (app, user) = shell.open_for(who)?;
    let mut identities = Admin::operator(&app).ways_in(&user)?.identities;
    identities.retain(|it| it.provider.eq_ignore_ascii_case(provider));
    if identities.is_empty() {
        return Err(refuse(format_args!(
            "{who} is not linked to {provider}; `jocoso user show {who}` lists their ways in"
        )));
    }
    minding_the_last(&app, &user, consent, async |admin| {
        admin.unlink(user.id, provider.to_owned()).await
    })
    .await?;
    shell.console.report(
        &identities,
        format_args!("Unlinked {provider} from {}, and their sessions have ended.", user.email),
    )
}

impl Tabular for Passkey {
    const HEADINGS: &[&str] = &["ID", "CREATED", "LAST USED", "WORKS", "NAME"];

    fn cells(&self) -> Vec<String> {
        vec![
            self.id.to_string(),
            self.created_at.to_string(),
            or_dash(self.last_used_at),
            yes_or_no(self.is_usable),
            self.name.as_str().to_owned(),
        ]
    }
}
