//! Small fixed lists of names, and sets of them.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use super::{Phrase, phrase};

/// One of a fixed list. The names are public and stored, and never change.
pub trait Choice: Copy + PartialEq + 'static {
    const ALL: &[Self];

    fn name(self) -> &'static str;

    fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| it.name().eq_ignore_ascii_case(name))
    }
}

macro_rules! choices {
    ($(#[$doc:meta])* $type:ident { $($(#[$own_doc:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
        pub enum $type { $($(#[$own_doc])* #[serde(rename = $name)] $variant),* }

        impl $crate::domain::Choice for $type {
            const ALL: &[Self] = &[$(Self::$variant),*];

            fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }
        }

        impl utoipa::PartialSchema for $type {
            fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
                let text = utoipa::openapi::ObjectBuilder::new().schema_type(utoipa::openapi::Type::String);
                text.enum_values(Some([$($name),*])).into()
            }
        }

        impl utoipa::ToSchema for $type {}
    };
}
pub(super) use choices;

/// Written with spaces between its names, and in JSON as an array.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Set<T>(Vec<T>);

impl<T: Choice> Set<T> {
    pub fn all() -> Self {
        Self(T::ALL.to_vec())
    }

    /// Passes over the names that it does not know.
    pub fn of_known(text: &str) -> Self {
        let is_named = |choice: &T| names_in(text).any(|name| T::named(name) == Some(*choice));
        Self(T::ALL.iter().copied().filter(is_named).collect())
    }

    pub fn filtered(mut self, keeps: impl Fn(T) -> bool) -> Self {
        self.0.retain(|choice| keeps(*choice));
        self
    }

    pub fn has(&self, choice: T) -> bool {
        self.0.contains(&choice)
    }

    fn names(&self) -> Vec<&'static str> {
        self.0.iter().map(|choice| choice.name()).collect()
    }
}

fn names_in(text: &str) -> impl Iterator<Item = &str> {
    text.split([',', ' ']).filter(|name| !name.is_empty())
}

impl<T: Choice> FromStr for Set<T> {
    type Err = Phrase;

    fn from_str(text: &str) -> Result<Self, Phrase> {
        let set = Self::of_known(text);
        if !set.0.is_empty() && names_in(text).all(|name| T::named(name).is_some()) {
            return Ok(set);
        }
        let names = Self::all().names().join(", ");
        Err(phrase!("rule-some-of", names))
    }
}

impl<T: Choice> fmt::Display for Set<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.names().join(" "))
    }
}

impl<T: Choice> Serialize for Set<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.names().serialize(serializer)
    }
}
