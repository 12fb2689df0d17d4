//! Choosing a new password, and taking an account back from a change of email.

use maud::html;
use rocket::{Route, get, post, routes};

use super::form::Form;
use super::layout::{Html, redirect};
use super::links::{email_form, to_login, token_field};
use super::page::Page;
use super::widgets::Done;
use crate::app::Inbox;
use crate::domain::{LinkToken, Refusal};
use crate::http::api::mail::{AskForMail, UndoEmailChange};
use crate::http::request::callers::WithMail;
use crate::http::request::failure::{Answer, Failure};
use crate::http::request::input::{NewPassword, input};

const NEW_ACCOUNT: &str = "new";

pub fn routes() -> Vec<Route> {
    routes![forgot_page, forgot, reset_page, reset, undo_page, undo]
}

input! {
    struct Reset { token: LinkToken, new_password: NewPassword, account: Option<String> }
}

#[get("/account/forgot")]
fn forgot_page(page: Page<'_>, _mail: WithMail) -> Html {
    forgot_form(&page, "", None)
}

#[post("/account/forgot", data = "<form>")]
async fn forgot(page: Page<'_>, inbox: Inbox<'_>, form: Form<AskForMail>) -> Html {
    let attempt = async { Ok(inbox.request_password_reset(form.input?.email).await?) };
    to_login(attempt.await, Done::Mailed, |failure| {
        forgot_form(&page, &form.typed.email, Some(failure))
    })
}

#[get("/account/reset?<token>&<done>")]
fn reset_page(page: Page<'_>, inbox: Inbox<'_>, token: Option<&str>, done: Option<Done>) -> Html {
    let form = ResetForm { token: token.unwrap_or_default(), wants_new_account: false, done };
    form.show(&page, &inbox, None)
}

#[post("/account/reset", data = "<form>")]
async fn reset(page: Page<'_>, inbox: Inbox<'_>, form: Form<Reset>) -> Html {
    let wants_new_account = form.typed.account == NEW_ACCOUNT;
    let attempt = async {
        let Reset { token, new_password, account } = form.input?;
        Ok(inbox
            .reset_password(&token, new_password.0, account.as_deref() == Some(NEW_ACCOUNT))
            .await?)
    };
    let done = if wants_new_account { Done::NewAccount } else { Done::Reset };
    to_login(attempt.await, done, |failure| {
        if failure.is(Refusal::InvalidLink) {
            forgot_form(&page, "", Some(failure))
        } else {
            ResetForm { token: &form.typed.token, wants_new_account, done: None }.show(
                &page,
                &inbox,
                Some(failure),
            )
        }
    })
}

#[get("/account/undo?<token>")]
fn undo_page(page: Page<'_>, _mail: WithMail, token: Option<&str>) -> Html {
    let fields = html! {
        (token_field(token.unwrap_or_default()))
        p { (page.say(
            "Your account goes back to the email that got this link. Every device is signed out, and you choose a new password.",
            "Tu cuenta vuelve al correo que recibió este enlace. Se cierra la sesión en todos los dispositivos y eliges una contraseña nueva.",
        )) }
        button { (page.say("Undo the change", "Deshacer el cambio")) }
    };
    page.card(
        page.say("Undo the change of email", "Deshaz el cambio de correo"),
        None,
        page.form("/account/undo", None, fields),
    )
}

#[post("/account/undo", data = "<form>")]
async fn undo(page: Page<'_>, inbox: Inbox<'_>, form: Form<UndoEmailChange>) -> Answer<Html> {
    match inbox.undo_email_change(&form.input?.token).await {
        Ok(reset) => Ok(redirect(
            &Done::Undone.shown_at(&format!("/account/reset?token={}", reset.expose())),
        )),
        Err(error) if error.is(Refusal::InvalidLink) => {
            let content = html! {
                p { (page.say(
                    "This link has expired or was already used. If you used it, choose a new password. If not, and the account is not yours again, contact the shop.",
                    "Este enlace venció o ya se usó. Si lo usaste tú, elige una contraseña nueva. Si no, y no has recuperado tu cuenta, habla con la tienda.",
                )) }
                (email_form(&page, "/account/forgot", ""))
            };
            Ok(page.card_explaining(
                page.say("This link no longer works", "Este enlace ya no sirve"),
                &error.into(),
                content,
            ))
        }
        Err(error) => Err(error.into()),
    }
}

fn forgot_form(page: &Page<'_>, email: &str, failure: Option<&Failure>) -> Html {
    let title = page.say("Reset your password", "Restablece tu contraseña");
    page.card(title, failure, email_form(page, "/account/forgot", email))
}

struct ResetForm<'a> {
    token: &'a str,
    wants_new_account: bool,
    done: Option<Done>,
}

impl ResetForm<'_> {
    fn show(&self, page: &Page<'_>, inbox: &Inbox<'_>, failure: Option<&Failure>) -> Html {
        let fields = html! {
            (token_field(self.token))
            @if inbox.offers_new_account(&self.token.to_owned().into()) {
                fieldset {
                    legend { (page.say("This account also asks for a code from an authenticator app.", "Esta cuenta también pide el código de una aplicación de autenticación.")) }
                    label.choice {
                        input type="radio" name="account" value="same" checked[!self.wants_new_account];
                        (page.say("I set that up. Keep my account.", "La configuré yo. Quiero mantener mi cuenta."))
                    }
                    label.choice {
                        input type="radio" name="account" value=(NEW_ACCOUNT) checked[self.wants_new_account];
                        (page.say("Someone else did. Start a new, empty account with my email.", "Fue otra persona. Quiero crear una cuenta nueva y vacía con mi correo."))
                    }
                }
            }
            (page.new_password_field("newPassword", page.say("New password", "Contraseña nueva")))
            button { (page.say("Save password", "Guardar contraseña")) }
        };
        let content =
            html! { (page.notice(self.done)) (page.form("/account/reset", None, fields)) };
        page.card(page.say("Choose a new password", "Elige una contraseña nueva"), failure, content)
    }
}
