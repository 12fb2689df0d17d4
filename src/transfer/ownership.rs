//! Whose an account is, as an export holds it: `STANDING:PAST`, and for a bar, `:END`. Without
//! it, an import would settle every confirmed account.

use crate::domain::{Ownership, Timestamp, User};

/// The bits of `PAST`.
const WAS_HELD: u8 = 1;
const LINKS_NO_MORE: u8 = 2;

pub fn written(user: &User) -> String {
    let (standing, barred_until) = user.ownership.stored();
    let bit = |is_so, bit| if is_so { bit } else { 0 };
    let past =
        bit(user.ownership.was_held(), WAS_HELD) | bit(!user.links_automatically, LINKS_NO_MORE);
    let end = barred_until.map(|it| format!(":{}", it.millis())).unwrap_or_default();
    format!("{standing}:{past}{end}")
}

pub(super) fn applied(user: &User, written: &str) -> Option<User> {
    let mut parts = written.split(':');
    let (standing, past): (u8, u8) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    let barred_until = parts.next().map(str::parse).transpose().ok()?.map(Timestamp::from_millis);
    // Nobody is settled without a confirmed email, and someone may have edited that column.
    let is_settled = (standing, None) == Ownership::GIVEN.stored();
    let stored = if is_settled { user.ownership.stored() } else { (standing, barred_until) };
    let ownership = Ownership::from_stored(stored, user.email_verified, past & WAS_HELD != 0)?;
    Some(User { ownership, links_automatically: past & LINKS_NO_MORE == 0, ..user.clone() })
}
