//! What the provider's routes share in the OpenAPI document.

use utoipa::openapi::path::Operation;
use utoipa::openapi::request_body::RequestBodyBuilder;
use utoipa::openapi::{Content, Object, ObjectBuilder, Ref, RefOr, Response, Type};

use super::errors;

const FORMS: [(&str, &[&str]); 3] = [
    (
        "token",
        &[
            "grant_type",
            "code",
            "redirect_uri",
            "code_verifier",
            "refresh_token",
            "client_id",
            "client_secret",
        ],
    ),
    ("revoke", &["token", "client_id", "client_secret"]),
    ("userinfo_by_post", &["access_token"]),
];

pub fn complete(operation: &mut Operation, path: &str) {
    if let Some((_, fields)) =
        FORMS.iter().find(|(id, _)| operation.operation_id.as_deref() == Some(id))
    {
        let add = |form: ObjectBuilder, name: &&str| {
            form.property(*name, Object::with_type(Type::String))
        };
        let form = Content::new(Some(fields.iter().fold(ObjectBuilder::new(), add)));
        let body = RequestBodyBuilder::new().content("application/x-www-form-urlencoded", form);
        operation.request_body = Some(body.build().into());
    }
    let responses = &mut operation.responses.responses;
    for (status, description) in [
        ("404", "`not_found`: no client is registered."),
        ("500", "The server has a fault."),
        ("503", "The server is busy. Comes with `Retry-After`."),
    ] {
        responses.insert(status.to_owned(), Response::new(description).into());
    }
    for (status, response) in responses.range_mut("400".to_owned()..) {
        let shape =
            if errors::PATHS.contains(&path) && status != "404" { "OAuthError" } else { "Error" };
        if let RefOr::T(response) = response {
            let error = Content::new(Some(Ref::from_schema_name(shape)));
            response.content.insert("application/json".to_owned(), RefOr::T(error));
        }
    }
}
