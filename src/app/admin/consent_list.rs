//! Handing over those who gave a consent.

use std::fs::File;
use std::io::{BufWriter, Seek};

use super::Admin;
use crate::app::shared::log;
use crate::domain::{Event, Refusal};
use crate::error::{Context, Result};
use crate::store::consents;
use crate::transfer::consent_list::{ConsentList, Separator};

impl Admin<'_> {
    /// In a file with no name, so that a slow reader holds neither memory nor the database.
    pub async fn consent_list(&self, name: &str, separator: Separator) -> Result<File> {
        const FAILURE: &str = "cannot write the list to a temporary file";
        let app = self.call.app;
        let field = app.settings().fields.consents().find(|it| it.name == name);
        let name = field.ok_or(Refusal::NotFound)?.name.clone();
        let detail = format!("who gave the consent {name}");
        self.call
            .transact(move |tx| log::write(tx, Event::UsersExported, None, Some(&detail)))
            .await?;
        let (core, place) = (app.core.clone(), app.dir.scratch_place()?);
        app.scan(move |db| {
            let mut file = tempfile::tempfile_in(place).context(FAILURE)?;
            let list = ConsentList::start(BufWriter::new(&file), &core.settings.fields, separator);
            let mut list = list.context(FAILURE)?;
            consents::each_giver(db, &name, |(user, record)| match user.email.is_placeholder() {
                true => Ok(()),
                false => list.write(&user, &record).context(FAILURE),
            })?;
            list.finish().and_then(|()| file.rewind()).context(FAILURE).map(|()| file)
        })
        .await
    }
}
