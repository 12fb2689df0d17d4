//! The one place that writes a user's fields, and with them the records of their consents.

use serde_json::{Map, Value};

use super::log;
use super::transaction::{By, Tx};
use crate::config::{ShopField, ShopFields};
use crate::crypto::Digest;
use crate::domain::{
    ConsentRecord, ConsentWay, Event, FieldChange, FieldChanges, Language, Problem, Timestamp,
    User, phrase,
};
use crate::error::Result;
use crate::store::{Db, consents, events, history, users};

/// Makes `changes`, and logs which fields they touch. Returns the user as they are now.
pub fn change(tx: &Tx, user: &User, changes: &FieldChanges, way: ConsentWay) -> Result<User> {
    let changed = save(tx, user, changes, way)?;
    if !changed.is_empty() {
        log::write(tx, Event::FieldsChanged, Some(user), Some(&changed.join(", ")))?;
    }
    tx.user(user.id)
}

/// The same, for an admin, an API key or the operator.
pub fn change_as_shop(tx: &Tx, user: &User, changes: &FieldChanges) -> Result<User> {
    let way = match tx.by {
        By::ApiKey { .. } => ConsentWay::ApiKey,
        By::Operator { .. } => ConsentWay::Operator,
        By::User { .. } | By::Anonymous => ConsentWay::Admin,
    };
    change(tx, user, changes, way)
}

/// With no entry in the log, for an account that is being made. Returns the names that changed.
pub fn save(tx: &Tx, user: &User, changes: &FieldChanges, way: ConsentWay) -> Result<Vec<String>> {
    let mut patch = Map::new();
    for (name, change) in &changes.0 {
        let (field, is_given) = (tx.settings.fields.named(name)?, user.fields.is_given(name));
        let value = match change {
            FieldChange::Text(text) if user.fields.text(name) != Some(text) => text.as_str().into(),
            FieldChange::Removed if is_given || user.fields.text(name).is_some() => Value::Null,
            // A program may send back the user that it has read, whose consent may be to earlier words.
            FieldChange::Given(_) if is_given && !way.is_a_page() => continue,
            FieldChange::Given(language) if way.is_owners() && !has_agreed(tx.db, user, field)? => {
                record_consent(tx, user, field, *language, way)?;
                true.into()
            }

            FieldChange::Given(_) if !is_given => {
                return Err(Problem::new(ShopField::key(name), phrase!("rule-own-consent")).into());
            }
            _ => continue,
        };
        if is_given && value != true {
            record_withdrawal(tx, user, name, way)?;
        }
        consents::forget_oldest(tx.db, user.id, name)?;
        patch.insert(name.clone(), value);
    }
    if !patch.is_empty() {
        users::patch_fields(tx.db, user.id, &patch)?;
    }
    Ok(patch.into_iter().map(|(name, _)| name).collect())
}

/// For a user who was inserted with their fields.
pub fn record_imported(tx: &Tx, user: &User) -> Result<()> {
    let mut given = tx.settings.fields.consents().filter(|it| user.fields.is_given(&it.name));
    given.try_for_each(|field| record_consent(tx, user, field, user.language, ConsentWay::Import))
}

/// Empties the fields of an account that changes hands, those that are no longer declared too.
pub fn clear(tx: &Tx, user: &User) -> Result<()> {
    let values = user.fields.stored().into_iter().flatten();
    let patch: Map<_, _> = values.map(|(name, _)| (name.clone(), Value::Null)).collect();
    // The shop may have acted on a consent, and keeps its proof, unless no inbox ever stood behind it.
    let log_is_whole = tx.now < user.created_at + tx.settings.audit.retention;
    if user.email_verified
        || !log_is_whole
        || !history::emails_left(tx.db, user.id, Timestamp::START)?.is_empty()
    {
        let mut given = patch.keys().filter(|name| user.fields.is_given(name));
        given.try_for_each(|name| record_withdrawal(tx, user, name, ConsentWay::Handover))?;
    } else {
        consents::delete_all(tx.db, user.id)?;
    }
    // The owner's download shows the events.
    events::forget_fields(tx.db, user.id)?;
    if patch.is_empty() { Ok(()) } else { users::patch_fields(tx.db, user.id, &patch) }
}

/// The required fields that `user` has yet to give. A consent to earlier words is one of them.
pub fn missing<'a>(db: &Db, declared: &'a ShopFields, user: &User) -> Result<Vec<&'a ShopField>> {
    let mut missing = Vec::new();
    for field in declared.iter().filter(|it| it.is_required) {
        let is_there = match field.is_consent() {
            true => has_agreed(db, user, field)?,
            false => user.fields.text(&field.name).is_some(),
        };
        missing.extend((!is_there).then_some(field));
    }
    Ok(missing)
}

/// To today's words, in any of their languages.
fn has_agreed(db: &Db, user: &User, field: &ShopField) -> Result<bool> {
    let wording = consents::wording(db, user.id, &field.name)?;
    Ok(field.label.texts().any(|words| Some(Digest::of(words)) == wording))
}

fn record_consent(
    tx: &Tx,
    user: &User,
    field: &ShopField,
    reader: Language,
    way: ConsentWay,
) -> Result<()> {
    let (words, language) = field.label.with_language(reader, &tx.settings.shop);
    let shown = way.is_owners().then(|| (words.to_owned(), language));
    let record =
        ConsentRecord { field: field.name.clone(), is_given: true, words: shown, way, at: tx.now };
    consents::insert(tx.db, user.id, &record, Some(Digest::of(words)))
}

fn record_withdrawal(tx: &Tx, user: &User, field: &str, way: ConsentWay) -> Result<()> {
    let record =
        ConsentRecord { field: field.to_owned(), is_given: false, words: None, way, at: tx.now };
    consents::insert(tx.db, user.id, &record, None)
}
