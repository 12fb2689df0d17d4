//! Replacing `jocoso.key`.

use std::path::Path;

use super::stopped;
use crate::clock::Clock;
use crate::crypto::{MasterKey, Sealed, SealedFor};
use crate::data_dir::{DataDir, IfMissing};
use crate::domain::{Event, PasswordHash};
use crate::error::Result;
use crate::store::resealing::{
    self, LETTERS, PASSWORD_HASHES, TOTP_SECRETS, WEBHOOK_SECRETS, rewrite,
};
use crate::store::{Db, outbox};

/// Sessions end, because whoever had the old key could forge their way to one. Returns how many
/// secrets were sealed anew.
pub fn replace_master_key(data_dir: &Path, clock: &Clock) -> Result<usize> {
    let now = clock.now();
    DataDir::enter(data_dir, IfMissing::Refuse)?.replace_key(now, |db, old, new| {
        stopped::void_every_token(db, new, now)?;
        // With the old key, a backup gives away the links of the letters that were waiting.

        outbox::delete_with_links(db)?;
        resealing::forget_tagged(db)?;
        stopped::log(db, now, Event::MasterKeyRotated, None)?;
        reseal(db, old, new)
    })
}

/// A damaged value stays as it is: it opened with no key before, and must not hold up the rest.
fn reseal(db: &Db, old: &MasterKey, new: &MasterKey) -> Result<usize> {
    let anew = |purpose, sealed: Sealed| {
        old.open(purpose, &sealed).map_or(Ok(sealed), |plain| new.seal(purpose, &plain))
    };
    let mut count = rewrite(db, TOTP_SECRETS, |user, it| anew(SealedFor::Totp(user), it))?;
    count += rewrite(db, LETTERS, |_: i64, it| anew(SealedFor::Mail, it))?;
    for column in WEBHOOK_SECRETS {
        count += rewrite(db, column, |webhook, it| anew(SealedFor::Webhook(webhook), it))?;
    }
    count += rewrite(db, PASSWORD_HASHES, |user, stored: PasswordHash| {
        old.open_password_hash(user, stored.clone())
            .map_or(Ok(stored), |hash| new.guard_password_hash(user, hash))
    })?;
    Ok(count)
}
