//! Enrolling and removing an authenticator, and its recovery codes.

use std::time::Duration;

use zeroize::Zeroizing;

use super::confirming::Confirmation;
use super::{Account, changes, way_changes};
use crate::app::sessions::renewal::{Changed, Renewal};
use crate::app::shared::state::App;
use crate::app::shared::{eviction, limits, log, post, ways};
use crate::app::sign_in::second_factor;
use crate::crypto::{Digest, totp};
use crate::domain::{Event, Eviction, Method, RecoveryCode, Refusal, TotpCode, TotpSecret, User};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::{factors, sessions};

const TIME_TO_FINISH_SETUP: Duration = Duration::from_mins(15);

/// A secret that is offered, and protects nothing until a code confirms it.
pub struct TotpSetup {
    pub secret: TotpSecret,
    pub otpauth_uri: Zeroizing<String>,
    /// For a QR code that must be small.
    pub short_uri: Zeroizing<String>,
}

impl TotpSetup {
    /// A new secret, kept nowhere.
    pub(in crate::app) fn offer(app: &App, user: &User) -> Self {
        Self::of(app, user, totp::generate_secret())
    }

    /// Only someone who has seen the secret knows this.
    pub fn receipt(&self) -> String {
        Digest::of(&format!("setup {}", self.secret.expose())).to_hex()
    }

    fn of(app: &App, user: &User, secret: TotpSecret) -> Self {
        let issuer = &app.settings().totp.issuer;
        Self {
            otpauth_uri: totp::otpauth_uri(issuer, &user.email, &secret),
            short_uri: totp::short_otpauth_uri(issuer, &user.email, &secret),
            secret,
        }
    }
}

impl Account<'_> {
    pub async fn begin_totp_setup(&self, confirmation: Confirmation) -> Result<Changed<TotpSetup>> {
        self.require_room_for_slips()?;
        let setup = TotpSetup::offer(self.call.app, self.caller.user());
        let (sealed, session) = (
            self.call.app.core.key.seal_totp_secret(self.caller.user().id, &setup.secret)?,
            self.caller.session(),
        );
        self.confirmed(confirmation, move |tx, _| {
            factors::begin_setup(tx.db, session, &sealed, tx.now + TIME_TO_FINISH_SETUP)?;
            Ok(setup)
        })
        .await
    }

    /// The setup that this session began, to show again after a mistyped code. `None` unless `receipt`
    /// is that setup's: it took credentials to see the secret, and a stolen token must not.
    pub fn totp_setup_again(&self, receipt: &str) -> Result<Option<TotpSetup>> {
        let setup = self.unfinished_totp_setup()?;
        Ok((Digest::of(receipt) == Digest::of(&setup.receipt())).then_some(setup))
    }

    pub fn has_begun_totp_setup(&self) -> bool {
        self.unfinished_totp_setup().is_ok()
    }

    fn unfinished_totp_setup(&self) -> Result<TotpSetup> {
        self.require_room_for_slips()?;
        let sealed = self
            .call
            .app
            .store
            .read(|db| factors::setup(db, self.caller.session(), self.call.app.now()))?;
        let secret =
            self.call.app.core.key.open_totp_secret(
                self.caller.user().id,
                &sealed.ok_or(Refusal::TotpSetupMissing)?,
            )?;
        Ok(TotpSetup::of(self.call.app, self.caller.user(), secret))
    }

    /// A secret is not shown while its codes would be refused.
    fn require_room_for_slips(&self) -> Result<()> {
        self.call.look(|tx| limits::check(tx, Kind::SetupCode, &self.caller.user().email))
    }

    pub async fn finish_totp_setup(
        &self,
        code: TotpCode,
        renewal: Renewal,
    ) -> Result<Changed<Vec<RecoveryCode>>> {
        let (id, session) = (self.caller.user().id, self.caller.session());
        let must_enroll = self.caller.must_enroll();
        self.change(renewal, move |tx| {
            let secret =
                factors::setup(tx.db, session, tx.now)?.ok_or(Refusal::TotpSetupMissing)?;
            let user = tx.user(id)?;
            // The role may have begun to need a second factor since the setup was confirmed.
            if must_enroll && ways::needs_passkey(tx, &user)? {
                return Err(Refusal::PasskeyRequired.into());
            }
            limits::check(tx, Kind::SetupCode, &user.email)?;
            let Some(step) = second_factor::totp_step(tx, id, &secret, &code)? else {
                limits::count(tx, Kind::SetupCode, &user.email)?;
                log::write(tx, Event::TotpFailed, Some(&user), Some("wrong code at setup"))?;
                return Err(tx.commit_and_refuse(Refusal::InvalidTotp));
            };
            factors::forget_setup(tx.db, session)?;
            sessions::add_methods(tx.db, session, Method::Code.into())?;
            changes::enable_totp(tx, &user, &secret, step)
        })
        .await
    }

    pub async fn disable_totp(&self, confirmation: Confirmation) -> Result<Changed<()>> {
        self.confirmed(confirmation, |tx, user| {
            way_changes::keeping_one(tx, &user, || {
                changes::disable_totp(tx, require_enrolled(&user)?)
            })
        })
        .await
    }

    pub async fn replace_recovery_codes(
        &self,
        confirmation: Confirmation,
    ) -> Result<Changed<Vec<RecoveryCode>>> {
        self.confirmed(confirmation, |tx, user| {
            log::write(tx, Event::RecoveryCodesReplaced, Some(require_enrolled(&user)?), None)?;
            post::notify(tx, &user, &Topic::RecoveryCodesReplaced)?;
            eviction::evict(tx, &user, Eviction::WayAdded)?;
            changes::new_recovery_codes(tx, user.id)
        })
        .await
    }

    pub fn recovery_codes_left(&self) -> Result<usize> {
        Ok(self.call.app.store.read(|db| factors::recovery_codes(db, self.caller.user().id))?.len())
    }
}

fn require_enrolled(user: &User) -> Result<&User> {
    if user.totp_enabled { Ok(user) } else { Err(Refusal::TotpNotEnabled.into()) }
}
