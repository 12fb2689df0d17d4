//! The use cases. `http` and `cli` are two doors to these, and reach nothing below them.
//!
//! Each area is reached through a handle that holds the right to use it.

mod account;
mod admin;
mod federation;
mod inbox;
mod integrations;
mod invitee;
mod operations;
mod sessions;
mod shared;
mod sign_in;
// A test, but of use cases that the crate does not export.
#[cfg(test)]
#[path = "../../tests/who_gets_in/mod.rs"]
mod who_gets_in;

pub use account::{Account, Confirmation, PasswordChange, Showing, TotpSetup};
pub use admin::{
    Activity, Admin, After, AuditQuery, Cause, Day, Diagnosis, Invited, KeyHolder, NewUser,
    Overview, Recovered, UserChanges, UserCursor,
};
pub use federation::{Federation, Standing};
pub use inbox::{
    Asking, Background, Claim, CodeLogin, Inbox, NewPasswordFor, Offer, Prospect, Reset,
    ResetOffer, Unchanged, Undone,
};
pub use integrations::{
    Authorization, Backlog, ClientChanges, ClientState, ClientTokens, Consent, Decision,
    Dispatcher, Hinted, Integrations, KnownClient, NewClient, OpenId, Person, Redemption, WayBack,
};
pub use invitee::Invitee;
pub use operations::directory::{
    edit_settings, has_settings, has_shop, is_roots_in_a_shared_place, needs_upgrade,
    require_access, settings_of, write_settings,
};
pub use operations::{
    BackupTo, CheckedBackup, Comparison, Finding, Health, KeyInfo, Lag, Operator, Programs,
    Regained, Remark, Restored, Tally, Thing, Upkeep, ask_for_health, back_up_unopened,
    check_import, diagnose, fail_over, lag_of_server, render_metrics, replace_master_key,
    require_fit_to_restore, send_test_mail,
};
pub use sessions::{Accepted, Caller, Changed, Renewal, Sessions, Tokens};
pub use shared::challenge::Challenge;
pub use shared::metrics::DROPPED_LOG_LINES;
pub use shared::page::Page;
#[cfg(test)]
pub(crate) use shared::signing_keys::add_signing_key;
pub use shared::state::{App, Opening};
pub use shared::transaction::Door;
pub use sign_in::{
    AwaitedCode, Callback, Ceremony, Login, LoginProgress, NewAccount, Registration, SignIn,
    Stranger,
};

pub use crate::crypto::Digest;
pub use crate::crypto::access_token::{Claims, Jwk};
pub use crate::crypto::id_token::RsaJwk;
pub use crate::crypto::passkey::{Assertion, Attestation};
pub use crate::store::history::Visits;
pub use crate::store::scrubbing::Delay;
pub use crate::store::search::UserFilter;
