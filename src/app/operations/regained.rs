//! What a restore would give back to people, although it has been taken from them since.

use crate::app::admin::PRUNED;
use crate::crypto::SEALED_HASH;
use crate::domain::{Email, Event, IdentityId, PasskeyId, Role, UserId};
use crate::error::Result;
use crate::store::holdings::{self, Entry, Holding};
use crate::store::{Db, factors};

/// Each event of [`Thing::taken_by`] that leaves the account standing.
const TAKINGS: [Event; 16] = {
    use Event::*;
    [
        RoleChanged,
        UserDisabled,
        UserRecovered,
        EmailChanged,
        EmailChangeUndone,
        ExternalIdChanged,
        FieldsChanged,
        PasswordChanged,
        PasswordReset,
        TotpDisabled,
        TotpEnabled,
        PasskeyRemoved,
        IdentityUnlinked,
        EmailReleased,
        RecoveryCodeUsed,
        RecoveryCodesReplaced,
    ]
};
const KIND_AND_COST: usize = "$2b$12$".len();

#[derive(Default)]
pub struct Comparison {
    /// Mostly in the order that they were taken, since one may have made room for the next.
    pub regained: Vec<Regained>,
    /// Today's database came from a restore since the backup, and knows nothing of the one that it replaced.
    pub follows_a_restore: bool,
    /// These are only counted: they may be thousands, and another prune takes them without a mail.
    pub pruned: usize,
}

pub struct Regained {
    pub user: UserId,
    /// As the backup has it.
    pub email: Email,
    pub thing: Thing,
    /// `None` if the log no longer has it.
    pub taken: Option<Entry>,
}

pub enum Thing {
    DeletedAccount {
        is_erased: bool,
    },
    /// Of someone who had been deleted before the backup.
    ErasedTraces,
    /// All that a recovery took from whoever had stolen the account.
    StolenAccount {
        /// `None` unless the backup, the recovery and today agree: any of them may have a thief's.
        owners_email: Option<Email>,
    },
    /// An email that may be the owner's, of a stolen account that has had several.
    Claimant(Email),
    /// What was taken before the account was deleted or recovered. Only the log still shows it.
    Earlier(Vec<Event>),
    Entry,
    Role {
        then: Role,
        now: Role,
    },
    /// The backup's email may be a thief's, and a reset would let them in.
    Inbox,
    Email {
        now: Email,
    },
    ExternalId {
        now: Option<String>,
    },
    /// A consent that was withdrawn, or a value that was emptied.
    Field(String),
    /// They have enrolled a second factor since, and would have none.
    Unguarded {
        is_staff: bool,
    },
    Password,
    Totp,
    RecoveryCodes,
    Passkey {
        id: PasskeyId,
        name: String,
    },
    Identity {
        id: IdentityId,
        realm: String,
    },
}

impl Thing {
    /// Its account is disabled before any command can mail it a link, delete it, or recover it.
    fn goes_first(&self) -> bool {
        matches!(self, Self::Inbox | Self::Unguarded { .. })
    }

    fn taken_by(&self) -> &'static [Event] {
        use Event::*;
        match self {
            Self::DeletedAccount { .. } => &[UserDeleted],
            Self::ErasedTraces => &[UserErased],
            Self::StolenAccount { .. } | Self::Claimant(_) => &[UserRecovered],
            Self::Entry => &[UserDisabled],
            Self::Role { .. } => &[RoleChanged],
            Self::Inbox | Self::Email { .. } => &[EmailChanged, EmailChangeUndone, EmailReleased],
            Self::ExternalId { .. } => &[ExternalIdChanged],
            Self::Field(_) => &[FieldsChanged, EmailChangeUndone],
            Self::Unguarded { .. } | Self::Earlier(_) => &[],
            Self::Password => &[PasswordChanged, PasswordReset],
            Self::Totp => &[TotpDisabled, TotpEnabled],
            Self::RecoveryCodes => &[RecoveryCodeUsed, RecoveryCodesReplaced],
            Self::Passkey { .. } => &[PasskeyRemoved],
            Self::Identity { .. } => &[IdentityUnlinked],
        }
    }
}

/// `required_for` are the roles for which a passkey is a second factor.
pub(super) fn compare(backup: &Db, today: &Db, required_for: &[Role]) -> Result<Comparison> {
    let (copies, mut regained) = (Copies { backup, today, required_for }, Vec::new());
    let mut note = |user, email: &Email, thing: Thing| {
        let taken = copies.since_the_backup(user, thing.taken_by())?;
        regained.push(Regained { user, email: email.clone(), thing, taken });
        Ok(())
    };
    let mut pruned = 0;
    holdings::each(backup, |then| {
        if copies.was_only_pruned(&then)? {
            pruned += 1;
            return Ok(());
        }
        copies.losses(&then)?.into_iter().try_for_each(|thing| note(then.id, &then.email, thing))
    })?;
    for user in holdings::erased(today)? {
        if holdings::of(backup, user)?.is_none()
            && copies.has_happened(user, Event::UserErased)?
            && let Some(email) = holdings::email_in_the_log(backup, user)?
        {
            note(user, &email, Thing::ErasedTraces)?;
        }
    }
    regained.sort_by_key(|it| (!it.thing.goes_first(), it.taken.as_ref().map(|entry| entry.id)));
    let follows_a_restore = holdings::last_restore(today)? > holdings::last_restore(backup)?;
    Ok(Comparison { regained, follows_a_restore, pruned })
}

struct Copies<'a> {
    backup: &'a Db,
    today: &'a Db,
    required_for: &'a [Role],
}

impl Copies<'_> {
    fn losses(&self, then: &Holding) -> Result<Vec<Thing>> {
        let Some(now) = holdings::of(self.today, then.id)? else {
            let is_erased = self.has_happened(then.id, Event::UserErased)?;
            // Without the log's word, today's may be another shop, or an older one.
            let is_deleted = self.has_happened(then.id, Event::UserDeleted)?;
            let deletion = is_deleted.then_some(Thing::DeletedAccount { is_erased });
            let unguarded = if is_deleted { self.unguarded(then, None, &[])? } else { None };
            return Ok(deletion
                .into_iter()
                .chain(unguarded)
                .chain(self.before(then.id, Event::UserDeleted)?)
                .collect());
        };
        let mut things = self.credentials(then, &now)?;
        let is_recovered = matches!(things[..], [Thing::StolenAccount { .. }, ..]);
        let is_demoted = then.role != now.role && then.role.is_staff() && now.role != Role::Admin;
        let has_lost_id = then.external_id.is_some() && then.external_id != now.external_id;
        things.extend(is_demoted.then_some(Thing::Role { then: then.role, now: now.role }));
        things.extend(self.unguarded(then, Some(&now), &things)?);
        let emptied = then.fields.iter().filter(|it| !is_recovered && !now.fields.contains(it));
        things.extend(emptied.cloned().map(Thing::Field));
        things.extend(has_lost_id.then_some(Thing::ExternalId { now: now.external_id }));
        things.extend((now.disabled && (!then.disabled || is_recovered)).then_some(Thing::Entry));
        Ok(things)
    }

    /// Otherwise the same prune might not take the backup's copy.
    fn was_only_pruned(&self, then: &Holding) -> Result<bool> {
        if then.role.is_staff() || holdings::of(self.today, then.id)?.is_some() {
            return Ok(false);
        }
        holdings::was_only_deleted(
            self.today,
            then.id,
            holdings::last_entry(self.backup, then.id)?,
            PRUNED,
        )
    }

    /// The restore may be meant to undo `event`, and then these come back with it.
    fn before(&self, user: UserId, event: Event) -> Result<Option<Thing>> {
        let Some(entry) = self.since_the_backup(user, &[event])? else { return Ok(None) };
        let (known, mut found) = (holdings::last_entry(self.backup, user)?, Vec::new());
        for taking in TAKINGS {
            found.extend(
                holdings::has_between(self.today, user, taking, known, entry.at)?.then_some(taking),
            );
        }
        Ok((!found.is_empty()).then_some(Thing::Earlier(found)))
    }

    fn credentials(&self, then: &Holding, now: &Holding) -> Result<Vec<Thing>> {
        let (id, mut things) = (then.id, Vec::new());
        let has_moved = then.email != now.email && self.has_happened(id, Event::EmailChanged)?;
        if now.credential_version > then.credential_version || has_moved {
            if let Some(recovery) = self.since_the_backup(id, &[Event::UserRecovered])? {
                let mut emails =
                    vec![recovery.email.unwrap_or_else(|| then.email.clone()), now.email.clone()];
                emails.dedup();
                let owners_email = if emails == [then.email.clone()] { emails.pop() } else { None };
                return Ok([Thing::StolenAccount { owners_email }]
                    .into_iter()
                    .chain(emails.into_iter().map(Thing::Claimant))
                    .chain(self.before(id, Event::UserRecovered)?)
                    .collect());
            }
            if then.email != now.email {
                things.extend((!then.disabled).then_some(Thing::Inbox));
                things.push(Thing::Email { now: now.email.clone() });
            }
            things.extend(self.has_lost_password(then, now)?.then_some(Thing::Password));
            let [passkeys, kept] = [self.backup, self.today].map(|db| holdings::passkeys(db, id));
            things.extend(missing(passkeys?, &kept?).map(|(id, name)| Thing::Passkey { id, name }));
            let [identities, kept] =
                [self.backup, self.today].map(|db| holdings::identities(db, id));
            things.extend(
                missing(identities?, &kept?).map(|(id, realm)| Thing::Identity { id, realm }),
            );
        }
        if !then.has_totp {
            return Ok(things);
        }
        // A new key seals the same secret anew, so only the log shows another one.
        if !now.has_totp || self.has_happened(id, Event::TotpEnabled)? {
            things.push(Thing::Totp);
        } else {
            let unspent = factors::recovery_codes(self.today, id)?;
            let is_any_gone =
                factors::recovery_codes(self.backup, id)?.iter().any(|it| !unspent.contains(it));
            things.extend(is_any_gone.then_some(Thing::RecoveryCodes));
        }
        Ok(things)
    }

    /// `taken` is what the commands take again. Either role counts, since a thief can demote too.
    fn unguarded(
        &self,
        then: &Holding,
        now: Option<&Holding>,
        taken: &[Thing],
    ) -> Result<Option<Thing>> {
        let roles = [then.role, now.map_or(then.role, |it| it.role)];
        let is_staff = roles.iter().any(|it| it.is_staff());
        // A deletion or a recovery hides whether the backup's own factor was replaced.
        let is_hidden = now.is_none() || matches!(taken, [Thing::StolenAccount { .. }, ..]);
        for role in roles {
            let takes_passkeys = self.required_for.contains(&role);
            let has_passkey = takes_passkeys && holdings::has_passkey(self.today, then.id)?;
            let is_guarded = now.is_some_and(|it| it.has_totp)
                || has_passkey
                || is_staff && self.has_enrolled(then.id, takes_passkeys)?;
            if is_guarded && (is_hidden || !self.keeps_a_guard(then, takes_passkeys, taken)?) {
                return Ok(Some(Thing::Unguarded { is_staff }));
            }
        }
        Ok(None)
    }

    /// A thief may have removed it again.
    fn has_enrolled(&self, user: UserId, takes_passkeys: bool) -> Result<bool> {
        Ok(self.has_happened(user, Event::TotpEnabled)?
            || takes_passkeys && self.has_happened(user, Event::PasskeyAdded)?)
    }

    fn keeps_a_guard(&self, then: &Holding, takes_passkeys: bool, taken: &[Thing]) -> Result<bool> {
        let keeps_totp = then.has_totp && !taken.iter().any(|it| matches!(it, Thing::Totp));
        let removed = taken.iter().filter(|it| matches!(it, Thing::Passkey { .. })).count();
        Ok(keeps_totp
            || takes_passkeys && holdings::passkeys(self.backup, then.id)?.len() > removed)
    }

    fn has_lost_password(&self, then: &Holding, now: &Holding) -> Result<bool> {
        let (Some(former), Some(present)) = (&then.password_hash, &now.password_hash) else {
            return Ok(then.password_hash.is_some());
        };
        // A sign-in also replaces a hash, but only one of another kind or cost. A new key seals it anew.
        let is_same_kind = former.get(..KIND_AND_COST) == present.get(..KIND_AND_COST)
            && !former.starts_with(SEALED_HASH);
        Ok(former != present
            && (is_same_kind
                || self.has_happened(then.id, Event::PasswordChanged)?
                || self.has_happened(then.id, Event::PasswordReset)?))
    }

    fn has_happened(&self, user: UserId, event: Event) -> Result<bool> {
        Ok(self.since_the_backup(user, &[event])?.is_some())
    }

    /// The latest entry of any of `events`.
    fn since_the_backup(&self, user: UserId, events: &[Event]) -> Result<Option<Entry>> {
        let mut entries = Vec::new();
        for event in events {
            let known = holdings::latest(self.backup, user, *event)?.map(|it| it.id);
            entries.extend(
                holdings::latest(self.today, user, *event)?.filter(|it| Some(it.id) > known),
            );
        }
        Ok(entries.into_iter().max_by_key(|it| it.id))
    }
}

fn missing<T: PartialEq>(
    all: Vec<(T, String)>,
    kept: &[(T, String)],
) -> impl Iterator<Item = (T, String)> {
    all.into_iter().filter(|(id, _)| kept.iter().all(|(other, _)| other != id))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_takings_are_the_events_that_take_a_thing() {
        let email = || Email::from_stored(String::new());
        let things = [
            Thing::StolenAccount { owners_email: None },
            Thing::Entry,
            Thing::Role { then: Role::Admin, now: Role::Customer },
            Thing::Email { now: email() },
            Thing::ExternalId { now: None },
            Thing::Field(String::new()),
            Thing::Password,
            Thing::Totp,
            Thing::RecoveryCodes,
            Thing::Passkey { id: uuid::Uuid::nil().into(), name: String::new() },
            Thing::Identity { id: uuid::Uuid::nil().into(), realm: String::new() },
        ];
        let events = things.iter().flat_map(Thing::taken_by).map(|it| it.as_str());
        assert_eq!(BTreeSet::from_iter(events), BTreeSet::from(TAKINGS.map(Event::as_str)));
    }
}
