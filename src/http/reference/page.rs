//! `/docs`: the OpenAPI document as one page, which needs no script and no network.

use maud::{Markup, html};
use rocket::{Route, get, routes};
use serde_json::Value;

use super::openapi;
use crate::domain::Language;
use crate::error::Context;
use crate::http::pages::kit::{Page, whole_page};
use crate::http::request::{Answer, Html};

pub fn routes() -> Vec<Route> {
    routes![reference]
}

#[get("/docs")]
fn reference(mut page: Page<'_>) -> Answer<Html> {
    page.language = Language::ENGLISH;
    let document: Value =
        serde_json::from_str(openapi::text()?).context("cannot describe the API")?;
    let main = html! {
        main.reference {
            div.heading { h1 { "API reference" } a href="/openapi.json" { "openapi.json" } }
            section.card {
                h2 { "Routes" }
                @for (path, item) in entries(&document["paths"]) {
                    @for (method, operation) in entries(item) { (route(method, path, operation)) }
                }
            }
            section.card {
                h2 { "Objects" }
                @for (name, schema) in entries(&document["components"]["schemas"]) {
                    h3 id=(name) { (name) }
                    (prose(&schema["description"]))
                    (shape(schema))
                }
            }
        }
    };
    Ok(whole_page(&page, "API reference", None, main))
}

fn route(method: &str, path: &str, operation: &Value) -> Markup {
    let schemes: Vec<_> =
        items(&operation["security"]).flat_map(entries).map(|(name, _)| name.as_str()).collect();
    html! {
        details {
            summary {
                span.method { (method.to_uppercase()) }
                span { code { (path) } span.hint { (prose(&operation["summary"])) } }
            }
            p { (prose(&operation["description"])) }
            @if !schemes.is_empty() { p { "Credentials: " (schemes.join(" or ")) } }
            @for parameter in items(&operation["parameters"]) {
                p {
                    "In the " (prose(&parameter["in"])) ": " code { (prose(&parameter["name"])) } " "
                    (shape(&parameter["schema"])) " " (prose(&parameter["description"])) (prose(&parameter["schema"]["description"]))
                }
            }
            @for (_, body) in entries(&operation["requestBody"]["content"]) { div { "Body: " (shape(&body["schema"])) } }
            dl {
                @for (status, response) in entries(&operation["responses"]) {
                    dt { (status) }
                    dd {
                        (prose(&response["description"]))
                        @if status.starts_with('2') { @for (_, body) in entries(&response["content"]) { " " (shape(&body["schema"])) } }
                    }
                }
            }
        }
    }
}

fn shape(schema: &Value) -> Markup {
    let joined = |key, word| html! { @for (index, part) in items(&schema[key]).enumerate() { @if index > 0 { (word) } (shape(part)) } };
    html! {
        @if let Some(name) = schema["$ref"].as_str().and_then(|target| target.rsplit('/').next()) {
            a href={ "#" (name) } { (name) }
        } @else if schema["oneOf"].is_array() {
            (joined("oneOf", " or "))
        } @else if schema["allOf"].is_array() {
            (joined("allOf", " and "))
        } @else if schema["properties"].is_object() {
            dl {
                @for (name, field) in entries(&schema["properties"]) {
                    dt { code { (name) @if !items(&schema["required"]).any(|it| it == name) { "?" } } }
                    dd { (shape(field)) " " span.hint { (prose(&field["description"])) } }
                }
            }
        } @else if schema["items"].is_object() {
            "array of " (shape(&schema["items"]))
        } @else {
            @let words = if schema["enum"].is_array() { &schema["enum"] } else { &schema["type"] };
            (words.as_str().map_or_else(|| items(words).filter_map(Value::as_str).collect::<Vec<_>>().join(" | "), str::to_owned))
        }
    }
}

/// Text in which backticks mark code.
fn prose(text: &Value) -> Markup {
    html! {
        @for (index, part) in text.as_str().unwrap_or_default().split('`').enumerate() {
            @if index % 2 == 1 { code { (part) } } @else { (part) }
        }
    }
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}
