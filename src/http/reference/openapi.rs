//! The OpenAPI document. Routes describe what is their own; what they share is added here.

use std::sync::LazyLock;
use std::thread;

use rocket::response::content::RawJson;
use rocket::{Route, get, routes};
use utoipa::OpenApi;
use utoipa::openapi::path::{Operation, ParameterBuilder, ParameterIn};
use utoipa::openapi::security::{
    ApiKey, ApiKeyValue, Http, HttpAuthScheme, HttpBuilder, SecurityRequirement, SecurityScheme,
};
use utoipa::openapi::{
    self, Content, KnownFormat, ObjectBuilder, Ref, RefOr, Required, Response, SchemaFormat, Type,
};

use crate::error::{Error, Result};
use crate::http::api::{
    account, admin, confirmation, events, invitations, mail, passkeys, proxy, service, sign_in,
    two_factor, ways_in,
};
use crate::http::oauth::errors::OAuthError;
use crate::http::oauth::{self, discovery, tokens};
use crate::http::request::Answer;
use crate::http::request::refusing::ErrorBody;

#[derive(OpenApi)]
#[openapi(
    info(title = "Jocoso", description = "Accounts, sessions and roles for one shop."),
    paths(
        sign_in::register,
        sign_in::login,
        sign_in::refresh,
        sign_in::logout,
        account::me,
        account::my_data,
        account::update_me,
        account::delete_me,
        account::change_password,
        account::sessions,
        account::end_session,
        account::logout_all,
        confirmation::confirm,
        two_factor::set_up_totp,
        two_factor::verify_totp,
        two_factor::disable_totp,
        two_factor::replace_recovery_codes,
        passkeys::begin_passkey_login,
        passkeys::login_by_passkey,
        passkeys::begin_passkey,
        passkeys::add_passkey,
        passkeys::list_passkeys,
        passkeys::rename_passkey,
        passkeys::remove_passkey,
        ways_in::methods,
        ways_in::send_code,
        ways_in::login_by_code,
        ways_in::list_identities,
        ways_in::unlink,
        mail::forgot_password,
        mail::reset_password,
        mail::resend_verification,
        mail::verify_email,
        mail::change_email,
        mail::undo_email_change,
        admin::list_users,
        admin::create_user,
        admin::show_user,
        admin::update_user,
        admin::delete_user,
        admin::user_data,
        admin::unlock_user,
        admin::recover_user,
        admin::send_reset,
        admin::user_sessions,
        admin::revoke_sessions,
        admin::remove_totp,
        admin::audit,
        invitations::invite,
        invitations::list_invitations,
        invitations::withdraw_invitation,
        events::events,
        discovery::openid_configuration,
        discovery::openid_jwks,
        tokens::token,
        tokens::revoke,
        tokens::userinfo,
        tokens::userinfo_by_post,
        crate::http::gate::gate,
        proxy::verify,
        service::jwks,
        service::introspect,
        service::revocations,
        service::metrics,
        service::health,
        openapi_document,
    ),
    components(schemas(ErrorBody, OAuthError))
)]
struct Routes;

pub fn routes() -> Vec<Route> {
    routes![openapi_document]
}

const ROOM_FOR_THE_TEXT: usize = 256 * 1024;

/// This description of the API
#[utoipa::path(get, path = "/openapi.json", tag = "service", responses((status = 200, description = "OpenAPI 3.1.", body = Object)))]
#[get("/openapi.json")]
fn openapi_document() -> Answer<RawJson<&'static str>> {
    Ok(RawJson(text()?))
}

/// The tree takes many times the memory of its text, so only that is kept.
pub(super) fn text() -> Result<&'static str> {
    static TEXT: LazyLock<Option<String>> = LazyLock::new(|| {
        // On a thread of its own, the tree's memory lies apart, and goes back to the system.
        let mut text = Vec::with_capacity(ROOM_FOR_THE_TEXT);
        let write = move || serde_json::to_writer(&mut text, &document()).map(|()| text);
        let written = thread::Builder::new().spawn(write).ok()?.join().ok()?;
        String::from_utf8(written.ok()?).ok()
    });
    TEXT.as_deref().ok_or_else(|| Error::fault("cannot describe the API"))
}

pub fn document() -> openapi::OpenApi {
    let mut document = Routes::openapi();
    document.info.license = None;
    add_security_schemes(document.components.get_or_insert_default());
    for (path, item) in &mut document.paths.paths {
        for operation in
            [&mut item.get, &mut item.post, &mut item.patch, &mut item.delete].into_iter().flatten()
        {
            if oauth::is_for_any_origin(path) {
                oauth::describing::complete(operation, path);
            } else {
                complete(operation, path.contains("{id}"));
            }
        }
    }
    document
}

fn add_security_schemes(components: &mut openapi::Components) {
    let bearer = |description| {
        SecurityScheme::Http(
            HttpBuilder::new()
                .scheme(HttpAuthScheme::Bearer)
                .description(Some(description))
                .build(),
        )
    };
    let cookie = ApiKeyValue::with_description(
        "jocoso_access",
        "A browser's session. Over HTTPS the name has a prefix.",
    );
    components.add_security_scheme("bearer", bearer("An access token."));
    components.add_security_scheme("cookie", SecurityScheme::ApiKey(ApiKey::Cookie(cookie)));
    components
        .add_security_scheme("client", SecurityScheme::Http(Http::new(HttpAuthScheme::Basic)));
    components.add_security_scheme("clientToken", bearer("The access token of an OpenID client."));
    components
        .add_security_scheme("key", bearer("An API key with the scope that the route names."));
    components.add_security_scheme("service", bearer("The `service_token` setting."));
}

fn complete(operation: &mut Operation, has_id: bool) {
    let scheme = |name| SecurityRequirement::new(name, [""; 0]);
    let is_guarded = operation.security.is_some();
    let user_schemes =
        operation.security.as_mut().filter(|schemes| schemes.contains(&scheme("bearer")));
    let is_for_users = user_schemes.map(|schemes| schemes.push(scheme("cookie"))).is_some();
    if has_id {
        let uuid = ObjectBuilder::new()
            .schema_type(Type::String)
            .format(Some(SchemaFormat::KnownFormat(KnownFormat::Uuid)));
        let id = ParameterBuilder::new()
            .name("id")
            .parameter_in(ParameterIn::Path)
            .required(Required::True);
        operation.parameters.get_or_insert_default().push(RefOr::T(id.schema(Some(uuid)).build()));
    }
    let has_body = operation.request_body.is_some();
    let shared = [
        (has_body || operation.parameters.is_some(), "400", "`validation_failed`"),
        (is_guarded, "401", "`invalid_token`; where one is asked for, a wrong password or code"),
        (
            is_for_users,
            "403",
            "`forbidden`, `totp_enrollment_required`, `confirmation_required`, `method_disabled` or `csrf_failed`",
        ),
        (has_id, "404", "`not_found`"),
        (has_body, "413", "`payload_too_large`"),
        (has_body, "415", "`unsupported_media_type`"),
        (
            has_body,
            "429",
            "`too_many_requests`, or `challenge_required` where a mail is asked for; both with `Retry-After`",
        ),
        (true, "500", "`internal`"),
        (true, "503", "`busy`, with `Retry-After`"),
    ];
    let responses = &mut operation.responses.responses;
    for (_, status, description) in shared.into_iter().filter(|(applies, ..)| *applies) {
        responses.entry(status.to_owned()).or_insert_with(|| Response::new(description).into());
    }
    for (_, response) in responses.range_mut("400".to_owned()..) {
        if let RefOr::T(response) = response {
            let error = Content::new(Some(Ref::from_schema_name("Error")));
            response.content.insert("application/json".to_owned(), RefOr::T(error));
        }
    }
}
