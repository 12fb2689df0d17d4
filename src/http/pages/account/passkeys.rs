//! Adding, naming and removing one's own passkeys.

use maud::html;
use rocket::{Route, post, routes};

use super::forms::Confirm;
use super::overview::AccountView;
use crate::app::{Attestation, Ceremony, Renewal};
use crate::domain::{Address, Name, PasskeyId, Password, Refusal, SecondFactor, Ticket};
use crate::http::pages::kit::{Done, Form, Page, card, hidden, passkey_ceremony};
use crate::http::request::input::input;
use crate::http::request::{Answer, Html};

pub fn routes() -> Vec<Route> {
    routes![begin, add, rename, remove]
}

input! {
    struct Add { ticket: Ticket, credential: Box<Attestation>, name: Option<String> }
    struct Rename { id: PasskeyId, name: Name }
    struct Remove { id: PasskeyId, password: Option<Password>, code: Option<SecondFactor> }
}

#[post("/account/passkeys/options", data = "<form>")]
async fn begin(form: Form<'_, Confirm>) -> Answer<Html> {
    let Form { page, input, .. } = form;
    let account = page.visitor().await?;
    let attempt = async {
        let ceremony = page.jar.keep(account.begin_passkey(input?.checked(&account)?).await?);
        Ok(creation_page(&page, &ceremony))
    };
    AccountView::new(&page, &account)?.unless_done(attempt.await, "passkeys-options")
}

#[post("/account/passkeys", data = "<form>")]
async fn add(form: Form<'_, Add>) -> Answer<Html> {
    let Form { page, input, .. } = form;
    let account = page.visitor().await?;
    let attempt = async {
        let Add { ticket, credential, name } = input?;
        // The device has made the passkey by now, so its name must not stand in the way.
        let name = name.as_deref().and_then(Name::tidied);
        page.jar
            .keep(account.finish_passkey(&ticket, &credential, name, Renewal::IfInCookies).await?);
        Ok(page.to_account(Done::PasskeyAdded))
    };
    AccountView::new(&page, &account)?.unless_done(attempt.await, "passkeys-options")
}

#[post("/account/passkeys/rename", data = "<form>")]
async fn rename(form: Form<'_, Rename>) -> Answer<Html> {
    let Form { page, input, typed } = form;
    let account = page.visitor().await?;
    let attempt = async {
        let Rename { id, name } = input?;
        match account.rename_passkey(id, name).await {
            Err(error) if error.is(Refusal::NotFound) => Ok(page.to_account(Done::PasskeyGone)),
            renamed => Ok(renamed.map(|_| page.to_account(Done::PasskeyNamed))?),
        }
    };
    AccountView::new(&page, &account)?.unless_done(attempt.await, &typed.id)
}

#[post("/account/passkeys/remove", data = "<form>")]
async fn remove(form: Form<'_, Remove>) -> Answer<Html> {
    let Form { page, input, typed } = form;
    let account = page.visitor().await?;
    let attempt = async {
        let Remove { id, password, code } = input?;
        match account.remove_passkey(Confirm { password, code }.checked(&account)?, id).await {
            Err(error) if error.is(Refusal::NotFound) => Ok(page.to_account(Done::PasskeyGone)),
            removed => {
                page.jar.keep(removed?);
                Ok(page.to_account(Done::PasskeyRemoved))
            }
        }
    };
    AccountView::new(&page, &account)?.unless_done(attempt.await, &typed.id)
}

fn creation_page(page: &Page<'_>, ceremony: &Ceremony) -> Html {
    let fields = html! {
        (hidden("ticket", ceremony.ticket.expose()))
        label { (page.say("passkey-name-field")) input type="text" name="name" maxlength="200" autocomplete="off"; }
        button { (page.say("passkey-create")) }
    };
    let content = html! {
        p { (page.say("passkey-create-intro")) }
        (passkey_ceremony(page, Address::AddPasskey, Some(&ceremony.public_key.to_string()), false, fields))
        p.links { a href=(page.account_link()) { (page.say("button-cancel")) } }
    };
    card(page, page.say("passkey-add"), None, content)
}
