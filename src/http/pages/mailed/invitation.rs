//! Choosing a way in: for an invitation, or for an account that the shop has recovered.

use maud::{Markup, html};
use rocket::{Route, get, post, routes};

use super::shared::dead_link_page;
use crate::app::{Attestation, Invitee};
use crate::domain::{Address, LinkToken, Refusal, Ticket};
use crate::http::pages::kit::marked::{marked, strong};
use crate::http::pages::kit::{
    Done, Form, Journey, Page, card, hidden, new_password_field, passkey_ceremony, token_field,
};
use crate::http::pages::sign_in::last_way::LastWay;
use crate::http::pages::sign_in::login::welcome;
use crate::http::pages::sign_in::password::enter;
use crate::http::pages::sign_in::sign_out::switch_account_form;
use crate::http::request::input::{NewPassword, input, required};
use crate::http::request::{Answer, Failure, Html, ReturnTo, with_field};

pub fn routes() -> Vec<Route> {
    routes![invitation_page, accept]
}

input! {
    struct Accept { token: LinkToken, password: Option<NewPassword>, ticket: Option<Ticket>, credential: Option<Box<Attestation>> }
}

#[get("/account/invitation?<token>")]
async fn invitation_page(page: Page<'_>, token: Option<&str>) -> Answer<Html> {
    draw(&page, token.unwrap_or_default(), None).await
}

#[post("/account/invitation", data = "<form>")]
async fn accept(form: Form<'_, Accept>) -> Answer<Html> {
    let Form { mut page, input, typed } = form;
    let attempt = async {
        let Accept { token, password, ticket, credential } = input?;
        let invitee = page.invitee(&token)?;
        let email = invitee.user().email;
        let done = if invitee.is_recovery() { Done::Recovered } else { Done::Accepted };
        (page.journey.email, page.flash) = (Some(email.clone()), Some(done));
        if invitee.has_account()? {
            invitee.accept_as(&page.jar.anyone().await?.ok_or(Refusal::EmailTaken)?).await?;
            return Ok(page.to_login(done));
        }
        if let Some((ticket, credential)) = ticket.zip(credential) {
            return welcome(
                &page,
                &invitee.accept_with_passkey(&ticket, &credential).await?,
                LastWay::Passkey,
            )
            .await;
        }
        if !page.settings().sign_in.password {
            invitee.accept(None).await?;
            return Ok(page.to_login(done));
        }
        let password = required("password", password)?.0;
        invitee.accept(Some(password.clone())).await?;
        Ok(enter(&page, &email, password).await.unwrap_or_else(|_| page.to_login(done)))
    };
    match attempt.await {
        Err(failure) => {
            page.flash = None;
            draw(&page, &typed.token, Some(&failure)).await
        }
        onward => onward,
    }
}

async fn draw(page: &Page<'_>, token: &str, failure: Option<&Failure>) -> Answer<Html> {
    let invitee = match page.invitee(&token.to_owned().into()) {
        Err(failure) if failure.is(Refusal::InvalidLink) => {
            let words = page.say("invitation-dead");
            return Ok(dead_link_page(
                page,
                words,
                html! { a.button href=(Address::Account) { (page.say("button-to-account")) } },
            ));
        }
        invitee => invitee?,
    };
    let user = invitee.user();
    if invitee.is_recovery() {
        let content = html! {
            p { (marked!(page, "account-named", email = strong(&user.email))) }
            (ways_in(page, &invitee, token)?)
        };
        return Ok(card(page, page.say("invitation-recovery-title"), failure, content));
    }
    let content = html! {
        p { (marked!(page, "invitation-offer", email = strong(&user.email), role = strong(page.tell(&user.role.title())))) }
        @if invitee.has_account()? { (to_the_account(page, &invitee, token).await?) } @else { (ways_in(page, &invitee, token)?) }
    };
    Ok(card(page, page.say("invitation-title"), failure, content))
}

fn ways_in(page: &Page<'_>, invitee: &Invitee, token: &str) -> Answer<Markup> {
    let sign_in = &page.settings().sign_in;
    let ceremony = sign_in.passkey_site.is_some().then(|| invitee.begin_passkey()).transpose()?;
    let has_form = sign_in.password || sign_in.mailed_code || ceremony.is_none();
    let (by_form, by_passkey) = if invitee.is_recovery() {
        (page.say("button-continue"), page.say("invitation-recovery-passkey"))
    } else {
        (page.say("invitation-create"), page.say("invitation-create-with-passkey"))
    };
    Ok(html! {
        @if has_form {
            (page.form(Address::Invitation, html! {
                (token_field(token))
                @if sign_in.password {
                    input type="text" autocomplete="username" value=(invitee.user().email) hidden;
                    (new_password_field(page, "password", page.say("invitation-password")))
                }
                button { (by_form) }
            }))
        }
        @if let Some(ceremony) = ceremony {
            div.ways.after-form[has_form] data-or=(page.say("page-or")) {
                (passkey_ceremony(page, Address::Invitation, Some(&ceremony.public_key.to_string()), has_form, html! {
                    (token_field(token)) (hidden("ticket", ceremony.ticket.expose()))
                    button.quiet[has_form] { (by_passkey) }
                }))
            }
        }
    })
}

async fn to_the_account(page: &Page<'_>, invitee: &Invitee<'_>, token: &str) -> Answer<Markup> {
    let (email, here) = (&invitee.user().email, with_field(Address::Invitation, "token", token));
    let destination = ReturnTo::checked(Some(&here), &page.settings().server);
    let to_login = Journey { destination, email: Some(email.clone()) };
    Ok(match page.jar.anyone().await? {
        Some(caller) if caller.user().email == *email => page.form(
            Address::Invitation,
            html! {
                (token_field(token))
                button { (page.say("invitation-accept")) }
            },
        ),
        caller => html! {
            p { (page.say("invitation-has-account")) }
            @if caller.is_some() { (switch_account_form(page, &here)) }
            @else { a.button href=(to_login.through(Address::Login, &page.jar)) { (page.say("button-sign-in")) } }
        },
    })
}
