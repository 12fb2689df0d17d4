//! Where fields come from. Rocket's own `Json` guard is not used: it logs a body that fails to
//! parse, password and all, and ignores the Content-Type.

use rocket::Request;
use rocket::data::{self, ByteUnit, Data, FromData};
use rocket::http::ContentType;
use serde_json::{Map, Value};
use utoipa::openapi::path::{Parameter, ParameterBuilder, ParameterIn};
use utoipa::openapi::{RefOr, Required, Schema};
use utoipa::{IntoParams, PartialSchema};
use zeroize::Zeroizing;

use super::Input;
use crate::domain::{Problem, camel_case, phrase};
use crate::http::request::guard::{guard, outcome};
use crate::http::request::{Answer, Failure, MAX_BODY_BYTES};

/// A JSON object. No body at all reads as `{}`.
pub struct Body<T>(pub T);

#[rocket::async_trait]
impl<'r, T: Input> FromData<'r> for Body<T> {
    type Error = ();

    async fn from_data(request: &'r Request<'_>, data: Data<'r>) -> data::Outcome<'r, Self> {
        let body = async {
            let fields = json_fields(&bytes(request, data, &ContentType::JSON).await?)?;
            super::read(fields, request).map(Body)
        };
        outcome(request, body.await)
    }
}

/// A form that another party's software wrote, and that may hold fields that we do not know.
pub struct Lenient(Map<String, Value>);

impl Lenient {
    /// An empty field counts as missing.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.0.get(name)?.as_str().filter(|text| !text.is_empty())
    }
}

#[rocket::async_trait]
impl<'r> FromData<'r> for Lenient {
    type Error = ();

    async fn from_data(request: &'r Request<'_>, data: Data<'r>) -> data::Outcome<'r, Self> {
        outcome(request, form_fields(request, data).await.map(Self))
    }
}

pub struct Query<T>(pub T);

guard!(Query<T> where T: Input, |request| {
    let query = request.uri().query().map_or("", |query| query.as_str());
    super::read(url_encoded_fields(query.as_bytes())?, request).map(Query)
});

/// For a route that once took no query, and must go on passing over the fields that it does not know.
pub struct LenientQuery<T>(pub T);

guard!(LenientQuery<T> where T: Input, |request| {
    let query = request.uri().query().map_or("", |query| query.as_str());
    let mut fields = url_encoded_fields(query.as_bytes())?;
    fields.retain(|name, _| T::FIELDS.iter().any(|field| camel_case(field) == *name));
    super::read(fields, request).map(LenientQuery)
});

impl<T: PartialSchema> IntoParams for Query<T> {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        let RefOr::T(Schema::Object(object)) = T::schema() else { return Vec::new() };
        let parameter = |(name, schema)| {
            let required =
                if object.required.contains(&name) { Required::True } else { Required::False };
            ParameterBuilder::new()
                .name(name)
                .parameter_in(ParameterIn::Query)
                .required(required)
                .schema(Some(schema))
                .build()
        };
        object.properties.into_iter().map(parameter).collect()
    }
}

pub async fn form_fields(request: &Request<'_>, data: Data<'_>) -> Answer<Map<String, Value>> {
    url_encoded_fields(&form_bytes(request, data).await?)
}

pub async fn form_bytes(request: &Request<'_>, data: Data<'_>) -> Answer<Zeroizing<Vec<u8>>> {
    bytes(request, data, &ContentType::Form).await
}

async fn bytes(
    request: &Request<'_>,
    data: Data<'_>,
    expected: &ContentType,
) -> Answer<Zeroizing<Vec<u8>>> {
    let declared =
        request.headers().get_one("Content-Length").and_then(|length| length.parse::<u64>().ok());
    if declared.is_some_and(|length| length > MAX_BODY_BYTES) {
        return Err(Failure::TooLarge);
    }
    let read = data.open(ByteUnit::Byte(MAX_BODY_BYTES + 1)).into_bytes().await;
    let cut_short = |_| Problem::new("body", phrase!("rule-cut-short"));
    let bytes = Zeroizing::new(read.map_err(cut_short)?.value);
    if bytes.len() as u64 > MAX_BODY_BYTES {
        Err(Failure::TooLarge)
    } else if bytes.is_empty() || request.content_type() == Some(expected) {
        Ok(bytes)
    } else {
        Err(Failure::UnsupportedMediaType)
    }
}

/// serde_json gives up at 128 levels of nesting.
fn json_fields(bytes: &[u8]) -> Answer<Map<String, Value>> {
    if bytes.is_empty() {
        return Ok(Map::new());
    }
    let flaw =
        match serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)) {
            Ok(Value::Object(fields)) => return Ok(fields),
            Ok(_) => phrase!("rule-json-object"),
            Err(error) => {
                let (line, column) = (error.line(), error.column());
                phrase!("rule-json", line, column)
            }
        };
    Err(Problem::new("body", flaw).into())
}

fn url_encoded_fields(bytes: &[u8]) -> Answer<Map<String, Value>> {
    let mut fields = Map::new();
    for (name, value) in url::form_urlencoded::parse(bytes) {
        if fields.insert(name.to_string(), value.into()).is_some() {
            return Err(Problem::new(name, phrase!("rule-once")).into());
        }
    }
    Ok(fields)
}
