//! Enrolling and removing an authenticator, and its recovery codes.

use std::time::Duration;

use zeroize::Zeroizing;

use super::transaction::{By, Tx};
use super::{Actor, App, Caller, Confirmation};
use crate::crypto::{Sealed, recovery, totp};
use crate::domain::{Event, RecoveryCode, Refusal, TotpCode, TotpSecret, User, UserId};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::{factors, sessions};

const TIME_TO_FINISH_SETUP: Duration = Duration::from_mins(15);

/// A secret that is offered, and protects nothing until a code confirms it.
pub struct TotpSetup {
    pub secret: TotpSecret,
    pub otpauth_uri: Zeroizing<String>,
}

impl App {
    pub async fn begin_totp_setup(
        &self,
        caller: &Caller,
        confirmation: Confirmation,
    ) -> Result<TotpSetup> {
        let setup = self.offer_totp(caller.user());
        let (sealed, session) =
            (self.core.seal_totp_secret(caller.user().id, &setup.secret)?, caller.session());
        self.confirmed(caller, confirmation, move |tx, _| {
            factors::begin_setup(tx.db, session, &sealed, tx.now + TIME_TO_FINISH_SETUP)
        })
        .await?;
        Ok(setup)
    }

    /// The setup that this session began, to show again after a mistyped code.
    pub fn unfinished_totp_setup(&self, caller: &Caller) -> Result<TotpSetup> {
        let sealed =
            self.store.read(|db| factors::setup(db, caller.session(), self.clock.now()))?;
        let secret = self
            .core
            .open_totp_secret(caller.user().id, &sealed.ok_or(Refusal::TotpSetupMissing)?)?;
        Ok(self.describe_setup(caller.user(), secret))
    }

    pub async fn finish_totp_setup(
        &self,
        caller: &Caller,
        code: TotpCode,
    ) -> Result<Vec<RecoveryCode>> {
        let (id, session) = (caller.user().id, caller.session());
        self.transact(&caller.call(self), move |tx| {
            let secret =
                factors::setup(tx.db, session, tx.now)?.ok_or(Refusal::TotpSetupMissing)?;
            let user = tx.user(id)?;
            let step =
                tx.guess_code(&user, "code at setup", || tx.totp_step(id, &secret, &code))?;
            factors::forget_setup(tx.db, session)?;
            sessions::note_second_factor(tx.db, session)?;
            tx.enable_totp(&user, &secret, step)
        })
        .await
    }

    /// A new secret, kept nowhere.
    pub fn offer_totp(&self, user: &User) -> TotpSetup {
        self.describe_setup(user, totp::generate_secret())
    }

    /// Enrolment at the operator's terminal. It is not limited: the secret is on their screen.
    pub async fn enroll_totp(
        &self,
        actor: &Actor,
        id: UserId,
        setup: &TotpSetup,
        code: TotpCode,
    ) -> Result<Vec<RecoveryCode>> {
        let secret = self.core.seal_totp_secret(id, &setup.secret)?;
        self.transact(&actor.call(self), move |tx| {
            let step = tx.totp_step(id, &secret, &code)?.ok_or(Refusal::InvalidTotp)?;
            tx.enable_totp(&tx.user(id)?, &secret, step)
        })
        .await
    }

    pub async fn disable_own_totp(
        &self,
        caller: &Caller,
        confirmation: Confirmation,
    ) -> Result<()> {
        self.confirmed(caller, confirmation, |tx, user| tx.disable_totp(require_enrolled(&user)?))
            .await
    }

    /// For a lost phone. Does nothing if the user has no second factor.
    pub async fn disable_totp(&self, actor: &Actor, id: UserId) -> Result<()> {
        self.transact(&actor.call(self), move |tx| {
            let user = tx.user(id)?;
            // An admin's own factor must not fall to their stolen token alone.
            if matches!(tx.by, By::User { id: asker, .. } if *asker == id) {
                return Err(Refusal::Forbidden.into());
            }
            if user.totp_enabled { tx.disable_totp(&user) } else { Ok(()) }
        })
        .await
    }

    pub async fn replace_recovery_codes(
        &self,
        caller: &Caller,
        confirmation: Confirmation,
    ) -> Result<Vec<RecoveryCode>> {
        self.confirmed(caller, confirmation, |tx, user| {
            tx.audit(Event::RecoveryCodesReplaced, Some(require_enrolled(&user)?), None)?;
            tx.notify(&user, &Topic::RecoveryCodesReplaced)?;
            tx.new_recovery_codes(user.id)
        })
        .await
    }

    pub fn recovery_codes_left(&self, caller: &Caller) -> Result<usize> {
        Ok(self.store.read(|db| factors::recovery_codes(db, caller.user().id))?.len())
    }

    fn describe_setup(&self, user: &User, secret: TotpSecret) -> TotpSetup {
        TotpSetup {
            otpauth_uri: totp::otpauth_uri(&self.settings().totp.issuer, &user.email, &secret),
            secret,
        }
    }
}

fn require_enrolled(user: &User) -> Result<&User> {
    if user.totp_enabled { Ok(user) } else { Err(Refusal::TotpNotEnabled.into()) }
}

impl Tx<'_> {
    /// The code that confirmed the secret is spent, like any other.
    fn enable_totp(
        &self,
        user: &User,
        secret: &Sealed,
        used_step: i64,
    ) -> Result<Vec<RecoveryCode>> {
        factors::set_totp_secret(self.db, user.id, Some(secret), used_step)?;
        self.end_other_sessions(user.id)?;
        self.audit(Event::TotpEnabled, Some(user), None)?;
        self.notify(user, &Topic::TotpEnabled)?;
        self.new_recovery_codes(user.id)
    }

    /// The lost phone may hold a session, so the others end.
    fn disable_totp(&self, user: &User) -> Result<()> {
        factors::set_totp_secret(self.db, user.id, None, 0)?;
        factors::replace_recovery_codes(self.db, user.id, &[])?;
        self.end_other_sessions(user.id)?;
        self.audit(Event::TotpDisabled, Some(user), None)?;
        self.notify(user, &Topic::TotpDisabled)
    }

    fn new_recovery_codes(&self, user: UserId) -> Result<Vec<RecoveryCode>> {
        let codes = recovery::generate()?;
        let digests: Vec<_> = codes.iter().map(|code| recovery::digest(user, code)).collect();
        factors::replace_recovery_codes(self.db, user, &digests)?;
        Ok(codes)
    }
}
