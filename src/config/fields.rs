//! `[fields.NAME]`: what the shop asks of its customers, besides an email and a name.

use serde_json::Value;

use super::label::Label;
use super::layers::Layers;
use super::values::{Parsed, boolean, or_rule, parsed};
use crate::domain::{
    Country, FieldChange, FieldChanges, FieldNames, Holds, Language, Name, Phrase, Problem,
    completed_rut, phone_number, phrase, rut,
};
use crate::error::{Error, Result};

pub(super) const SECTION: &str = "fields";
const MOST_FIELDS: usize = 20;

const LONGEST_CONSENT: usize = 1000;

/// In the order of the settings file, with the consents last.
#[derive(Clone, Default)]
pub struct ShopFields(Vec<ShopField>);

#[derive(Clone)]
pub struct ShopField {
    pub name: String,
    pub kind: FieldKind,
    pub label: Label,
    /// The pages ask for it. A program need not give it.
    pub is_required: bool,
}

#[derive(Clone, PartialEq)]
pub enum FieldKind {
    Text { autocomplete: Option<String> },
    Phone(Option<Country>),
    Rut,
    Consent,
}

impl ShopFields {
    pub(super) fn read(from: &mut Layers) -> Result<Self> {
        let names = from.names_in_order(SECTION);
        if names.len() > MOST_FIELDS {
            return Err(Error::Fault(format!("a shop can have {MOST_FIELDS} fields; remove some")));
        }
        let fields = names.into_iter().map(|name| ShopField::read(from, name));
        let mut fields = fields.collect::<Result<Vec<_>>>()?;
        fields.sort_by_key(ShopField::is_consent);
        Ok(Self(fields))
    }

    pub fn iter(&self) -> impl Iterator<Item = &ShopField> + Clone {
        self.0.iter()
    }

    pub fn consents(&self) -> impl Iterator<Item = &ShopField> + Clone {
        self.iter().filter(|it| it.is_consent())
    }

    /// All but the consents.
    pub fn texts(&self) -> impl Iterator<Item = &ShopField> + Clone {
        self.iter().filter(|it| !it.is_consent())
    }

    pub fn has_phone(&self) -> bool {
        self.iter().any(|it| matches!(it.kind, FieldKind::Phone(_)))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn names(&self) -> FieldNames {
        let holds = |kind: &FieldKind| match kind {
            FieldKind::Phone(_) => Holds::Phone,
            FieldKind::Consent => Holds::Consent,
            FieldKind::Text { .. } | FieldKind::Rut => Holds::Text,
        };
        self.iter().map(|it| (it.name.clone(), holds(&it.kind))).collect()
    }

    pub fn named(&self, name: &str) -> Result<&ShopField, Problem> {
        self.iter().find(|it| it.name == name).ok_or_else(|| {
            let names = self.iter().map(|it| it.name.as_str()).collect::<Vec<_>>().join(", ");
            let flaw = match self.is_empty() {
                true => phrase!("rule-no-fields"),
                false => phrase!("rule-not-a-field", names),
            };
            Problem::new(ShopField::key(name), flaw)
        })
    }

    /// Reads a program's values, and lists all that is wrong with them. `language` is its user's.
    pub fn changes(
        &self,
        values: impl IntoIterator<Item = (String, Value)>,
        language: Language,
    ) -> Result<FieldChanges> {
        let change = |(name, value): (String, Value)| {
            let change =
                self.named(&name).map_err(|it| it.flaw).and_then(|it| it.change(&value, language));
            (name, change)
        };
        ShopField::gathered(values.into_iter().map(change))
    }

    /// Each phone number and RUT that a search may mean.
    pub fn numbers_in(&self, typed: &str) -> Vec<String> {
        let readings = self.iter().flat_map(|field| match &field.kind {
            FieldKind::Phone(home) => [phone_number(typed, home.as_ref()).ok(), None],
            FieldKind::Rut => [rut(typed).ok(), completed_rut(typed)],
            FieldKind::Text { .. } | FieldKind::Consent => [None, None],
        });
        readings.flatten().collect()
    }
}

impl ShopField {
    fn read(from: &mut Layers, name: String) -> Result<Self> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
        if name.len() > 32 || !name.starts_with(char::is_alphabetic) || !name.chars().all(is_plain)
        {
            return Err(Error::Fault(format!(
                "the field name {name:?} must be up to 32 plain letters, digits, - and _, with a letter first"
            )));
        }
        let key = |setting: &str| format!("{}.{setting}", Self::key(&name));
        let kind = match from.value(&key("kind"), &name, kind)? {
            FieldKind::Text { .. } => {
                FieldKind::Text { autocomplete: from.optional(&key("autocomplete"), autofill)? }
            }
            FieldKind::Phone(_) => FieldKind::Phone(from.optional(&key("country"), parsed)?),
            other => other,
        };
        let most = if kind == FieldKind::Consent { LONGEST_CONSENT } else { Label::USUAL_LONGEST };
        let label = from.text_or_table(&key("label"), |value| Label::read(value, most))?;
        let is_required = from.value(&key("required"), "false", boolean)?;
        from.refuse_unknown_keys(&key(""))?;
        let label = match (label, &kind) {
            (Some(label), _) => label,
            (None, FieldKind::Consent) => {
                let key = key("label");
                return Err(Error::Fault(format!("{key} must be set: it is what people agree to")));
            }
            (None, FieldKind::Rut) => Label::Same("RUT".to_owned()),
            (None, _) => Label::Same(name[..1].to_uppercase() + &name[1..]),
        };
        Ok(Self { name, kind, label, is_required })
    }

    /// What settings, forms, columns and errors call the field `name`.
    pub fn key(name: &str) -> String {
        format!("{SECTION}.{name}")
    }

    /// The name in such a key.
    pub fn name_in(key: &str) -> Option<&str> {
        key.strip_prefix(SECTION)?.strip_prefix('.')
    }

    /// The changes to each field by its name, or all of their flaws.
    pub fn gathered(
        each: impl Iterator<Item = (String, Result<FieldChange, Phrase>)>,
    ) -> Result<FieldChanges> {
        let (mut changes, mut problems) = (Vec::new(), Vec::new());
        for (name, outcome) in each {
            match outcome {
                Ok(change) => changes.push((name, change)),
                Err(flaw) => problems.push(Problem::new(Self::key(&name), flaw)),
            }
        }
        if problems.is_empty() { Ok(FieldChanges(changes)) } else { Err(Error::Invalid(problems)) }
    }

    pub fn is_consent(&self) -> bool {
        self.kind == FieldKind::Consent
    }

    /// `typed` in its standard form. Nothing but spaces removes the value.
    pub fn typed(&self, typed: &str) -> Result<FieldChange, Phrase> {
        let text = match &self.kind {
            FieldKind::Consent => Err(phrase!("rule-boolean")),
            _ if Name::is_blank(typed) => return Ok(FieldChange::Removed),
            FieldKind::Text { .. } => typed.parse().map(|line: Name| line.as_str().to_owned()),
            FieldKind::Phone(home) => phone_number(typed, home.as_ref()),
            FieldKind::Rut => rut(typed),
        };
        text.map(FieldChange::Text)
    }

    fn change(&self, value: &Value, language: Language) -> Result<FieldChange, Phrase> {
        match (value, self.is_consent()) {
            (Value::Null, _) | (Value::Bool(false), true) => Ok(FieldChange::Removed),
            (Value::Bool(true), true) => Ok(FieldChange::Given(language)),
            (Value::String(text), _) => self.typed(text),
            (_, true) => Err(phrase!("rule-boolean")),
            (_, false) => Err(phrase!("rule-string")),
        }
    }
}

impl FieldKind {
    const ALL: [Self; 4] =
        [Self::Text { autocomplete: None }, Self::Phone(None), Self::Rut, Self::Consent];

    pub fn name(&self) -> &'static str {
        match self {
            Self::Text { .. } => "text",
            Self::Phone(_) => "phone",
            Self::Rut => "rut",
            Self::Consent => "consent",
        }
    }
}

fn kind(text: &str) -> Parsed<FieldKind> {
    let found = FieldKind::ALL.into_iter().find(|it| it.name().eq_ignore_ascii_case(text));
    or_rule(found, "must be \"text\", \"phone\", \"rut\" or \"consent\"")
}

fn autofill(text: &str) -> Parsed<String> {
    let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || "- ".contains(c);
    or_rule(
        text.chars().all(is_plain).then(|| text.to_owned()),
        "must be a value of HTML's autocomplete, such as \"address-line1\"",
    )
}
