//! Comparing a file's users with those who are here already.

use super::import_tally::Tally;
use crate::app::shared::state::App;
use crate::config::Settings;
use crate::crypto::hash_format::OWN_PREFIXES;
use crate::domain::{Timestamp, User, UserId};
use crate::error::Result;
use crate::store::{Db, history, users};
use crate::transfer::import::{Account, Field, RowProblem, UserFile};

/// What the operator should hear about a row.
pub enum Remark {
    Invalid(RowProblem),
    /// The row is passed over for an account that matches it only in part.
    Note(RowProblem),
    /// The same, where the row is banned and that account is not.
    StillEnabled {
        note: RowProblem,
        user: UserId,
    },
    /// The same, where that account lacks the row's external id.
    Unlinked {
        note: RowProblem,
        user: UserId,
        external_id: String,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    New,
    Present,
    /// The same, though the account lacks the ban or the second factor that the row has.
    Laxer,
    /// An account has this email, and not this external id.
    Unlinked,
    /// An account has this id, and has changed its email since an earlier run.
    Renamed,
    /// The same for a row with no id, as far as the log shows.
    Moved,
    /// Two accounts with one external id would share their orders.
    IdTaken,
}

impl Standing {
    pub fn count(self, tally: &mut Tally, account: &Account, settings: &Settings) {
        match self {
            Self::New => tally.count_new(account, settings),
            Self::Present | Self::Laxer | Self::Unlinked | Self::Renamed | Self::Moved => {
                tally.existing += 1
            }
            Self::IdTaken => tally.invalid += 1,
        }
    }
}

pub(super) fn standing(db: &Db, account: &Account) -> Result<Standing> {
    let arriving = &account.user;
    if let Some(user) = users::by_email(db, &arriving.email)? {
        let is_linked = arriving.external_id.is_none() || account.is_same_id_as(&user);
        let is_laxer =
            arriving.disabled && !user.disabled || arriving.totp_enabled && !user.totp_enabled;
        return Ok(match (is_laxer, is_linked) {
            (true, _) => Standing::Laxer,
            (false, true) => Standing::Present,
            (false, false) => Standing::Unlinked,
        });
    }
    if account.has_own_id && users::by_id(db, arriving.id)?.is_some() {
        return Ok(Standing::Renamed);
    }
    let has_id = account.has_own_id || arriving.external_id.is_some();
    if !has_id && history::was_left_by_a_given_account(db, &arriving.email)? {
        return Ok(Standing::Moved);
    }
    let holder = account.external_ids().find_map(|id| users::by_external_id(db, id).transpose());
    Ok(match holder.transpose()? {
        None => Standing::New,
        Some(holder) if holder.created_at == arriving.created_at => Standing::Renamed,
        Some(_) => Standing::IdTaken,
    })
}

/// The account that has the row's email, and any other that has its id.
fn holders_of(db: &Db, account: &Account) -> Result<Vec<User>> {
    let mut holders = Vec::from_iter(users::by_email(db, &account.user.email)?);
    if account.has_own_id {
        holders.extend(users::by_id(db, account.user.id)?);
    }
    for id in account.external_ids() {
        holders.extend(users::by_external_id(db, id)?);
    }
    holders.dedup_by_key(|it| it.id);
    Ok(holders)
}

/// Whether the account still has an imported hash, and the row has another.
fn has_other_hash(app: &App, account: &Account) -> Result<bool> {
    let Some(arriving) = &account.credentials.password_hash else { return Ok(false) };
    let stored = app.store.read(|db| {
        let Some((user, hash)) = users::with_password_hash(db, &account.user.email)? else {
            return Ok(None);
        };
        hash.map(|hash| app.core.key.open_password_hash(user.id, hash)).transpose()
    })?;
    Ok(stored.is_some_and(|it| {
        it != *arriving && !OWN_PREFIXES.iter().any(|own| it.expose().starts_with(own))
    }))
}

/// Reads the whole file and writes nothing. Without `app` there is no shop yet.
pub fn check_import(
    app: Option<&App>,
    file: &UserFile,
    now: Timestamp,
    settings: &Settings,
    mut tell: impl FnMut(Remark),
) -> Result<Tally> {
    let mut tally = Tally::new();
    for entry in file.entries(now, settings.passwords.cost)? {
        let Some(account) = tally.account_of(entry?, |problem| tell(Remark::Invalid(problem)))
        else {
            continue;
        };
        let standing =
            app.map_or(Ok(Standing::New), |app| app.store.read(|db| standing(db, &account)))?;
        let about = |field, cause: &str| file.problem(account.line, field, cause.to_owned());
        let email = &account.user.email;
        if let (Some(app), Standing::Laxer | Standing::Unlinked) = (app, standing)
            && let Some(external_id) = account.user.external_id.clone()
            && let Some(user) = app.store.read(|db| users::by_email(db, email))?
            && !account.is_same_id_as(&user)
        {
            let doubt =
                if user.ownership.is_settled() { "" } else { ". Anyone could have registered it" };
            let own = user
                .external_id
                .map(|id| format!(" in place of its own, {id}"))
                .unwrap_or_default();
            let cause = format!(
                "{email} already has an account here, which stays as it is and does not get this row's id{own}{doubt}"
            );
            tell(Remark::Unlinked {
                note: about(Field::Email, &cause),
                user: user.id,
                external_id,
            });
        }
        let is_guarded =
            standing != Standing::New && (account.user.disabled || account.user.totp_enabled);
        let holders =
            app.filter(|_| is_guarded).map(|app| app.store.read(|db| holders_of(db, &account)));
        for user in holders.transpose()?.unwrap_or_default() {
            let differs = |guard: &str| {
                let here = match user.email == *email {
                    true => "not here".to_owned(),
                    false => format!("not {}, who has this row's id here", user.email),
                };
                let cause =
                    format!("{email} {guard} in this file, and {here}; the account stays as it is");
                about(Field::Email, &cause)
            };
            if account.user.disabled && !user.disabled {
                tell(Remark::StillEnabled { note: differs("is disabled"), user: user.id });
            }
            if account.user.totp_enabled && !user.totp_enabled {
                tell(Remark::Note(differs("has TOTP")));
            }
        }
        match standing {
            Standing::Renamed => tell(Remark::Note(about(
                Field::Email,
                &format!(
                    "{email} is left out, since an account with another email has this row's id and is taken to be the same user"
                ),
            ))),
            Standing::Moved => tell(Remark::Note(about(
                Field::Email,
                &format!(
                    "{email} is left out, since an account here had that email and is taken to be the same user"
                ),
            ))),
            Standing::IdTaken => tell(Remark::Invalid(about(
                Field::ExternalId,
                "is already the external id of another user; if that user has changed their email, pass --skip-invalid, and otherwise give these ids a prefix",
            ))),
            Standing::Present if app.map_or(Ok(false), |app| has_other_hash(app, &account))? => {
                tell(Remark::Note(about(
                    Field::PasswordHash,
                    &format!(
                        "differs from the one that was imported before for {email}, which stays; if that import had a wrong secret, start over in an empty data directory"
                    ),
                )))
            }
            Standing::New | Standing::Present | Standing::Laxer | Standing::Unlinked => {}
        }
        standing.count(&mut tally, &account, settings);
    }
    Ok(tally)
}
