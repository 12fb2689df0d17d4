use std::net::IpAddr;
use std::time::Duration;

use lettre::message::Mailbox;
use lettre::message::header::ContentType;
use lettre::transport::smtp::authentication::Credentials;
use lettre::transport::smtp::extension::ClientId;
use lettre::{Address, Message, SmtpTransport, Transport};
use percent_encoding::percent_decode_str;
use url::Url;

use super::Letter;
use crate::config::Mail;
use crate::crypto::random;
use crate::domain::is_unprintable;
use crate::error::{Context, Result};

const TIMEOUT: Duration = Duration::from_secs(20);

/// Why a letter did not leave, in the mail server's own words.
pub struct Undelivered {
    pub reason: String,
    /// The letter can never be sent, so trying again is pointless.
    pub is_hopeless: bool,
}

/// Hands letters to the mail server. Every call blocks.
pub struct Courier {
    transport: SmtpTransport,
    from: Mailbox,
}

impl Courier {
    pub fn new(settings: &Mail) -> Result<Self> {
        let url = &settings.smtp_url;
        let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
        let (builder, default_port) = match Protection::of(url, host) {
            Protection::Tls => (SmtpTransport::relay(host), 465),
            Protection::StartTls => (SmtpTransport::starttls_relay(host), 587),
            Protection::Loopback => (Ok(SmtpTransport::builder_dangerous(host)), 25),
        };
        let mut builder = builder
            .context("cannot set up TLS for mail.smtp_url")?
            .port(url.port().unwrap_or(default_port))
            .hello_name(ClientId::Domain(settings.from.email.domain().to_owned()))
            .timeout(Some(TIMEOUT));
        if let Some(password) = url.password() {
            let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
            builder =
                builder.credentials(Credentials::new(decoded(url.username()), decoded(password)));
        }
        Ok(Self { transport: builder.build(), from: settings.from.clone() })
    }

    pub fn send(&self, letter: &Letter) -> Result<(), Undelivered> {
        let message = self
            .message(letter)
            .map_err(|error| Undelivered { reason: error.to_string(), is_hopeless: true })?;
        self.transport.send(&message).map(drop).map_err(|error| Undelivered {
            // No such mailbox. Other 5xx answers, such as a wrong password, are for the operator to mend.
            is_hopeless: error.status().is_some_and(|code| matches!(code.into(), 551_u16 | 553))
                || error.to_string().contains("5.1.1"),
            reason: error.to_string().replace(is_unprintable, " "),
        })
    }

    fn message(&self, letter: &Letter) -> Result<Message> {
        const FAILURE: &str = "cannot address the mail";
        let (local, domain) =
            letter.to.for_delivery().ok_or("the domain is not valid").context(FAILURE)?;
        let to = Address::new(local, domain).context(FAILURE)?;
        Message::builder()
            .message_id(Some(format!(
                "<{}@{}>",
                random::token::<String>()?,
                self.from.email.domain()
            )))
            .from(self.from.clone())
            .to(to.into())
            .subject(&letter.subject)
            .header(ContentType::TEXT_PLAIN)
            .body(letter.body.clone())
            .context(FAILURE)
    }
}

#[derive(Debug, PartialEq)]
enum Protection {
    Tls,
    /// Required, never opportunistic: a server that does not offer it gets nothing.
    StartTls,
    /// None, because the mail never leaves this host.
    Loopback,
}

impl Protection {
    fn of(url: &Url, host: &str) -> Self {
        let is_loopback =
            host == "localhost" || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback());
        match url.scheme() {
            "smtps" => Self::Tls,
            _ if is_loopback && url.query().is_none() => Self::Loopback,
            _ => Self::StartTls,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_relay_on_this_host_goes_without_tls() {
        for (url, expected) in [
            ("smtps://mail.example.cl", Protection::Tls),
            ("smtp://mail.example.cl:25", Protection::StartTls),
            ("smtp://127.0.0.1.example.cl", Protection::StartTls),
            ("smtp://127.0.0.1?tls=required", Protection::StartTls),
            ("smtp://127.0.0.1:2525", Protection::Loopback),
        ] {
            let url = Url::parse(url).unwrap();
            assert_eq!(Protection::of(&url, url.host_str().unwrap()), expected, "{url}");
        }
    }
}
