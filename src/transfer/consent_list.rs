//! Those who gave a consent, as a CSV file for a spreadsheet or a mailing service.

use std::io::{self, Write};

use serde_json::json;

use super::spreadsheet::{csv_cell, field_cell, guarded_after_commas};
use crate::config::{ShopField, ShopFields};
use crate::domain::{ConsentRecord, User};

/// Excel splits a line by the one that its region uses in lists.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Separator {
    Comma,
    Semicolon,
}

pub struct ConsentList<'a, W> {
    out: W,
    fields: &'a ShopFields,
    separator: Separator,
}

impl<'a, W: Write> ConsentList<'a, W> {
    pub fn start(mut out: W, fields: &'a ShopFields, separator: Separator) -> io::Result<Self> {
        // Without this mark, Excel takes UTF-8 for its region's older encoding.
        write!(out, "\u{feff}")?;
        let mut list = Self { out, fields, separator };
        let person = ["email", "name", "emailVerified", "settled", "disabled"].map(str::to_owned);
        let record = ["consentAt", "consentWay", "consentLanguage", "consentWords"];
        let own = fields.texts().map(|it| ShopField::key(&it.name));
        list.line(person.into_iter().chain(own).chain(record.map(str::to_owned)))?;
        Ok(list)
    }

    pub fn write(&mut self, user: &User, record: &ConsentRecord) -> io::Result<()> {
        let (words, language) = record.words.as_ref().map(|it| (&it.0, it.1.to_string())).unzip();
        let person = [
            json!(user.email),
            json!(user.name),
            json!(user.email_verified),
            json!(user.ownership.is_settled()),
            json!(user.disabled),
        ];
        let record = [json!(record.at), json!(record.way), json!(language), json!(words)];
        let own = self.fields.texts().map(|it| field_cell(&user.fields.text(&it.name).into()));
        self.line(person.iter().map(csv_cell).chain(own).chain(record.iter().map(csv_cell)))
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn line(&mut self, cells: impl Iterator<Item = String>) -> io::Result<()> {
        let line = match self.separator {
            Separator::Comma => cells.collect::<Vec<_>>().join(","),
            Separator::Semicolon => cells.map(guarded_after_commas).collect::<Vec<_>>().join(";"),
        };
        write!(self.out, "{line}\r\n")
    }
}
