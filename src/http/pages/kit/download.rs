//! An answer that the browser saves as a file.

use rocket::http::{ContentType, Header};
use serde_json::Value;

use crate::http::request::WithHeaders;

pub type Download<Body = String> = WithHeaders<(ContentType, Body)>;

/// A person's data.
pub fn download(data: &Value) -> Download {
    as_file("account-data.json", ContentType::JSON, format!("{data:#}\n"))
}

/// `name` has only plain characters.
pub fn as_file<Body>(name: &str, kind: ContentType, body: Body) -> Download<Body> {
    let disposition = format!("attachment; filename=\"{name}\"");
    WithHeaders((kind, body), vec![Header::new("Content-Disposition", disposition)])
}
