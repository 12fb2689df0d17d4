//! Going on from a backup or a replica. Either is older than the shop was, so whatever was
//! revoked, spent or retired since must not come back with it.

use std::io::Read;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::directory::has_shop;
use super::regained::{self, Comparison};
use super::stopped;
use crate::clock::Clock;
use crate::config::SettingsPlan;
use crate::crypto::MasterKey;
use crate::data_dir::archive::Archive;
use crate::data_dir::{self, DataDir, IfMissing};
use crate::domain::{ApiKey, ClientApp, Event, EventType, Role, Timestamp, Update, User, Webhook};
use crate::error::Result;
use crate::store::{
    Db, api_keys, audit, clients, events, holdings, logouts, mailed_codes, outbox, tickets, users,
    webhooks,
};

/// A sound backup, and what restoring it does to the settings.
pub struct CheckedBackup {
    archive: Archive,
    pub settings: SettingsPlan,
}

/// These may have been removed, or had their secrets replaced, since the copy was made.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Programs {
    pub api_keys: Vec<ApiKey>,
    pub clients: Vec<ClientApp>,
    pub webhooks: Vec<Webhook>,
}

pub struct Restored {
    /// Where the directory's former contents are kept, if it had any.
    pub replaced: Option<PathBuf>,
    /// There were some, but they did not show all that has happened since the backup.
    pub has_lost_history: bool,
    pub programs: Programs,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct FailedOver {
    /// Of the last entry of the security log that reached the replica.
    pub last_entry_at: Option<Timestamp>,
    /// Of the last that no command wrote. A command may have run on the standby.
    #[serde(skip)]
    pub last_request_at: Option<Timestamp>,
    #[serde(flatten)]
    pub programs: Programs,
}

impl CheckedBackup {
    pub fn open(path: &Path, data_dir: &Path) -> Result<Self> {
        Self::new(Archive::open(path)?, data_dir)
    }

    pub fn receive(pipe: &mut impl Read, data_dir: &Path) -> Result<Self> {
        Self::new(Archive::receive(pipe, data_dir)?, data_dir)
    }

    fn new(archive: Archive, data_dir: &Path) -> Result<Self> {
        let today = data_dir::settings_in(data_dir)?;
        Ok(Self { settings: SettingsPlan::new(today.as_deref(), &archive.settings()?)?, archive })
    }

    pub fn created_at(&self) -> &str {
        self.archive.created_at()
    }

    /// Fails if today's database cannot be read, which is no reason not to restore.
    pub fn regained(&self, data_dir: &Path, required_for: &[Role]) -> Result<Comparison> {
        if !has_shop(data_dir)? {
            return Ok(Comparison::default());
        }
        let compare = |backup: &Db, today: &Db| regained::compare(backup, today, required_for);
        DataDir::enter(data_dir, IfMissing::Refuse)?.compare_with(&self.archive, compare)
    }

    pub fn restore(&self, data_dir: &Path, clock: &Clock) -> Result<Restored> {
        let (detail, now) = (format!("written {}", self.created_at()), clock.now());
        let (settings, mut programs) =
            (self.settings.file.as_deref().map(String::as_str), Programs::default());
        let (dir, mut is_unread) = (DataDir::enter(data_dir, IfMissing::Create)?, false);
        let replaced = dir.restore(&self.archive, now, settings, |db, master| {
            let (_, last_event) = events::span(db)?;
            void_what_people_hold(db, master, now)?;
            // Today's database may be the very thing that is broken.
            let carry_over = |today: &Db| {
                // Each is tried, whatever became of the others.
                let logouts = logouts::carry_over(today, db, now);
                let roles = tell_of_lost_roles(today, db, last_event, now);
                users::carry_over_stopped_links(today, db).and(roles).and(logouts)
            };
            if let Err(error) = dir.read_present(carry_over) {
                tracing::debug!("cannot read all that has happened since the backup: {error}");
                is_unread = true;
            }
            programs = Programs::all(db)?;
            stopped::log(db, now, Event::BackupRestored, Some(&detail))
        })?;
        Ok(Restored { has_lost_history: is_unread && replaced.is_some(), replaced, programs })
    }
}

impl Restored {
    /// Keeps `text` beside the files that were replaced, if any were, and says where.
    pub fn keep_note(&self, name: &str, text: &str) -> Result<Option<PathBuf>> {
        let Some(dir) = &self.replaced else { return Ok(None) };
        DataDir::enter(dir, IfMissing::Refuse)?.add_file(name, text.as_bytes())?;
        Ok(Some(dir.join(name)))
    }
}

/// Refuses while a server, or another program, is using the shop. Puts back what a restore that was
/// killed had set aside.
pub fn require_fit_to_restore(data_dir: &Path) -> Result<()> {
    if !data_dir.is_dir() {
        return Ok(());
    }
    DataDir::enter(data_dir, IfMissing::Refuse)?.require_fit_to_restore()
}

/// Makes a replica of the database fit to serve.
pub fn fail_over(data_dir: &Path, keeps_programs: bool, clock: &Clock) -> Result<FailedOver> {
    let now = clock.now();
    DataDir::enter(data_dir, IfMissing::Refuse)?.amend("fail over", now, |db, master| {
        void_what_people_hold(db, master, now)?;
        if !keeps_programs {
            api_keys::void_secrets(db)?;
            clients::void_secrets(db)?;
            webhooks::all(db)?.iter().try_for_each(|it| webhooks::set_disabled(db, it.id, true))?;
        }
        let last_entry_at = audit::last_time_besides(db, Event::FailedOver)?;
        let last_request_at = audit::last_request(db)?;
        stopped::log(
            db,
            now,
            Event::FailedOver,
            keeps_programs.then_some("programs kept their secrets"),
        )?;
        Ok(FailedOver { last_entry_at, last_request_at, programs: Programs::all(db)? })
    })
}

/// A shop that copies roles from the events would keep a thief whom the restore has demoted. It may
/// have had any of today's events after the position `last`, or have read today's users.
fn tell_of_lost_roles(today: &Db, restored: &Db, last: i64, now: Timestamp) -> Result<()> {
    let mut staff = holdings::staff_in_events(today, last)?;
    for user in holdings::staff(today)? {
        staff.extend(staff.iter().all(|(it, _)| it.id != user.id).then_some((user, false)));
    }
    for (told, was_switched) in staff {
        let Some(user) = users::by_id(restored, told.id)? else {
            events::insert(restored, EventType::Deleted, now, &told, None)?;
            continue;
        };
        // Nobody knows which of those events arrived.
        let disabled = if was_switched { !user.disabled } else { told.disabled };
        let before = User { role: told.role, disabled, ..user.clone() };
        if let Some(update) = Update::between(&before, &user) {
            events::insert(restored, EventType::Updated, now, &user, Some(&update))?;
        }
    }
    Ok(())
}

fn void_what_people_hold(db: &Db, master: &MasterKey, now: Timestamp) -> Result<()> {
    stopped::void_every_token(db, master, now)?;
    mailed_codes::delete_all(db)?;
    tickets::void_all(db, now)?;
    outbox::delete_all(db)?;
    events::start_afresh(db, now)
}

impl Programs {
    fn all(db: &Db) -> Result<Self> {
        Ok(Self {
            api_keys: api_keys::all(db)?,
            clients: clients::all(db)?,
            webhooks: webhooks::all(db)?,
        })
    }
}
