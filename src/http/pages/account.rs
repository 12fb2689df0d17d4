//! What the forms of the account page do.

use rocket::{Route, get, post, routes};

use super::account_view::{AccountView, Panel};
use super::form::Form;
use super::layout::{Html, redirect};
use super::page::{Page, Visitor};
use super::sign_in::Nothing;
use super::widgets::Done;
use crate::app::{Confirmation, PasswordChange, Renewal};
use crate::domain::{NewEmail, Password, SecondFactor, SessionId};
use crate::http::request::callers::WithMail;
use crate::http::request::failure::Answer;
use crate::http::request::input::{NewPassword, input};

pub fn routes() -> Vec<Route> {
    routes![account, change_password, change_email, end_session, logout_all, delete]
}

input! {
    pub struct Confirm { password: Password, code: Option<SecondFactor> }
    struct ChangeEmail { new_email: NewEmail, password: Password, code: Option<SecondFactor> }
    struct ChangePassword { current_password: Password, new_password: NewPassword, code: Option<SecondFactor> }
    struct EndSession { id: SessionId }
}

impl From<Confirm> for Confirmation {
    fn from(form: Confirm) -> Self {
        Self { password: Some(form.password), second_factor: form.code }
    }
}

#[get("/account?<done>")]
fn account(page: Page<'_>, visitor: Visitor<'_>, done: Option<Done>) -> Answer<Html> {
    AccountView::new(&page, &visitor).with_news(done)
}

#[post("/account/password", data = "<form>")]
async fn change_password(
    page: Page<'_>,
    visitor: Visitor<'_>,
    form: Form<ChangePassword>,
) -> Answer<Html> {
    let attempt = async {
        let ChangePassword { current_password, new_password, code } = form.input?;
        let change = PasswordChange {
            current: current_password,
            new: new_password.0,
            second_factor: code,
            needs_code: true,
            renewal: Renewal::IfInCookies,
        };
        page.jar.keep(visitor.0.change_password(change).await?);
        Ok(redirect(&Done::Password.shown_at("/account")))
    };
    AccountView::new(&page, &visitor).unless_done(attempt.await, Panel::Password)
}

#[post("/account/email", data = "<form>")]
async fn change_email(
    page: Page<'_>,
    visitor: Visitor<'_>,
    _mail: WithMail,
    form: Form<ChangeEmail>,
) -> Answer<Html> {
    let attempt = async {
        let ChangeEmail { new_email, password, code } = form.input?;
        let confirmation = Confirm { password, code }.into();
        page.jar.keep(visitor.0.request_email_change(confirmation, new_email).await?);
        Ok(redirect(&Done::Mailed.shown_at("/account")))
    };
    AccountView::new(&page, &visitor)
        .with_new_email(&form.typed.email)
        .unless_done(attempt.await, Panel::Email)
}

#[post("/account/sessions/end", data = "<form>")]
async fn end_session(visitor: Visitor<'_>, form: Form<EndSession>) -> Answer<Html> {
    visitor.0.end_sessions(Some(form.input?.id)).await?;
    Ok(redirect(&Done::DeviceOut.shown_at("/account")))
}

#[post("/account/logout-all", data = "<_form>")]
async fn logout_all(page: Page<'_>, visitor: Visitor<'_>, _form: Form<Nothing>) -> Answer<Html> {
    visitor.0.end_sessions(None).await?;
    page.jar.clear();
    Ok(redirect(&Done::SignedOut.shown_at("/account/login")))
}

#[post("/account/delete", data = "<form>")]
async fn delete(page: Page<'_>, visitor: Visitor<'_>, form: Form<Confirm>) -> Answer<Html> {
    let attempt = async {
        visitor.0.delete(form.input?.into()).await?;
        page.jar.clear();
        Ok(redirect(&Done::Deleted.shown_at("/account/login")))
    };
    AccountView::new(&page, &visitor).unless_done(attempt.await, Panel::Delete)
}
