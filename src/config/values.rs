//! Parsers for settings. Each error states the rule and never the value, which may be a secret.

use std::fmt::Display;
use std::net::{IpAddr, SocketAddr};
use std::str::FromStr;
use std::time::Duration;

use ipnet::IpNet;
use lettre::Address;
use lettre::message::Mailbox;
use url::{Host, Url};

use crate::domain::{SharedSecret, cloudflare, is_loopback, is_plain, is_unprintable};

pub type Parsed<T> = Result<T, String>;

pub fn or_rule<T>(value: Option<T>, rule: impl Display) -> Parsed<T> {
    value.ok_or_else(|| rule.to_string())
}

pub fn parsed<T: FromStr<Err: Display>>(text: &str) -> Parsed<T> {
    text.parse().map_err(|rule: T::Err| rule.to_string())
}

pub fn boolean(text: &str) -> Parsed<bool> {
    or_rule(text.to_lowercase().parse().ok(), "must be true or false")
}

pub fn number(least: u32, most: u32) -> impl Fn(&str) -> Parsed<u32> {
    move |text| {
        let number = text.parse().ok().filter(|it| (least..=most).contains(it));
        or_rule(number, format_args!("must be a whole number from {least} to {most}"))
    }
}

pub fn duration(least_seconds: u64, most_seconds: u64) -> impl Fn(&str) -> Parsed<Duration> {
    let allowed = Duration::from_secs(least_seconds)..=Duration::from_secs(most_seconds);
    let most = match most_seconds / super::DAY {
        0 => format!("{most_seconds}s"),
        days => format!("{days}d"),
    };
    move |text| {
        let duration = humantime::parse_duration(text).ok().filter(|it| allowed.contains(it));
        let least = humantime::format_duration(*allowed.start());
        or_rule(
            duration,
            format_args!("must be a time with its unit (s, m, h or d), from {least} to {most}"),
        )
    }
}

pub fn text(most: usize) -> impl Fn(&str) -> Parsed<String> {
    move |text| {
        let fits = (1..=most).contains(&text.chars().count()) && !text.chars().any(is_unprintable);
        or_rule(
            fits.then(|| text.to_owned()),
            format_args!("must be one line of 1 to {most} characters"),
        )
    }
}

pub fn listen_address(text: &str) -> Parsed<SocketAddr> {
    let address = text.replacen("localhost:", "127.0.0.1:", 1).parse().ok();
    or_rule(address, "must be an IP address and a port, such as 127.0.0.1:8000")
}

/// Spelled as browsers send it, so that origins can be compared as text.
pub fn origin(text: &str) -> Parsed<String> {
    if text.contains('*') {
        return Err("must not be a wildcard; name each origin, such as https://shop.example".into());
    }
    // The URL standard allows `;` and quotes in a host; a Content-Security-Policy does not.
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-._:/[]".contains(c);
    let origin = Url::parse(text).ok().and_then(|url| {
        let origin = url.origin().ascii_serialization();
        let is_bare = url.as_str() == format!("{origin}/") && origin.chars().all(is_plain);
        (is_bare && matches!(url.scheme(), "http" | "https")).then_some(origin)
    });
    or_rule(origin, "must be an origin with no path, such as https://shop.example")
}

/// An app that wraps a web page has a scheme of its own, as in `capacitor://localhost`.
pub fn site_or_app_origin(text: &str) -> Parsed<String> {
    let of_an_app = text.split_once("://").filter(|(scheme, _)| {
        let is_a_name = scheme.starts_with(|c: char| c.is_ascii_lowercase())
            && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
        is_a_name
            && !["http", "https", "ws", "wss", "ftp", "file", "data", "blob", "javascript"]
                .contains(&scheme.to_lowercase().as_str())
    });
    match of_an_app {
        Some((scheme, host)) => {
            Ok(origin(&format!("https://{host}"))?.replacen("https", &scheme.to_lowercase(), 1))
        }
        None => origin(text),
    }
}

/// One of a few words, each with its meaning.
pub fn one_of<T: Copy, const N: usize>(words: [(&str, T); N]) -> impl Fn(&str) -> Parsed<T> {
    move |text| {
        let names = words.map(|(word, _)| format!("\"{word}\""));
        let rule = || format!("must be {} or {}", names[..N - 1].join(", "), names[N - 1]);
        words.iter().find(|(word, _)| *word == text).map(|(_, meaning)| *meaning).ok_or_else(rule)
    }
}

/// Whether it is the second of two words.
pub fn second_of([first, second]: [&str; 2]) -> impl Fn(&str) -> Parsed<bool> {
    one_of([(first, false), (second, true)])
}

pub fn networks(text: &str) -> Parsed<Vec<IpNet>> {
    if text.eq_ignore_ascii_case(cloudflare::NAME) {
        return Ok(cloudflare::ranges());
    }
    network(text).map(|it| vec![it])
}

pub fn network(text: &str) -> Parsed<IpNet> {
    let address = || text.parse::<IpAddr>().map(|ip| ip.to_canonical().into());
    match text.parse::<IpNet>().ok().or_else(|| address().ok()) {
        Some(network) if network.prefix_len() == 0 => {
            Err("would let anyone choose their own address; list only your proxies".into())
        }
        other => or_rule(other, "must be an IP address or a range, such as 10.0.0.0/8"),
    }
}

pub fn service_token(text: &str) -> Parsed<SharedSecret> {
    let is_sound = text.len() >= 16 && text.bytes().all(|byte| byte.is_ascii_graphic());
    or_rule(
        is_sound.then(|| text.to_owned().into()),
        "must be 16 or more characters without spaces; `openssl rand -hex 32` makes one",
    )
}

pub fn cookie_domain(text: &str) -> Parsed<String> {
    let domain = idna::domain_to_ascii_strict(text.trim_start_matches('.')).ok();
    or_rule(domain.filter(|it| it.contains('.')), "must be a domain, such as example.cl")
}

pub const WITHOUT_TLS: &str = "tls=off";

pub fn smtp_url(text: &str) -> Parsed<Url> {
    let url = Url::parse(text).ok().filter(|url| {
        matches!(url.scheme(), "smtp" | "smtps")
            && url.host().is_some_and(|host| host != Host::Domain(""))
            && matches!(url.path(), "" | "/")
            && matches!(url.query(), None | Some("tls=required" | WITHOUT_TLS))
            && url.fragment().is_none()
    });
    match url.as_ref().filter(|url| url.query() == Some(WITHOUT_TLS)) {
        Some(url) if url.password().is_some() => {
            return Err(
                "has a password and ?tls=off, which would send it in the clear; remove one of them"
                    .to_owned(),
            );
        }
        Some(url) if url.scheme() == "smtps" => {
            return Err("must begin with smtp:// if it has ?tls=off".to_owned());
        }
        _ => {}
    }
    or_rule(
        url,
        "must look like smtps://user:password@mail.example.cl, with any of / ? # in the password percent-encoded",
    )
}

/// A server that we may trust with a secret: over TLS, or on this host.
pub fn private_url(text: &str) -> Option<Url> {
    Url::parse(text).ok().filter(|url| {
        is_plain(url) && (url.scheme() == "https" || (url.scheme() == "http" && is_loopback(url)))
    })
}

pub fn range_url(text: &str) -> Parsed<String> {
    let with_ending = |url: Url| {
        let ending = if url.path() == "/" { "/range/" } else { "/" };
        format!("{}{ending}", url.as_str().trim_end_matches('/'))
    };
    or_rule(
        private_url(text).filter(|url| url.query().is_none()).map(with_ending),
        "must look like https://api.pwnedpasswords.com/range/, with no query; http is only for loopback",
    )
}

/// With its domain in the ASCII form that mail servers take.
pub fn mailbox(text: &str) -> Parsed<Mailbox> {
    let mailbox = text.parse().ok().and_then(|Mailbox { name, email }| {
        let domain = idna::domain_to_ascii(email.domain()).ok()?;
        Some(Mailbox::new(name, Address::new(email.user(), domain).ok()?))
    });
    or_rule(mailbox, "must be an email, or look like Tienda <cuentas@example.cl>")
}

pub fn log_level(text: &str) -> Parsed<tracing::Level> {
    let level = matches!(text, "error" | "warn" | "info" | "debug").then(|| text.parse().ok());
    or_rule(level.flatten(), "must be \"error\", \"warn\", \"info\" or \"debug\"")
}
