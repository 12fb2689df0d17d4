//! The console's first page, and its search.

use maud::{Markup, html};
use rocket::{Route, get, routes};

use super::chart::chart;
use super::desk::{Desk, address_of};
use super::{fields, invitations};
use crate::app::{Overview, UserCursor, UserFilter};
use crate::config::{FieldKind, ShopField};
use crate::domain::{Address, Argument, Name, Role, Timestamp, UserRef, phrase, search};
use crate::http::pages::kit::fields::label_of;
use crate::http::pages::kit::marked::marked;
use crate::http::request::{Answer, Html, with_field};

const USERS_PER_PAGE: u32 = 25;

pub fn routes() -> Vec<Route> {
    routes![home]
}

#[get("/account/admin?<search>&<role>&<cursor>")]
async fn home(
    desk: Desk<'_>,
    search: Option<&str>,
    role: Option<&str>,
    cursor: Option<&str>,
) -> Answer<Html> {
    let search = search
        .map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "))
        .filter(|text| !text.is_empty());
    let filter = UserFilter {
        role: role.and_then(|role| role.parse().ok()),
        search,
        ..UserFilter::default()
    };
    let content = html! {
        form.search role="search" action=(Address::Console) {
            label { (search_label(&desk))
                input type="search" name="search" value=[&filter.search] autocomplete="off" autocapitalize="none" spellcheck="false";
            }
            button { (desk.say("console-search")) }
        }
        @if filter.search.is_some() || filter.role.is_some() {
            (results(&desk, &filter, cursor.and_then(|cursor| cursor.parse().ok())).await?)
        } @else {
            @let overview = desk.admin.overview().await?;
            (attention(&desk, &overview))
            (figures(&desk, &overview))
            (newest(&desk, &overview))
            (fields::lists(&desk))
            (chart(&desk, &overview.days))
        }
    };
    Ok(desk.frame(Address::Console, desk.say("console-title"), None, content))
}

async fn results(
    desk: &Desk<'_>,
    filter: &UserFilter,
    cursor: Option<UserCursor>,
) -> Answer<Markup> {
    let is_first_page = cursor.is_none();
    let found = desk.admin.list_users(filter.clone(), cursor, USERS_PER_PAGE).await?;
    let text = filter.search.as_deref().unwrap_or_default();
    let who = text.parse::<UserRef>().ok().filter(|_| found.items.is_empty());
    let former = who.map(|who| desk.admin.trace_user(&who)).transpose()?.flatten();
    let mut invited = if is_first_page { desk.admin.invitations()? } else { Vec::new() };
    let folded = search::fold(text);
    invited.retain(|it| {
        search::is_inside(&folded, it.email.as_str(), it.name.as_ref().map(Name::as_str))
            && filter.role.is_none_or(|role| role == it.role)
    });
    let former = former.filter(|id| invited.iter().all(|it| it.id != *id));
    let same = with_field(
        with_field(Address::Console, "search", text),
        "role",
        filter.role.map_or("", Role::as_str),
    );
    let heading = match (found.items.is_empty(), is_first_page) {
        (false, _) => desk.say("console-search-results"),
        (true, true) => desk.say("console-search-nothing"),
        (true, false) => desk.say("console-search-no-more"),
    };
    Ok(html! {
        @if !found.items.is_empty() || former.is_some() || invited.is_empty() {
            section.card {
                h2 { (heading) }
                @if !found.items.is_empty() { (desk.users(&found.items)) }
                @if let Some(id) = former { p { a href=(address_of(id)) { (desk.say("console-search-deleted")) } } }
                @if let Some(next) = found.next {
                    a.button.quiet href=(with_field(&same, "cursor", &next.to_string())) {
                        @if matches!(next, UserCursor::Inside(0)) { (desk.say("console-search-inside")) }
                        @else { (desk.say("console-search-more")) }
                    }
                }
            }
        }
        (invitations::waiting(desk, &invited))
    })
}

fn search_label(desk: &Desk) -> String {
    let is_searched = |it: &&ShopField| matches!(it.kind, FieldKind::Phone(_) | FieldKind::Rut);
    let fields = desk.settings().fields.iter().filter(is_searched);
    match fields.map(|it| label_of(desk, it).into()).collect::<Vec<_>>() {
        labels if labels.is_empty() => desk.say("console-search-field").to_owned(),
        labels => desk.tell(&phrase!("console-search-field-with", fields = Argument::List(labels))),
    }
}

fn figures(desk: &Desk, overview: &Overview) -> Markup {
    let age = |at: Timestamp| match at.until(desk.app.now()).as_secs() / 60 {
        count @ ..120 => phrase!("format-minutes", count),
        minutes @ ..2880 => phrase!("format-hours", count = minutes / 60),
        minutes => phrase!("format-days", count = minutes / 1440),
    };
    html! {
        section.card {
            dl.facts {
                dt { (desk.say("console-customers")) } dd { (overview.customers) }
                dt { (desk.say("console-last-backup")) }
                dd {
                    @if let Some(at) = overview.last_backup { time datetime=(at) { (desk.tell(&phrase!("console-last-backup-age", span = age(at)))) } }
                    @else { (marked!(desk, "console-last-backup-none", command = html! { code { "jocoso backup" } })) }
                }
            }
        }
    }
}

fn newest(desk: &Desk, overview: &Overview) -> Markup {
    html! {
        section.card {
            h2 { (desk.say("console-newest")) }
            (desk.users(&overview.newest))
            p.links {
                a href={ (Address::Console) "?role=CUSTOMER" } { (desk.say("console-customers")) }
                a href={ (Address::Console) "?role=SELLER" } { (desk.say("console-sellers")) }
                a href={ (Address::Console) "?role=ADMIN" } { (desk.say("console-admins")) }
            }
        }
    }
}

fn attention(desk: &Desk, overview: &Overview) -> Markup {
    let Overview {
        theft_alarms, stuck_letters, mail_trouble, stuck_webhooks, unguarded_staff, ..
    } = overview;
    if theft_alarms.is_empty()
        && unguarded_staff.is_empty()
        && mail_trouble.is_none()
        && stuck_letters + stuck_webhooks == 0
    {
        return html! { p.notice { (desk.say("console-attention-none")) } };
    }
    let command = html! { code { "jocoso doctor" } };
    html! {
        section.card {
            h2 { (desk.say("console-attention")) }
            @if *stuck_letters > 0 { div.alert { p { (marked!(desk, "console-stuck-mails", mails = stuck_letters, command)) } } }
            @if let Some(trouble) = mail_trouble { div.alert { p { (desk.tell(trouble)) } } }
            @if *stuck_webhooks > 0 { div.alert { p { (marked!(desk, "console-stuck-webhooks", webhooks = stuck_webhooks, command)) } } }
            @if !theft_alarms.is_empty() {
                h3 { (desk.say("console-theft-alarms")) }
                (desk.entries(theft_alarms, true))
                p { a href={ (Address::Log) "?event=token_reused" } { (desk.say("console-theft-alarms-all")) } }
            }
            @if !unguarded_staff.is_empty() {
                h3 { (desk.say("console-unguarded-staff")) }
                (desk.users(unguarded_staff))
            }
        }
    }
}
