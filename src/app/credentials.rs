//! Checking a password and a second factor. Every use case that asks for either comes through
//! here, so all share the same limits and leave the same trace.

use super::transaction::{Call, Tx};
use super::{App, Caller};
use crate::crypto::hash_pool::Turn;
use crate::crypto::password::{self, Verdict};
use crate::crypto::{Sealed, SealedFor, recovery, totp};
use crate::domain::{
    Email, Event, Password, Refusal, SecondFactor, TotpCode, TotpSecret, User, UserId,
};
use crate::error::{Error, Result};
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::{factors, users};

/// What a signed-in user shows again before a change that a stolen session must not make.
pub struct Confirmation {
    pub password: Password,
    pub second_factor: Option<SecondFactor>,
}

/// A password was right for the account as it then stood.
#[derive(Clone, Copy)]
pub(super) struct PasswordProof {
    user: UserId,
    credential_version: i64,
}

impl App {
    pub(super) async fn prove_password(
        &self,
        turn: &Turn<'_>,
        call: &Call,
        email: &Email,
        password: Password,
    ) -> Result<PasswordProof> {
        // Counted before hashing, so that parallel requests win no extra guesses.
        let typed = email.clone();
        let (counted, account) = self
            .transact(call, move |tx| {
                Ok((
                    tx.count_attempt(Kind::Password, &typed)?,
                    users::with_password_hash(tx.db, &typed)?,
                ))
            })
            .await?;
        let (user, stored) = account.map_or((None, None), |(user, hash)| (Some(user), hash));
        let stored = stored.filter(|_| user.as_ref().is_some_and(|user| !user.disabled));
        let cost = self.settings().passwords.cost;
        let verdict =
            turn.run(move || password::verify(&password, stored.as_ref(), cost)).await??;

        self.transact(call, move |tx| match (user, verdict) {
            (Some(user), Verdict::Right { upgrade }) => {
                let proof =
                    PasswordProof { user: user.id, credential_version: user.credential_version };
                tx.proven_user(proof)?;
                tx.refund_password_attempt(&user.email, counted)?;
                if let Some(hash) = upgrade {
                    users::upgrade_password_hash(tx.db, user.id, &hash)?;
                }
                Ok(proof)
            }
            (user, _) => {
                let reason = match &user {
                    None => "unknown email",
                    Some(user) if user.disabled => "disabled",
                    Some(_) => "wrong password",
                };
                tx.audit_failure(user.as_ref(), reason)?;
                Err(tx.commit_and_refuse(Refusal::InvalidCredentials))
            }
        })
        .await
    }

    /// Runs `work` once the caller has shown every factor again.
    pub(super) async fn confirmed<T: Send + 'static>(
        &self,
        caller: &Caller,
        confirmation: Confirmation,
        work: impl FnOnce(&Tx, User) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (call, email) = (caller.call(self), &caller.user().email);
        let turn = self.turn_for(&call, Kind::Password, email).await?;
        let proof = self.prove_password(&turn, &call, email, confirmation.password).await?;
        drop(turn);
        self.transact(&call, move |tx| {
            let user = tx.proven_user(proof)?;
            tx.check_second_factor(&user, confirmation.second_factor.as_ref())?;
            work(tx, user)
        })
        .await
    }
}

impl Tx<'_> {
    /// Hashing takes long enough for the password to change or the user to be disabled, and
    /// then the proof is void.
    pub fn proven_user(&self, proof: PasswordProof) -> Result<User> {
        let user = users::by_id(self.db, proof.user)?;
        let user = user
            .filter(|user| !user.disabled && user.credential_version == proof.credential_version);
        Ok(user.ok_or(Refusal::InvalidCredentials)?)
    }

    /// Spends the code that is shown. Passes if the user has no second factor.
    pub fn check_second_factor(&self, user: &User, shown: Option<&SecondFactor>) -> Result<()> {
        let Some(secret) = factors::totp_secret(self.db, user.id)? else { return Ok(()) };
        match shown.ok_or(Refusal::TotpRequired)? {
            SecondFactor::Totp(code) => self.guess_code(user, "TOTP code", || {
                let Some(step) = self.totp_step(user.id, &secret, code)? else { return Ok(None) };
                Ok(factors::spend_totp_step(self.db, user.id, step)?.then_some(()))
            }),
            SecondFactor::Recovery(code) => {
                self.guess_code(user, "recovery code", || {
                    Ok(factors::spend_recovery_code(
                        self.db,
                        user.id,
                        recovery::digest(user.id, code),
                    )?
                    .then_some(()))
                })?;
                self.audit_own(Event::RecoveryCodeUsed, user, None)?;
                self.notify(user, &Topic::RecoveryCodeUsed)
            }
        }
    }

    /// Runs `check` under the account's limit for codes. `None` from it is a wrong code.
    pub fn guess_code<T>(
        &self,
        user: &User,
        what: &str,
        check: impl FnOnce() -> Result<Option<T>>,
    ) -> Result<T> {
        self.check_limits(Kind::Code, &user.email)?;
        if let Some(right) = check()? {
            return Ok(right);
        }
        self.count_attempt(Kind::Code, &user.email)?;
        // Whoever gets this far knows the password, so no flood may hide these.
        self.audit(Event::TotpFailed, Some(user), Some(&format!("wrong {what}")))?;
        Err(self.commit_and_refuse(Refusal::InvalidTotp))
    }

    pub fn totp_step(&self, user: UserId, secret: &Sealed, code: &TotpCode) -> Result<Option<i64>> {
        totp::matching_step(
            &self.core.open_totp_secret(user, secret)?,
            code,
            self.now,
            self.settings.totp.window,
        )
    }
}

impl super::Core {
    pub(super) fn seal_totp_secret(&self, user: UserId, secret: &TotpSecret) -> Result<Sealed> {
        self.key.seal(SealedFor::Totp(user), secret.expose().as_bytes())
    }

    pub(super) fn open_totp_secret(&self, user: UserId, sealed: &Sealed) -> Result<TotpSecret> {
        let secret = self.key.open(SealedFor::Totp(user), sealed)?;
        let text = str::from_utf8(&secret).map_err(|_| Error::fault("a TOTP secret is damaged"))?;
        Ok(text.to_owned().into())
    }
}
