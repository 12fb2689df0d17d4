//! Moving users in.

use std::time::Duration;

use super::Operator;
use super::import_check::{Standing, standing};
use super::import_tally::Tally;
use crate::app::account::admins;
use crate::app::shared::transaction::Tx;
use crate::app::shared::{fields, log};
use crate::crypto::random;
use crate::domain::{Event, Role};
use crate::error::Result;
use crate::store::{factors, identities, passkeys, search, users};
use crate::transfer::import::{Account, Entry, UserFile};

/// One that waits to write tries again each millisecond.
const TURN_FOR_A_SERVER: Duration = Duration::from_millis(4);

/// A commit rewrites a page of the email index for nearly each user, until a batch is larger than
/// the index. So batches grow with it, up to what a running server can wait for: under a second.
fn batch_size(users_so_far: u64) -> usize {
    (users_so_far / 8).clamp(4_000, 30_000) as usize
}

impl Operator<'_> {
    /// Takes the valid rows, a batch to a transaction. Nobody is overwritten, so a run that was
    /// interrupted is finished by running it again.
    pub async fn import(&self, file: &UserFile) -> Result<Tally> {
        let mut entries =
            file.entries(self.call.app.now(), self.call.app.settings().passwords.cost)?;
        let mut read =
            |so_far| entries.by_ref().take(batch_size(so_far)).collect::<Result<Vec<_>>>();
        let (mut tally, mut batch) = (Tally::new(), read(0)?);
        while !batch.is_empty() {
            let so_far = tally.imported + tally.existing + batch.len() as u64;
            let writing = self.call.transact(move |tx| import_batch(tx, batch, tally));
            // The next batch is read while the writer's thread is busy with this one.
            let (written, next) = tokio::join!(biased; writing, async { read(so_far) });
            (tally, batch) = (written?, next?);
            tokio::time::sleep(TURN_FOR_A_SERVER).await;
        }
        Ok(tally)
    }
}

fn import_batch(tx: &Tx, batch: Vec<Entry>, mut tally: Tally) -> Result<Tally> {
    users::cache_indexes(tx.db, search::last_position(tx.db)?)?;
    let (before, admins_before) = (tally.imported, tally.admins());
    for entry in batch {
        let Some(mut account) = tally.account_of(entry, drop) else { continue };
        let standing = standing(tx.db, &account)?;
        if standing == Standing::New {
            import_account(tx, &mut account)?;
        }
        standing.count(&mut tally, &account, tx.settings);
    }
    if tally.imported > before {
        log::write(
            tx,
            Event::UsersImported,
            None,
            Some(&format!("{} users", tally.imported - before)),
        )?;
    }
    if tally.admins() > admins_before {
        admins::announce_import(tx, tally.admins() - admins_before)?;
    }
    Ok(tally)
}

fn import_account(tx: &Tx, account: &mut Account) -> Result<()> {
    let Account { user, credentials, .. } = account;
    if !account.has_own_id {
        user.id = random::id(tx.now)?;
    }
    let hash = credentials
        .password_hash
        .clone()
        .map(|hash| tx.core.key.guard_password_hash(user.id, hash))
        .transpose()?;
    users::insert(tx.db, user, hash.as_ref())?;
    fields::record_imported(tx, user)?;
    if let Some(secret) = &credentials.totp_secret {
        factors::set_totp_secret(
            tx.db,
            user.id,
            &tx.core.key.seal_totp_secret(user.id, secret)?,
            0,
        )?;
        factors::replace_recovery_codes(tx.db, user.id, &credentials.recovery_codes)?;
    }
    for passkey in &credentials.passkeys {
        passkeys::insert(tx.db, user.id, passkey)?;
    }
    for identity in &mut credentials.identities {
        if !account.has_own_id {
            identity.id = random::id(tx.now)?;
        }
        identities::insert(tx.db, user.id, identity)?;
    }
    // Customers are counted by the batch. Anyone with more power gets an entry of their own.
    if user.role != Role::Customer {
        log::write(tx, Event::UserCreated, Some(user), Some(&format!("{}, imported", user.role)))?;
    }
    Ok(())
}
