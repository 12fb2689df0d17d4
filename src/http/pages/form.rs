//! A submitted form: checked for forgery, then read like any other input.

use rocket::Request;
use rocket::data::{self, Data, FromData};
use serde_json::{Map, Value};

use crate::domain::{Refusal, SharedSecret};
use crate::http::request::cookies::Jar;
use crate::http::request::csrf::Provenance;
use crate::http::request::failure::Answer;
use crate::http::request::guard::{app_of, outcome};
use crate::http::request::input::{self, Input};
use crate::http::request::return_to::ReturnTo;

pub const CSRF_FIELD: &str = "csrf";
pub const RETURN_FIELD: &str = "return_to";

/// A handler gets the problems too, so that it can show the form again with them.
pub struct Form<T> {
    pub input: Answer<T>,
    pub typed: Typed,
}

/// What to put back in a form that is shown again. Never a password or a code.
#[derive(Default)]
pub struct Typed {
    pub email: String,
    pub name: String,
    pub token: String,
    pub account: String,
    pub return_to: ReturnTo,
}

#[rocket::async_trait]
impl<'r, T: Input> FromData<'r> for Form<T> {
    type Error = ();

    async fn from_data(request: &'r Request<'_>, data: Data<'r>) -> data::Outcome<'r, Self> {
        let form = async {
            let (app, mut fields) = (app_of(request)?, input::form_fields(request, data).await?);
            require_our_form(&Jar::of(request)?, take(&mut fields, CSRF_FIELD).map(Into::into))?;
            let return_to = ReturnTo::checked(
                take(&mut fields, RETURN_FIELD).as_deref(),
                &app.settings().server,
            );
            let typed = |name| fields.get(name).and_then(Value::as_str).map(str::to_owned);
            let typed = Typed {
                email: typed("email").or_else(|| typed("newEmail")).unwrap_or_default(),
                name: typed("name").unwrap_or_default(),
                token: typed("token").unwrap_or_default(),
                account: typed("account").unwrap_or_default(),
                return_to,
            };
            Ok(Form { input: input::read(fields, request), typed })
        };
        outcome(request, form.await)
    }
}

/// Two defences, each enough alone: the browser does not name another site, and the form holds
/// the value of a cookie that other sites cannot read.
fn require_our_form(jar: &Jar<'_>, submitted: Option<SharedSecret>) -> Answer<()> {
    let is_ours = jar.provenance != Provenance::Foreign
        && submitted.is_some()
        && submitted == jar.csrf_token();
    if is_ours { Ok(()) } else { Err(Refusal::CrossSite.into()) }
}

fn take(fields: &mut Map<String, Value>, name: &str) -> Option<String> {
    fields.shift_remove(name)?.as_str().map(str::to_owned)
}
