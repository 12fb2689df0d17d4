//! The security log, in words.

use std::str::FromStr;

use maud::{Markup, html};
use rocket::{FromForm, Route, get, routes};

use super::desk::{Desk, address_of};
use crate::app::AuditQuery;
use crate::domain::log_words::{self, Told};
use crate::domain::{Actor, Address, AuditEntry, Event, When};
use crate::http::pages::kit::local_time;
use crate::http::pages::kit::marked::marked;
use crate::http::request::{Answer, Html, with_field};

const ENTRIES_PER_PAGE: u32 = 50;

pub fn routes() -> Vec<Route> {
    routes![log]
}

/// As they were typed.
#[derive(FromForm)]
struct Filters<'r> {
    user: Option<&'r str>,
    by: Option<&'r str>,
    ip: Option<&'r str>,
    event: Option<&'r str>,
    since: Option<&'r str>,
    until: Option<&'r str>,
}

#[get("/account/admin/log?<cursor>&<filters..>")]
async fn log(desk: Desk<'_>, cursor: Option<i64>, filters: Filters<'_>) -> Answer<Html> {
    let Filters { user, by, ip, event, since, until } = filters;
    let all = [
        ("user", user),
        ("by", by),
        ("ip", ip),
        ("event", event),
        ("since", since),
        ("until", until),
    ];
    let given = all.into_iter().filter_map(|(name, text)| Some((name, filled(text)?)));
    let same = given.fold(Address::Log.to_string(), |it, (name, text)| with_field(it, name, text));
    let content = html! {
        section.card {
            details.first open[same != Address::Log.path()] {
                summary { (desk.say("log-filter")) }
                (filters.form(&desk))
            }
        }
        section.card {
            @match filters.query(&desk)? {
                Err(complaint) => p.alert role="alert" { (complaint) },
                Ok(query) => {
                    @let found = desk.admin.audit_before(query, cursor, ENTRIES_PER_PAGE).await?;
                    (desk.entries(&found.items, true))
                    @if let Some(next) = found.next { a.button.quiet href=(with_field(&same, "cursor", &next.to_string())) { (desk.say("log-older")) } }
                }
            }
        }
    };
    Ok(desk.frame(Address::Log, desk.say("log-title"), None, content))
}

fn filled(text: Option<&str>) -> Option<&str> {
    text.map(str::trim).filter(|it| !it.is_empty())
}

fn parsed<'a, T: FromStr>(text: Option<&str>, complaint: &'a str) -> Result<Option<T>, &'a str> {
    filled(text).map(|it| it.parse().map_err(|_| complaint)).transpose()
}

impl Filters<'_> {
    /// Or else what is wrong with them.
    fn query<'a>(&self, desk: &'a Desk) -> Answer<Result<AuditQuery, &'a str>> {
        let (nobody, no_day) = (desk.say("log-no-such-user"), desk.say("log-bad-day"));
        let start = |when| When::Time(desk.settings().shop.span_of(when, desk.app.now()).start);
        let read = || {
            Ok(AuditQuery {
                user: parsed(self.user, nobody)?,
                by: parsed(self.by, nobody)?,
                event: filled(self.event).and_then(|it| it.parse().ok()),
                ip: parsed(self.ip, desk.say("log-bad-ip"))?,
                since: parsed(self.since, no_day)?.map(start),
                until: parsed(self.until, no_day)?,
            })
        };
        let query = read();
        if let Ok(AuditQuery { user, by, .. }) = &query {
            let doer = if let Some(Actor::User(who)) = by { Some(who) } else { None };
            for who in user.iter().chain(doer) {
                if !desk.admin.is_in_log(who)? {
                    return Ok(Err(nobody));
                }
            }
        }
        Ok(query)
    }

    fn form(&self, desk: &Desk) -> Markup {
        let chosen = filled(self.event).and_then(|it| it.parse::<Event>().ok());
        let field = |name: &str, label: &str, keyboard: &str, value: Option<&str>| {
            html! {
                label { (label)
                    input type="text" inputmode=(keyboard) name=(name) value=[value] autocomplete="off" autocapitalize="none" spellcheck="false";
                }
            }
        };
        html! {
            form action=(Address::Log) {
                (field("user", desk.say("log-filter-user"), "email", self.user))
                (field("by", desk.say("log-filter-by"), "email", self.by))
                (field("ip", desk.say("log-filter-ip"), "text", self.ip))
                label { (desk.say("log-filter-event"))
                    select name="event" {
                        option value="" { (desk.say("log-filter-any-event")) }
                        @for event in Event::ALL {
                            option value=(event.as_str()) selected[chosen == Some(*event)] { (desk.tell(&event.headline())) }
                        }
                    }
                }
                label { (desk.say("log-filter-since")) input type="date" name="since" value=[self.since]; }
                label { (desk.say("log-filter-until")) input type="date" name="until" value=[self.until]; }
                button { (desk.say("log-filter-show")) }
            }
        }
    }
}

impl Desk<'_> {
    pub fn entries(&self, entries: &[AuditEntry], names_user: bool) -> Markup {
        html! {
            @if entries.is_empty() { p.hint { (self.say("log-empty")) } }
            @else { ul.entries { @for entry in entries { (self.entry(entry, names_user)) } } }
        }
    }

    fn entry(&self, entry: &AuditEntry, names_user: bool) -> Markup {
        let Told { headline, detail, user, actor } = log_words::tell(entry, self.voice());
        html! {
            li {
                p { strong { (headline) } @if let Some(detail) = detail { ": " bdi { (detail) } } }
                @if let Some((id, user)) = entry.user_id.zip(user).filter(|_| names_user) {
                    p { a href=(address_of(id)) { (user) } }
                }
                p.hint {
                    (local_time(&self.page, entry.at))
                    @if let Some(ip) = &entry.ip { " · " (ip) }
                    @if let Some(actor) = actor { " · " (marked!(self, "log-by", actor = html! { bdi { (actor) } })) }
                }
            }
        }
    }
}
