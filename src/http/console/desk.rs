//! An admin at the console, and what all its pages share.

use std::ops::Deref;

use maud::{Markup, html};
use serde_json::json;

use super::flash::Did;
use crate::app::{Admin, Caller, Door};
use crate::domain::{Address, LinkToken, Role, User, UserId};
use crate::http::pages::account::confirm::confirm_link_for;
use crate::http::pages::kit::{Page, Typed, notice, whole_page};
use crate::http::request::guard::guard;
use crate::http::request::{Answer, Failure, Html, Note, redirect};

pub struct Desk<'r> {
    pub page: Page<'r>,
    pub admin: Admin<'r>,
    pub caller: Caller,
    pub did: Option<Did>,
}

guard!(Desk<'r>, |request| {
    let desk = Desk::of(Page::unless_kept(request).await?).await?;
    let did = request.query_value("did").and_then(Result::ok);
    let did = did.filter(|it: &Did| it.is_credible(&desk.jar, request.uri().path().as_str()));
    Ok(Desk { did, ..desk })
});

impl<'r> Deref for Desk<'r> {
    type Target = Page<'r>;

    fn deref(&self) -> &Page<'r> {
        &self.page
    }
}

pub fn address_of(user: UserId) -> String {
    format!("{}/{user}", Address::Users)
}

impl<'r> Desk<'r> {
    pub async fn of(page: Page<'r>) -> Answer<Self> {
        let caller = page.visitor().await?.caller().clone();
        Ok(Self { admin: Admin::of(page.app, &caller, Door::Console)?, caller, page, did: None })
    }

    /// `section` is the address of the tab that the page belongs to.
    pub fn frame(
        &self,
        section: Address,
        title: &str,
        failure: Option<&Failure>,
        content: Markup,
    ) -> Html {
        let tabs = [
            (Address::Console, self.say("console-tab-users")),
            (Address::Invitations, self.say("console-invite")),
            (Address::Log, self.say("console-tab-log")),
            (Address::Account, self.say("console-tab-account")),
        ];
        let main = html! {
            main.console {
                nav.tabs { @for (address, label) in tabs { a href=(address) aria-current=[(address == section).then_some("true")] { (label) } } }
                h1 { (title) }
                (notice(&self.page, self.page.flash.filter(|it| it.holds_for(self.caller.user()))))
                @if let Some(did) = self.did { (self.outcome(did)) }
                (content)
            }
        };
        whole_page(&self.page, title, failure, main)
    }

    pub fn outcome(&self, did: Did) -> Markup {
        html! { p.notice.plain[!did.is_success()] role="status" { (self.tell(&did.words())) } }
    }

    /// Has the admin confirm that it is them, and then shows them the form at `address` as they left it.
    pub fn interrupt(&self, address: impl AsRef<str>, typed: &Typed) -> Html {
        self.jar.keep_note(Note::ConsoleForm, &json!([self.caller.user().id, typed]).to_string());
        redirect(confirm_link_for(&self.page, Did::Interrupted.shown_at(&self.jar, address)))
    }

    /// What they had typed into that form. `id` is whom it was about, if anyone.
    pub fn interrupted_form(&self, id: &str) -> Option<Typed> {
        let note =
            self.jar.note(Note::ConsoleForm).filter(|_| self.did == Some(Did::Interrupted))?;
        let (typist, typed): (UserId, Typed) = serde_json::from_str(&note).ok()?;
        (typist == self.caller.user().id && typed.id == id).then_some(typed)
    }

    pub fn link_to_hand_over(&self, link: &LinkToken) -> Markup {
        html! {
            code.secret { (link.expose()) }
            button.quiet.copy type="button" hidden data-copied=(self.say("console-copied")) { (self.say("console-copy")) }
        }
    }

    /// Stands in place of a form until the session is confirmed, and leads back to `address`.
    pub fn once_confirmed(&self, address: impl AsRef<str>, form: Markup) -> Markup {
        html! {
            @if self.caller.is_confirmed() { (form) } @else {
                a.button.quiet href=(confirm_link_for(&self.page, address)) { (self.say("confirm-first")) }
            }
        }
    }

    pub fn users(&self, users: &[User]) -> Markup {
        html! {
            ul.rows {
                @for user in users {
                    li { a href=(address_of(user.id)) {
                        span {
                            @if let Some(name) = &user.name { strong { bdi { (name.as_str()) } } span.hint { (user.email) } } @else { strong { (user.email) } }
                        }
                        @if user.disabled { span.badge.off { (self.say("console-disabled")) } }
                        @else if user.role.is_staff() { span.badge { (self.tell(&user.role.title())) } }
                    } }
                }
            }
        }
    }

    pub fn role_field(&self, chosen: Role) -> Markup {
        html! {
            label { (self.say("field-role"))
                select name="role" {
                    @for role in Role::ALL.into_iter().rev() { option value=(role) selected[role == chosen] { (self.tell(&role.title())) } }
                }
            }
        }
    }
}
