//! Inviting people.

use rocket::response::status::{Created, NoContent};
use rocket::serde::json::Json;
use rocket::{Route, delete, get, post, routes};

use crate::app::Admin;
use crate::domain::{Invitation, Name, NewEmail, Role, UserId};
use crate::http::request::callers::{UserReader, WithMail};
use crate::http::request::failure::Answer;
use crate::http::request::input::{Body, input};

pub fn routes() -> Vec<Route> {
    routes![invite, list_invitations, withdraw_invitation]
}

input! {
    pub struct Invite { email: NewEmail, role: Option<Role>, name: Option<Name> }
}

/// Invite someone by mail
///
/// Inviting the same email again sends a new link, and voids the earlier one.
#[utoipa::path(post, path = "/admin/invitations", request_body = Invite, security(("bearer" = []), ("key" = ["users:write"])), responses(
    (status = 201, description = "The mail is on its way.", body = Invitation),
    (status = 409, description = "`email_taken`"),
    (status = 501, description = "`mail_not_configured`"),
))]
#[post("/admin/invitations", data = "<body>")]
async fn invite(
    admin: Admin<'_>,
    _mail: WithMail,
    body: Body<Invite>,
) -> Answer<Created<Json<Invitation>>> {
    let Invite { email, role, name } = body.0;
    let invitation = admin.invite(email, role, name).await?.invitation;
    Ok(Created::new(format!("/admin/invitations/{}", invitation.id)).body(Json(invitation)))
}

/// List the invitations that were not accepted yet
#[utoipa::path(get, path = "/admin/invitations", security(("bearer" = []), ("key" = ["users:read"])), responses(
    (status = 200, description = "The newest 500.", body = Vec<Invitation>),
))]
#[get("/admin/invitations")]
fn list_invitations(reader: UserReader<'_>) -> Answer<Json<Vec<Invitation>>> {
    Ok(Json(reader.0.invitations()?))
}

/// Withdraw an invitation
#[utoipa::path(delete, path = "/admin/invitations/{id}", security(("bearer" = []), ("key" = ["users:write"])), responses(
    (status = 204, description = "Its link no longer works."),
))]
#[delete("/admin/invitations/<id>")]
async fn withdraw_invitation(admin: Admin<'_>, id: UserId) -> Answer<NoContent> {
    admin.withdraw_invitation(id).await?;
    Ok(NoContent)
}
