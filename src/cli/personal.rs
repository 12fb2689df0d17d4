//! `jocoso user data`, and `user delete --erase`.

use serde_json::json;

use super::insisting::minding_the_last;
use super::prompt::{self, Consent};
use super::{Outcome, Shell, refuse};
use crate::app::{Admin, Delay};
use crate::domain::UserRef;

pub async fn data(shell: &Shell, who: &str) -> Outcome {
    let (app, user) = shell.open_to_read(who).await?;
    let data = Admin::operator(&app).data_of(user.id).await?;
    shell.console.print(format!("{data:#}\n"))
}

pub async fn erase(shell: &Shell, who: &UserRef, at_once: bool, consent: Consent) -> Outcome {
    let app = shell.open()?;
    let admin = Admin::operator(&app);
    let Some(id) = admin.trace_user(who)? else {
        return Err(refuse(format_args!(
            "there is no user {who}, and none that was deleted or invited; `jocoso user list --search TEXT` finds a user, and `jocoso audit --user EMAIL` the ids of an email's former holders"
        )));
    };
    prompt::confirm(
        consent,
        &format!("Delete {who} for good, and erase their email, name and IP addresses?"),
    )?;
    let user = admin.find_user(who)?;
    let delay = match &user {
        Some(user) => {
            minding_the_last(&app, user, consent, async |admin| admin.erase_user(id).await).await?
        }
        None => admin.erase_user(id).await?,
    };
    let delay = match delay {
        Some(Delay::QuietHour) if at_once => admin.finish_erasures().await,
        delay => delay,
    };
    tell_of_copies(shell, delay);
    shell.console.report(
        &user.map_or_else(|| json!({ "id": id }), |user| json!(user)),
        format_args!("Erased {who}. The log keeps what happened under the id {id}."),
    )
}

pub fn tell_of_copies(shell: &Shell, delay: Option<Delay>) {
    if let Some(delay) = delay {
        shell
            .console
            .say(format_args!("warning: the database's files may still hold copies: {delay}."));
    }
    shell.console.say("Backups keep what they had, also those in the data directory.");
}
