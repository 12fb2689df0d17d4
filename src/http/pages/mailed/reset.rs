//! Choosing a new password through a mailed link.

use maud::{Markup, html};
use rocket::{Route, get, post, routes};

use super::shared::{ask_for_another, dead_link_page, email_form, follow_link};
use crate::app::{Background, NewPasswordFor, Offer, Reset, ResetOffer, Unchanged};
use crate::domain::{Address, LinkToken, Refusal, phrase};
use crate::http::api::mail::AskForMail;
use crate::http::pages::kit::marked::{marked, strong};
use crate::http::pages::kit::{
    Done, Form, Page, Typed, alert_saying, card, card_explaining, continue_button, hidden,
    new_password_field, token_field,
};
use crate::http::pages::sign_in::claim::NEW_ACCOUNT;
use crate::http::pages::sign_in::password::enter;
use crate::http::request::input::{NewPassword, input};
use crate::http::request::{Answer, Failure, Html, WithMail, redirect};

pub fn routes() -> Vec<Route> {
    routes![forgot_page, forgot, reset_page, reset]
}

input! {
    struct Choice { token: LinkToken, new_password: NewPassword, account: Option<String>, others: Option<String> }
}

#[get("/account/forgot")]
fn forgot_page(page: Page<'_>, _mail: WithMail) -> Html {
    if !page.settings().sign_in.password {
        return redirect(page.link(Address::Login));
    }
    forgot_form(&page, &page.prefilled(), None)
}

#[post("/account/forgot", data = "<form>")]
async fn forgot(_mail: WithMail, form: Form<'_, AskForMail>) -> Html {
    let Form { page, input, typed } = form;
    let attempt = async {
        let email = input?.email;
        page.sign_in().require_reachable(&email)?;
        page.inbox()?.request_password_reset(email).await?;
        page.to_wait_for_mail().await
    };
    attempt.await.unwrap_or_else(|failure| forgot_form(&page, &typed, Some(&failure)))
}

#[get("/account/reset?<token>")]
async fn reset_page(mut page: Page<'_>, token: Option<&str>) -> Answer<Html> {
    let typed = Typed { token: token.unwrap_or_default().to_owned(), ..Typed::default() };
    let link = follow_link(&mut page, &typed.token)?;
    reset_form(&page, link.as_ref(), &typed, None).await
}

#[post("/account/reset", data = "<form>")]
async fn reset(form: Form<'_, Choice>) -> Answer<Html> {
    let Form { mut page, input, typed } = form;
    let link = follow_link(&mut page, &typed.token)?;
    let (email, caller) =
        (link.as_ref().map(|link| link.email.clone()), page.jar.anyone_as_is().await?);
    let attempt = async {
        let Choice { token, new_password: NewPassword(password), account, others } = input?;
        let wish = match others {
            _ if account.as_deref() == Some(NEW_ACCOUNT) => NewPasswordFor::ANewAccount,
            Some(_) => NewPasswordFor::TheAccountAlone,
            None => NewPasswordFor::TheAccount,
        };
        let email = email.ok_or(Refusal::InvalidLink)?;
        let (inbox, caller) = (page.link_holder(), caller.as_ref());
        Ok((
            inbox
                .reset_password(&token, password.clone(), wish, Unchanged::Refused, caller)
                .await?,
            email,
            password,
        ))
    };
    let (reset, email, password) = match attempt.await {
        Ok(done) => done,
        Err(failure) => return reset_form(&page, link.as_ref(), &typed, Some(&failure)).await,
    };
    page.flash = Some(if reset == Reset::NewAccount { Done::NewAccount } else { Done::Password });
    // The password is set by now, so a busy server must not make it look otherwise.
    Ok(enter(&page, &email, password).await.unwrap_or_else(|_| page.to_login(Done::Reset)))
}

fn forgot_form(page: &Page<'_>, typed: &Typed, failure: Option<&Failure>) -> Html {
    let content = html! {
        @if failure.is_some_and(Failure::is_throttled) {
            p { (page.say("reset-use-latest")) }
        } @else {
            p { (page.say("reset-intro")) }
        }
        (email_form(page, Address::Forgot, &typed.email))
    };
    card(page, page.say("reset-title"), failure, content)
}

async fn reset_form(
    page: &Page<'_>,
    link: Option<&Background>,
    typed: &Typed,
    failure: Option<&Failure>,
) -> Answer<Html> {
    let caller = page.jar.anyone_as_is().await?;
    let offer = match page.link_holder().reset_offer(&typed.token.clone().into(), caller.as_ref()) {
        Err(error) if error.is(Refusal::InvalidLink) && page.settings().mail.is_none() => {
            let way_on = html! { a.button href=(page.link(Address::Login)) { (page.say("button-sign-in")) } };
            return Ok(dead_link_page(page, page.say("link-dead-ask-shop"), way_on));
        }
        Err(_) if typed.token.is_empty() && page.settings().mail.is_some() => {
            return Ok(forgot_form(page, &page.prefilled(), failure));
        }
        Err(error) if error.is(Refusal::InvalidLink) => return dead_link(page, link).await,
        offer => offer?,
    };
    if let Offer::Nothing(refusal) = offer.account {
        return Ok(cannot_reset(page, refusal, failure));
    }
    let fields = html! {
        (token_field(&typed.token))
        @if let Some(email) = &page.journey.email {
            p { (marked!(page, "account-named", email = strong(email))) }
            input type="text" autocomplete="username" value=(email) hidden;
        }
        (account_choice(page, offer.account, typed.account == NEW_ACCOUNT))
        (new_password_field(page, "newPassword", page.say("field-new-password")))
        (other_ways(page, &offer, typed.is_ticked))
        button { (page.say("button-save-password")) }
    };
    let title = page.say("reset-choose-title");
    Ok(card(page, title, failure, page.form(Address::Reset, fields)))
}

fn cannot_reset(page: &Page<'_>, refusal: Refusal, failure: Option<&Failure>) -> Html {
    let words = match refusal {
        Refusal::PasskeyRequired => phrase!("reset-needs-passkey"),
        other => other.words(),
    };
    let content = html! {
        (alert_saying(&page.tell(&words)))
        a.button href=(page.link(Address::Login)) { (page.say("button-sign-in")) }
    };
    let title = page.say("reset-refused-title");
    card_explaining(page, title, failure, content)
}

fn account_choice(page: &Page<'_>, offer: Offer, wants_new_account: bool) -> Markup {
    html! {
        @match offer {
            Offer::Only(Reset::SameAccount) | Offer::Nothing(_) => {}
            Offer::Only(Reset::NewAccount) => p { (page.say("reset-new-account")) },
            Offer::PastPasskey => p { (hidden("account", NEW_ACCOUNT)) (page.say("reset-past-passkey")) },
            Offer::Either => {
                fieldset {
                    legend { (page.say("reset-has-totp")) }
                    label.choice {
                        input type="radio" name="account" value="same" checked[!wants_new_account];
                        (page.say("reset-keep-account"))
                    }
                    label.choice {
                        input type="radio" name="account" value=(NEW_ACCOUNT) checked[wants_new_account];
                        (page.say("reset-start-over"))
                    }
                    p.hint { (page.say("reset-start-over-hint")) }
                }
            }
        }
    }
}

fn other_ways(page: &Page<'_>, offer: &ResetOffer, is_ticked: bool) -> Markup {
    let ways = &offer.ways;
    let is_same_account = matches!(offer.account, Offer::Only(Reset::SameAccount) | Offer::Either);
    let can_remove_some = !(ways.identities.is_empty() && ways.needs_passkey);
    html! {
        @if is_same_account && ways.has_added_ones() {
            div.others {
                p { (page.say("reset-other-ways")) }
                ul {
                    @for passkey in &ways.passkeys { li { (marked!(page, "passkey-named", name = passkey.name.as_str())) } }
                    @for identity in &ways.identities { li { (identity.label) @if let Some(email) = &identity.email { ": " (email) } } }
                }
                @if !offer.may_keep_ways {
                    p.hint { (page.say("reset-others-go")) }
                } @else if can_remove_some {
                    label.choice {
                        input type="checkbox" name="others" value="remove" checked[is_ticked];
                        @if ways.needs_passkey { (page.say("reset-remove-but-passkeys")) }
                        @else { (page.say("reset-remove-others")) }
                    }
                }
            }
        }
    }
}

/// Back leads here after a reset, and then the buyer needs no other link.
async fn dead_link(page: &Page<'_>, link: Option<&Background>) -> Answer<Html> {
    if page
        .jar
        .anyone()
        .await?
        .is_some_and(|it| Some(&it.user().email) == link.map(|link| &link.email))
    {
        let words = page.say("reset-dead-but-signed-in");
        let ways_on = html! {
            (continue_button(page))
            p.links { a href=(page.link(Address::Forgot)) { (page.say("link-ask-again")) } }
        };
        return Ok(dead_link_page(page, words, ways_on));
    }
    Ok(ask_for_another(page, link, Address::Forgot))
}
