//! From one row's cells to a user, or to everything that is wrong with them.

use std::borrow::Cow;

use serde::de::DeserializeOwned;

use super::columns::{Columns, Field};
use super::{Options, Row, RowProblem, dates, values};
use crate::config::MAX_COST;
use crate::crypto::{Digest, hash_format, totp};
use crate::domain::{Language, Name, NewEmail, PasswordHash, Phrase, Timestamp, TotpSecret, User};
use crate::store::identities::IdentityRecord;
use crate::store::passkeys::PasskeyRecord;
use crate::transfer::export::from_spreadsheet_text;

pub struct Account {
    pub line: u64,
    /// Its id is nil unless `has_own_id`.
    pub user: User,
    pub has_own_id: bool,
    pub password_hash: Option<PasswordHash>,
    pub totp_secret: Option<TotpSecret>,
    pub recovery_codes: Vec<Digest>,
    pub passkeys: Vec<PasskeyRecord>,
    pub identities: Vec<IdentityRecord>,
}

pub struct RowReader<'a> {
    line: u64,
    cells: &'a [Option<String>],
    columns: &'a Columns,
    options: &'a Options,
    is_delimited: bool,
    problems: Vec<RowProblem>,
}

impl<'a> RowReader<'a> {
    pub fn new(
        line: u64,
        cells: &'a [Option<String>],
        columns: &'a Columns,
        options: &'a Options,
        is_delimited: bool,
    ) -> Self {
        Self { line, cells, columns, options, is_delimited, problems: Vec::new() }
    }

    pub fn account(mut self, now: Timestamp, own_cost: u32) -> Row {
        let (options, is_own) = (self.options, self.columns.is_own_export());
        // Our own export holds emails that were stored, and must keep working.
        let email = self.required(Field::Email, |text| {
            if is_own { text.parse() } else { text.parse().map(|NewEmail(email)| email) }
                .map_err(english)
        });
        let id = if is_own {
            self.required(Field::Id, |text| text.parse().map_err(english))
        } else {
            None
        };
        let external_id = self.read(Field::ExternalId, |text| {
            if is_own { values::one_line(text) } else { values::external_id(text) }
        });
        let name = self.name();
        let role = self.read(Field::Role, |text| values::role(text, &options.roles));
        let created_at = self.read(Field::CreatedAt, |text| dates::parse(text, options.date_order));
        let email_verified = self.read(Field::EmailVerified, values::flag);
        let language = self
            .read(Field::Language, |text| Ok(Language::negotiate(&text.replace('_', "-"))))
            .flatten();
        let disabled = self.is_kept_out(now);
        let password_hash = self.password_hash(own_cost);
        let totp_secret = self.totp_secret();
        let recovery_codes = self.read(Field::RecoveryCodes, |text| {
            text.split(' ')
                .map(Digest::from_hex)
                .collect::<Option<_>>()
                .ok_or_else(|| "is not a list of SHA-256 hashes".to_owned())
        });
        let passkeys = self.read(Field::Passkeys, objects).unwrap_or_default();
        let identities = self.read(Field::Identities, objects).unwrap_or_default();

        let Some(email) = email.filter(|_| self.problems.is_empty()) else {
            return Err(self.problems);
        };
        let user = User {
            name,
            role: role.unwrap_or_default(),
            totp_enabled: totp_secret.is_some(),
            disabled,
            external_id,
            language: language.unwrap_or(options.language),
            ..User::new(id.unwrap_or(uuid::Uuid::nil().into()), email, created_at.unwrap_or(now))
        };
        let user = if email_verified == Some(true) { user.vouched_for() } else { user };
        // The codes' hashes are bound to the user's id.
        let recovery_codes =
            recovery_codes.filter(|_| is_own && user.totp_enabled).unwrap_or_default();
        Ok(Account {
            line: self.line,
            user,
            has_own_id: is_own,
            password_hash,
            totp_secret,
            recovery_codes,
            passkeys,
            identities,
        })
    }

    fn name(&mut self) -> Option<Name> {
        let one_line =
            |text: &str| text.replace(['\n', '\t'], " ").parse::<Name>().map_err(english);
        let [whole, first, last] = [Field::Name, Field::FirstName, Field::LastName]
            .map(|field| self.read(field, one_line));
        // Beside `Apellido`, `Nombre` is the first name alone.
        let has_first_column = self.columns.name_of(Field::FirstName).is_some();
        let (first, last) = match (whole, last) {
            (Some(whole), Some(last))
                if !has_first_column && !whole.as_str().ends_with(last.as_str()) =>
            {
                (whole, last)
            }
            (Some(whole), _) => return Some(whole),
            (None, Some(last)) if first.is_some() => (first?, last),
            (None, last) => return first.or(last),
        };
        let joined = one_line(&format!("{} {}", first.as_str(), last.as_str()));
        joined
            .map_err(|cause| {
                self.complain(Field::LastName, format!("with the first name, {cause}"))
            })
            .ok()
    }

    fn is_kept_out(&mut self, now: Timestamp) -> bool {
        let order = self.options.date_order;
        let is_banned = |text: &str| Ok(text == "infinity" || dates::parse(text, order)? > now);
        // An empty `active` cell does not say yes. A JSON object may leave the key out altogether.
        let columns = self.columns;
        let is_unsaid =
            columns.of(Field::Active).chain(columns.of(Field::Status)).any(|(position, _)| {
                matches!(self.cells.get(position), Some(Some(_)))
                    && self.cell(position, Field::Active).is_none()
            });
        let says_so = [
            self.read_each(Field::Active, |text| values::flag(text).map(|is_active| !is_active)),
            self.read_each(Field::Status, |text| {
                values::is_active_status(text).map(|is_active| !is_active)
            }),
            self.read_each(Field::Disabled, values::flag),
            self.read_each(Field::BannedUntil, is_banned),
        ];
        is_unsaid || says_so.concat().contains(&true)
    }

    fn password_hash(&mut self, own_cost: u32) -> Option<PasswordHash> {
        // Every other system's bcrypt cuts a long password without a word.
        let is_cut =
            self.read(Field::PasswordCut, values::flag).unwrap_or(!self.columns.is_own_export());
        let own_cost = if self.columns.is_own_export() { MAX_COST } else { own_cost };
        let is_django = self.columns.source_name() == "Django";
        let admit = |text: &str| {
            // Django's mark for "no password". Elsewhere, only its exact shape is taken for that.
            let means_none = text.starts_with('!') && (is_django || matches!(text.len(), 1 | 41));
            (!means_none)
                .then(|| hash_format::admit(text, is_cut, own_cost))
                .transpose()
                .map_err(str::to_owned)
        };
        self.read(Field::PasswordHash, admit).flatten()
    }

    /// A secret whose enrolment was never finished would lock its user out, so it is dropped.
    fn totp_secret(&mut self) -> Option<TotpSecret> {
        self.read(Field::TotpEnabled, values::flag).filter(|is_on| *is_on)?;
        self.columns.name_of(Field::TotpSecret)?;
        self.required(Field::TotpSecret, |text| {
            totp::parse_secret(text).ok_or_else(|| "is not a base32 secret of 16 to 128 characters; if the source encrypts it, decrypt it first".to_owned())
        })
    }

    fn required<T>(
        &mut self,
        field: Field,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Option<T> {
        let known_problems = self.problems.len();
        let value = self.read(field, parse);
        if value.is_none() && self.problems.len() == known_problems {
            self.complain(field, format!("is empty, and this row needs its {}", field.name()));
        }
        value
    }

    fn read<T>(&mut self, field: Field, parse: impl Fn(&str) -> Result<T, String>) -> Option<T> {
        self.read_each(field, parse).into_iter().next()
    }

    fn read_each<T>(&mut self, field: Field, parse: impl Fn(&str) -> Result<T, String>) -> Vec<T> {
        let mut values = Vec::new();
        for (position, column) in self.columns.of(field) {
            let Some(text) = self.cell(position, field) else { continue };
            let is_garbled = text.contains('\u{fffd}') && !self.columns.is_own_export();
            let garbled =
                || "has bytes that are not text in this encoding; check --encoding".to_owned();
            match if is_garbled { Err(garbled()) } else { parse(&text) } {
                Ok(value) => values.push(value),
                Err(cause) => self.problems.push(RowProblem {
                    line: self.line,
                    column: Some(column.to_owned()),
                    cause,
                }),
            }
        }
        values
    }

    /// `None` if the cell holds nothing. Our own exports mean each cell as it stands.
    fn cell(&self, position: usize, field: Field) -> Option<Cow<'a, str>> {
        let text = self.cells.get(position)?.as_deref().filter(|text| !text.is_empty())?;
        if self.columns.is_own_export() {
            return Some(if self.is_delimited {
                from_spreadsheet_text(text).into()
            } else {
                text.into()
            });
        }
        let is_name = matches!(field, Field::Name | Field::FirstName | Field::LastName);
        (!values::is_null(text) && (is_name || !values::is_nothing(text))).then(|| text.into())
    }

    fn complain(&mut self, field: Field, cause: String) {
        self.problems.push(RowProblem {
            line: self.line,
            column: self.columns.name_of(field).map(str::to_owned),
            cause,
        });
    }
}

/// JSON objects between spaces.
fn objects<T: DeserializeOwned>(text: &str) -> Result<Vec<T>, String> {
    let all: Result<_, _> = serde_json::Deserializer::from_str(text).into_iter().collect();
    all.map_err(|_| "is not as `jocoso user export` wrote it; export again".to_owned())
}

fn english(flaw: Phrase) -> String {
    flaw.english
}
