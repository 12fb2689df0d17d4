//! Changing one's own password.

use super::{Account, changes};
use crate::app::shared::{limits, log, new_password};
use crate::app::sign_in::password::prove_password;
use crate::domain::{Event, Password};
use crate::error::Result;
use crate::store::attempts::Kind;

impl Account<'_> {
    pub async fn change_password(&self, current: Password, new: Password) -> Result<()> {
        let user = self.caller.user();
        let turn = limits::turn(&self.call, Kind::Password, &user.email).await?;
        let new = new_password::vet(&turn, &self.call, "newPassword", new, user).await?;
        let proof = prove_password(&turn, &self.call, &user.email, current).await?;
        let hash = new_password::hash(&self.call, &turn, new).await?;
        drop(turn);
        self.call
            .transact(move |tx| {
                let user = proof.user(tx)?;
                changes::replace_password(tx, &user, &hash)?;
                log::write(tx, Event::PasswordChanged, Some(&user), None)
            })
            .await
    }
}
