//! What a user has given for the fields that the shop declares.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Serialize, Serializer};
use serde_json::Value;
use utoipa::openapi::schema::SchemaType;
use utoipa::openapi::{Object, ObjectBuilder, Type};

/// Each declared field, by its name.
pub type FieldNames = Arc<[(String, Holds)]>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Holds {
    Text,
    Phone,
    Consent,
}

/// In JSON it has every declared field and no other: a text or null, and for a consent true or false.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Fields {
    names: FieldNames,
    /// Texts, and true for each consent that stands. A field that is no longer declared stays here.
    values: Option<Arc<BTreeMap<String, Value>>>,
}

impl Fields {
    pub fn new(names: FieldNames, values: BTreeMap<String, Value>) -> Self {
        Self { names, values: (!values.is_empty()).then(|| values.into()) }
    }

    pub fn stored(&self) -> Option<&BTreeMap<String, Value>> {
        self.values.as_deref()
    }

    pub fn remove(&mut self, name: &str) {
        if let Some(values) = &mut self.values {
            Arc::make_mut(values).remove(name);
        }
    }

    pub fn are_undeclared(&self) -> bool {
        self.names.is_empty()
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.stored()?.get(name)?.as_str()
    }

    /// Of the first phone field.
    pub fn phone(&self) -> Option<&str> {
        self.text(&self.names.iter().find(|(_, holds)| *holds == Holds::Phone)?.0)
    }

    pub fn is_given(&self, consent: &str) -> bool {
        self.stored().is_some_and(|values| values.get(consent) == Some(&Value::Bool(true)))
    }

    pub fn schema() -> Object {
        let value = SchemaType::from_iter([Type::String, Type::Boolean, Type::Null]);
        ObjectBuilder::new()
            .description(Some("Only in a shop that declares fields. A consent is true or false."))
            .additional_properties(Some(ObjectBuilder::new().schema_type(value)))
            .build()
    }
}

impl Serialize for Fields {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.names.iter().map(|(name, holds)| match holds {
            Holds::Consent => (name, Value::from(self.is_given(name))),
            Holds::Text | Holds::Phone => (name, self.text(name).into()),
        }))
    }
}

/// What becomes of one field.
#[derive(Clone, PartialEq)]
pub enum FieldChange {
    /// In its standard form.
    Text(String),
    /// A consent, to the words that a reader of this language is shown.
    Given(super::Language),
    /// For a consent, withdrawn.
    Removed,
}

/// Checked against the shop's settings, and each by its field's name.
#[derive(Clone, Default)]
pub struct FieldChanges(pub Vec<(String, FieldChange)>);
