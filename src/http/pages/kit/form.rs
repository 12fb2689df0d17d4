//! A submitted form: checked for forgery, let through once, then read like any other input.

use std::collections::BTreeMap;

use maud::{Markup, html};
use rocket::Request;
use rocket::data::{self, Data, FromData};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use zeroize::Zeroizing;

use super::flash::Done;
use super::journey::{Journey, full_login_link, panel_of};
use super::page::Page;
use super::{challenge, repeated_forms};
use crate::app::Digest;
use crate::config::ShopField;
use crate::domain::{Address, Name, Refusal, SharedSecret, UserId};
use crate::error::Context;
use crate::http::request::csrf::Provenance;
use crate::http::request::guard::{app_of, outcome};
use crate::http::request::input::{self, Input, input};
use crate::http::request::{Answer, Failure, redirect, with_field};

const CSRF_FIELD: &str = "csrf";
pub const SEEN_FIELD: &str = "seen";

input! {
    pub struct Nothing {}
}

/// A handler gets the problems too, so that it can show the form again with them.
pub struct Form<'r, T> {
    pub page: Page<'r>,
    pub input: Answer<T>,
    pub typed: Typed,
}

/// What to put back in a form that is shown again. Never a password or a code.
#[derive(Default, Serialize, Deserialize)]
pub struct Typed {
    pub email: String,
    pub name: String,
    pub token: String,
    pub account: String,
    pub role: String,
    /// The box `others`, `vouch` or `erase`. No form has two of these.
    pub is_ticked: bool,
    /// Of the user, the passkey or the provider that the form is about.
    pub id: String,
    /// The panel of the account page that a confirmation is for.
    pub then: String,
    /// What the form knew of the values that it replaces.
    #[serde(skip)]
    pub was: String,
    /// In the console: the email that the user had when the form was drawn.
    pub seen: Option<String>,
    /// The shop's own, by their names. They are too large for a cookie.
    #[serde(skip)]
    pub fields: BTreeMap<String, String>,
}

impl Page<'_> {
    pub fn form(&self, action: Address, fields: Markup) -> Markup {
        self.form_on(&self.journey, action, fields)
    }

    pub fn form_on(&self, journey: &Journey, action: impl AsRef<str>, fields: Markup) -> Markup {
        html! {
            form method="post" action=(action.as_ref()) {
                input type="hidden" name=(CSRF_FIELD) value={
                    (seal(&self.csrf_cookie).expose()) "." (self.drawing.expose())
                    @if let Some(user) = self.reader.get() { "." (user) }
                };
                // Back refills a form that has the same first two fields as before, for whoever comes
                // after signing out too. This field has a new name each time, and is never sent.
                input type="checkbox" name={ "drawn-" (self.drawing.expose()) } hidden disabled;
                (journey.hidden_fields())
                (challenge::field(self, action.as_ref()))
                (fields)
            }
        }
    }

    /// What a form shows before anything is typed into it.
    pub fn prefilled(&self) -> Typed {
        Typed {
            email: self.journey.email.as_ref().map(ToString::to_string).unwrap_or_default(),
            ..Typed::default()
        }
    }
}

#[rocket::async_trait]
impl<'r, T: Input> FromData<'r> for Form<'r, T> {
    type Error = ();

    async fn from_data(request: &'r Request<'_>, data: Data<'r>) -> data::Outcome<'r, Self> {
        outcome(request, receive(request, data).await)
    }
}

async fn receive<'r, T: Input>(request: &'r Request<'_>, data: Data<'r>) -> Answer<Form<'r, T>> {
    let (app, mut fields) = (app_of(request)?, input::form_fields(request, data).await?);
    let action = request.route().map_or("", |route| route.uri.path());
    let content =
        Zeroizing::new(serde_json::to_string(&(action, &fields)).context("cannot read a form")?);
    let mut journey = Journey::of_form(&mut fields, &app.settings().server);
    // An email in the console is someone else's.
    journey.email.take_if(|_| action.starts_with(Address::Console.path()));
    request.local_cache(|| journey);
    let (mut page, typed) = (Page::of(request)?, typed(&fields));
    let proof = fields.shift_remove(challenge::FIELD).and_then(|it| it.as_str().map(str::to_owned));
    page.jar.client.proof_of_work = proof.filter(|it| !it.is_empty()).map(Into::into);
    let home = match Address::home_of(action) {
        home if !typed.token.is_empty() && !matches!(home, Address::Account | Address::Login) => {
            page.journey.address(with_field(home, "token", &typed.token))
        }
        Address::Console => typed.id.parse().map_or_else(
            |_| Address::Console.to_string(),
            |id: UserId| format!("{}/{id}", Address::Users),
        ),
        Address::Login if app.settings().sign_in.is_code_first => {
            page.journey.address(full_login_link())
        }
        home => page.journey.address(home),
    };

    // Two defences, each enough alone: the browser does not name another site, and the form
    // matches a cookie that other sites cannot read.
    let is_foreign = page.jar.provenance == Provenance::Foreign;
    let token = fields.shift_remove(CSRF_FIELD);
    let mut parts = token.as_ref().and_then(Value::as_str).unwrap_or_default().split('.');
    let [sealed, _drawing, reader] = [(); 3].map(|()| parts.next());
    // A tab from before the last sign-out must still sign out. The API asks for no more than this.
    let may_be_stale = page.jar.provenance == Provenance::Trusted
        && [Address::Logout, Address::LogoutAll].iter().any(|it| it.path() == action);
    let has_token =
        sealed.is_some_and(|it| fits_cookie(&page, it) || may_be_stale && !it.is_empty());
    if !is_foreign && !has_token && page.is_browser {
        page.journey.leave_note(&page.jar);
        let fresh_form =
            with_field(Done::Stale.shown_at(&page.jar, &home), "open", &panel_of(action));
        return Err(Failure::Answered(redirect(&fresh_form)));
    }
    if is_foreign || !has_token {
        return Err(Refusal::CrossSite.into());
    }
    // Another tab may have signed in as someone else since the form was drawn.
    if let Some(reader) = reader
        && page.jar.holder()?.is_some_and(|user| user.to_string() != reader)
    {
        return Err(Failure::Answered(page.to_account(Done::OtherAccount)));
    }
    repeated_forms::let_first_through(request, &page.jar, Digest::of(&content), home).await?;
    page.journey.leave_note(&page.jar);
    fields.retain(|key, _| ShopField::name_in(key).is_none() && key != SEEN_FIELD);
    // A phone's keyboard leaves a space behind, which looks like no name at all.
    if let Some(name) = fields.get_mut("name").filter(|_| Name::is_blank(&typed.name)) {
        *name = "".into();
    }
    Ok(Form { page, input: input::read(fields, request), typed })
}

fn typed(fields: &Map<String, Value>) -> Typed {
    let text = |name: &str| fields.get(name).and_then(Value::as_str).map(str::to_owned);
    Typed {
        email: text("email").or_else(|| text("newEmail")).unwrap_or_default(),
        name: text("name").unwrap_or_default(),
        token: text("token").unwrap_or_default(),
        account: text("account").unwrap_or_default(),
        role: text("role").unwrap_or_default(),
        is_ticked: ["others", "vouch", "erase"].iter().any(|name| fields.contains_key(*name)),
        id: text("id").unwrap_or_default(),
        then: text("then").unwrap_or_default(),
        was: text("was").unwrap_or_default(),
        seen: text(SEEN_FIELD),
        fields: fields
            .keys()
            .filter_map(|key| Some((ShopField::name_in(key)?.to_owned(), text(key)?)))
            .collect(),
    }
}

/// A form that release 1 drew holds the cookie itself.
fn fits_cookie(page: &Page<'_>, token: &str) -> bool {
    let token = SharedSecret::from(token.to_owned());
    page.jar.csrf_token().is_some_and(|cookie| token == seal(&cookie) || token == cookie)
}

/// A copy of a form must not give away the cookie, by which its outcome could be fetched.
fn seal(cookie: &SharedSecret) -> SharedSecret {
    Digest::of(&format!("form {}", cookie.expose())).to_hex().into()
}
