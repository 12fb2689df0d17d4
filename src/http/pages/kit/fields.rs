//! The shop's own fields, in any form: drawing them, and reading what comes back.

use maud::{Markup, html};

use super::form::Typed;
use super::page::Page;
use super::widgets::hidden;
use crate::app::Digest;
use crate::config::{FieldKind, ShopField};
use crate::domain::{FieldChange, FieldChanges, Fields, Language, Phrase, phrase};
use crate::error::Error;
use crate::http::request::{Answer, Failure};

/// The fields of one form, with what was typed into them and what was wrong with that.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub page: &'a Page<'a>,
    pub typed: Option<&'a Typed>,
    pub failure: Option<&'a Failure>,
    /// What the account has now.
    pub stored: Option<&'a Fields>,
    /// An admin is filling in someone else's, so none is required and none is autofilled.
    pub is_anothers: bool,
}

impl Inputs<'_> {
    pub fn draw<'f>(self, fields: impl Iterator<Item = &'f ShopField>) -> Markup {
        html! {
            @for field in fields {
                div.field {
                    @if field.is_consent() { (self.checkbox(field)) } @else { (self.text_box(field)) }
                    (flaw_beside(self.page, field, self.failure))
                }
            }
        }
    }

    /// Goes with a form that holds stored values, which may have changed by the time it is sent.
    pub fn as_drawn(self) -> Markup {
        let present = || self.stored.map(|stored| fingerprint(self.page, stored));
        hidden("was", &self.typed.map(|it| it.was.clone()).or_else(present).unwrap_or_default())
    }

    fn text_box(self, field: &ShopField) -> Markup {
        let (kind, autocomplete) = match &field.kind {
            FieldKind::Phone(_) => ("tel", Some("tel")),
            FieldKind::Text { autocomplete } => ("text", autocomplete.as_deref()),
            FieldKind::Rut | FieldKind::Consent => ("text", Some("off")),
        };
        let autocomplete = if self.is_anothers { Some("off") } else { autocomplete };
        // A keyboard of digits would have no K.
        let is_rut = field.kind == FieldKind::Rut;
        let value = self.typed(field).or_else(|| self.stored?.text(&field.name));
        let flaw = self.flaw_id(field);
        html! {
            label { (self.label(field))
                input type=(kind) name=(ShopField::key(&field.name)) value=[value] autocomplete=[autocomplete]
                    autocapitalize=[is_rut.then_some("characters")] spellcheck=[is_rut.then_some("false")]
                    required[field.is_required && !self.is_anothers]
                    aria-invalid=[flaw.as_ref().map(|_| "true")] aria-describedby=[&flaw] autofocus[flaw.is_some()];
            }
        }
    }

    /// Ticked only where the visitor has just ticked these same words.
    fn checkbox(self, field: &ShopField) -> Markup {
        let is_ticked = self.typed(field).is_some_and(|it| it == agreement(self.page, field));
        let flaw = self.flaw_id(field);
        html! {
            label.choice {
                input type="checkbox" name=(ShopField::key(&field.name)) value=(agreement(self.page, field))
                    checked[is_ticked] required[field.is_required] autocomplete="off"
                    aria-invalid=[flaw.as_ref().map(|_| "true")] aria-describedby=[&flaw] autofocus[flaw.is_some()];
                span { (self.label(field)) }
            }
        }
    }

    fn label(self, field: &ShopField) -> Markup {
        html! {
            (label_of(self.page, field))
            @if !field.is_required && !self.is_anothers { " " span.hint { (self.page.say("field-optional")) } }
        }
    }

    fn typed(&self, field: &ShopField) -> Option<&str> {
        self.typed?.fields.get(&field.name).map(String::as_str)
    }

    fn flaw_id(self, field: &ShopField) -> Option<String> {
        flaw_of(field, self.failure).map(|_| format!("flaw-{}", field.name))
    }
}

/// For a list of facts.
pub fn facts(page: &Page<'_>, stored: &Fields) -> Markup {
    html! {
        @for field in page.settings().fields.texts() {
            dt { (label_of(page, field)) } dd { bdi { (stored.text(&field.name).unwrap_or("—")) } }
        }
    }
}

pub fn fingerprint(page: &Page<'_>, stored: &Fields) -> String {
    let texts: Vec<_> = page.settings().fields.texts().map(|it| stored.text(&it.name)).collect();
    Digest::of(&serde_json::json!(texts).to_string()).to_hex()
}

pub fn label_of<'f>(page: &Page<'_>, field: &'f ShopField) -> &'f str {
    field.label.for_reader(page.language, &page.settings().shop)
}

/// What a form sends for a consent. It names the words that were drawn, which may change before it is sent.
pub fn agreement(page: &Page<'_>, field: &ShopField) -> String {
    agreement_in(page, field, page.language)
}

fn agreement_in(page: &Page<'_>, field: &ShopField, reader: Language) -> String {
    let words = field.label.for_reader(reader, &page.settings().shop);
    format!("{reader}.{}", Digest::of(words).to_hex())
}

fn flaw_of<'a>(field: &ShopField, failure: Option<&'a Failure>) -> Option<&'a Phrase> {
    let Some(Failure::App(Error::Invalid(problems))) = failure else { return None };
    let own = problems.iter().find(|it| ShopField::name_in(&it.subject) == Some(&field.name));
    own.map(|it| &it.flaw)
}

pub fn flaw_beside(page: &Page<'_>, field: &ShopField, failure: Option<&Failure>) -> Markup {
    let subject =
        if field.is_consent() { page.say("subject-consent") } else { label_of(page, field) };
    html! {
        @if let Some(rule) = flaw_of(field, failure).cloned() {
            p.flaw id={ "flaw-" (field.name) } role="alert" { (page.tell(&phrase!("format-problem", subject, rule))) }
        }
    }
}

/// What a form that asked for `fields` says of them. It must give the required ones.
pub fn read_asked<'f>(
    page: &Page<'_>,
    typed: &Typed,
    fields: impl Iterator<Item = &'f ShopField>,
) -> Answer<FieldChanges> {
    read(fields, |field| match change(page, field, typed.fields.get(&field.name))? {
        None | Some(FieldChange::Removed) if !field.is_required => Ok(None),
        None | Some(FieldChange::Removed) if field.is_consent() => {
            Err(phrase!("rule-consent-required"))
        }
        None | Some(FieldChange::Removed) => Err(phrase!("rule-field-required")),
        given => Ok(given),
    })
}

/// Only those that the form holds. Any consent can be withdrawn, but only an admin empties a required text.
pub fn read_sent(page: &Page<'_>, typed: &Typed, is_anothers: bool) -> Answer<FieldChanges> {
    read(page.settings().fields.iter(), |field| {
        let must_stay = field.is_required && !field.is_consent() && !is_anothers;
        match change(page, field, typed.fields.get(&field.name))? {
            Some(FieldChange::Removed) if must_stay => Err(phrase!("rule-field-required")),
            sent => Ok(sent),
        }
    })
}

fn read<'f>(
    fields: impl Iterator<Item = &'f ShopField>,
    change: impl Fn(&ShopField) -> Result<Option<FieldChange>, Phrase>,
) -> Answer<FieldChanges> {
    let each = fields.filter_map(|field| Some((field.name.clone(), change(field).transpose()?)));
    Ok(ShopField::gathered(each)?)
}

fn change(
    page: &Page<'_>,
    field: &ShopField,
    typed: Option<&String>,
) -> Result<Option<FieldChange>, Phrase> {
    let read = |typed: &String| match (field.is_consent(), typed.split_once('.')) {
        (false, _) => field.typed(typed),
        (true, _) if typed.is_empty() => Ok(FieldChange::Removed),
        (true, parts) => parts
            .and_then(|(tag, _)| Language::from_tag(tag))
            .filter(|reader| *typed == agreement_in(page, field, *reader))
            .map(FieldChange::Given)
            .ok_or_else(|| phrase!("rule-consent-reworded")),
    };
    typed.map(read).transpose()
}

/// Whether the form is a consent's own button.
pub fn is_about_a_consent(page: &Page<'_>, typed: &Typed) -> bool {
    page.settings().fields.consents().any(|it| typed.fields.contains_key(&it.name))
}

/// Both, or all that is wrong with either.
pub fn together<T>(input: Answer<T>, fields: Answer<FieldChanges>) -> Answer<(T, FieldChanges)> {
    match (input, fields) {
        (Err(Failure::App(Error::Invalid(first))), Err(Failure::App(Error::Invalid(second)))) => {
            Err(Error::Invalid([first, second].concat()).into())
        }
        (input, fields) => Ok((input?, fields?)),
    }
}
