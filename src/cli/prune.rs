//! `jocoso user prune`

use std::time::Duration;

use serde_json::json;

use super::args::PruneArgs;
use super::listing::{each_part, filter_of};
use super::progress::progress_bar;
use super::{Outcome, Shell, even_if_unread, personal, prompt, refuse};
use crate::app::{Admin, App, UserFilter};
use crate::domain::{Role, User, UserId};

/// A running server waits for each batch, for under a second. Smaller ones write the same pages more often.
const BATCH: usize = 2000;
const TURN_FOR_A_SERVER: Duration = Duration::from_millis(50);
const BETWEEN_LINES: usize = 5 * BATCH;

pub async fn run(shell: &Shell, arguments: PruneArgs) -> Outcome {
    let PruneArgs { filters, erase, dry_run, consent } = arguments;
    if filters.role.is_some_and(Role::is_staff) {
        return Err(refuse("staff are never pruned; `jocoso user delete USER` removes one"));
    }
    if !(filters.unconfirmed || filters.disabled)
        && filters.idle.is_none()
        && filters.search.is_none()
    {
        return Err(refuse(
            "say whom to remove, as in `jocoso user prune --unconfirmed --idle 400d`",
        ));
    }
    let app = shell.open()?;
    let filter = Admin::operator(&app).prunable(filter_of(&app, filters));
    let listed = list(shell, &app, &filter, dry_run || !shell.console.json).await?;
    let count = listed.len();
    if dry_run {
        shell.console.say(format_args!("Would remove {}. Nothing has changed.", accounts(count)));
        return Ok(());
    }
    if count > 0 {
        let (verb, them) = (if erase { "Erase" } else { "Delete" }, accounts(count));
        prompt::confirm(consent, &format!("{verb} {them} for good? Nobody is mailed."))?;
    }
    let removed = remove(shell, &app, &listed, &filter, erase).await?;
    if erase {
        personal::tell_of_copies(shell, Admin::operator(&app).clear_copies().await);
    }
    let rest = match count - removed {
        0 => String::new(),
        spared => format!(" {spared} of those listed had changed or gone meanwhile."),
    };
    shell.console.report(
        &json!({ "removed": removed, "spared": count - removed, "erased": erase }),
        format_args!("{} {}.{rest}", if erase { "Erased" } else { "Deleted" }, accounts(removed)),
    )
}

/// Also says what the operator may not have thought of.
async fn list(shell: &Shell, app: &App, filter: &UserFilter, prints: bool) -> Outcome<Vec<UserId>> {
    let (mut listed, mut linked) = (Vec::new(), 0);
    let mut listing = prints.then(|| shell.console.listing::<User>());
    each_part(app, filter, |users| {
        listed.extend(users.iter().map(|it| it.id));
        linked += users.iter().filter(|it| it.external_id.is_some()).count();
        listing.as_mut().map_or(Ok(()), |it| even_if_unread(it.extend(users)))
    })
    .await?;
    listing.map_or(Ok(()), |it| even_if_unread(it.finish()))?;
    if linked > 0 {
        shell.console.say(format_args!(
            "warning: an external id is on {linked} of them, so your shop may have their orders."
        ));
    }
    if filter.is_unconfirmed && app.settings().mail.is_none() && !listed.is_empty() {
        shell.console.say("warning: this shop sends no mail, so nobody who registers can confirm.");
    }
    Ok(listed)
}

async fn remove(
    shell: &Shell,
    app: &App,
    listed: &[UserId],
    filter: &UserFilter,
    erase: bool,
) -> Outcome<usize> {
    let (bar, mut removed, mut done) = (progress_bar("Removing"), 0, 0);
    bar.set_length(listed.len() as u64);
    for batch in listed.chunks(BATCH) {
        removed += Admin::operator(app).prune(batch.to_vec(), filter, erase).await?;
        done += batch.len();
        bar.set_position(done as u64);
        if bar.is_hidden() && done.is_multiple_of(BETWEEN_LINES) {
            shell.console.say(format_args!("{done} of {} done", listed.len()));
        }
        tokio::time::sleep(TURN_FOR_A_SERVER).await;
    }
    Ok(removed)
}

fn accounts(count: usize) -> String {
    format!("{count} account{}", if count == 1 { "" } else { "s" })
}
