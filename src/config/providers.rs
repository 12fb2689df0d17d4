//! `[providers.NAME]`: the services that people can sign in through.

use aws_lc_rs::signature::{ECDSA_P256_SHA256_FIXED_SIGNING, EcdsaKeyPair};
use base64::prelude::*;
use zeroize::Zeroizing;

use super::layers::Layers;
use super::values::{Parsed, boolean, or_rule, private_url, second_of, text};
use crate::domain::{Address, SharedSecret};
use crate::error::{Error, Result};

pub(super) const SECTION: &str = "providers";
pub(super) const SECRETS: [&str; 2] = ["client_secret", "private_key"];

/// Each kind, and its usual label.
const KINDS: [(&str, &str); 6] = [
    ("google", "Google"),
    ("apple", "Apple"),
    ("microsoft", "Microsoft"),
    ("facebook", "Facebook"),
    ("mercadolibre", "Mercado Libre"),
    ("oidc", ""),
];

const MERCADOLIBRE_DOMAINS: [(&str, &str); 9] = [
    ("AR", "mercadolibre.com.ar"),
    ("BR", "mercadolivre.com.br"),
    ("CL", "mercadolibre.cl"),
    ("CO", "mercadolibre.com.co"),
    ("EC", "mercadolibre.com.ec"),
    ("MX", "mercadolibre.com.mx"),
    ("PE", "mercadolibre.com.pe"),
    ("UY", "mercadolibre.com.uy"),
    ("VE", "mercadolibre.com.ve"),
];

#[derive(Clone)]
pub struct Provider {
    pub name: String,
    pub label: String,
    pub kind: ProviderKind,
    /// Where its subjects are unique. Identities are stored under this and not under the name, so
    /// that a name which is pointed at another service opens nobody's account.
    pub realm: String,
    pub client_id: String,
    /// Empty for Apple, whose secret is minted.
    pub client_secret: SharedSecret,
    /// With no slash at its end. `None` for the kind's own.
    pub issuer: Option<String>,
    /// Whether the secret goes in the body, and not in a header. `None` for what the provider says.
    pub posts_secret: Option<bool>,
}

#[derive(Clone)]
pub enum ProviderKind {
    Google,
    Apple(AppleKey),
    Microsoft,
    Facebook,
    MercadoLibre { domain: &'static str },
    OpenId { trusts_email: bool, posts_back: bool },
}

#[derive(Clone)]
pub struct AppleKey {
    pub team_id: String,
    pub key_id: String,
    pub pkcs8: Zeroizing<Vec<u8>>,
}

impl Provider {
    pub(super) fn read_all(from: &mut Layers) -> Result<Vec<Self>> {
        from.names_under(SECTION).into_iter().map(|name| Self::read(from, name)).collect()
    }

    fn read(from: &mut Layers, name: String) -> Result<Self> {
        let is_plain =
            |byte: u8| byte.is_ascii_lowercase() || byte.is_ascii_digit() || b"-_".contains(&byte);
        if !(1..=32).contains(&name.len()) || !name.bytes().all(is_plain) {
            return Err(Error::Fault(format!(
                "the provider name {name:?} must be up to 32 lower-case letters, digits, - and _"
            )));
        }
        let key = |setting: &str| format!("{SECTION}.{name}.{setting}");
        let (kind_name, usual_label) = from.value(&key("kind"), &name, kind)?;
        let label = from.value(
            &key("label"),
            if usual_label.is_empty() { &name } else { usual_label },
            text(40),
        )?;
        let client_id = from.optional(&key("client_id"), text(512))?;
        let issuer = from.optional(&key("issuer"), issuer)?;
        let posts_secret = from.optional(&key("client_auth"), second_of(["basic", "post"]))?;
        let client_secret = match kind_name {
            "apple" => Some(String::new()),
            _ => from.secret(&key("client_secret"), text(2048))?,
        };
        let kind = ProviderKind::read(from, kind_name, &key)?;
        // A misspelt key is the likelier cause of a missing one, and the more useful message.
        from.refuse_unknown_keys(&key(""))?;
        let missing = |setting| {
            Error::Fault(format!("{} must be set; docs/providers.md has the steps", key(setting)))
        };
        Ok(Self {
            kind: kind.map_err(missing)?,
            realm: realm(kind_name, issuer.as_deref()).ok_or_else(|| missing("issuer"))?,
            client_id: client_id.ok_or_else(|| missing("client_id"))?,
            client_secret: client_secret.ok_or_else(|| missing("client_secret"))?.into(),
            issuer,
            posts_secret,
            label,
            name,
        })
    }

    /// What must be registered with the provider.
    pub fn redirect_uri(&self, public_url: &str) -> String {
        format!("{public_url}{}/{}/callback", Address::Provider, self.name)
    }
}

impl ProviderKind {
    /// The inner error is a setting that is missing.
    fn read(
        from: &mut Layers,
        kind: &str,
        key: &dyn Fn(&str) -> String,
    ) -> Result<Result<Self, &'static str>> {
        Ok(match kind {
            "google" => Ok(Self::Google),
            "microsoft" => Ok(Self::Microsoft),
            "facebook" => Ok(Self::Facebook),
            "mercadolibre" => from
                .optional(&key("country"), country)?
                .map(|domain| Self::MercadoLibre { domain })
                .ok_or("country"),
            "apple" => match (
                from.optional(&key("team_id"), text(64))?,
                from.optional(&key("key_id"), text(64))?,
                from.secret(&key("private_key"), private_key)?,
            ) {
                (Some(team_id), Some(key_id), Some(pkcs8)) => {
                    Ok(Self::Apple(AppleKey { team_id, key_id, pkcs8 }))
                }
                (None, ..) => Err("team_id"),
                (_, None, _) => Err("key_id"),
                (.., None) => Err("private_key"),
            },
            _ => Ok(Self::OpenId {
                trusts_email: from.value(&key("trust_email"), "false", boolean)?,
                posts_back: from.value(
                    &key("response_mode"),
                    "query",
                    second_of(["query", "form_post"]),
                )?,
            }),
        })
    }
}

/// A named kind's, unless its issuer is another service. One on loopback stands in for the real one.
fn realm(kind: &str, issuer: Option<&str>) -> Option<String> {
    let own_host = match kind {
        "oidc" => return issuer.map(str::to_owned),
        "google" => "accounts.google.com",
        "apple" => "appleid.apple.com",
        "microsoft" => "login.microsoftonline.com",
        _ => "",
    };
    let is_another = |url: &&str| {
        url.strip_prefix("https://").is_some_and(|rest| rest.split('/').next() != Some(own_host))
    };
    Some(issuer.filter(is_another).unwrap_or(kind).to_owned())
}

fn kind(text: &str) -> Parsed<(&'static str, &'static str)> {
    let names = KINDS.map(|(name, _)| name).join(", ");
    or_rule(
        KINDS.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(text)),
        format_args!("must be one of {names}"),
    )
}

fn issuer(text: &str) -> Parsed<String> {
    // People paste the address of the discovery document.
    let url = private_url(text.trim_end_matches("/.well-known/openid-configuration"));
    or_rule(
        url.filter(|url| url.query().is_none())
            .map(|url| url.as_str().trim_end_matches('/').to_owned()),
        "must look like https://login.example.cl, with no query; http is only for loopback",
    )
}

fn country(text: &str) -> Parsed<&'static str> {
    let found = MERCADOLIBRE_DOMAINS.into_iter().find(|(code, _)| code.eq_ignore_ascii_case(text));
    let codes = MERCADOLIBRE_DOMAINS.map(|(code, _)| code).join(", ");
    or_rule(found.map(|(_, domain)| domain), format_args!("must be one of {codes}"))
}

/// In a variable, its line breaks may be spaces or `\n`.
fn private_key(pem: &str) -> Parsed<Zeroizing<Vec<u8>>> {
    let body = pem.split("-----").max_by_key(|part| part.len()).unwrap_or_default();
    let base64: Zeroizing<String> =
        Zeroizing::new(body.split("\\n").flat_map(str::split_whitespace).collect());
    let der = BASE64_STANDARD.decode(&*base64).ok().map(Zeroizing::new);
    or_rule(
        der.filter(|der| EcdsaKeyPair::from_pkcs8(&ECDSA_P256_SHA256_FIXED_SIGNING, der).is_ok()),
        "must be the text of the .p8 file that Apple gave, between triple quotes",
    )
}

#[cfg(test)]
mod tests {
    use super::realm;

    #[test]
    fn another_service_does_not_share_a_named_kinds_identities() {
        let tenant = "https://login.microsoftonline.com/tenant/v2.0";
        assert_eq!(realm("microsoft", Some(tenant)).unwrap(), "microsoft");
        assert_eq!(realm("google", Some(tenant)).unwrap(), tenant);
    }
}
