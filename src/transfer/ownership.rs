//! Whose an account is, as an export holds it: `STANDING:WAS_HELD`, and for a bar, `:END`. Without
//! it, an import would settle every confirmed account.

use crate::domain::{Ownership, Timestamp, User};

pub fn written(ownership: Ownership) -> String {
    let (standing, barred_until) = ownership.stored();
    let end = barred_until.map(|it| format!(":{}", it.millis())).unwrap_or_default();
    format!("{standing}:{}{end}", u8::from(ownership.was_held()))
}

pub(super) fn applied(user: &User, written: &str) -> Option<User> {
    let mut parts = written.split(':');
    let (standing, was_held) = (parts.next()?.parse().ok()?, parts.next()? != "0");
    let barred_until = parts.next().map(str::parse).transpose().ok()?.map(Timestamp::from_millis);
    // Nobody is settled without a confirmed email, and someone may have edited that column.
    let is_settled = (standing, None) == Ownership::GIVEN.stored();
    let stored = if is_settled { user.ownership.stored() } else { (standing, barred_until) };
    let ownership = Ownership::from_stored(stored, user.email_verified, was_held)?;
    Some(User { ownership, ..user.clone() })
}
