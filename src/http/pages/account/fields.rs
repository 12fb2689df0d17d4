//! The shop's own fields on the account page: the details, and the consents.

use maud::{Markup, html};
use rocket::{Route, post, routes};

use super::overview::AccountView;
use crate::config::ShopField;
use crate::domain::{Address, ConsentRecord, ConsentWay, FieldChange};
use crate::http::pages::kit::fields::{
    Inputs, agreement, facts, fingerprint, flaw_beside, is_about_a_consent, label_of, read_sent,
    together,
};
use crate::http::pages::kit::{Done, Form, alert, hidden, panel_of};
use crate::http::request::input::input;
use crate::http::request::{Answer, Html};

const CONSENTS: &str = "consents";

pub fn routes() -> Vec<Route> {
    routes![save]
}

input! {
    struct Drawn { was: Option<String> }
}

#[post("/account/data/fields", data = "<form>")]
async fn save(form: Form<'_, Drawn>) -> Answer<Html> {
    let Form { page, input, typed } = form;
    let account = page.visitor().await?;
    let is_consent = is_about_a_consent(&page, &typed);
    let attempt = async {
        let (Drawn { was }, changes) = together(input, read_sent(&page, &typed, false))?;
        if !is_consent && was != Some(fingerprint(&page, &account.caller().user().fields)) {
            return Ok(page.to_account(Done::Stale));
        }
        let done = match changes.0.first() {
            // The shop has taken the form's fields away since it was drawn.
            None => Done::Stale,
            Some((_, FieldChange::Given(_))) => Done::ConsentGiven,
            Some(_) if is_consent => Done::ConsentWithdrawn,
            Some(_) => Done::Fields,
        };
        account.set_details(None, changes, ConsentWay::AccountPage).await?;
        Ok(page.to_account(done))
    };
    let panel = if is_consent { CONSENTS.to_owned() } else { panel_of(Address::Fields) };
    AccountView::new(&page, &account)?.with_typed(&typed).unless_done(attempt.await, &panel)
}

impl AccountView<'_> {
    pub(super) fn details(&self) -> Markup {
        let (page, panel, stored) = (self.page, panel_of(Address::Fields), &self.user.fields);
        let (fields, typed) = (page.settings().fields.texts(), self.typed(&panel));
        let failure = self.failure.as_ref();
        let inputs = Inputs { page, typed, failure, stored: Some(stored), is_anothers: false };
        html! {
            @if fields.clone().next().is_some() {
                section.card {
                    h2 { (page.say("account-fields")) }
                    dl.facts { (facts(page, stored)) }
                    (self.panel(Address::Fields, page.say("account-fields-change"), html! {
                        (inputs.as_drawn())
                        (inputs.draw(fields))
                        button { (page.say("account-fields-save")) }
                    }))
                }
            }
        }
    }

    pub(super) fn consents(&self) -> Answer<Markup> {
        let (page, consents) = (self.page, self.page.settings().fields.consents());
        if consents.clone().next().is_none() {
            return Ok(html! {});
        }
        let (records, failure) = (self.account.consents()?, self.failure.as_ref());
        let failure = failure.filter(|_| self.open == CONSENTS);
        Ok(html! {
            section.card id=[failure.map(|_| format!("account-{CONSENTS}"))] {
                h2 { (page.say("account-consents")) }
                (alert(page, failure))
                ul.devices {
                    @for field in consents {
                        (self.consent(field, records.iter().find(|it| it.field == field.name)))
                    }
                }
            }
        })
    }

    fn consent(&self, field: &ShopField, record: Option<&ConsentRecord>) -> Markup {
        let (page, is_given) = (self.page, self.user.fields.is_given(&field.name));
        let agreed = record.and_then(|it| it.words.as_ref()).map(|(words, _)| words.as_str());
        let earlier = agreed.filter(|words| is_given && field.label.texts().all(|it| it != *words));
        let (value, state, button) = match is_given {
            true => (
                String::new(),
                page.say("account-consent-given"),
                page.say("account-consent-withdraw"),
            ),
            false => (
                agreement(page, field),
                page.say("account-consent-not-given"),
                page.say("account-consent-give"),
            ),
        };
        let id = format!("consent-{}", field.name);
        html! {
            li {
                div {
                    p id=(id) { (earlier.unwrap_or(label_of(page, field))) }
                    p.hint { (state) }
                    (flaw_beside(page, field, self.failure.as_ref()))
                }
                (self.form(CONSENTS, Address::Fields, html! {
                    (hidden(&ShopField::key(&field.name), &value))
                    button.quiet aria-describedby=(id) { (button) }
                }))
            }
        }
    }
}
