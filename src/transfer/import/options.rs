//! What the operator can say about a file.

use std::str::FromStr;

use super::dates::DateOrder;
use super::field::Field;
use super::folding::fold;
use super::sources::Source;
use crate::config::ShopField;
use crate::domain::{FieldNames, Language, Role, SharedSecret};

pub struct Options {
    /// For a file whose headers do not show it.
    pub source: Option<&'static Source>,
    /// The source's own key.
    pub secret: Option<SharedSecret>,
    pub columns: Vec<ColumnChoice>,
    /// Each of the shop's own fields, and the column that `--map` names for it.
    pub shop_fields: Vec<(ShopField, Option<String>)>,
    pub field_names: FieldNames,
    pub roles: Vec<RoleChoice>,
    pub ignored: Vec<String>,
    pub date_order: Option<DateOrder>,
    /// Whether a user arrives without a hash, or a second factor, that we cannot use.
    pub drops_unknown_hashes: bool,
    pub drops_unknown_factors: bool,
    /// For users whose own is unknown.
    pub language: Language,
    /// Those that a user may be given.
    pub languages: Vec<Language>,
}

/// `--map FIELD=COLUMN`. An empty column leaves the field out.
#[derive(Clone)]
pub enum Mapping {
    Usual(ColumnChoice),
    ShopField { name: String, column: String },
}

#[derive(Clone)]
pub struct ColumnChoice {
    pub(super) field: Field,
    pub(super) column: String,
}

impl FromStr for Mapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, column) =
            text.split_once('=').ok_or("must be FIELD=COLUMN, such as email=Contacto")?;
        if let Some(name) = ShopField::name_in(name) {
            return Ok(Self::ShopField { name: name.to_owned(), column: column.to_owned() });
        }
        // A field also answers to its usual headers: `password`, and `id` for the source's id.
        let fields =
            || Field::ALL.iter().copied().filter(|field| !Field::ONLY_OURS.contains(field));
        let name = fold(name);
        let field = fields().find(|field| {
            fold(field.name()) == name || field.headers().any(|header| header == name)
        });
        let names = || fields().map(Field::name).collect::<Vec<_>>().join(", ");
        let field =
            field.ok_or_else(|| format!("FIELD must be fields.NAME, or one of {}", names()))?;
        Ok(Self::Usual(ColumnChoice { field, column: column.to_owned() }))
    }
}

/// `--map-role VALUE=ROLE`
#[derive(Clone)]
pub struct RoleChoice(pub(super) String, pub(super) Role);

impl FromStr for RoleChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (value, role) =
            text.rsplit_once('=').ok_or("must be VALUE=ROLE, such as shop_manager=SELLER")?;
        Ok(Self(value.trim().to_lowercase(), role.parse().map_err(|rule| format!("ROLE {rule}"))?))
    }
}
