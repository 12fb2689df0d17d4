//! A text of the shop's own in its settings: one for everybody, or one for each language.

use toml::Value;

use super::Shop;
use super::values::{Parsed, text};
use crate::domain::Language;

#[derive(Clone)]
pub enum Label {
    Same(String),
    ByLanguage(Vec<(Language, String)>),
}

impl Label {
    /// In characters.
    pub(super) const USUAL_LONGEST: usize = 200;

    pub(super) fn read(value: &Value, most_characters: usize) -> Parsed<Self> {
        let rule =
            "must be a text, or a table by language such as { en = \"Orders\", es = \"Pedidos\" }";
        let one = |value: &Value| text(most_characters)(value.as_str().ok_or(rule)?.trim());
        match value {
            Value::Table(all) if !all.is_empty() => {
                let each = all
                    .iter()
                    .map(|(tag, it)| Ok((Language::of_locale(tag).ok_or(rule)?, one(it)?)));
                each.collect::<Parsed<_>>().map(Self::ByLanguage)
            }
            other => one(other).map(Self::Same),
        }
    }

    /// In the reader's language, or else in the shop's, or else in any.
    pub fn for_reader(&self, language: Language, shop: &Shop) -> &str {
        self.with_language(language, shop).0
    }

    /// The same, and its language. A text for everybody is taken to be in the reader's.
    pub fn with_language(&self, reader: Language, shop: &Shop) -> (&str, Language) {
        match self {
            Self::Same(text) => (text, reader),
            Self::ByLanguage(all) => {
                let best =
                    all.iter().max_by_key(|(its, _)| (*its == reader, *its == shop.language));
                best.map_or(("", reader), |(language, text)| (text, *language))
            }
        }
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let (same, each) = match self {
            Self::Same(text) => (Some(text), &[][..]),
            Self::ByLanguage(all) => (None, &all[..]),
        };
        same.into_iter().chain(each.iter().map(|(_, text)| text)).map(String::as_str)
    }
}
