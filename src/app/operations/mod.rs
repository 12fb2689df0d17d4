//! Looking after the installation.

mod backup;
pub mod directory;
mod doctor;
mod exporting;
mod health;
mod import_check;
mod import_tally;
mod importing;
mod keys;
mod monitoring;
mod outbox;
mod pruning;
mod recovering;
mod regained;
mod rekeying;
mod restarts;
mod stopped;
mod visitors;

pub use backup::{BackupTo, back_up_unopened};
pub use doctor::{Finding, Health, diagnose};
pub use health::ask_for_health;
pub use import_check::{Remark, check_import};
pub use import_tally::Tally;
pub use keys::KeyInfo;
pub use monitoring::render_metrics;
pub use outbox::send_test_mail;
pub use recovering::{CheckedBackup, Programs, Restored, fail_over, require_fit_to_restore};
pub use regained::{Comparison, Regained, Thing};
pub use rekeying::replace_master_key;
pub use restarts::{Lag, lag_of_server};

use crate::app::shared::state::App;
use crate::app::shared::transaction::Call;

/// What only someone who can read the data directory may do.
pub struct Operator<'a> {
    call: Call<'a>,
}

impl<'a> Operator<'a> {
    pub fn new(app: &'a App) -> Self {
        Self { call: Call::operator(app) }
    }
}

/// What a server does in the background.
pub struct Upkeep<'a> {
    app: &'a App,
}

impl<'a> Upkeep<'a> {
    pub fn new(app: &'a App) -> Self {
        Self { app }
    }
}
