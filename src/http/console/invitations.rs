//! Inviting staff.

use maud::{Markup, html};
use rocket::{Route, get, post, routes};

use super::desk::{Desk, address_of};
use super::flash::Did;
use crate::domain::{
    Address, Invitation, Name, NewEmail, Problem, Refusal, Role, UserId, UserRef, phrase,
};
use crate::http::pages::kit::marked::{marked, strong};
use crate::http::pages::kit::{Form, Typed, alert, email_field, hidden, local_time};
use crate::http::request::input::input;
use crate::http::request::{Answer, Failure, Html, Note, redirect, with_field};

pub fn routes() -> Vec<Route> {
    routes![invitations, invite, withdraw]
}

input! {
    // With an id, it is that invitation again.
    struct Invite { id: Option<UserId>, email: NewEmail, role: Role, name: Option<Name> }
    struct Withdraw { id: UserId }
}

#[get("/account/admin/invitations")]
fn invitations(desk: Desk<'_>) -> Answer<Html> {
    draw(&desk, &desk.interrupted_form("").unwrap_or_default(), None, html! {})
}

#[post("/account/admin/invitations", data = "<form>")]
async fn invite(form: Form<'_, Invite>) -> Answer<Html> {
    let Form { page, input, typed } = form;
    let desk = Desk::of(page).await?;
    let attempt = async {
        let Invite { id, email, role, name } = input?;
        if let Some(id) = id {
            return Ok(desk.admin.invite_again(id, role).await?.link);
        }
        // The form always names a role, which must not replace another unnoticed.
        if desk.admin.invitation_to(&email.0)?.is_some_and(|earlier| earlier.role != role) {
            return Err(Problem::new("email", phrase!("rule-already-invited")).into());
        }
        Answer::Ok(desk.admin.invite(email, Some(role), name).await?.link)
    };
    desk.jar.drop_note(Note::ConsoleForm);
    match attempt.await {
        Ok(None) => Ok(redirect(Did::Invited.shown_at(&desk.jar, Address::Invitations))),
        Ok(Some(link)) => {
            let hand_over = html! {
                section.card {
                    p { (marked!(desk, "console-invite-hand-over", email = strong(&typed.email))) }
                    (desk.link_to_hand_over(&link))
                }
            };
            draw(&desk, &Typed::default(), None, hand_over)
        }
        Err(failure) if failure.is(Refusal::NotFound) => {
            what_became_of(&desk, typed.id.parse().ok())
        }
        Err(failure) if failure.is(Refusal::ConfirmationRequired) => {
            Ok(desk.interrupt(Address::Invitations, &typed))
        }
        Err(failure) if failure.is_signed_out() => Err(failure),
        Err(failure) => draw(&desk, &typed, Some(&failure), html! {}),
    }
}

#[post("/account/admin/invitations/withdraw", data = "<form>")]
async fn withdraw(form: Form<'_, Withdraw>) -> Answer<Html> {
    let Form { page, input, .. } = form;
    let (desk, id) = (Desk::of(page).await?, input?.id);
    match desk.admin.withdraw_invitation(id).await {
        Ok(()) => Ok(redirect(Did::Withdrawn.shown_at(&desk.jar, Address::Invitations))),
        Err(error) if error.is(Refusal::NotFound) => what_became_of(&desk, Some(id)),
        Err(error) => Err(error.into()),
    }
}

/// Of an invitation that has changed since its page was drawn. If it was accepted, by a new account
/// or an existing one, that account is what needs a look.
fn what_became_of(desk: &Desk, id: Option<UserId>) -> Answer<Html> {
    let email = id.map(|id| desk.admin.last_email_of(id)).transpose()?.flatten();
    let newer = email.as_ref().map(|it| desk.admin.invitation_to(it)).transpose()?.flatten();
    let account = email
        .filter(|_| newer.is_none())
        .map(|it| desk.admin.find_user(&UserRef::Email(it)))
        .transpose()?
        .flatten();
    Ok(redirect(match account {
        Some(user) => Did::InvitationAccepted.shown_at(&desk.jar, address_of(user.id)),
        None => Did::InvitationGone.shown_at(&desk.jar, Address::Invitations),
    }))
}

fn draw(desk: &Desk, typed: &Typed, failure: Option<&Failure>, first: Markup) -> Answer<Html> {
    let page = &desk.page;
    let content = html! {
        (first)
        section.card {
            p { (desk.say("console-invite-intro")) }
            (alert(page, failure))
            @if failure.is_some_and(|it| it.is(Refusal::EmailTaken)) {
                p { a href=(with_field(Address::Console, "search", &typed.email)) { (desk.say("console-invite-find-account")) } }
            }
            (desk.once_confirmed(Address::Invitations, page.form(Address::Invitations, html! {
                (email_field("email", desk.say("console-invite-email"), "off", &typed.email))
                label { (desk.say("console-invite-name")) input type="text" name="name" value=(typed.name) autocomplete="off"; }
                (desk.role_field(typed.role.parse().unwrap_or(Role::Seller)))
                button { (desk.say("console-invite")) }
            })))
        }
        (waiting(desk, &desk.admin.invitations()?))
    };
    Ok(desk.frame(Address::Invitations, desk.say("console-invite-title"), failure, content))
}

pub fn waiting(desk: &Desk, invitations: &[Invitation]) -> Markup {
    html! {
        @if !invitations.is_empty() {
            section.card {
                h2 { (desk.say("console-invite-waiting")) }
                ul.entries { @for invitation in invitations { (row(desk, invitation)) } }
            }
        }
    }
}

fn row(desk: &Desk, invitation: &Invitation) -> Markup {
    let (page, id) = (&desk.page, hidden("id", &invitation.id.to_string()));
    let Invitation { email, role, expires_at, mail_refusal, .. } = invitation;
    html! {
        li {
            p { strong { (email) } " · " (desk.tell(&role.title())) }
            @if *expires_at <= page.app.now() { p.hint { (desk.say("console-invite-expired")) } }
            @else if let Some(reason) = mail_refusal { p.alert { (desk.tell(&phrase!("console-invite-undelivered", reason))) } }
            @else { p.hint { (marked!(desk, "console-invite-works-until", time = local_time(page, *expires_at))) } }
            div.pair {
                (page.form(Address::Invitations, html! {
                    (id) (hidden("email", email.as_str())) (hidden("role", role.as_str()))
                    button.quiet { (desk.say("console-invite-again")) }
                }))
                (page.form(Address::WithdrawInvitation, html! { (id) button.quiet { (desk.say("console-invite-withdraw")) } }))
            }
        }
    }
}
