//! `jocoso user passkeys` and `unlink`.

use super::fitting::Fit;
use super::insisting::minding_the_last;
use super::prompt::Consent;
use super::table::{Tabular, or_dash, yes_or_no};
use super::{Outcome, Shell, finding, refuse};
use crate::app::Admin;
use crate::domain::{Passkey, PasskeyId, UserRef};

pub async fn passkeys(
    shell: &Shell,
    who: &str,
    remove: Option<PasskeyId>,
    consent: Consent,
) -> Outcome {
    let Some(id) = remove else {
        let (app, user) = shell.open_to_read(who).await?;
        return shell.console.list(&Admin::operator(&app).ways_in(&user)?.passkeys);
    };
    let who = finding::whole(who).map_err(|rule| refuse(format_args!("\"{who}\" {rule}")))?;
    let (app, user) = shell.open_for(&who)?;
    let passkeys = Admin::operator(&app).ways_in(&user)?.passkeys;
    let Some(passkey) = passkeys.iter().find(|it| it.id == id) else {
        return Err(refuse(format_args!(
            "{who} has no such passkey; `jocoso user passkeys {}` lists them",
            user.id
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
    identities.retain(|it| it.is_named(provider));
    if identities.is_empty() {
        return Err(refuse(format_args!(
            "{who} is not linked to {provider}; `jocoso user show {}` lists their ways in",
            user.id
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
    const COLUMNS: &[(&str, Fit)] = &[
        ("ID", Fit::Whole),
        ("CREATED", Fit::Spare(1)),
        ("LAST USED", Fit::Whole),
        ("WORKS", Fit::Whole),
        ("NAME", Fit::Cut),
    ];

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
