//! How many attempts of each kind are allowed, and for whom.

use std::time::Duration;

use ipnet::Ipv6Net;

use super::transaction::Tx;
use crate::domain::{Email, Timestamp};
use crate::error::Result;
use crate::store::attempts::{self, Among, Attempt, Kind, Sharing};
use crate::store::links::{self, Purpose};
use crate::store::{known_networks, users};

const QUARTER_HOUR: Duration = Duration::from_mins(15);
const HOUR: Duration = Duration::from_hours(1);
const SHORTEST_WAIT_FOR_A_LINK: Duration = Duration::from_mins(10);
/// Each replaces a session and costs no hash, so without a limit they could swell the revocations.
const CHANGES_PER_CONFIRMATION: u32 = 20;
/// Only a stolen token that was not shown the secret would be guessing.
const SLIPS_AT_SETUP: u32 = 20;
/// No limit looks further back.
pub const MEMORY: Duration = Duration::from_hours(24);
/// One subscriber can hold a whole IPv6 block. These are prefix lengths, each with the part of an
/// account's allowance that such a block may use: a fifth, and a half.
const BLOCK_SHARES: [(u8, u32); 2] = [(56, 5), (48, 2)];

pub struct Rules<'a> {
    pub tx: &'a Tx<'a>,
    pub attempt: &'a Attempt,
    pub email: &'a Email,
}

/// When a rule next allows an attempt. `None` sorts first, so `max` is the stricter of two.
type Until = Result<Option<Timestamp>>;

impl Rules<'_> {
    pub fn barred_until(&self) -> Until {
        let limits = &self.tx.settings.limits;
        match self.attempt.kind {
            // Strangers cannot use up what known browsers and sessions have among themselves.
            Kind::Password if self.attempt.is_known => {
                Ok(self.anyones_password()?.min(self.known_password()?))
            }
            Kind::Password => self.anyones_password(),
            Kind::Code => self.any_code(),
            Kind::SetupCode => self.by_account(SLIPS_AT_SETUP, QUARTER_HOUR, Among::Everyone),
            Kind::MailedCode => {
                Ok(self.any_code()?.max(self.by_shared_network(limits.address_failures_per_hour)?))
            }
            Kind::CodeMail => {
                let by_recipient =
                    self.by_account(limits.recipient_mails_per_hour, HOUR, self.peers())?;
                let by_inbox =
                    if self.attempt.is_known { None } else { self.by_other_spellings()? };
                Ok(by_recipient
                    .max(by_inbox)
                    .max(self.by_shared_network(limits.address_mails_per_hour)?))
            }
            Kind::Passkey | Kind::Callback => self.by_network(limits.address_failures_per_hour),
            Kind::Registration => self.by_network(limits.registrations_per_hour),
            Kind::WeakPassword if self.attempt.is_known || self.is_marked(Kind::Unlock)? => {
                let most = limits.weak_passwords_per_hour;
                Ok(self.by_network(most)?.min(self.by_account(most, HOUR, self.peers())?))
            }
            Kind::WeakPassword => self.by_network(limits.weak_passwords_per_hour),
            Kind::Notice(_) => self.by_recipient(),
            Kind::ResetLink | Kind::VerifyLink => self.any_link(),
            Kind::UnconfirmedMail => self.by_other_spellings(),
            Kind::ChangeLink => Ok(self.any_link()?.max(self.by_other_spellings()?)),
            Kind::StrangerMail => limits
                .stranger_mails_per_hour
                .map_or(Ok(None), |most| self.by_account(most, HOUR, Among::Everyone)),
            Kind::UnprovenChange => {
                self.by_account(CHANGES_PER_CONFIRMATION, HOUR, Among::Everyone)
            }
            Kind::Contest | Kind::Unlock => Ok(None),
        }
    }

    fn any_link(&self) -> Until {
        let most = self.tx.settings.limits.address_mails_per_hour;
        let by_network = if self.is_marked(Kind::Unlock)? { None } else { self.by_network(most)? };
        Ok(self.by_links_recipient()?.max(by_network))
    }

    /// Bots spell one inbox in many ways, with dots and plus signs. They must not bar its plain spelling.
    fn by_other_spellings(&self) -> Until {
        let most = self.tx.settings.limits.recipient_mails_per_hour;
        match attempts::nth_latest_elsewhere_in_inbox(self.tx.db, self.attempt, most)? {
            Some(oldest)
                if *self.email != self.email.inbox() && !self.is_marked(Kind::Unlock)? =>
            {
                Ok(Some(oldest + HOUR))
            }
            _ => Ok(None),
        }
    }

    fn any_code(&self) -> Until {
        let limits = &self.tx.settings.limits;
        let recent =
            self.by_account(limits.code_failures_per_quarter_hour, QUARTER_HOUR, self.peers())?;
        Ok(recent.max(self.by_account(limits.code_failures_per_day, MEMORY, self.peers())?))
    }

    /// Whose attempts count against this one.
    fn peers(&self) -> Among {
        if self.attempt.is_known { Among::Known } else { Among::Everyone }
    }

    /// Others on the same network do not bar someone who is known, or who was just unlocked.
    fn by_shared_network(&self, most_per_hour: u32) -> Until {
        if self.attempt.is_known || self.is_marked(Kind::Unlock)? {
            Ok(None)
        } else {
            self.by_network(most_per_hour)
        }
    }

    fn anyones_password(&self) -> Until {
        let limits = &self.tx.settings.limits;
        let mut until = self.growing_wait(Among::Everyone)?;
        if !self.is_marked(Kind::Unlock)? {
            until = until.max(self.by_network(limits.address_failures_per_hour)?);
        }
        // Strangers can use up the account's allowance, but not where its owner has been.
        if !known_networks::has(self.tx.db, self.email, &self.attempt.network)? {
            let by_account =
                self.by_account(limits.account_failures_per_hour, HOUR, Among::Everyone)?;
            until = until.max(by_account).max(self.by_block()?);
        }
        Ok(until)
    }

    fn known_password(&self) -> Until {
        let most = self.tx.settings.limits.account_failures_per_hour;
        Ok(self.growing_wait(Among::Known)?.max(self.by_account(most, HOUR, Among::Known)?))
    }

    /// For one account from one network: the wait doubles with each failure past the free ones.
    fn growing_wait(&self, among: Among) -> Until {
        let limits = &self.tx.settings.limits;
        let streak = attempts::streak(self.tx.db, self.attempt, among, self.tx.now - MEMORY)?;
        Ok(streak.and_then(|(failures, latest)| {
            let doublings = failures.checked_sub(limits.login_failures)?;
            let wait = limits.login_wait.saturating_mul(2_u32.saturating_pow(doublings));
            Some(latest + wait.min(limits.login_wait_max))
        }))
    }

    fn by_block(&self) -> Until {
        let limits = &self.tx.settings.limits;
        let Ok(own) = self.attempt.network.parse::<Ipv6Net>() else { return Ok(None) };
        let recent = attempts::on_account(self.tx.db, self.attempt, self.tx.now - HOUR)?;
        let by_share = |(prefix, share): (u8, u32)| {
            let block = Ipv6Net::new(own.addr(), prefix).ok()?.trunc();
            let is_inside =
                |network: &str| network.parse::<Ipv6Net>().is_ok_and(|it| block.contains(&it));
            let most = (limits.account_failures_per_hour / share).max(limits.login_failures);
            let (_, oldest) =
                recent.iter().filter(|(network, _)| is_inside(network)).nth(most as usize - 1)?;
            Some(*oldest + HOUR)
        };
        Ok(BLOCK_SHARES.into_iter().filter_map(by_share).max())
    }

    /// Strangers can use up this allowance, which must not leave an inbox without a link that works.
    fn by_links_recipient(&self) -> Until {
        let (Some(until), Some(mail)) = (self.by_recipient()?, &self.tx.settings.mail) else {
            return Ok(None);
        };
        let (purpose, ttl) = match self.attempt.kind {
            Kind::ResetLink => (Purpose::ResetPassword, mail.reset_ttl),
            Kind::VerifyLink => (Purpose::VerifyEmail, mail.verify_ttl),
            _ => return Ok(Some(until)),
        };
        if self.is_owed_a_link(purpose)? {
            return Ok(None);
        }
        let last_link_dies =
            self.by_account(1, ttl.max(SHORTEST_WAIT_FOR_A_LINK), Among::Everyone)?;
        Ok(last_link_dies.min(Some(until)))
    }

    /// A stranger may have used up the allowance before registering the email, when no mail went out.
    fn is_owed_a_link(&self, purpose: Purpose) -> Result<bool> {
        let unsettled = users::by_email(self.tx.db, self.email)?.filter(|user| {
            let gets_link = purpose == Purpose::ResetPassword || !user.email_verified;
            gets_link && !user.disabled && !user.ownership.is_settled()
        });
        let Some(user) = unsettled else { return Ok(false) };
        if links::has_live(self.tx.db, user.id, purpose, self.tx.now)? {
            return Ok(false);
        }
        // Registering and leaving again and again voids each link, and must not flood the inbox.
        // A contested email cannot be registered again, so its reset link always goes.
        let most = self.tx.settings.limits.recipient_mails_per_hour.saturating_mul(2);
        let flooded_until = self.by_account(most, HOUR, Among::Everyone)?;
        Ok(user.ownership.is_contested() && purpose == Purpose::ResetPassword
            || flooded_until.is_none_or(|end| end <= self.tx.now))
    }

    fn by_recipient(&self) -> Until {
        self.by_account(self.tx.settings.limits.recipient_mails_per_hour, HOUR, Among::Everyone)
    }

    fn by_account(&self, most: u32, period: Duration, among: Among) -> Until {
        let oldest = attempts::nth_latest(self.tx.db, self.attempt, Sharing::Account, among, most)?;
        Ok(oldest.map(|at| at + period))
    }

    fn by_network(&self, most_per_hour: u32) -> Until {
        let oldest = attempts::nth_latest(
            self.tx.db,
            self.attempt,
            Sharing::Network,
            Among::Everyone,
            most_per_hour,
        )?;
        Ok(oldest.map(|at| at + HOUR))
    }

    /// Whether the account has had a mark of this kind for less than a day.
    pub fn is_marked(&self, kind: Kind) -> Result<bool> {
        let mark = Attempt { kind, network: String::new(), ..*self.attempt };
        Ok(!attempts::on_account(self.tx.db, &mark, self.tx.now - MEMORY)?.is_empty())
    }
}
