//! Asking for the required fields that an account lacks, between any sign-in and its destination.

use maud::html;
use rocket::{Route, get, post, routes};

use super::register::small_print;
use super::sign_out::switch_account_form;
use crate::app::{Account, Tokens};
use crate::config::ShopField;
use crate::domain::{Address, ConsentWay};
use crate::http::pages::kit::fields::{Inputs, read_asked, together};
use crate::http::pages::kit::marked::{marked, strong};
use crate::http::pages::kit::{Form, Nothing, Page, Typed, card};
use crate::http::request::{Answer, Failure, Html, Note};

pub fn routes() -> Vec<Route> {
    routes![fields_page, save]
}

/// Where a new session goes first. The browser keeps a note, so that Back does not lead past the form.
pub fn after_sign_in(page: &Page<'_>, tokens: &Tokens) -> Answer<Html> {
    let account = || page.jar.sessions().caller_of(tokens).map(|it| Account::of(page.app, it));
    if page.settings().fields.is_empty() || account()?.missing_fields()?.is_empty() {
        return Ok(past_fields(page, tokens.must_enroll));
    }
    page.jar.keep_note(Note::MissingFields, "yes");
    Ok(page.to_missing_fields(page.flash))
}

#[get("/account/login/fields")]
async fn fields_page(page: Page<'_>) -> Answer<Html> {
    let account = page.visitor().await?;
    match asked(&page, &account)? {
        fields if fields.is_empty() => Ok(past_fields(&page, account.caller().must_enroll())),
        fields => Ok(draw(&page, &account, &fields, None, None)),
    }
}

#[post("/account/login/fields", data = "<form>")]
async fn save(form: Form<'_, Nothing>) -> Answer<Html> {
    let Form { page, input, typed } = form;
    let account = page.visitor().await?;
    let asked = asked(&page, &account)?;
    // Another tab, or the shop, may have changed what is missing since the form was drawn.
    let is_wanted = |field: &&ShopField| {
        asked.iter().any(|it| it.name == field.name)
            || typed.fields.get(&field.name).is_some_and(|it| !it.trim().is_empty())
    };
    let fields: Vec<_> = page.app.settings().fields.iter().filter(is_wanted).collect();
    let attempt = async {
        let (_, changes) = together(input, read_asked(&page, &typed, fields.iter().copied()))?;
        account.set_details(None, changes, ConsentWay::SignInPage).await?;
        Ok(past_fields(&page, account.caller().must_enroll()))
    };
    attempt.await.or_else(|failure: Failure| match failure.is_signed_out() {
        true => Err(failure),
        false => Ok(draw(&page, &account, &fields, Some(&typed), Some(&failure))),
    })
}

fn past_fields(page: &Page<'_>, must_enroll: bool) -> Html {
    page.jar.drop_note(Note::MissingFields);
    page.onward_at_once(must_enroll, page.flash)
}

/// Those that are missing. Someone who has never seen the form gets the optional ones too.
fn asked<'r>(page: &Page<'r>, account: &Account<'r>) -> Answer<Vec<&'r ShopField>> {
    let missing = account.missing_fields()?;
    let is_new =
        account.caller().user().fields.stored().is_none() && account.consents()?.is_empty();
    Ok(if is_new && !missing.is_empty() {
        page.app.settings().fields.iter().collect()
    } else {
        missing
    })
}

fn draw(
    page: &Page<'_>,
    account: &Account,
    fields: &[&ShopField],
    typed: Option<&Typed>,
    failure: Option<&Failure>,
) -> Html {
    let inputs = Inputs { page, typed, failure, stored: None, is_anothers: false };
    let content = html! {
        p { (marked!(page, "account-named", email = strong(&account.caller().user().email))) }
        (page.form(Address::MissingFields, html! {
            (inputs.draw(fields.iter().copied()))
            button { (page.say("button-continue")) }
        }))
        (small_print(page))
        (switch_account_form(page, &page.journey.destination.carried_by(Address::Login)))
    };
    card(page, page.say("login-fields-title"), failure, content)
}
