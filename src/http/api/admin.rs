//! Managing users, for ADMIN and API keys.

use rocket::http::Status;
use rocket::response::status::{Created, NoContent};
use rocket::serde::json::Json;
use rocket::{Route, delete, get, patch, post, routes};
use serde_json::Value;

use super::answers::{Page, Recovery};
use crate::app::{Admin, AuditQuery, NewUser, Recovered, UserChanges, UserCursor, UserFilter};
use crate::domain::{
    Actor, AuditEntry, Event, ExternalId, FieldChanges, IpRange, Name, NewEmail, Role, Session,
    User, UserId, UserRef, When,
};
use crate::http::request::input::{
    Body, Clearable, Cursor, Flag, LenientQuery, Limit, NewPassword, Query, input,
};
use crate::http::request::{Answer, AuditReader, UserReader};

pub fn routes() -> Vec<Route> {
    routes![
        list_users,
        create_user,
        show_user,
        update_user,
        delete_user,
        user_data,
        unlock_user,
        send_reset,
        recover_user,
        user_sessions,
        revoke_sessions,
        remove_totp,
        audit
    ]
}

input! {
    pub struct UserSearch { role: Option<Role>, search: Option<String>, limit: Limit, cursor: Option<UserCursor> }
    pub struct CreateUser { email: NewEmail, password: NewPassword, role: Option<Role>, name: Option<Name>, fields: FieldChanges }
    pub struct UpdateUser { role: Option<Role>, disabled: Option<bool>, name: Clearable<Name>, email: Option<NewEmail>, email_verified: Option<bool>, external_id: Clearable<ExternalId>, fields: FieldChanges }
    pub struct RecoverUser { email: Option<NewEmail> }
    pub struct Deletion { erase: Flag }
    pub struct AuditSearch {
        user: Option<UserRef>,
        event: Option<Event>,
        since: Option<When>,
        until: Option<When>,
        by: Option<Actor>,
        ip: Option<IpRange>,
        limit: Limit,
        cursor: Option<Cursor>,
    }
}

/// List users
#[utoipa::path(get, path = "/admin/users", params(Query<UserSearch>), security(("bearer" = []), ("key" = ["users:read"])), responses(
    (status = 200, description = "In the order that they were added. Past 5,000 users, a search first gives those whose email or name it begins.", body = Page<User>),
))]
#[get("/admin/users")]
async fn list_users(reader: UserReader<'_>, query: Query<UserSearch>) -> Answer<Json<Page<User>>> {
    let UserSearch { role, search, limit, cursor } = query.0;
    let page = reader
        .0
        .list_users(UserFilter { role, search, ..UserFilter::default() }, cursor, limit.0)
        .await?;
    Ok(Json(page.into()))
}

/// Create a user
#[utoipa::path(post, path = "/admin/users", request_body = CreateUser, security(("bearer" = []), ("key" = ["users:write"])), responses(
    (status = 201, description = "The user, with the email counted as verified.", body = User),
    (status = 409, description = "`email_taken`"),
))]
#[post("/admin/users", data = "<body>")]
async fn create_user(admin: Admin<'_>, body: Body<CreateUser>) -> Answer<Created<Json<User>>> {
    let CreateUser { email, password, role, name, fields } = body.0;
    let user = admin
        .create_user(NewUser {
            email,
            password: Some(password.0),
            name,
            role: role.unwrap_or_default(),
            fields,
        })
        .await?;
    Ok(Created::new(format!("/admin/users/{}", user.id)).body(Json(user)))
}

/// Show a user
#[utoipa::path(get, path = "/admin/users/{id}", security(("bearer" = []), ("key" = ["users:read"])), responses(
    (status = 200, description = "The user.", body = User),
))]
#[get("/admin/users/<id>")]
fn show_user(reader: UserReader<'_>, id: UserId) -> Answer<Json<User>> {
    Ok(Json(reader.0.user(id)?))
}

/// Change a user's role, name, email, external id, fields or state
///
/// A new role, email or external id, or disabling, ends the user's sessions. A new email is unconfirmed, unless `emailVerified` says otherwise.
#[utoipa::path(patch, path = "/admin/users/{id}", request_body = UpdateUser, security(("bearer" = []), ("key" = ["users:write"])), responses(
    (status = 200, description = "The user.", body = User),
    (status = 409, description = "`last_admin`, `email_taken` or `external_id_taken`"),
))]
#[patch("/admin/users/<id>", data = "<body>")]
async fn update_user(admin: Admin<'_>, id: UserId, body: Body<UpdateUser>) -> Answer<Json<User>> {
    let UpdateUser { role, disabled, name, email, email_verified, external_id, fields } = body.0;
    let (name, external_id) = (name.0, external_id.0);
    let changes = UserChanges { role, disabled, name, email, external_id, email_verified, fields };
    Ok(Json(admin.update_user(id, changes).await?))
}

/// Delete a user
///
/// With `erase=true`, their email, name and IP addresses also go from the log and the events. That works on a deleted user too.
#[utoipa::path(delete, path = "/admin/users/{id}", params(Query<Deletion>), security(("bearer" = []), ("key" = ["users:write"])), responses(
    (status = 204, description = "Deleted."),
    (status = 409, description = "`last_admin`"),
))]
#[delete("/admin/users/<id>")]
async fn delete_user(
    admin: Admin<'_>,
    id: UserId,
    query: LenientQuery<Deletion>,
) -> Answer<NoContent> {
    if query.0.erase.0 {
        admin.erase_user(id).await?;
    } else {
        admin.delete_user(id).await?;
    }
    Ok(NoContent)
}

/// Everything that is held about a user
#[utoipa::path(get, path = "/admin/users/{id}/data", security(("bearer" = []), ("key" = ["users:read", "audit:read"])), responses(
    (status = 200, description = "With no secret.", body = Object),
))]
#[get("/admin/users/<id>/data")]
async fn user_data(
    _log: AuditReader<'_>,
    reader: UserReader<'_>,
    id: UserId,
) -> Answer<Json<Value>> {
    Ok(Json(reader.0.data_of(id).await?))
}

/// Clear the limits that a user's failed attempts have set off
#[utoipa::path(post, path = "/admin/users/{id}/unlock", security(("bearer" = []), ("key" = ["users:write"])), responses(
    (status = 204, description = "Cleared."),
))]
#[post("/admin/users/<id>/unlock")]
async fn unlock_user(admin: Admin<'_>, id: UserId) -> Answer<NoContent> {
    admin.unlock_user(id).await?;
    Ok(NoContent)
}

/// Mail a user a link to choose a new password
#[utoipa::path(post, path = "/admin/users/{id}/password-reset", security(("bearer" = []), ("key" = ["users:write"])), responses(
    (status = 202, description = "The mail is on its way."),
    (status = 409, description = "`user_disabled` or `no_inbox`"),
    (status = 429, description = "`too_many_requests`, with `Retry-After`"),
    (status = 501, description = "`mail_not_configured`"),
))]
#[post("/admin/users/<id>/password-reset")]
async fn send_reset(admin: Admin<'_>, id: UserId) -> Answer<(Status, ())> {
    admin.send_password_reset(id).await?;
    Ok((Status::Accepted, ()))
}

/// Give a stolen account back
///
/// Sets the email if one is given, takes away every way in and all that the holder began, and mails a link to choose a new way in. `email` is required if it was changed in the last 30 days. An API key cannot call this.
#[utoipa::path(post, path = "/admin/users/{id}/recover", request_body = RecoverUser, security(("bearer" = [])), responses(
    (status = 200, description = "Recovered.", body = Recovery),
    (status = 409, description = "`email_taken`"),
))]
#[post("/admin/users/<id>/recover", data = "<body>")]
async fn recover_user(
    admin: Admin<'_>,
    id: UserId,
    body: Body<RecoverUser>,
) -> Answer<Json<Recovery>> {
    let Recovered { user, expires_at, link } = admin.recover(id, body.0.email).await?;
    Ok(Json(Recovery { user, expires_at, url: link.map(|it| it.expose().to_owned()) }))
}

/// List a user's sessions
#[utoipa::path(get, path = "/admin/users/{id}/sessions", security(("bearer" = []), ("key" = ["users:read"])), responses(
    (status = 200, description = "Newest first.", body = Vec<Session>),
))]
#[get("/admin/users/<id>/sessions")]
fn user_sessions(reader: UserReader<'_>, id: UserId) -> Answer<Json<Vec<Session>>> {
    Ok(Json(reader.0.sessions_of(id)?))
}

/// End a user's sessions
#[utoipa::path(delete, path = "/admin/users/{id}/sessions", security(("bearer" = []), ("key" = ["users:write"])), responses(
    (status = 204, description = "Ended."),
))]
#[delete("/admin/users/<id>/sessions")]
async fn revoke_sessions(admin: Admin<'_>, id: UserId) -> Answer<NoContent> {
    admin.end_sessions(id, None).await?;
    Ok(NoContent)
}

/// Turn a user's TOTP off
#[utoipa::path(delete, path = "/admin/users/{id}/2fa", security(("bearer" = []), ("key" = ["users:write"])), responses(
    (status = 204, description = "Off. If it was on, the user's sessions have ended."),
))]
#[delete("/admin/users/<id>/2fa")]
async fn remove_totp(admin: Admin<'_>, id: UserId) -> Answer<NoContent> {
    admin.disable_totp(id).await?;
    Ok(NoContent)
}

/// Read the security log
#[utoipa::path(get, path = "/admin/audit", params(Query<AuditSearch>), security(("bearer" = []), ("key" = ["audit:read"])), responses(
    (status = 200, description = "Newest first.", body = Page<AuditEntry>),
))]
#[get("/admin/audit")]
async fn audit(
    reader: AuditReader<'_>,
    query: Query<AuditSearch>,
) -> Answer<Json<Page<AuditEntry>>> {
    let AuditSearch { user, event, since, until, by, ip, limit, cursor } = query.0;
    let query = AuditQuery { user, by, event, ip, since, until };
    let page = reader.0.audit_before(query, cursor.map(|it| it.0), limit.0).await?;
    Ok(Json(page.into()))
}
