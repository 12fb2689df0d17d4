//! Every setting, its default and its rule. `docs/settings.md` describes them.

mod editing;
mod fields;
mod file;
mod first_file;
mod label;
mod layers;
mod limits;
mod mail;
mod providers;
mod restoring;
mod salvage;
mod server;
mod shop;
mod sign_in;
mod tokens;
mod values;

use std::path::Path;
use std::time::Duration;

use url::Url;

use crate::domain::{PasswordPolicy, Refusal, Role};
use crate::error::{Error, Result};
pub use editing::{Edit, edit};
pub use fields::{FieldKind, ShopField, ShopFields};
pub use file::read_secret;
pub use first_file::{Domain, FirstFile, OWN_PORT};
use layers::Layers;
pub use layers::{InForce, Origin, unquoted};
pub use limits::Limits;
pub use mail::{Mail, Protection};
pub use providers::{AppleKey, Provider, ProviderKind};
pub use restoring::{SettingChange, SettingsPlan};
pub use server::Server;
pub use shop::{Shop, Theme, built_in_language, shop_name};
pub use sign_in::SignIn;
pub use tokens::Tokens;
use values::{boolean, duration, number, parsed};
pub use values::{mailbox, network, private_url, smtp_url};

pub const SETTINGS_FILE: &str = "jocoso.toml";
pub const MAX_COST: u32 = 16;
const RECOMMENDED_COST: u32 = 12;
const DAY: u64 = 86_400;

pub struct Settings {
    pub shop: Shop,
    pub server: Server,
    pub sign_in: SignIn,
    pub tokens: Tokens,
    pub passwords: Passwords,
    pub totp: Totp,
    pub registration: Registration,
    pub fields: ShopFields,
    pub admin: Admin,
    pub limits: Limits,
    pub audit: Audit,
    pub cookies: Cookies,
    pub mail: Option<Mail>,
    pub log: Log,
    /// Each value as text, with where it came from and secrets masked.
    pub in_force: Vec<InForce>,
    misspellings: Vec<String>,
}

pub struct Passwords {
    pub cost: u32,
    pub policy: PasswordPolicy,
    pub change_needs_code: bool,
    /// What the prefix of a hash is appended to.
    pub breach_url: Option<String>,
}

pub struct Totp {
    pub issuer: String,
    pub window: u32,
    pub required_for: Vec<Role>,
}

pub struct Registration {
    pub open: bool,
    pub require_verified_email: bool,
}

pub struct Admin {
    pub confirm_changes: bool,
}

pub struct Audit {
    pub retention: Duration,
    pub failures_per_hour: u32,
    pub entries_per_day: u32,
}

pub struct Cookies {
    pub refresh_grace: Duration,
    pub domain: Option<String>,
}

pub struct Log {
    pub json: bool,
    pub level: tracing::Level,
}

/// What beats the settings file.
#[derive(Default)]
pub struct Overrides {
    pub environment: Vec<(String, String)>,
    pub flags: Vec<(&'static str, String)>,
}

impl Overrides {
    fn without(&self, keys: &[&str]) -> Self {
        let names: Vec<_> = keys.iter().map(|key| layers::variable(key)).collect();
        let mut environment = self.environment.clone();
        environment
            .retain(|(name, _)| !names.iter().any(|it| it == name.trim_end_matches("_FILE")));
        Self { environment, flags: Vec::new() }
    }
}

impl Settings {
    pub fn load(data_dir: &Path, overrides: &Overrides) -> Result<Self> {
        Self::read(Layers::new(file::read(&data_dir.join(SETTINGS_FILE))?, overrides))
    }

    fn is_key(key: &str) -> bool {
        Self::default_of(key).is_some()
    }

    /// `None` if there is no such setting.
    fn default_of(key: &str) -> Option<Option<String>> {
        let defaults = Self::read(Layers::new(file::Values::new(), &Overrides::default())).ok()?;
        defaults.in_force.into_iter().find(|it| it.key == key).map(|it| it.value)
    }

    fn read(mut layers: Layers) -> Result<Self> {
        let from = &mut layers;
        let (shop, issuer) = Shop::read(from)?;
        let server = Server::read(from)?;
        let settings = Self {
            shop,
            sign_in: SignIn::read(from, &server)?,
            server,
            tokens: Tokens::read(from)?,
            passwords: Passwords {
                cost: from.value("passwords.cost", "12", number(4, MAX_COST))?,
                policy: from.value("passwords.policy", "strong", parsed)?,
                change_needs_code: from.value("passwords.change_needs_code", "false", boolean)?,
                breach_url: from.optional("passwords.breach_url", values::range_url)?,
            },
            totp: Totp {
                issuer,
                window: from.value("totp.window", "1", number(0, 2))?,
                required_for: from.list("totp.required_for", parsed)?,
            },
            registration: Registration {
                open: from.value("registration.open", "true", boolean)?,
                require_verified_email: from.value(
                    "registration.require_verified_email",
                    "false",
                    boolean,
                )?,
            },
            fields: ShopFields::read(from)?,
            admin: Admin {
                confirm_changes: from.value("admin.confirm_changes", "false", boolean)?,
            },
            limits: Limits::read(from)?,
            audit: Audit {
                retention: from.value("audit.retention", "365d", duration(DAY, 36_500 * DAY))?,
                failures_per_hour: from.value(
                    "audit.failures_per_hour",
                    "1000",
                    number(1, 100_000),
                )?,
                entries_per_day: from.value("audit.entries_per_day", "30", number(1, 100_000))?,
            },
            cookies: Cookies {
                refresh_grace: from.value("cookies.refresh_grace", "10s", duration(0, 300))?,
                domain: from.optional("cookies.domain", values::cookie_domain)?,
            },
            mail: Mail::read(from)?,
            log: Log {
                json: from.value("log.format", "text", values::second_of(["text", "json"]))?,
                level: from.value("log.level", "info", values::log_level)?,
            },
            misspellings: layers.warnings(),
            in_force: layers.finish()?,
        };
        settings.check_agreement()?;
        Ok(settings)
    }

    fn check_agreement(&self) -> Result<()> {
        if self.registration.require_verified_email && self.mail.is_none() {
            return Err(Error::fault(
                "registration.require_verified_email needs mail: set mail.smtp_url and mail.from",
            ));
        }
        if self.sign_in.mailed_code && self.mail.is_none() {
            let key = if self.sign_in.is_code_first { "first = \"code\"" } else { "mailed_code" };
            return Err(Error::Fault(format!(
                "sign_in.{key} needs mail: set mail.smtp_url and mail.from"
            )));
        }
        let url = Url::parse(&self.server.public_url).ok();
        let host = url.as_ref().and_then(Url::host_str).unwrap_or_default();
        match &self.cookies.domain {
            Some(domain) if !sign_in::is_under(host, domain) => Err(Error::Fault(format!(
                "cookies.domain must be {host}, the host of server.public_url, or a parent of it"
            ))),
            _ => Ok(()),
        }
    }

    pub fn require_mail(&self) -> Result<&Mail> {
        Ok(self.mail.as_ref().ok_or(Refusal::MailNotConfigured)?)
    }

    /// And no mail, by which someone could link one.
    pub fn has_only_providers(&self) -> bool {
        !self.sign_in.password && self.sign_in.passkey_site.is_none() && self.mail.is_none()
    }

    /// What is allowed but unwise, each with its cure.
    pub fn warnings(&self) -> Vec<String> {
        let warnings = [
            (
                self.passwords.cost < RECOMMENDED_COST,
                "passwords.cost is under 12, so stolen hashes are cheap to crack; raise it to 12",
            ),
            (
                !self.server.listen.ip().is_loopback(),
                "server.listen is beyond loopback, and this server has no TLS and no timeouts for slow clients; let only a reverse proxy reach it",
            ),
            (
                !self.sign_in.takes_newcomers(),
                "passkeys are the only way in, so whoever has none cannot sign in to make one; turn on sign_in.mailed_code",
            ),
            (
                self.has_only_providers(),
                "providers are the only way in and no mail is sent, so a user who is invited, recovered or unlinked cannot link one; set mail.smtp_url and mail.from",
            ),
            (
                !self.limits.enabled,
                "limits.enabled is false, so nothing slows down password guessing; set it to true",
            ),
            (
                self.server.is_https() && self.server.trusted_proxies.is_empty(),
                "server.public_url is https but server.trusted_proxies is empty, so all visitors share the proxy's limits; list the proxy's address",
            ),
        ];
        let unwise =
            warnings.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| text.to_owned());
        let port = self.mail.as_ref().and_then(Mail::doubt_about_the_port).map(str::to_owned);
        self.misspellings.iter().cloned().chain(unwise).chain(port).collect()
    }
}
