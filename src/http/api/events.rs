//! Polling the events.

use rocket::serde::json::Json;
use rocket::{Route, get, routes};
use serde::Serialize;
use utoipa::ToSchema;

use crate::app::After;
use crate::domain::UserEvent;
use crate::http::request::input::{Limit, Query, input};
use crate::http::request::{Answer, EventReader};

pub fn routes() -> Vec<Route> {
    routes![events]
}

input! {
    pub struct Poll { after: Option<After>, limit: Limit }
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Events {
    items: Vec<UserEvent>,
    /// Pass this as `after` in the next poll.
    next_cursor: String,
}

/// Read what has happened to users
#[utoipa::path(get, path = "/admin/events", params(Query<Poll>), security(("bearer" = []), ("key" = ["events:read"])), responses(
    (status = 200, description = "Oldest first.", body = Events),
    (status = 410, description = "`cursor_expired`: events after this cursor are gone."),
))]
#[get("/admin/events")]
async fn events(reader: EventReader<'_>, query: Query<Poll>) -> Answer<Json<Events>> {
    let Poll { after, limit } = query.0;
    let (items, next) = reader.0.events(after.unwrap_or_default(), limit.0).await?;
    Ok(Json(Events { items, next_cursor: next.to_string() }))
}
