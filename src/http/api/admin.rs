//! Managing users, for ADMIN only.

use rocket::response::status::{Created, NoContent};
use rocket::serde::json::Json;
use rocket::{Route, delete, get, patch, post, routes};

use super::answers::Page;
use crate::app::{App, AuditQuery, NewAccount, UserChanges, UserFilter};
use crate::domain::{AuditEntry, Email, Event, Name, Role, Session, Since, User, UserId, UserRef};
use crate::http::request::callers::Admin;
use crate::http::request::failure::Answer;
use crate::http::request::input::{Body, Clearable, Cursor, Limit, NewPassword, Query, input};

pub fn routes() -> Vec<Route> {
    routes![
        list_users,
        create_user,
        show_user,
        update_user,
        delete_user,
        user_sessions,
        revoke_sessions,
        remove_totp,
        audit
    ]
}

input! {
    pub struct UserSearch { role: Option<Role>, search: Option<String>, limit: Limit, cursor: Option<Cursor> }
    pub struct CreateUser { email: Email, password: NewPassword, role: Option<Role>, name: Option<Name> }
    pub struct UpdateUser { role: Option<Role>, disabled: Option<bool>, name: Clearable<Name> }
    pub struct AuditSearch {
        user: Option<UserRef>,
        event: Option<Event>,
        since: Option<Since>,
        limit: Limit,
        cursor: Option<Cursor>,
    }
}

/// List users
#[utoipa::path(get, path = "/admin/users", params(Query<UserSearch>), security(("bearer" = [])), responses(
    (status = 200, description = "Oldest first.", body = Page<User>),
))]
#[get("/admin/users")]
async fn list_users(app: &App, admin: Admin, query: Query<UserSearch>) -> Answer<Json<Page<User>>> {
    let UserSearch { role, search, limit, cursor } = query.0;
    let page = app
        .list_users(&admin.actor()?, UserFilter { role, search }, cursor.map(|it| it.0), limit.0)
        .await?;
    Ok(Json(page.into()))
}

/// Create a user
#[utoipa::path(post, path = "/admin/users", request_body = CreateUser, security(("bearer" = [])), responses(
    (status = 201, description = "The user, with the email counted as verified.", body = User),
    (status = 409, description = "`email_taken`"),
))]
#[post("/admin/users", data = "<body>")]
async fn create_user(
    app: &App,
    admin: Admin,
    body: Body<CreateUser>,
) -> Answer<Created<Json<User>>> {
    let CreateUser { email, password, role, name } = body.0;
    let account = NewAccount { email, password: password.0, name };
    let user = app.create_user(&admin.actor()?, account, role.unwrap_or_default()).await?;
    Ok(Created::new(format!("/admin/users/{}", user.id)).body(Json(user)))
}

/// Show a user
#[utoipa::path(get, path = "/admin/users/{id}", security(("bearer" = [])), responses(
    (status = 200, description = "The user.", body = User),
))]
#[get("/admin/users/<id>")]
fn show_user(app: &App, admin: Admin, id: UserId) -> Answer<Json<User>> {
    Ok(Json(app.user(&admin.actor()?, id)?))
}

/// Change a user's role, name or state
///
/// A new role, or disabling, ends the user's sessions.
#[utoipa::path(patch, path = "/admin/users/{id}", request_body = UpdateUser, security(("bearer" = [])), responses(
    (status = 200, description = "The user.", body = User),
    (status = 409, description = "`last_admin`"),
))]
#[patch("/admin/users/<id>", data = "<body>")]
async fn update_user(
    app: &App,
    admin: Admin,
    id: UserId,
    body: Body<UpdateUser>,
) -> Answer<Json<User>> {
    let UpdateUser { role, disabled, name } = body.0;
    Ok(Json(
        app.update_user(&admin.actor()?, id, UserChanges { role, disabled, name: name.0 }).await?,
    ))
}

/// Delete a user
#[utoipa::path(delete, path = "/admin/users/{id}", security(("bearer" = [])), responses(
    (status = 204, description = "Deleted."),
    (status = 409, description = "`last_admin`"),
))]
#[delete("/admin/users/<id>")]
async fn delete_user(app: &App, admin: Admin, id: UserId) -> Answer<NoContent> {
    app.delete_user(&admin.actor()?, id).await?;
    Ok(NoContent)
}

/// List a user's sessions
#[utoipa::path(get, path = "/admin/users/{id}/sessions", security(("bearer" = [])), responses(
    (status = 200, description = "Newest first.", body = Vec<Session>),
))]
#[get("/admin/users/<id>/sessions")]
fn user_sessions(app: &App, admin: Admin, id: UserId) -> Answer<Json<Vec<Session>>> {
    Ok(Json(app.sessions_of(&admin.actor()?, id)?))
}

/// End a user's sessions
#[utoipa::path(delete, path = "/admin/users/{id}/sessions", security(("bearer" = [])), responses(
    (status = 204, description = "Ended."),
))]
#[delete("/admin/users/<id>/sessions")]
async fn revoke_sessions(app: &App, admin: Admin, id: UserId) -> Answer<NoContent> {
    app.revoke_sessions(&admin.actor()?, id, None).await?;
    Ok(NoContent)
}

/// Turn a user's TOTP off
#[utoipa::path(delete, path = "/admin/users/{id}/2fa", security(("bearer" = [])), responses(
    (status = 204, description = "Off. If it was on, the user's sessions have ended."),
))]
#[delete("/admin/users/<id>/2fa")]
async fn remove_totp(app: &App, admin: Admin, id: UserId) -> Answer<NoContent> {
    app.disable_totp(&admin.actor()?, id).await?;
    Ok(NoContent)
}

/// Read the security log
#[utoipa::path(get, path = "/admin/audit", params(Query<AuditSearch>), security(("bearer" = [])), responses(
    (status = 200, description = "Newest first.", body = Page<AuditEntry>),
))]
#[get("/admin/audit")]
async fn audit(
    app: &App,
    admin: Admin,
    query: Query<AuditSearch>,
) -> Answer<Json<Page<AuditEntry>>> {
    let AuditSearch { user, event, since, limit, cursor } = query.0;
    let page = app
        .audit_before(
            &admin.actor()?,
            AuditQuery { user, event, since },
            cursor.map(|it| it.0),
            limit.0,
        )
        .await?;
    Ok(Json(page.into()))
}
