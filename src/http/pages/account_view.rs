//! What the account page looks like.

use maud::{Markup, html};

use super::layout::Html;
use super::page::{Page, Visitor};
use super::widgets::Done;
use crate::app::Account;
use crate::domain::{Refusal, Session, User, device_name};
use crate::http::request::failure::{Answer, Failure};

/// A form that stays folded until it is wanted, or has failed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Panel {
    Password,
    Email,
    TotpSetup,
    RecoveryCodes,
    TotpOff,
    Delete,
}

pub struct AccountView<'a> {
    page: &'a Page<'a>,
    account: &'a Account<'a>,
    user: &'a User,
    new_email: &'a str,
    failed: Option<(Panel, Failure)>,
}

impl<'a> AccountView<'a> {
    pub fn new(page: &'a Page<'a>, visitor: &'a Visitor<'a>) -> Self {
        Self {
            page,
            account: &visitor.0,
            user: visitor.0.caller().user(),
            new_email: "",
            failed: None,
        }
    }

    pub fn with_new_email(self, new_email: &'a str) -> Self {
        Self { new_email, ..self }
    }

    /// What a form's handler answered, or else this page with the failure in the form's panel.
    pub fn unless_done(self, outcome: Answer<Html>, panel: Panel) -> Answer<Html> {
        match outcome {
            Err(failure) if !failure.is_signed_out() => {
                Self { failed: Some((panel, failure)), ..self }.with_news(None)
            }
            answered => answered,
        }
    }

    pub fn with_news(&self, done: Option<Done>) -> Answer<Html> {
        let page = self.page;
        let title = page.say("Your account", "Tu cuenta");
        let main = html! {
            main {
                div.heading {
                    h1 { (title) }
                    (page.form("/account/logout", None, html! { button.quiet { (page.say("Sign out", "Cerrar sesión")) } }))
                }
                (page.notice(done))
                @if self.account.caller().must_enroll() { (page.alert(Some(&Refusal::TotpEnrollmentRequired.into()))) }
                (self.identity())
                (self.two_step()?)
                (self.devices()?)
                (self.deletion())
            }
        };
        Ok(page.document(title, self.failed.as_ref().map(|(_, failure)| failure), main))
    }

    fn identity(&self) -> Markup {
        let (page, user) = (self.page, self.user);
        let has_mail = page.settings().mail.is_some();
        html! {
            section.card {
                h2 { (user.name.as_ref().map_or(page.say("Email and password", "Correo y contraseña"), |name| name.as_str())) }
                p.fact {
                    span { (user.email) }
                    @if user.email_verified { span.badge.on { (page.say("Confirmed", "Confirmado")) } }
                    @else if has_mail { span.badge { (page.say("Not confirmed", "Sin confirmar")) } }
                }
                @if has_mail && !user.email_verified { (page.resend_form(user.email.as_str())) }
                (self.panel(Panel::Password, "/account/password", page.say("Change password", "Cambiar contraseña"), html! {
                    (page.whose_password(user))
                    (page.password_field("currentPassword", page.say("Current password", "Contraseña actual")))
                    (page.new_password_field("newPassword", page.say("New password", "Contraseña nueva")))
                    (page.any_code_field(user))
                    button { (page.say("Save password", "Guardar contraseña")) }
                }))
                @if has_mail {
                    (self.panel(Panel::Email, "/account/email", page.say("Change email", "Cambiar correo"), html! {
                        (page.email_field("newEmail", page.say("New email", "Correo nuevo"), "email", self.new_email))
                        (page.confirmation_fields(user))
                        button { (page.say("Send me a link", "Enviarme un enlace")) }
                    }))
                }
            }
        }
    }

    fn two_step(&self) -> Answer<Markup> {
        let page = self.page;
        let confirmed = |panel, action, summary| {
            let fields = html! { (page.confirmation_fields(self.user)) button { (page.say("Continue", "Continuar")) } };
            self.panel(panel, action, summary, fields)
        };
        Ok(html! {
            section.card {
                h2 { (page.say("Two-step verification", "Verificación en dos pasos")) }
                @if self.user.totp_enabled {
                    p.fact {
                        span { (page.say("Recovery codes left: ", "Códigos de recuperación restantes: ")) (self.account.recovery_codes_left()?) }
                        span.badge.on { (page.say("On", "Activada")) }
                    }
                    (confirmed(Panel::TotpSetup, "/account/totp/setup", page.say("Move to a new phone", "Pasar a otro teléfono")))
                    (confirmed(Panel::RecoveryCodes, "/account/totp/codes", page.say("Get new recovery codes", "Obtener nuevos códigos de recuperación")))
                    (confirmed(Panel::TotpOff, "/account/totp/disable", page.say("Turn off", "Desactivar")))
                } @else {
                    p.fact {
                        span { (page.say("Ask for a code from your phone at each sign-in.", "Pide un código de tu teléfono cada vez que inicias sesión.")) }
                        span.badge { (page.say("Off", "Desactivada")) }
                    }
                    (confirmed(Panel::TotpSetup, "/account/totp/setup", page.say("Set up an authenticator app", "Configurar una aplicación de autenticación")))
                }
            }
        })
    }

    fn devices(&self) -> Answer<Markup> {
        let page = self.page;
        Ok(html! {
            section.card {
                h2 { (page.say("Signed-in devices", "Dispositivos con sesión")) }
                ul.devices { @for session in self.account.sessions()? { (self.device(&session)) } }
                (page.form("/account/logout-all", None, html! {
                    button.quiet { (page.say("Sign out everywhere", "Cerrar todas las sesiones")) }
                }))
            }
        })
    }

    fn device(&self, session: &Session) -> Markup {
        let page = self.page;
        let agent = session.user_agent.as_deref().filter(|agent| !agent.is_empty());
        let name = agent
            .map(|agent| device_name(agent).unwrap_or_else(|| agent.chars().take(40).collect()));
        let name = name.as_deref().unwrap_or(page.say("Unknown device", "Dispositivo desconocido"));
        let used = session.last_used_at.to_string();
        html! {
            li {
                div {
                    strong title=[&session.user_agent] { (name) }
                    p.hint {
                        @if let Some(ip) = &session.ip { (ip) " · " }
                        time datetime=(used) { (page.settings().shop.local_time(session.last_used_at).in_language(page.language)) }
                    }
                }
                @if session.current {
                    span.badge.on { (page.say("This device", "Este dispositivo")) }
                } @else {
                    (page.form("/account/sessions/end", None, html! {
                        input type="hidden" name="id" value=(session.id);
                        button.quiet { (page.say("Sign out", "Cerrar sesión")) }
                    }))
                }
            }
        }
    }

    fn deletion(&self) -> Markup {
        let page = self.page;
        html! {
            section.card {
                h2 { (page.say("Leave the shop", "Darte de baja")) }
                (self.panel(Panel::Delete, "/account/delete", page.say("Delete account", "Eliminar cuenta"), html! {
                    p { (page.say("This cannot be undone.", "Esto no se puede deshacer.")) }
                    (page.confirmation_fields(self.user))
                    button.danger { (page.say("Delete my account", "Eliminar mi cuenta")) }
                }))
            }
        }
    }

    fn panel(&self, panel: Panel, action: &str, summary: &str, fields: Markup) -> Markup {
        let failure =
            self.failed.as_ref().filter(|(failed, _)| *failed == panel).map(|(_, failure)| failure);
        // The fragment scrolls the answer to this panel.
        let id = action.trim_start_matches('/').replace('/', "-");
        html! {
            details id=(id) open[failure.is_some()] {
                summary { (summary) }
                // The usual message also blames the email, which these forms do not ask for.
                @if failure.is_some_and(|failure| failure.is(Refusal::InvalidCredentials)) {
                    div.alert role="alert" { p { (self.page.say("The password is wrong.", "La contraseña no es correcta.")) } }
                } @else {
                    (self.page.alert(failure))
                }
                (self.page.form(&format!("{action}#{id}"), None, fields))
            }
        }
    }
}
