//! Changing one's email: asking, waiting for the new inbox, and cancelling.

use maud::{Markup, html};
use rocket::{Route, post, routes};

use super::confirm::confirm_link;
use super::forms::Confirm;
use super::overview::AccountView;
use crate::app::Digest;
use crate::domain::{Address, NewEmail, Password, Problem, SecondFactor, User, phrase};
use crate::http::pages::kit::marked::{marked, strong};
use crate::http::pages::kit::{Done, Form, Nothing, email_field, local_time};
use crate::http::request::input::input;
use crate::http::request::{Answer, Html, Note, WithMail, redirect};

const PANEL: &str = "email";

pub fn routes() -> Vec<Route> {
    routes![change, cancel]
}

input! {
    struct Change { new_email: NewEmail, password: Option<Password>, code: Option<SecondFactor> }
}

#[post("/account/email", data = "<form>")]
async fn change(_mail: WithMail, form: Form<'_, Change>) -> Answer<Html> {
    let Form { page, input, typed } = form;
    let account = page.visitor().await?;
    let user = account.caller().user();
    // A confirmation may come between, and lead back to the form.
    if let Ok(NewEmail(email)) = typed.email.parse() {
        page.jar.keep_note(Note::NewEmail, &format!("{} {email}", user.id));
    }
    if typed.then == PANEL {
        return Ok(redirect(confirm_link(&page, PANEL)));
    }
    let attempt = async {
        let Change { new_email, password, code } = input?;
        if new_email.0 == user.email {
            return Err(Problem::new("newEmail", phrase!("rule-email-unchanged")).into());
        }
        let confirmation = Confirm { password, code }.checked(&account)?;
        page.jar.keep(account.request_email_change(confirmation, new_email).await?);
        page.jar.drop_note(Note::NewEmail);
        page.jar.keep_note(Note::EmailChange, &before_the_change(user));
        Ok(page.to_account(Done::Mailed))
    };
    AccountView::new(&page, &account)?.with_typed(&typed).unless_done(attempt.await, PANEL)
}

#[post("/account/email/cancel", data = "<form>")]
async fn cancel(form: Form<'_, Nothing>) -> Answer<Html> {
    let page = form.page;
    let account = page.visitor().await?;
    let was_pending = account.pending_email()?.is_some();
    account.cancel_email_change().await?;
    page.jar.drop_note(Note::EmailChange);
    Ok(page.to_account(if was_pending { Done::EmailKept } else { Done::EmailChangeGone }))
}

/// Stays the same until the change is made, and names nobody.
fn before_the_change(user: &User) -> String {
    Digest::of(&format!("email change {} {}", user.id, user.email)).short().to_string()
}

impl AccountView<'_> {
    pub(super) fn email_panel(&self) -> Markup {
        let (page, noted) = (self.page, self.page.jar.note(Note::NewEmail));
        let own = noted.as_ref().and_then(|it| it.strip_prefix(&format!("{} ", self.user.id)));
        let email = self.typed(PANEL).map(|it| it.email.as_str()).or(own).unwrap_or_default();
        let field = email_field("newEmail", page.say("field-new-email"), "email", email);
        let button = html! { button { (page.say("button-send-link")) } };
        self.confirmed_panel(Address::Email, page.say("account-change-email"), field, button)
    }

    /// The change that waits. One that has ended unfinished is mentioned once.
    pub(super) fn email_change(&self) -> Answer<Markup> {
        let page = self.page;
        let Some(pending) = self.account.pending_email()? else {
            let has_lapsed = page.jar.note(Note::EmailChange) == Some(before_the_change(self.user));
            page.jar.drop_note(Note::EmailChange);
            return Ok(
                html! { @if has_lapsed { p.notice.plain role="status" { (page.say("account-email-change-lapsed")) } } },
            );
        };
        Ok(html! {
            div.pending {
                p { (marked!(page, "account-email-change-waits", email = strong(&pending.email), time = local_time(page, pending.expires_at))) }
                p.hint { (page.say("account-email-change-ends-if")) }
                (page.form(Address::CancelEmail, html! { button.quiet { (page.say("account-email-change-cancel")) } }))
            }
        })
    }
}
