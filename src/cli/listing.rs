//! `jocoso user list`, and the filters that `user prune` shares with it.

use std::time::Duration;

use super::args::Filters;
use super::{Outcome, Shell};
use crate::app::{Admin, App, UserFilter};
use crate::domain::User;

const USERS_PER_PART: u32 = 5000;

pub async fn run(shell: &Shell, filters: Filters) -> Outcome {
    let (app, mut listing) = (shell.open()?, shell.console.listing());
    each_part(&app, &filter_of(&app, filters), |users| listing.extend(users)).await?;
    listing.finish()
}

pub fn filter_of(app: &App, filters: Filters) -> UserFilter {
    let Filters { role, search, disabled, unconfirmed, no_second_factor, idle } = filters;
    UserFilter {
        role,
        search,
        is_disabled: disabled,
        is_unconfirmed: unconfirmed,
        has_no_second_factor: no_second_factor.then(|| app.settings().totp.required_for.clone()),
        idle_since: idle.map(|span| app.now() - span),
        ..UserFilter::default()
    }
}

pub async fn each_part(
    app: &App,
    filter: &UserFilter,
    mut take: impl FnMut(&[User]) -> Outcome,
) -> Outcome {
    let mut cursor = None;
    loop {
        let page = Admin::operator(app).list_users(filter.clone(), cursor, USERS_PER_PART).await?;
        take(&page.items)?;
        cursor = page.next;
        if cursor.is_none() {
            return Ok(());
        }
    }
}

/// For clap.
pub fn idle_span(typed: &str) -> Result<Duration, &'static str> {
    // Whoever types 6m means months, and would remove nearly everyone.
    if typed.split(|c: char| !c.is_alphabetic()).any(|unit| unit == "m") {
        return Err("m could be months or minutes; write 6months or 6min");
    }
    humantime::parse_duration(typed).map_err(|_| "must be a span such as 400d or 18months")
}
