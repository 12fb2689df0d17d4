//! How the shop is doing, and what needs attention. Nothing here reads more in a larger shop.

use std::time::Duration;

use super::Admin;
use crate::config::Settings;
use crate::domain::{AuditEntry, Event, Phrase, Timestamp, User, phrase};
use crate::error::Result;
use crate::store::audit_search::{self, AuditFilter, Span};
use crate::store::{Db, audit, hourly_counts, mail_refusals, outbox, search, users, webhooks};

const DAYS: u32 = 30;
const MOST_LISTED: u32 = 5;
const ALARMS_STAY_NEWS: Duration = Duration::from_hours(7 * 24);
const LATE_EVENT: Duration = Duration::from_mins(5);

pub struct Overview {
    pub customers: u32,
    pub last_backup: Option<Timestamp>,
    pub newest: Vec<User>,
    /// Oldest first, by the shop's clock.
    pub days: Vec<Day>,
    pub theft_alarms: Vec<AuditEntry>,
    pub stuck_letters: u32,
    /// What the mail server says is wrong with the shop.
    pub mail_trouble: Option<Phrase>,
    pub stuck_webhooks: u32,
    pub unguarded_staff: Vec<User>,
}

pub struct Day {
    start: Timestamp,
    pub date: Phrase,
    pub sign_ins: u32,
    pub registrations: u32,
    pub failures: u32,
}

impl Admin<'_> {
    pub async fn overview(&self) -> Result<Overview> {
        let (core, now) = (self.call.app.core.clone(), self.call.app.now());
        self.call
            .app
            .scan(move |db| {
                let empty =
                    |(start, date)| Day { start, date, sign_ins: 0, registrations: 0, failures: 0 };
                let mut days: Vec<_> =
                    core.settings.shop.last_days(now, DAYS).into_iter().map(empty).collect();
                for (at, event, count) in
                    hourly_counts::since(db, days.first().map_or(now, |day| day.start))?
                {
                    let Some(day) = days.iter_mut().rfind(|day| day.start <= at) else { continue };
                    *match event.parse() {
                        Ok(Event::Login) => &mut day.sign_ins,
                        Ok(Event::Registered) => &mut day.registrations,
                        _ => &mut day.failures,
                    } += count;
                }
                let alarms = AuditFilter {
                    events: Some(vec![Event::TokenReused]),
                    ..AuditFilter::default()
                };
                let mut theft_alarms =
                    audit_search::page(db, &alarms, Span::Before(i64::MAX), MOST_LISTED)?;
                theft_alarms.retain(|entry| now < entry.at + ALARMS_STAY_NEWS);
                Ok(Overview {
                    customers: users::count_customers(db)?,
                    last_backup: audit::last_backup(db)?,
                    newest: search::newest(db, MOST_LISTED)?,
                    days,
                    theft_alarms,
                    stuck_letters: outbox::backlog(db, now).map(|it| it.failing + it.late)?,
                    mail_trouble: mail_trouble(db, &core.settings, now)?,
                    stuck_webhooks: webhooks::count_stuck(db, now - LATE_EVENT)?,
                    unguarded_staff: users::unguarded_staff(
                        db,
                        &core.settings.totp.required_for,
                        2 * MOST_LISTED,
                    )?,
                })
            })
            .await
    }
}

pub(super) fn mail_trouble(db: &Db, settings: &Settings, now: Timestamp) -> Result<Option<Phrase>> {
    let refusal = mail_refusals::unmended(db, now)?.filter(|_| settings.mail.is_some());
    Ok(refusal.map(|it| {
        phrase!("console-mail-trouble", time = settings.shop.local_time(it.at), reason = it.reason)
    }))
}
