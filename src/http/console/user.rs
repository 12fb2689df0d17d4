//! One user's page.

use maud::{Markup, html};
use rocket::{Route, get, routes};

use super::actions::is_outdated;
use super::desk::{Desk, address_of};
use super::flash::Did;
use super::invitations;
use super::user_forms::UserForms;
use crate::app::{AuditQuery, Cause, Diagnosis};
use crate::domain::{Address, Refusal, User, UserId, UserRef};
use crate::http::pages::kit::{Download, Typed, device_line, download, fields, local_time};
use crate::http::request::{Answer, Failure, Html};

const LATEST_ENTRIES: u32 = 8;

pub fn routes() -> Vec<Route> {
    routes![user_page, user_data]
}

#[get("/account/admin/users/<id>?<open>")]
async fn user_page(mut desk: Desk<'_>, id: UserId, open: Option<&str>) -> Answer<Html> {
    let mut typed = desk.interrupted_form(&id.to_string()).filter(|_| open.is_some());
    if let Some(Typed { seen, .. }) = &typed
        && is_outdated(seen.clone(), desk.admin.user(id)?.email.as_str())
    {
        (typed, desk.did) = (None, Some(Did::Outdated));
    }
    // The panel says so instead, since the top of the page is out of view.
    desk.did.take_if(|_| typed.is_some());
    draw(&desk, id, open.unwrap_or_default(), typed.as_ref(), None).await
}

#[get("/account/admin/users/<id>/data")]
async fn user_data(desk: Desk<'_>, id: UserId) -> Answer<Download> {
    Ok(download(&desk.admin.data_of(id).await?))
}

/// `open` is the panel to unfold, with what was typed into it and what went wrong there.
pub async fn draw(
    desk: &Desk<'_>,
    id: UserId,
    open: &str,
    typed: Option<&Typed>,
    failure: Option<&Failure>,
) -> Answer<Html> {
    let forms = UserForms { desk, id, email: None, open, typed, failure };
    let Some(user) = desk.admin.find_user(&UserRef::Id(id))? else {
        return without_account(&forms).await;
    };
    let forms = UserForms { email: Some(&user.email), ..forms };
    let diagnosis = desk.admin.diagnose(&user)?;
    let content = html! {
        section.card { (verdict(&forms, &user, &diagnosis)) (facts(desk, &user, &diagnosis)) }
        section.card { h2 { (desk.say("console-user-ways-in")) } (forms.ways_in(&user, &diagnosis.ways)) (forms.recovery(&user)?) }
        (forms.consents(&user)?)
        (devices(&forms)?)
        section.card { h2 { (desk.say("console-user-change")) } (forms.changes(&user)) }
        (history(desk, id).await?)
    };
    Ok(desk.frame(
        Address::Console,
        user.name.as_ref().map_or(user.email.as_str(), |name| name.as_str()),
        failure,
        content,
    ))
}

/// It was deleted, or has so far only been invited.
async fn without_account(forms: &UserForms<'_>) -> Answer<Html> {
    let (desk, id) = (forms.desk, forms.id);
    let email = desk.admin.last_email_of(id)?;
    let invitation = email.map(|it| desk.admin.invitation_to(&it)).transpose()?.flatten();
    let is_invited = invitation.as_ref().is_some_and(|it| it.id == id);
    if !is_invited {
        desk.admin.trace_user(&UserRef::Id(id))?.ok_or(Refusal::NotFound)?;
    }
    let content = html! {
        @if !is_invited {
            section.card {
                p { (desk.say("console-user-gone")) }
                @if invitation.is_some() { p.alert { (desk.say("console-user-erase-withdraws")) } }
                (forms.erasure())
            }
        }
        (invitations::waiting(desk, invitation.as_slice()))
        (history(desk, id).await?)
    };
    let title = if is_invited {
        desk.say("console-user-invited-title")
    } else {
        desk.say("console-user-gone-title")
    };
    Ok(desk.frame(Address::Console, title, forms.failure, content))
}

/// Why they cannot get in, and the cure for the first cause.
fn verdict(forms: &UserForms, user: &User, diagnosis: &Diagnosis) -> Markup {
    let (desk, cause) = (forms.desk, diagnosis.obstacles.first().map(|it| it.cause));
    let to_panel =
        |panel: &str, label: &str| html! { a.button href=(forms.address(panel)) { (label) } };
    html! {
        div.alert[cause.is_some()].notice[cause.is_none()].plain[cause.is_none() && !diagnosis.cautions.is_empty()] {
            @for sentence in diagnosis.sentences() { p { (desk.tell(&sentence)) } }
        }
        (forms.loose_failure())
        @match cause {
            Some(Cause::Disabled) => (to_panel("enable", desk.say("console-user-cure-enable"))),
            Some(Cause::Unconfirmed | Cause::MailRefused) => (to_panel("email", desk.say("console-user-cure-email"))),
            Some(Cause::DeadPasskey | Cause::NewlyMoved) => (to_panel("recover", desk.say("console-user-cure-recover"))),
            Some(Cause::Locked | Cause::NoWayIn | Cause::MustEnroll) | None => {}
        }
        @if diagnosis.is_helped_by_unlocking { (forms.unlock(user)) }
    }
}

fn facts(desk: &Desk, user: &User, diagnosis: &Diagnosis) -> Markup {
    html! {
        dl.facts {
            dt { (desk.say("field-email")) }
            dd {
                (user.email) " "
                span.badge.on[user.email_verified] { (if user.email_verified { desk.say("account-email-confirmed") } else { desk.say("account-email-unconfirmed") }) }
            }
            (fields::facts(desk, &user.fields))
            dt { (desk.say("field-role")) } dd { (desk.tell(&user.role.title())) }
            dt { (desk.say("console-user-last-sign-in")) }
            dd { @if let Some(at) = diagnosis.last_sign_in { (local_time(desk, at)) } @else { (desk.say("console-user-never-signed-in")) } }
            dt { (desk.say("console-user-joined")) } dd { (local_time(desk, user.created_at)) }
            dt { "Id" } dd { code { (user.id) } }
            @if let Some(id) = &user.external_id { dt { (desk.say("console-user-external-id")) } dd { code { (id) } } }
        }
    }
}

fn devices(forms: &UserForms) -> Answer<Markup> {
    let (desk, sessions) = (forms.desk, forms.desk.admin.sessions_of(forms.id)?);
    Ok(html! {
        section.card {
            h2 { (desk.say("account-devices")) }
            @if sessions.is_empty() { p.hint { (desk.say("console-user-no-devices")) } } @else {
                ul.devices { @for session in &sessions { li { (device_line(desk, session)) } } }
                (forms.form("sign-out", html! { button.quiet { (desk.say("console-user-end-sessions")) } }))
            }
        }
    })
}

async fn history(desk: &Desk<'_>, id: UserId) -> Answer<Markup> {
    let query = AuditQuery { user: Some(UserRef::Id(id)), ..AuditQuery::default() };
    let latest = desk.admin.audit_before(query, None, LATEST_ENTRIES).await?;
    let exists = desk.admin.find_user(&UserRef::Id(id))?.is_some();
    Ok(html! {
        section.card {
            h2 { (desk.say("console-user-history")) }
            (desk.entries(&latest.items, !exists))
            p.links {
                @if latest.next.is_some() { a href={ (Address::Log) "?user=" (id) } { (desk.say("console-user-whole-history")) } }
                @if exists { a href={ (address_of(id)) "/data" } { (desk.say("console-user-download")) } }
            }
        }
    })
}
