//! From one row's cells to a user, or to everything that is wrong with them.

use super::cells::Cells;
use super::credentials::Credentials;
use super::field::Field;
use super::report::RowProblem;
use super::{dates, hints, shop_fields, values};
use crate::domain::{Language, Name, NewEmail, Phrase, Timestamp, User};
use crate::transfer::ownership;

pub struct Account {
    pub line: u64,
    /// Its id is nil unless `has_own_id`.
    pub user: User,
    pub has_own_id: bool,
    pub credentials: Credentials,
    id_prefix: &'static str,
}

impl Account {
    /// Its external id, and the same as release 2 imported it, with no prefix.
    pub fn external_ids(&self) -> impl Iterator<Item = &str> {
        let whole = self.user.external_id.as_deref();
        let bare =
            whole.and_then(|id| id.strip_prefix(self.id_prefix)).filter(|it| Some(*it) != whole);
        whole.into_iter().chain(bare)
    }

    pub fn is_same_id_as(&self, user: &User) -> bool {
        self.external_ids().any(|id| user.external_id.as_deref() == Some(id))
    }
}

#[allow(clippy::large_enum_variant, reason = "nearly every row is an account")]
pub enum Entry {
    Account(Account),
    Invalid(Vec<RowProblem>),
    /// The source knows this user by a phone number or a name alone.
    WithoutEmail,
}

impl Entry {
    pub fn of(mut cells: Cells, now: Timestamp, own_cost: u32) -> Self {
        if cells.columns.source.has_users_without_email && cells.text(Field::Email).is_none() {
            return Self::WithoutEmail;
        }
        let user = user(&mut cells, now);
        let credentials = Credentials::read(&mut cells, now, own_cost);
        refuse_nested_hints(&mut cells);
        match user.filter(|_| cells.problems.is_empty()) {
            Some(user) => Self::Account(Account {
                line: cells.line,
                user: User { totp_enabled: credentials.totp_secret.is_some(), ..user },
                has_own_id: cells.columns.source.is_own,
                id_prefix: cells.columns.id_prefix,
                credentials,
            }),
            None => Self::Invalid(cells.problems),
        }
    }
}

fn user(cells: &mut Cells, now: Timestamp) -> Option<User> {
    let (options, is_own) = (cells.options, cells.columns.source.is_own);
    // Our own export holds emails that were stored, and must keep working.
    let email = cells.required(Field::Email, |text| {
        if is_own { text.parse() } else { text.parse().map(|NewEmail(email)| email) }
            .map_err(english)
    });
    let id =
        if is_own { cells.required(Field::Id, |text| text.parse().map_err(english)) } else { None };
    let external_id =
        cells.read(Field::ExternalId, if is_own { values::one_line } else { values::external_id });
    let external_id = external_id
        .map(|id| if id.contains('|') { id } else { format!("{}{id}", cells.columns.id_prefix) });
    let name = name(cells);
    let role = cells.read(Field::Role, |text| values::role(text, &options.roles));
    let created_at = cells.read(Field::CreatedAt, |text| dates::parse(text, options.date_order));
    let email_verified = cells.read(Field::EmailVerified, values::flag);
    let language = cells
        .read(Field::Language, |text| Ok(Language::negotiate(text, &options.languages)))
        .flatten();
    let user = User {
        name,
        role: role.unwrap_or_default(),
        disabled: is_kept_out(cells, now),
        fields: shop_fields::read(cells),
        external_id,
        language: language.unwrap_or(options.language),
        ..User::new(id.unwrap_or(uuid::Uuid::nil().into()), email?, created_at.unwrap_or(now))
    };
    let user = if email_verified == Some(true) { user.vouched_for() } else { user };
    let flaw = || "must be as `jocoso user export` wrote it".to_owned();
    cells
        .read(Field::Ownership, |text| ownership::applied(&user, text).ok_or_else(flaw))
        .or(Some(user))
}

fn name(cells: &mut Cells) -> Option<Name> {
    let one_line = |text: &str| text.replace(['\n', '\t'], " ").parse::<Name>().map_err(english);
    let [whole, first, last] =
        [Field::Name, Field::FirstName, Field::LastName].map(|field| cells.read(field, one_line));
    // Beside `Apellido`, `Nombre` is the first name alone.
    let has_first_column = cells.columns.name_of(Field::FirstName).is_some();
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
        .map_err(|cause| cells.complain(Field::LastName, format!("with the first name, {cause}")))
        .ok()
}

fn is_kept_out(cells: &mut Cells, now: Timestamp) -> bool {
    let order = cells.options.date_order;
    let is_banned = |text: &str| Ok(text == "infinity" || dates::is_to_come(text, order, now)?);
    let says_so = [
        cells.read_each(Field::Active, |text| values::flag(text).map(|is_active| !is_active)),
        cells.read_each(Field::Status, |text| {
            values::is_active_status(text).map(|is_active| !is_active)
        }),
        cells.read_each(Field::Disabled, values::flag),
        cells.read_each(Field::BannedUntil, is_banned),
    ];
    // An empty `active` cell does not say yes.
    cells.is_blank(Field::Active)
        || cells.is_blank(Field::Status)
        || says_so.concat().contains(&true)
}

/// A header cannot show what a cell of JSON holds.
fn refuse_nested_hints(cells: &mut Cells) {
    for (position, column) in cells.columns.unread() {
        let text = cells.row.cells.get(position).and_then(Option::as_deref);
        if let Some((key, hint)) = text.and_then(|text| hints::in_cell(column, text)) {
            let cause = format!(
                "has the key {key}, which {}; give it a column of its own if so, and pass --ignore '{column}'",
                hint.suspicion()
            );
            cells.complain_of(Some(column), cause);
        }
    }
}

fn english(flaw: Phrase) -> String {
    flaw.to_string()
}
