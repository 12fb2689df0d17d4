//! Giving a stolen account back.

use maud::{Markup, html};
use rocket::{Route, post, routes};

use super::actions::{Attempt, is_outdated};
use super::desk::{Desk, address_of};
use super::flash::Did;
use super::user_forms::UserForms;
use crate::app::Recovered;
use crate::domain::{Address, LinkToken, NewEmail, User, UserId};
use crate::http::pages::kit::{Form, email_field, hidden};
use crate::http::request::input::input;
use crate::http::request::{Answer, Html, redirect};

const PANEL: &str = "recover";

pub fn routes() -> Vec<Route> {
    routes![recover]
}

input! {
    struct Recover { id: UserId, email: NewEmail, was: Option<String> }
}

#[post("/account/admin/user/recover", data = "<form>")]
async fn recover(form: Form<'_, Recover>) -> Answer<Html> {
    let (desk, attempt, input) = Attempt::of(form, PANEL).await?;
    if let Ok(Recover { id, was, .. }) = &input
        && is_outdated(was.clone(), &desk.admin.user(*id)?.disabled.to_string())
    {
        return attempt.ended(&desk, Ok(Did::Outdated)).await;
    }
    let done = async {
        let Recover { id, email, .. } = input?;
        Ok(desk.admin.recover(id, Some(email)).await?)
    };
    match done.await {
        // Their own recovery has signed this admin out, so no page of the console can show the link.
        Ok(Recovered { user, link: Some(link), .. }) if user.id == desk.caller.user().id => {
            Ok(redirect(link.expose().trim_start_matches(&desk.settings().server.public_url)))
        }
        Ok(Recovered { user, link: Some(link), .. }) => Ok(hand_over(&desk, &user, &link)),
        outcome => attempt.ended(&desk, outcome.map(|_| Did::Recovered)).await,
    }
}

fn hand_over(desk: &Desk, user: &User, link: &LinkToken) -> Html {
    let content = html! {
        section.card {
            p { (desk.say("console-recover-hand-over")) }
            (desk.link_to_hand_over(link))
            p.links { a href=(address_of(user.id)) { (user.email) } }
        }
    };
    desk.frame(Address::Console, desk.say("console-recover-done"), None, content)
}

impl UserForms<'_> {
    pub fn recovery(&self, user: &User) -> Answer<Markup> {
        let (desk, plan) = (self.desk, self.desk.admin.plan_recovery(user.id)?);
        // An email that may be the thief's is not offered.
        let offered = if plan.doubt.is_some() { "" } else { user.email.as_str() };
        let email = self.typed(PANEL).map_or(offered, |it| &it.email);
        let summary = html! { (desk.say("console-recover-open")) };
        Ok(self.confirmed_panel(
            PANEL,
            summary,
            PANEL,
            html! {
                p { (desk.say("console-recover-intro")) }
                ul { @for loss in &plan.losses { li { (desk.tell(loss)) } } }
                @for remark in &plan.remarks { p { (desk.tell(remark)) } }
                @if let Some(doubt) = &plan.doubt { p.alert { (desk.tell(doubt)) } }
                (email_field("email", desk.say("console-recover-email"), "off", email))
                (hidden("was", &user.disabled.to_string()))
                p.hint {
                    @if desk.settings().mail.is_some() { (desk.say("console-recover-link-mailed")) }
                    @else { (desk.say("console-recover-link-shown")) }
                    " " (desk.say("console-recover-email-warning"))
                }
                button.danger { (desk.say("console-recover-button")) }
            },
        ))
    }
}
