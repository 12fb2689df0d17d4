//! Writing users to a file that `import` reads back whole.

use std::io::{self, Write};

use serde::Serialize;

use super::spreadsheet::{csv_cell, field_cell};
use crate::config::{ShopField, ShopFields};
use crate::domain::User;
use crate::store::identities::IdentityRecord;
use crate::store::passkeys::PasskeyRecord;

const COLUMNS: [&str; 10] = [
    "id",
    "email",
    "name",
    "role",
    "totpEnabled",
    "emailVerified",
    "disabled",
    "externalId",
    "createdAt",
    "language",
];
const SECRET_COLUMNS: [&str; 6] =
    ["passwordHash", "passwordCut", "totpSecret", "recoveryCodeHashes", "passkeys", "identities"];

#[derive(Serialize)]
pub struct Exported {
    #[serde(flatten)]
    pub user: User,
    pub language: String,
    #[serde(flatten)]
    pub secrets: Option<Secrets>,
    pub ownership: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Secrets {
    pub password_hash: Option<String>,
    /// Whether the hash takes a password longer than 72 bytes by its first 72.
    pub password_cut: bool,
    pub totp_secret: Option<String>,
    /// Between spaces.
    pub recovery_code_hashes: String,
    pub passkeys: Vec<PasskeyRecord>,
    pub identities: Vec<IdentityRecord>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Csv,
    Jsonl,
    #[value(skip)]
    JsonArray,
}

pub struct Writer<W> {
    out: W,
    format: Format,
    columns: Vec<String>,
    is_empty: bool,
}

impl<W: Write> Writer<W> {
    pub fn start(
        mut out: W,
        format: Format,
        with_secrets: bool,
        fields: &ShopFields,
    ) -> io::Result<Self> {
        let secret = if with_secrets { &SECRET_COLUMNS[..] } else { &[] };
        let usual = [&COLUMNS, secret, &["ownership"]].concat();
        let own = fields.iter().map(|it| ShopField::key(&it.name));
        let columns: Vec<_> = usual.into_iter().map(str::to_owned).chain(own).collect();
        match format {
            Format::Csv => writeln!(out, "{}", columns.join(","))?,
            Format::JsonArray => write!(out, "[")?,
            Format::Jsonl => {}
        }
        Ok(Self { out, format, columns, is_empty: true })
    }

    pub fn write(&mut self, user: &Exported) -> io::Result<()> {
        let is_first = std::mem::take(&mut self.is_empty);
        let line = match self.format {
            Format::Csv => {
                let values = serde_json::to_value(user)?;
                let cell = |column: &String| match ShopField::name_in(column) {
                    Some(name) => field_cell(&values["fields"][name]),
                    None => csv_cell(&values[column]),
                };
                self.columns.iter().map(cell).collect::<Vec<_>>().join(",")
            }
            Format::JsonArray if !is_first => format!(",{}", serde_json::to_string(user)?),
            Format::JsonArray | Format::Jsonl => serde_json::to_string(user)?,
        };
        writeln!(self.out, "{line}")
    }

    pub fn finish(mut self) -> io::Result<()> {
        if matches!(self.format, Format::JsonArray) {
            writeln!(self.out, "]")?;
        }
        self.out.flush()
    }
}
