//! Deleting one's own account.

use super::confirming::Confirmation;
use super::{Account, changes};
use crate::error::Result;

impl Account<'_> {
    pub async fn delete(&self, confirmation: Confirmation) -> Result<()> {
        self.confirmed(confirmation, |tx, user| changes::delete(tx, &user)).await.map(drop)
    }
}
