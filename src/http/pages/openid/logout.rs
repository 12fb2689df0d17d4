//! Where an OpenID client sends its visitors to sign out.

use rocket::{Route, get, post, routes};

use super::answering;
use crate::app::{Hinted, OpenId};
use crate::http::pages::kit::{Done, Page};
use crate::http::pages::sign_in::sign_out::ask_to_sign_out;
use crate::http::request::{Answer, Html, Parameters, ReturnTo, redirect};

pub const LOGOUT: &str = "/auth/oauth/logout";

pub fn routes() -> Vec<Route> {
    routes![end_session, end_session_by_post]
}

/// Any site can link here, so only a hint from this very sign-in ends it without a question.
#[get("/auth/oauth/logout")]
async fn end_session(provider: OpenId<'_>, mut page: Page<'_>, query: Parameters) -> Answer<Html> {
    let (client_id, uri) = (query.get("client_id")?, query.get("post_logout_redirect_uri")?);
    let (hint, is_sound) = match provider.hint(query.secret("id_token_hint")?.as_ref())? {
        Hinted::Nothing => (None, true),
        Hinted::Sound(hint) if client_id.is_none_or(|id| id == hint.client()) => (Some(hint), true),
        Hinted::Sound(_) | Hinted::Unsound => (None, false),
    };
    let client = hint.as_ref().map(|hint| hint.client()).or(client_id.map(str::to_owned));
    let way_out =
        client.as_ref().zip(uri).map_or(Ok(None), |(id, uri)| provider.way_out(id, uri))?;
    let flaw = match uri {
        _ if !is_sound => Some(page.say("app-logout-unknown-hint")),
        Some(_) if client.is_none() => Some(page.say("app-logout-no-client")),
        Some(_) if way_out.is_none() => Some(page.say("app-logout-unregistered")),
        _ => None,
    };
    let caller = page.jar.anyone_as_is().await?;
    if let Some(hint) = &hint {
        provider.log_out_by(hint).await?;
    }
    let is_meant = |caller| hint.as_ref().is_some_and(|hint| hint.is_of(caller));
    if flaw.is_some() || !caller.as_ref().is_none_or(is_meant) {
        let afterwards = (flaw.is_none() && way_out.is_some()).then(|| logout_link(&query));
        page.journey.destination =
            ReturnTo::checked(afterwards.as_deref(), &page.settings().server);
        return Ok(ask_to_sign_out(&page, caller, flaw));
    }
    page.jar.log_out().await?;
    Ok(way_out.map_or_else(
        || page.to_login(Done::SignedOut),
        |way| answering::by_query(&way, &query, &[]),
    ))
}

#[post("/auth/oauth/logout", data = "<form>")]
fn end_session_by_post(_provider: OpenId<'_>, form: Parameters) -> Html {
    redirect(logout_link(&form))
}

fn logout_link(query: &Parameters) -> String {
    let carried = ["id_token_hint", "client_id", "post_logout_redirect_uri", "state"];
    format!("{LOGOUT}?{}", query.query_of(&carried))
}
