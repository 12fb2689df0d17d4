//! Whose an account is, as an export holds it: `STANDING:WAS_HELD`, and for a bar, `:END`. Without
//! it, an import would settle every confirmed account.

use crate::domain::{Ownership, Timestamp, User};

/// `has_added_ways` is whether the account has a passkey or a provider.
pub fn written(user: &User, has_added_ways: bool) -> String {
    let (standing, barred_until) = user.ownership.stored();
    // An export may leave the credentials out, which would hide that someone has had them.
    let was_held =
        user.credential_version > 0 || user.has_password || user.totp_enabled || has_added_ways;
    let end = barred_until.map(|it| format!(":{}", it.millis())).unwrap_or_default();
    format!("{standing}:{}{end}", u8::from(was_held))
}

pub(super) fn applied(user: &User, written: &str) -> Option<User> {
    let mut parts = written.split(':');
    let (standing, was_held) = (parts.next()?.parse().ok()?, parts.next()? != "0");
    let barred_until = parts.next().map(str::parse).transpose().ok()?.map(Timestamp::from_millis);
    let ownership = Ownership::from_stored((standing, barred_until), user.email_verified)?;
    let ownership = if ownership.is_settled() { user.ownership } else { ownership };
    Some(User { ownership, credential_version: was_held.into(), ..user.clone() })
}
