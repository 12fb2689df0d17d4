//! Moving users in.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Operator;
use crate::app::account::admins;
use crate::app::shared::log;
use crate::app::shared::state::App;
use crate::app::shared::transaction::Tx;
use crate::crypto::random;
use crate::domain::{Event, Role, Timestamp};
use crate::error::Result;
use crate::store::{Db, factors, identities, passkeys, users};
use crate::transfer::import::{Account, Field, RowProblem, Source};

/// A commit rewrites a page of the email index for nearly each user, until a batch is larger than
/// the index. So batches grow with it, up to what a running server can wait for: under a second.
fn batch_size(users_so_far: u64) -> usize {
    (users_so_far / 10).clamp(2_000, 30_000) as usize
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Tally {
    pub imported: u64,
    /// Already here, and left as they are.
    pub existing: u64,
    pub invalid: u64,
    /// These four count among the imported.
    pub roles: BTreeMap<&'static str, u64>,
    pub disabled: u64,
    pub with_totp: u64,
    pub without_password: u64,
}

/// What the operator should hear about a row.
pub enum Remark {
    Invalid(RowProblem),
    /// The row is passed over for an account that matches it only in part.
    Note(RowProblem),
}

impl Tally {
    pub fn new() -> Self {
        let roles = Role::ALL.map(|role| (role.as_str(), 0)).into();
        Self {
            imported: 0,
            existing: 0,
            invalid: 0,
            roles,
            disabled: 0,
            with_totp: 0,
            without_password: 0,
        }
    }

    fn admins(&self) -> u64 {
        self.roles.get(Role::Admin.as_str()).copied().unwrap_or(0)
    }

    fn count(&mut self, account: &Account, standing: Standing) {
        match standing {
            Standing::New => {
                self.imported += 1;
                *self.roles.entry(account.user.role.as_str()).or_default() += 1;
                self.disabled += u64::from(account.user.disabled);
                self.with_totp += u64::from(account.user.totp_enabled);
                self.without_password += u64::from(account.password_hash.is_none());
            }
            Standing::Present | Standing::Unlinked | Standing::Renamed => self.existing += 1,
            Standing::IdTaken => self.invalid += 1,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    New,
    Present,
    /// An account has this email, and not this external id.
    Unlinked,
    /// An account has this id, and has changed its email since an earlier run.
    Renamed,
    /// Two accounts with one external id would share their orders.
    IdTaken,
}

fn standing(db: &Db, account: &Account) -> Result<Standing> {
    let arriving = &account.user;
    if let Some(user) = users::by_email(db, &arriving.email)? {
        let is_linked = arriving.external_id.is_none() || user.external_id == arriving.external_id;
        return Ok(if is_linked { Standing::Present } else { Standing::Unlinked });
    }
    if account.has_own_id && users::by_id(db, arriving.id)?.is_some() {
        return Ok(Standing::Renamed);
    }
    let holder =
        arriving.external_id.as_deref().map(|id| users::by_external_id(db, id)).transpose()?;
    Ok(match holder.flatten() {
        None => Standing::New,
        Some(holder) if holder.created_at == arriving.created_at => Standing::Renamed,
        Some(_) => Standing::IdTaken,
    })
}

/// Reads the whole file and writes nothing. Without `app` there is no shop yet.
pub fn check_import(
    app: Option<&App>,
    source: &Source,
    now: Timestamp,
    own_cost: u32,
    mut tell: impl FnMut(Remark),
) -> Result<Tally> {
    let mut tally = Tally::new();
    for row in source.rows(now, own_cost)? {
        let account = match row? {
            Ok(account) => account,
            Err(problems) => {
                tally.invalid += 1;
                problems.into_iter().map(Remark::Invalid).for_each(&mut tell);
                continue;
            }
        };
        let standing =
            app.map_or(Ok(Standing::New), |app| app.store.read(|db| standing(db, &account)))?;
        let about = |field, cause: &str| source.problem(account.line, field, cause.to_owned());
        match standing {
            Standing::Unlinked => tell(Remark::Note(about(
                Field::Email,
                "already has an account here, which stays as it is and does not get this row's id",
            ))),
            Standing::Renamed => tell(Remark::Note(about(
                Field::Email,
                "is left out, since an account with another email has this row's id and is taken to be the same user",
            ))),
            Standing::IdTaken => tell(Remark::Invalid(about(
                Field::ExternalId,
                "is already the external id of another user; if that user has changed their email, pass --skip-invalid, and otherwise give these ids a prefix",
            ))),
            Standing::New | Standing::Present => {}
        }
        tally.count(&account, standing);
    }
    Ok(tally)
}

impl Operator<'_> {
    /// Takes the valid rows, a batch to a transaction. Nobody is overwritten, so a run that was
    /// interrupted is finished by running it again.
    pub async fn import(&self, source: &Source) -> Result<Tally> {
        let mut tally = Tally::new();
        let mut rows =
            source.rows(self.call.app.now(), self.call.app.settings().passwords.cost)?.peekable();
        while rows.peek().is_some() {
            let mut batch = Vec::new();
            for row in rows.by_ref().take(batch_size(tally.imported + tally.existing)) {
                match row? {
                    Ok(account) => batch.push(account),
                    Err(_) => tally.invalid += 1,
                }
            }
            tally = self.call.transact(move |tx| import_batch(tx, batch, tally)).await?;
        }
        Ok(tally)
    }
}

fn import_batch(tx: &Tx, batch: Vec<Account>, mut tally: Tally) -> Result<Tally> {
    let (before, admins_before) = (tally.imported, tally.admins());
    for mut account in batch {
        let standing = standing(tx.db, &account)?;
        if standing == Standing::New {
            import_account(tx, &mut account)?;
        }
        tally.count(&account, standing);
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
    let user = &mut account.user;
    if !account.has_own_id {
        user.id = random::id(tx.now)?;
    }
    users::insert(tx.db, user, account.password_hash.as_ref())?;
    if let Some(secret) = &account.totp_secret {
        factors::set_totp_secret(
            tx.db,
            user.id,
            Some(&tx.core.key.seal_totp_secret(user.id, secret)?),
            0,
        )?;
        factors::replace_recovery_codes(tx.db, user.id, &account.recovery_codes)?;
    }
    for passkey in &account.passkeys {
        passkeys::insert(tx.db, user.id, passkey)?;
    }
    for identity in &account.identities {
        identities::insert(tx.db, user.id, identity)?;
    }
    // Customers are counted by the batch. Anyone with more power gets an entry of their own.
    if user.role != Role::Customer {
        log::write(tx, Event::UserCreated, Some(user), Some(&format!("{}, imported", user.role)))?;
    }
    Ok(())
}
