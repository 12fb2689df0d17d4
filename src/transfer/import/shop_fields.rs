//! The cells that hold the shop's own fields.

use std::collections::BTreeMap;

use serde_json::Value;

use super::cells::Cells;
use super::folding::{fold, is_listed};
use super::values;
use crate::config::{FieldKind, ShopField};
use crate::domain::{FieldChange, Fields};

pub fn read(cells: &mut Cells) -> Fields {
    let (columns, options, mut values) = (cells.columns, cells.options, BTreeMap::new());
    for (position, field) in &columns.shop_fields {
        let value = cells.read_at(*position, |text| value(field, text)).flatten();
        values.extend(value.map(|it| (field.name.clone(), it)));
    }
    Fields::new(options.field_names.clone(), values)
}

fn value(field: &ShopField, text: &str) -> Result<Option<Value>, String> {
    let text = match field.kind {
        FieldKind::Consent => return Ok(is_given(text)?.then_some(true.into())),
        FieldKind::Text { .. } => &text.replace(['\n', '\t'], " "),
        _ if values::is_nothing(text) => return Ok(None),
        // The apostrophe kept it text in a spreadsheet.
        _ => without_decimals(text.trim_start_matches('\'')),
    };
    match field.typed(text).map_err(|flaw| flaw.to_string())? {
        FieldChange::Text(text) => Ok(Some(text.into())),
        FieldChange::Given(_) | FieldChange::Removed => Ok(None),
    }
}

/// pandas gives them to a column of numbers that has a gap in it.
fn without_decimals(text: &str) -> &str {
    text.strip_suffix(".0").filter(|whole| !whole.contains('.')).unwrap_or(text)
}

fn is_given(text: &str) -> Result<bool, String> {
    match fold(text).as_str() {
        "subscribed" | "suscrito" | "suscrita" | "sim" => Ok(true),
        word if is_listed(word, "unsubscribed notsubscribed pending nao") => Ok(false),
        _ if values::is_nothing(text) => Ok(false),
        _ => values::flag(text),
    }
}
