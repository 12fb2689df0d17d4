//! One reader for JSON bodies, forms and query strings. It lists every problem at once, refuses
//! what is not declared, and never logs or echoes a value.

mod fields;
mod sources;

pub use fields::{
    Clearable, Confirming, Cursor, Field, Flag, JwtShaped, Limit, NewPassword, Roles,
};
use rocket::Request;
use serde_json::{Map, Value};
pub use sources::{Body, Lenient, LenientQuery, Query, form_bytes, form_fields};
use utoipa::openapi::Object;

use super::cookies::Jar;
use super::failure::{Answer, Failure};
use super::guard::app_of;
use crate::config::Settings;
use crate::domain::{FieldChanges, Fields, Problem, camel_case, phrase};
use crate::error::Error;

/// A set of named fields. [`input!`] declares one.
pub trait Input: Sized + Send {
    /// As Rust spells them.
    const FIELDS: &[&str];

    /// `None` once a problem has been noted.
    fn read(reader: &mut Reader) -> Option<Self>;
}

/// Declares a struct that is read from camelCase fields, and its OpenAPI schema with it.
macro_rules! input {
    ($($visibility:vis struct $name:ident { $($field:ident: $type:ty),* $(,)? })*) => {$(
        $visibility struct $name { $(pub $field: $type),* }

        impl $crate::http::request::input::Input for $name {
            const FIELDS: &[&str] = &[$(stringify!($field)),*];

            fn read(_reader: &mut $crate::http::request::input::Reader) -> Option<Self> {
                $(let $field = _reader.field::<$type>(stringify!($field));)*
                Some(Self { $($field: $field?),* })
            }
        }

        impl utoipa::PartialSchema for $name {
            fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
                $crate::http::request::input::Shape::default()
                    $(.field::<$type>(stringify!($field)))*
                    .finish()
            }
        }

        impl utoipa::ToSchema for $name {}
    )*};
}
pub(crate) use input;

/// Left on the request by the guard that found the caller.
pub struct AsksForPassword(pub bool);

pub struct Reader<'a, 'r> {
    request: &'a Request<'r>,
    settings: &'a Settings,
    unread: Map<String, Value>,
    problems: Vec<Problem>,
}

impl Reader<'_, '_> {
    pub fn field<T: Part>(&mut self, rust_name: &str) -> Option<T> {
        let name = camel_case(rust_name);
        let value = self.unread.shift_remove(&name);
        T::take(name, value, self)
    }
}

/// What an [`Input`] is made of. All but the shop's own fields can be read without the settings.
pub trait Part: Sized {
    /// `None` once a problem has been noted.
    fn take(name: String, value: Option<Value>, reader: &mut Reader) -> Option<Self>;

    /// Its schema, and whether it is required.
    fn describe() -> (Object, bool);
}

impl<T: Field> Part for T {
    fn take(name: String, value: Option<Value>, reader: &mut Reader) -> Option<Self> {
        let asks_for_password = || reader.request.local_cache(|| AsksForPassword(true)).0;
        let read = match value {
            Some(value) => T::read(value),
            None => T::absent()
                .filter(|_| !(T::CONFIRMS && asks_for_password()))
                .ok_or_else(|| phrase!("rule-required")),
        };
        // The use case checks this again, but does not run if there are other problems to list.
        if let Some(password) = read.as_ref().ok().and_then(T::new_password) {
            let flaws = reader.settings.passwords.policy.flaws(password);
            reader.problems.extend(flaws.into_iter().map(|flaw| Problem::new(&name, flaw)));
        }
        read.map_err(|flaw| reader.problems.push(Problem::new(name, flaw))).ok()
    }

    fn describe() -> (Object, bool) {
        (T::schema(), T::absent().is_none())
    }
}

impl Part for FieldChanges {
    fn take(name: String, value: Option<Value>, reader: &mut Reader) -> Option<Self> {
        let Settings { fields, shop, .. } = reader.settings;

        let read = match value {
            None => Ok(Self::default()),
            Some(_) if fields.is_empty() => Err(undeclared(&name).into()),
            Some(Value::Object(values)) => {
                let language = Jar::of(reader.request).ok().and_then(|jar| jar.client.language);
                fields.changes(values, language.unwrap_or(shop.language))
            }
            Some(_) => Err(Problem::new(name, phrase!("rule-json-object")).into()),
        };
        if let Err(Error::Invalid(problems)) = &read {
            reader.problems.extend_from_slice(problems);
        }
        read.ok()
    }

    fn describe() -> (Object, bool) {
        (Fields::schema(), false)
    }
}

fn undeclared(name: &str) -> Problem {
    Problem::new(format!("property {name}"), phrase!("rule-unknown-field"))
}

/// For a field that only some forms of a request need.
pub fn required<T>(name: &str, value: Option<T>) -> Answer<T> {
    Ok(value.ok_or_else(|| Problem::new(name, phrase!("rule-required")))?)
}

pub fn read<T: Input>(fields: Map<String, Value>, request: &Request<'_>) -> Answer<T> {
    let settings = app_of(request)?.settings();
    let mut reader = Reader { request, settings, unread: fields, problems: Vec::new() };
    let input = T::read(&mut reader);
    let Reader { unread, mut problems, .. } = reader;
    problems.extend(unread.keys().map(|name| undeclared(name)));
    input.filter(|_| problems.is_empty()).ok_or(Failure::App(Error::Invalid(problems)))
}

/// The JSON Schema of an [`Input`].
#[derive(Default)]
pub struct Shape(utoipa::openapi::ObjectBuilder);

impl Shape {
    pub fn field<T: Part>(self, rust_name: &str) -> Self {
        let (name, (schema, is_required)) = (camel_case(rust_name), T::describe());
        let object = self.0.property(&name, schema);
        Self(if is_required { object.required(name) } else { object })
    }

    pub fn finish(self) -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
        self.0
            .additional_properties(Some(utoipa::openapi::schema::AdditionalProperties::FreeForm(
                false,
            )))
            .into()
    }
}
