//! Inviting people.

use rocket::response::status::{Created, NoContent};
use rocket::serde::json::Json;
use rocket::{Route, delete, get, post, routes};

use crate::app::Admin;
use crate::domain::{Email, Invitation, Name, NewEmail, Role};
use crate::http::request::input::{Body, Query, input};
use crate::http::request::{Answer, UserReader, WithMail};

pub fn routes() -> Vec<Route> {
    routes![invite, list_invitations, withdraw_invitation]
}

input! {
    pub struct Invite { email: NewEmail, role: Option<Role>, name: Option<Name> }
    pub struct Invitee { email: Email }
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
    Ok(Created::new("/admin/invitations").body(Json(invitation)))
}

/// List the invitations that were not accepted yet
#[utoipa::path(get, path = "/admin/invitations", security(("bearer" = []), ("key" = ["users:read"])), responses(
    (status = 200, description = "The newest 500.", body = Vec<Invitation>),
))]
#[get("/admin/invitations")]
fn list_invitations(reader: UserReader<'_>) -> Answer<Json<Vec<Invitation>>> {
    Ok(Json(reader.0.invitations()?))
}

/// Withdraw the invitation to an email
#[utoipa::path(delete, path = "/admin/invitations", params(Query<Invitee>), security(("bearer" = []), ("key" = ["users:write"])), responses(
    (status = 204, description = "No invitation to that email works now, whether or not there was one."),
    (status = 409, description = "`email_taken`: none is waiting, and the email has an account, so it may have been accepted."),
))]
#[delete("/admin/invitations")]
async fn withdraw_invitation(admin: Admin<'_>, query: Query<Invitee>) -> Answer<NoContent> {
    admin.withdraw_invitation_to(query.0.email).await?;
    Ok(NoContent)
}
