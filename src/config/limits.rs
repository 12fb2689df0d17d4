//! The numbers of the limits.

use std::time::Duration;

use super::DAY;
use super::layers::Layers;
use super::values::{boolean, duration, number};
use crate::error::Result;

pub struct Limits {
    pub enabled: bool,
    pub login_failures: u32,
    pub login_wait: Duration,
    pub login_wait_max: Duration,
    pub address_failures_per_hour: u32,
    pub account_failures_per_hour: u32,
    pub code_failures_per_quarter_hour: u32,
    pub code_failures_per_day: u32,
    pub registrations_per_hour: u32,
    pub weak_passwords_per_hour: u32,
    pub recipient_mails_per_hour: u32,
    pub address_mails_per_hour: u32,
    pub stranger_mails_per_hour: Option<u32>,
    pub sessions_per_user: u32,
    pub hash_queue: u32,
}

impl Limits {
    pub(super) fn read(from: &mut Layers) -> Result<Self> {
        let rule = || number(1, 1_000_000);
        let count = |from: &mut Layers, name, default| {
            from.value(&format!("limits.{name}"), default, rule())
        };
        Ok(Self {
            enabled: from.value("limits.enabled", "true", boolean)?,
            login_failures: count(from, "login_failures", "5")?,
            login_wait: from.value("limits.login_wait", "30s", duration(1, DAY))?,
            login_wait_max: from.value("limits.login_wait_max", "15m", duration(1, DAY))?,
            address_failures_per_hour: count(from, "address_failures_per_hour", "100")?,
            account_failures_per_hour: count(from, "account_failures_per_hour", "100")?,
            code_failures_per_quarter_hour: count(from, "code_failures_per_quarter_hour", "5")?,
            code_failures_per_day: count(from, "code_failures_per_day", "20")?,
            registrations_per_hour: count(from, "registrations_per_hour", "20")?,
            weak_passwords_per_hour: count(from, "weak_passwords_per_hour", "100")?,
            recipient_mails_per_hour: count(from, "recipient_mails_per_hour", "5")?,
            address_mails_per_hour: count(from, "address_mails_per_hour", "30")?,
            stranger_mails_per_hour: from.optional("limits.stranger_mails_per_hour", rule())?,
            sessions_per_user: count(from, "sessions_per_user", "50")?,
            hash_queue: from.value("limits.hash_queue", "64", number(0, 10_000))?,
        })
    }
}
