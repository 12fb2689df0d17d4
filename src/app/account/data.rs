//! Everything that we hold about one person.

use serde_json::{Value, json};

use super::Account;
use crate::app::shared::transaction::Call;
use crate::app::shared::{log, post};
use crate::domain::{Event, UserId};
use crate::error::Result;
use crate::store::personal::Person;
use crate::store::traces;

impl Account<'_> {
    pub async fn data(&self) -> Result<Value> {
        download(&self.call, self.caller.user().id).await
    }
}

/// It has no secret, and nothing of anyone else's.
pub async fn download(call: &Call<'_>, id: UserId) -> Result<Value> {
    let user = call
        .transact(move |tx| {
            let user = tx.user(id)?;
            log::write(tx, Event::DataDownloaded, Some(&user), None).map(|()| user)
        })
        .await?;
    let (core, now) = (call.app.core.clone(), call.app.now());
    call.app
        .scan(move |db| {
            let (tags, emails) = (vec![core.key.account_tag(&user.email)], vec![user.email.clone()]);
            let waiting_mail = post::waiting(db, &core.key, |it| emails.contains(&it.to))?.len();
            let mut whole = json!({ "downloadedAt": now, "user": user, "hasPassword": user.has_password, "waitingMail": waiting_mail });
            // What was sent to an inbox is its owner's, who may not be this account's holder.
            let emails = if user.ownership.is_settled() { emails } else { Vec::new() };
            let start = traces::takeover(db, id)?;
            let places = traces::homes_of(db, id, start.0)?;
            let person = Person { ids: vec![id], emails, tags, places, squatters: Vec::new(), start };
            for (name, rows) in person.download(db)? {
                let is_unused = name == "consents" && rows == json!([]);
                    if !(is_unused && user.fields.are_undeclared()) {
                        whole[name] = rows;
                    }
            }
            Ok(whole)
        })
        .await
}
