//! The ways in that the shop offers.

use base64::prelude::*;
use url::Url;

use super::Server;
use super::layers::Layers;
use super::providers::Provider;
use super::values::{self, Parsed, boolean, or_rule, second_of};
use crate::domain::Refusal;
use crate::error::{Error, Result};

pub struct SignIn {
    pub password: bool,
    /// The host name that passkeys are bound to, if they are on and browsers allow them there.
    pub passkey_site: Option<String>,
    /// Where else they may be used, besides `server.public_url`.
    pub passkey_origins: Vec<String>,
    pub mailed_code: bool,
    /// The login page starts with the email alone.
    pub is_code_first: bool,
    pub providers: Vec<Provider>,
}

impl SignIn {
    pub(super) fn read(from: &mut Layers, server: &Server) -> Result<Self> {
        let is_code_first =
            from.value("sign_in.first", "password", second_of(["password", "code"]))?;
        let password = from.value("sign_in.password", "true", boolean)?;
        let (has_passkeys, host) =
            (from.value("sign_in.passkeys", "true", boolean)?, passkey_host(server));
        let domain =
            from.optional("sign_in.passkey_domain", |text| passkey_domain(text, host.as_deref()))?;
        let passkey_site = domain.or(host).filter(|_| has_passkeys);
        let mut passkey_origins = from.list("sign_in.passkey_origins", passkey_origin)?;
        // Browsers let only these of the shop's own pages use them.
        let is_on_the_site = |origin: &&String| {
            let url = Url::parse(origin).ok().filter(|it| it.scheme().starts_with("http"));
            url.is_some_and(|url| {
                url.domain()
                    .zip(passkey_site.as_deref())
                    .is_some_and(|(host, site)| is_under(host, site))
            })
        };
        passkey_origins.extend(server.cors_origins.iter().filter(is_on_the_site).cloned());
        let sign_in = Self {
            password,
            passkey_site,
            passkey_origins,
            mailed_code: from.value("sign_in.mailed_code", &is_code_first.to_string(), boolean)?,
            is_code_first,
            providers: Provider::read_all(from)?,
        };
        if is_code_first && !sign_in.mailed_code {
            return Err(Error::fault(
                "sign_in.first = \"code\" needs mailed codes: set sign_in.mailed_code to true",
            ));
        }
        if !sign_in.takes_newcomers() && sign_in.passkey_site.is_none() {
            return Err(Error::fault(
                "nobody could sign in: turn on sign_in.password or sign_in.mailed_code, or add a provider",
            ));
        }
        Ok(sign_in)
    }

    /// Whether someone who has no passkey yet can get in.
    pub fn takes_newcomers(&self) -> bool {
        self.password || self.mailed_code || !self.providers.is_empty()
    }

    pub fn require_password(&self) -> Result<()> {
        if self.password { Ok(()) } else { Err(Refusal::MethodDisabled.into()) }
    }

    pub fn provider(&self, name: &str) -> Result<&Provider> {
        Ok(self.providers.iter().find(|it| it.name == name).ok_or(Refusal::NotFound)?)
    }
}

/// Browsers refuse an IP address, and plain HTTP anywhere but on `localhost`.
fn passkey_host(server: &Server) -> Option<String> {
    let host = Url::parse(&server.public_url).ok()?.domain()?.to_owned();
    (server.is_https() || host == "localhost" || host.ends_with(".localhost")).then_some(host)
}

pub(super) fn is_under(host: &str, domain: &str) -> bool {
    host.strip_suffix(domain).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}

fn passkey_domain(text: &str, host: Option<&str>) -> Parsed<String> {
    let host = host.ok_or("needs a server.public_url with https and a host name")?;
    let is_fit = |it: &String| it == host || it.contains('.') && is_under(host, it);
    or_rule(
        idna::domain_to_ascii_strict(text).ok().filter(is_fit),
        format_args!("must be {host}, or a domain that it is under"),
    )
}

fn passkey_origin(text: &str) -> Parsed<String> {
    let is_sha256 = |hash: &str| BASE64_URL_SAFE_NO_PAD.decode(hash).is_ok_and(|it| it.len() == 32);
    let origin = match text.strip_prefix("android:apk-key-hash:") {
        Some(hash) => is_sha256(hash).then(|| text.to_owned()),
        None => values::origin(text).ok(),
    };
    or_rule(
        origin,
        "must be an origin such as https://shop.example, or android:apk-key-hash: and 43 characters of base64url",
    )
}
