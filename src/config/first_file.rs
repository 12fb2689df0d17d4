//! The settings that `jocoso setup` writes: few, and safe.

use lettre::message::Mailbox;
use toml::Value;
use url::Url;
use zeroize::Zeroizing;

use super::layers::Layers;
use super::values::{self, Parsed};
use super::{Overrides, Settings, file};
use crate::domain::{Language, is_loopback};
use crate::error::Result;

const OWN_PORT: u16 = 8000;
const TRIAL_PROXY_PORT: u16 = 8080;

/// Where visitors will find the shop.
#[derive(Clone)]
pub struct Domain(Url);

pub struct FirstFile {
    pub domain: Domain,
    pub has_proxy: bool,
    /// If the site runs on this host.
    pub site_port: Option<u16>,
    pub shop_name: Option<String>,
    pub language: Language,
    pub mail: Option<(Url, Mailbox)>,
}

impl Domain {
    /// People paste a URL as often as they type a name.
    pub fn parse(text: &str) -> Parsed<Self> {
        let text = text.trim();
        let with =
            |scheme: &str| Url::parse(&values::origin(&format!("{scheme}{text}")).ok()?).ok();
        let url = if text.contains("://") {
            with("")
        } else {
            with("http://").filter(is_this_machine).or_else(|| with("https://"))
        };
        let url = values::or_rule(
            url,
            "must be a host name with no path, such as shop.example, or localhost for a trial",
        )?;
        if url.scheme() == "http" && !is_this_machine(&url) {
            return Err(
                "must use https, or passwords would cross the network unencrypted".to_owned()
            );
        }
        Ok(Self(url))
    }

    pub fn host(&self) -> &str {
        self.0.host_str().unwrap_or_default()
    }

    pub fn is_trial(&self) -> bool {
        self.0.scheme() == "http"
    }

    pub fn public_url(&self, has_proxy: bool) -> String {
        let origin = self.0.origin().ascii_serialization();
        match self.0.port() {
            None if self.is_trial() => {
                format!("{origin}:{}", if has_proxy { TRIAL_PROXY_PORT } else { OWN_PORT })
            }
            _ => origin,
        }
    }
}

fn is_this_machine(url: &Url) -> bool {
    is_loopback(url) || url.domain().is_some_and(|name| name.ends_with(".localhost"))
}

impl FirstFile {
    /// The file's text, and the settings that it gives.
    pub fn compose(&self, overrides: &Overrides) -> Result<(Zeroizing<String>, Settings)> {
        let load = |text: &str| {
            Settings::read(Layers::new(
                file::parse(text.as_bytes(), &"the new settings")?.1,
                overrides,
            ))
        };
        // The environment may name a mail server that the file does not.
        let text = self.text(load(&self.text(false))?.mail.is_some());
        load(&text).map(|settings| (text, settings))
    }

    fn text(&self, sends_mail: bool) -> Zeroizing<String> {
        let quoted = |text: &str| Value::from(text).to_string();
        let mut text =
            Zeroizing::new(String::from("# `jocoso config` lists every setting.\n\n[shop]\n"));
        if let Some(name) = &self.shop_name {
            *text += &format!("name = {}\n", quoted(name));
        }
        *text += &format!("language = {}\n", quoted(self.language.tag()));
        *text += &format!(
            "\n[server]\npublic_url = {}\n",
            quoted(&self.domain.public_url(self.has_proxy))
        );
        // We speak no TLS, so something is in front of an https URL, whoever sets it up.
        if self.has_proxy || !self.domain.is_trial() {
            *text += "trusted_proxies = [\"127.0.0.1\"]\n";
            if self.site_port == Some(OWN_PORT) {
                *text += &format!("listen = \"127.0.0.1:{}\"\n", OWN_PORT + 1);
            }
        } else if let Some(port) = self.domain.0.port().filter(|port| *port != OWN_PORT) {
            *text += &format!("listen = \"127.0.0.1:{port}\"\n");
        }
        if !self.domain.is_trial() {
            *text += "hsts = \"host\" # \"subdomains\" once all of those have HTTPS too\n";
        }
        *text += "\n[admin]\nconfirm_changes = true\n\n[totp]\nrequired_for = [\"ADMIN\"]\n";
        if sends_mail {
            *text += "\n[sign_in]\nmailed_code = true\n";
        }
        if let Some((url, from)) = &self.mail {
            *text += &format!(
                "\n[mail]\nsmtp_url = {}\nfrom = {}\n",
                quoted(url.as_str()),
                quoted(&from.to_string())
            );
        }
        text
    }
}
