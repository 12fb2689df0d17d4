//! The shop's own fields in the console: one user's, and the lists of those who gave a consent.

use maud::{Markup, html};
use rocket::http::ContentType;
use rocket::tokio::fs::File;
use rocket::{Route, get, post, routes};

use super::actions::{Attempt, save};
use super::desk::Desk;
use super::flash::Did;
use super::user_forms::UserForms;
use crate::app::UserChanges;
use crate::config::ShopField;
use crate::domain::{Address, ConsentRecord, Language, User, UserId};
use crate::http::pages::kit::fields::{
    Inputs, fingerprint, is_about_a_consent, label_of, read_sent, together,
};
use crate::http::pages::kit::{Download, Form, as_file, hidden, local_time};
use crate::http::request::input::input;
use crate::http::request::{Answer, Html};
use crate::transfer::consent_list::Separator;

const PANEL: &str = "fields";

pub fn routes() -> Vec<Route> {
    routes![change, consent_list]
}

input! {
    struct Change { id: UserId, was: Option<String> }
}

#[post("/account/admin/user/fields", data = "<form>")]
async fn change(form: Form<'_, Change>) -> Answer<Html> {
    let changes = read_sent(&form.page, &form.typed, true);
    let is_consent = is_about_a_consent(&form.page, &form.typed);
    let (desk, attempt, input) = Attempt::of(form, if is_consent { "" } else { PANEL }).await?;
    let done = async {
        let (Change { id, was }, fields) = together(input, changes)?;
        // The form holds the values that it was drawn with, which may have been a stranger's.
        if !is_consent && was != Some(fingerprint(&desk, &desk.admin.user(id)?.fields)) {
            return Ok(Did::Outdated);
        }
        save(&desk, id, UserChanges { fields, ..UserChanges::default() }).await
    };
    attempt.ended(&desk, done.await).await
}

#[get("/account/admin/consents?<name>&<semicolons>")]
async fn consent_list(
    desk: Desk<'_>,
    name: Option<&str>,
    semicolons: bool,
) -> Answer<Download<File>> {
    let name = name.unwrap_or_default();
    let separator = if semicolons { Separator::Semicolon } else { Separator::Comma };
    let list = desk.admin.consent_list(name, separator).await?;
    Ok(as_file(&format!("{name}.csv"), ContentType::CSV, list.into()))
}

pub fn lists(desk: &Desk) -> Markup {
    let consents = desk.settings().fields.consents();
    let link = |field: &ShopField, semicolons: bool| {
        format!("{}?name={}&semicolons={semicolons}", Address::Consents, field.name)
    };
    // Most regions that read another language write a decimal comma.
    let semicolons = desk.language != Language::ENGLISH;
    let other = if semicolons {
        desk.say("console-consents-commas")
    } else {
        desk.say("console-consents-semicolons")
    };
    html! {
        @if consents.clone().next().is_some() {
            section.card {
                h2 { (desk.say("console-consents")) }
                ul.entries {
                    @for field in consents {
                        li {
                            p { (label_of(desk, field)) }
                            p.links {
                                a href=(link(field, semicolons)) { (desk.say("console-consents-download")) }
                                a href=(link(field, !semicolons)) { (other) }
                            }
                        }
                    }
                }
                p.hint { (desk.say("console-consents-hint")) }
            }
        }
    }
}

impl UserForms<'_> {
    pub fn fields(&self, user: &User) -> Markup {
        let (desk, fields) = (self.desk, self.desk.settings().fields.texts());
        let (typed, failure) = (self.typed(PANEL), self.failure);
        let inputs =
            Inputs { page: desk, typed, failure, stored: Some(&user.fields), is_anothers: true };
        html! {
            @if fields.clone().next().is_some() {
                (self.panel(PANEL, html! { (desk.say("console-user-fields")) }, self.form("fields", html! {
                    (inputs.as_drawn())
                    (inputs.draw(fields))
                    @if !user.ownership.is_settled() { p.hint { (desk.say("console-user-fields-warning")) } }
                    button { (desk.say("console-user-save")) }
                })))
            }
        }
    }

    pub fn consents(&self, user: &User) -> Answer<Markup> {
        let (desk, consents) = (self.desk, self.desk.settings().fields.consents());
        if consents.clone().next().is_none() {
            return Ok(html! {});
        }
        let records = desk.admin.consents_of(user.id)?;
        Ok(html! {
            section.card {
                h2 { (desk.say("console-consents")) }
                ul.devices {
                    @for field in consents { (self.consent(field, records.iter().find(|it| it.field == field.name))) }
                }
            }
        })
    }

    fn consent(&self, field: &ShopField, record: Option<&ConsentRecord>) -> Markup {
        let desk = self.desk;
        let agreed = record.and_then(|it| it.words.as_ref()).map(|(words, _)| words.as_str());
        html! {
            li {
                div {
                    p { (agreed.unwrap_or(label_of(desk, field))) }
                    p.hint {
                        @if let Some(record) = record {
                            strong { (if record.is_given { desk.say("console-consent-given") } else { desk.say("console-consent-withdrawn") }) }
                            " · " (desk.tell(&record.way.words())) " · " (local_time(desk, record.at))
                        } @else { (desk.say("console-consent-never")) }
                    }
                }
                @if record.is_some_and(|it| it.is_given) {
                    (self.form("fields", html! {
                        (hidden(&ShopField::key(&field.name), ""))
                        button.quiet { (desk.say("account-consent-withdraw")) }
                    }))
                }
            }
        }
    }
}
