//! Signing in through a provider: the way there, the way back, and the step after it.

use maud::html;
use rocket::{Route, get, post, routes};

use super::claim::NEW_ACCOUNT;
use super::last_way::LastWay;
use super::login::{provider_failed, welcome};
use super::other_ways::refuses_this_browser;
use super::second_factor::{Step, passkey_step, totp_step, without_slip};
use crate::app::{App, Callback, Standing};
use crate::domain::{Address, Refusal, SecondFactor, Ticket};
use crate::http::pages::account::{linking, providers};
use crate::http::pages::kit::{Done, Form, Page, token_field};
use crate::http::request::csrf::Provenance;
use crate::http::request::input::{Lenient, input};
use crate::http::request::{Answer, Failure, Html, ReturnTo, Visit, redirect, with_field};

/// What is passed on of a provider's answer.
const CALLBACK_FIELDS: [&str; 4] = ["state", "code", "error", "user"];
/// What providers call it when the visitor says no.
const CANCELLATIONS: [&str; 3] =
    ["access_denied", "user_cancelled_authorize", "user_cancelled_login"];

pub fn routes() -> Vec<Route> {
    routes![depart, posted_callback, callback, arrival_page, enter_code]
}

input! {
    struct Code { token: Ticket, code: Option<SecondFactor>, account: Option<String> }
}

#[get("/account/connect/<name>?<confirm>&<moved>")]
async fn depart(
    page: Page<'_>,
    visit: Visit<'_>,
    name: &str,
    confirm: bool,
    moved: bool,
) -> Answer<Html> {
    let provider = page.settings().sign_in.provider(name)?;
    // The login page says why, and has the other ways in.
    if refuses_this_browser(&page, provider) && !confirm {
        return Ok(redirect(page.link(Address::Login)));
    }
    // The provider leads back to `public_url`, which would not see another host's cookie.
    if visit.is_on_another_host() && !confirm && !moved {
        let start = format!("{}/{}?moved=true", Address::Provider, provider.name);
        return Ok(redirect(visit.detour(&start, &page.journey.destination)));
    }
    // Another site may link here, but must not get a session confirmed.
    let is_to_confirm = confirm && page.jar.provenance != Provenance::Foreign;
    let confirming =
        if is_to_confirm { page.jar.anyone().await?.map(|it| it.user().id) } else { None };
    match page.sign_in().depart(name, confirming).await {
        Ok(url) => Ok(redirect(&url)),
        Err(error) => provider_failed(&page, error.into()).await,
    }
}

/// A cross-site POST brings none of our cookies, and the GET after it brings them all. This takes
/// no `Page`, which would replace the cookie that it cannot see.
#[post("/account/connect/<name>/callback", data = "<fields>")]
fn posted_callback(app: &App, name: &str, fields: Lenient) -> Answer<Html> {
    let address =
        format!("{}/{}/callback", Address::Provider, app.settings().sign_in.provider(name)?.name);
    let passed = CALLBACK_FIELDS.into_iter().filter_map(|field| Some((field, fields.text(field)?)));
    Ok(redirect(passed.fold(address, |address, (field, value)| with_field(&address, field, value))))
}

#[get("/account/connect/<name>/callback?<state>&<code>&<error>&<error_message>&<user>")]
async fn callback(
    mut page: Page<'_>,
    name: &str,
    state: Option<String>,
    code: Option<String>,
    error: Option<&str>,
    // Facebook's name for it.
    error_message: Option<&str>,
    user: Option<String>,
) -> Answer<Html> {
    page.settings().sign_in.provider(name)?;
    let state = Ticket::from(state.unwrap_or_default());
    page.journey.destination = ReturnTo::checked(
        page.sign_in().destination_in(&state).as_deref(),
        &page.settings().server,
    );
    if error.is_some_and(|error| CANCELLATIONS.contains(&error)) {
        return Ok(page.to_login(Done::Cancelled));
    }
    let callback = Callback {
        state,
        code: code.ok_or_else(|| error.or(error_message).unwrap_or_default().to_owned()),
        posted_user: user,
    };
    match page.sign_in().arrive(name, callback).await {
        Ok(ticket) => Ok(redirect(arrival_link(&page, ticket.expose()))),
        Err(error) => provider_failed(&page, error.into()).await,
    }
}

/// Only the browser that came back from the provider can use this address, and only once.
#[get("/account/connect?<token>")]
async fn arrival_page(mut page: Page<'_>, token: Option<&str>) -> Answer<Html> {
    let ticket = Ticket::from(token.unwrap_or_default().to_owned());
    match page.federation().standing(&ticket) {
        Ok(Standing::MayEnter(_)) => enter(&mut page, ticket, None).await,
        Ok(Standing::MayBeKnown(_, stranger)) => {
            linking::ask_if_known(&page, &ticket, &stranger).await
        }
        Ok(Standing::CameToLink) => providers::finish(&page, ticket).await,
        Ok(Standing::Unknown(stranger)) => {
            linking::offer(&page, &ticket, &stranger, &page.prefilled(), None).await
        }
        Err(error) => provider_failed(&page, error.into()).await,
    }
}

#[post("/account/connect", data = "<form>")]
async fn enter_code(form: Form<'_, Code>) -> Answer<Html> {
    let Form { mut page, input, typed } = form;
    match input {
        Ok(Code { token, code, account })
            if code.is_some() || account.as_deref() == Some(NEW_ACCOUNT) =>
        {
            enter(&mut page, token, code).await
        }
        Ok(_) => Ok(code_form(&page, &typed.token, &Refusal::TotpRequired.into(), false)),
        Err(failure) => Ok(code_form(&page, &typed.token, &failure, false)),
    }
}

async fn enter(page: &mut Page<'_>, ticket: Ticket, shown: Option<SecondFactor>) -> Answer<Html> {
    let (by_recovery, is_second_step) =
        (shown.as_ref().is_some_and(SecondFactor::is_recovery), shown.is_some());
    let entrant = match page.federation().standing(&ticket) {
        Ok(Standing::MayEnter(entrant) | Standing::MayBeKnown(entrant, _)) => entrant,
        Ok(_) => return provider_failed(page, Refusal::InvalidTicket.into()).await,
        Err(error) => return provider_failed(page, error.into()).await,
    };
    page.journey.email = entrant.email;
    let page = &*page;
    let attempt = async {
        let way = LastWay::Provider(page.settings().sign_in.provider(&entrant.provider)?);
        let shown = shown.map(without_slip).transpose()?;
        welcome(page, &page.federation().enter(ticket.clone(), shown).await?, way).await
    };
    match attempt.await {
        Err(failure) if failure.is(Refusal::PasskeyRequired) => Ok(passkey_step(page, html! {})),
        Err(failure)
            if failure.is(Refusal::TotpRequired)
                || is_second_step && !failure.is(Refusal::InvalidTicket) =>
        {
            Ok(code_form(page, ticket.expose(), &failure, by_recovery))
        }
        Err(failure) => provider_failed(page, failure).await,
        onward => onward,
    }
}

fn code_form(page: &Page<'_>, ticket: &str, failure: &Failure, by_recovery: bool) -> Html {
    totp_step(
        page,
        Step {
            action: Address::Provider,
            carried: token_field(ticket),
            failure: Some(failure),
            by_recovery,
            way_out: html! {},
        },
    )
}

pub fn arrival_link(page: &Page<'_>, ticket: &str) -> String {
    page.journey.destination.carried_by(with_field(Address::Provider, "token", ticket))
}
