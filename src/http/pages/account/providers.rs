//! Adding a provider on the account page, and removing one.

use rocket::{Route, post, routes};

use super::forms::Confirm;
use super::overview::AccountView;
use crate::app::Confirmation;
use crate::domain::{IdentityId, Password, Refusal, SecondFactor, Ticket};
use crate::http::pages::kit::{Done, Form, Page, moving_on_to};
use crate::http::pages::sign_in::login::provider_failed;
use crate::http::request::input::input;
use crate::http::request::{Answer, Html};

pub fn routes() -> Vec<Route> {
    routes![add, remove]
}

input! {
    struct Add { id: String, password: Option<Password>, code: Option<SecondFactor> }
    struct Remove { id: IdentityId, password: Option<Password>, code: Option<SecondFactor> }
}

#[post("/account/identities/add", data = "<form>")]
async fn add(form: Form<'_, Add>) -> Answer<Html> {
    let Form { page, input, typed } = form;
    let account = page.visitor().await?;
    let attempt = async {
        let Add { id, password, code } = input?;
        let url = page
            .jar
            .keep(account.begin_link(Confirm { password, code }.checked(&account)?, &id).await?);
        // By a redirect: `account` is still the session that has just been replaced.
        Ok(url
            .map_or_else(|_| page.to_account(Done::ProviderDown), |url| moving_on_to(&page, &url)))
    };
    AccountView::new(&page, &account)?.unless_done(attempt.await, &format!("connect-{}", typed.id))
}

/// Back from the provider that [`add`] led to.
pub async fn finish(page: &Page<'_>, ticket: Ticket) -> Answer<Html> {
    let account = page.visitor().await?;
    // Opening an address must not lean on a confirmation that was given for something else.
    if !account.has_vouched_for(&ticket)? {
        return Ok(page.to_account(Done::Stale));
    }
    match account.link(Confirmation { password: None, second_factor: None }, ticket).await {
        Ok(changed) => {
            page.jar.keep(changed);
            Ok(page.to_account(Done::Linked))
        }
        Err(error) => provider_failed(page, error.into()).await,
    }
}

#[post("/account/identities/remove", data = "<form>")]
async fn remove(form: Form<'_, Remove>) -> Answer<Html> {
    let Form { page, input, typed } = form;
    let account = page.visitor().await?;
    let attempt = async {
        let Remove { id, password, code } = input?;
        match account.unlink(Confirm { password, code }.checked(&account)?, id).await {
            // One that has gone since the page was drawn is what its user wanted.
            Err(error) if error.is(Refusal::NotFound) => {}
            unlinked => page.jar.keep(unlinked?),
        }
        Ok(page.to_account(Done::Unlinked))
    };
    AccountView::new(&page, &account)?.unless_done(attempt.await, &typed.id)
}
