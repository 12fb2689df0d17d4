//! The conversation with the mail server. It is held step by step, because what a refusal means,
//! and how long an answer may take, depend on the step.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::time::Duration;

use lettre::Message;
use lettre::message::Mailbox;
use lettre::transport::smtp::authentication::{Credentials, DEFAULT_MECHANISMS};
use lettre::transport::smtp::commands::{Auth, Data, Ehlo, Mail as MailFrom, Quit, Rcpt, Starttls};
use lettre::transport::smtp::extension::{ClientId, Extension, MailParameter, ServerInfo};
use lettre::transport::smtp::response::Response;
use percent_encoding::percent_decode_str;
use rustls::ClientConfig;
use zeroize::Zeroizing;

use super::letter::Letter;
use super::message;
use super::replies::{Step, Undelivered};
use super::wire::{self, Wire};
use crate::config::{Mail, Protection};
use crate::error::{Context, Result};

const TIME_TO_CONNECT: Duration = Duration::from_secs(20);
const TIME_TO_GREET: Duration = Duration::from_secs(45);
/// Where the server most likely waits for us to begin TLS.
const TIME_TO_GREET_ON_A_TLS_PORT: Duration = Duration::from_secs(5);
const TIME_TO_ANSWER: Duration = Duration::from_mins(2);
/// Giving up sooner would send a letter again that the server may have taken (RFC 5321, 4.5.3.2.6).
const TIME_TO_ACCEPT: Duration = Duration::from_mins(10);
const TIME_TO_PART: Duration = Duration::from_secs(2);
/// LOGIN asks for the name, and then for the password.
const MOST_CHALLENGES: usize = 2;

/// Hands letters to the mail server. Every call blocks.
pub struct Courier {
    settings: Mail,
    tls: Option<Arc<ClientConfig>>,
    png_logo: Option<Vec<u8>>,
}

type Outcome<T = ()> = Result<T, Undelivered>;

impl Courier {
    pub fn new(settings: &Mail, png_logo: Option<Vec<u8>>) -> Result<Self> {
        let tls = (settings.protection() != Protection::None).then(wire::tls_config).transpose();
        let tls = tls.context("cannot set up TLS for mail.smtp_url")?;
        Ok(Self { settings: settings.clone(), tls, png_logo })
    }

    pub fn send(&self, letter: &Letter) -> Outcome {
        let Mail { from, reply_to, .. } = &self.settings;
        let message = message::build(letter, from, reply_to.as_ref(), self.png_logo.as_deref())
            .map_err(Undelivered::hopeless)?;
        let mut wire = self.connect()?;
        let outcome = self.open(&mut wire, from).and_then(|it| hand_over(&mut wire, &it, &message));
        let _ = wire.exchange(Quit.to_string().as_bytes(), TIME_TO_PART);
        outcome
    }

    fn connect(&self) -> Outcome<Wire> {
        let (host, port) = (self.settings.host(), self.settings.port());
        let mut wire = Wire::connect(host, port, TIME_TO_CONNECT).map_err(|cause| {
            let hint = match cause.kind() {
                ErrorKind::TimedOut => {
                    "; many hosts block ports 25, 465 and 587, and 2525 often works"
                }
                _ => "",
            };
            Undelivered::for_now(format_args!("cannot connect to {host}:{port}: {cause}{hint}"))
        })?;
        self.encrypt_if(Protection::Tls, &mut wire)?;
        let doubt = self.settings.doubt_about_the_port();
        let is_tls_awaited = doubt.is_some() && self.settings.protection() != Protection::Tls;
        let time = if is_tls_awaited { TIME_TO_GREET_ON_A_TLS_PORT } else { TIME_TO_GREET };
        match (wire.exchange(b"", time), doubt) {
            (Err(cause), Some(doubt)) => {
                Err(Undelivered::for_now(format_args!("{}; {doubt}", broken(cause).reason)))
            }
            (greeting, _) => positive(greeting, Step::Opening, &[]).map(|_| wire),
        }
    }

    fn encrypt_if(&self, protection: Protection, wire: &mut Wire) -> Outcome {
        let tls = self.tls.as_ref().filter(|_| self.settings.protection() == protection);
        tls.map_or(Ok(()), |tls| wire.encrypt(tls, self.settings.host()).map_err(broken))
    }

    fn open(&self, wire: &mut Wire, from: &Mailbox) -> Outcome<ServerInfo> {
        let hello = |wire: &mut Wire| {
            let hello = Ehlo::new(ClientId::Domain(from.email.domain().to_owned()));
            ServerInfo::from_response(&ask(wire, hello, Step::Opening)?)
                .map_err(Undelivered::for_now)
        };
        let mut server = hello(wire)?;
        if self.settings.protection() == Protection::StartTls {
            if !server.supports_feature(Extension::StartTls) {
                return Err(Undelivered::for_now(
                    "the mail server does not offer STARTTLS; if it is a relay on a private network, end mail.smtp_url with ?tls=off",
                ));
            }
            ask(wire, Starttls, Step::Opening)?;
            self.encrypt_if(Protection::StartTls, wire)?;
            server = hello(wire)?;
        }
        self.sign_in(wire, &server).map(|()| server)
    }

    fn sign_in(&self, wire: &mut Wire, server: &ServerInfo) -> Outcome {
        let url = &self.settings.smtp_url;
        let Some(password) = url.password() else { return Ok(()) };
        let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let password = Zeroizing::new(decoded(password));
        let credentials = || Credentials::new(decoded(url.username()), password.to_string());
        let mechanism = server.get_auth_mechanism(DEFAULT_MECHANISMS).ok_or_else(|| {
            Undelivered::for_now("the mail server takes no password, by PLAIN or LOGIN")
        })?;
        let mut command = Auth::new(mechanism, credentials(), None);
        for _ in 0..=MOST_CHALLENGES {
            let line = Zeroizing::new(command.map_err(Undelivered::for_now)?.to_string());
            let secrets = [line.split_whitespace().next_back().unwrap_or_default(), &password];
            let reply =
                positive(wire.exchange(line.as_bytes(), TIME_TO_ANSWER), Step::Opening, &secrets)?;
            if !reply.has_code(334) {
                return Ok(());
            }
            command = Auth::new_from_response(mechanism, credentials(), &reply);
        }
        Err(Undelivered::for_now("the mail server keeps asking for the password"))
    }
}

fn hand_over(wire: &mut Wire, server: &ServerInfo, message: &Message) -> Outcome {
    const NO_UTF8: &str = "the mail server lacks SMTPUTF8, which an accent before the @ needs";
    let envelope = message.envelope();
    let is_accented = |address: &lettre::Address| !address.user().is_ascii();
    let (of_recipient, of_sender) =
        (envelope.to().iter().any(is_accented), envelope.from().is_some_and(is_accented));
    let needs_utf8 = of_recipient || of_sender;
    if needs_utf8 && !server.supports_feature(Extension::SmtpUtfEight) {
        return Err(if of_sender {
            Undelivered::for_now(NO_UTF8)
        } else {
            Undelivered::hopeless(NO_UTF8)
        });
    }
    let options = needs_utf8.then_some(MailParameter::SmtpUtfEight).into_iter().collect();
    ask(wire, MailFrom::new(envelope.from().cloned(), options), Step::Opening)?;
    for recipient in envelope.to() {
        ask(wire, Rcpt::new(recipient.clone(), Vec::new()), Step::Recipient)?;
    }
    ask(wire, Data, Step::Text)?;
    let text = framed(&Zeroizing::new(message.formatted()));
    positive(wire.exchange(&text, TIME_TO_ACCEPT), Step::Text, &[]).map(drop)
}

/// A lone dot ends the text, so a dot that begins a line is doubled (RFC 5321, 4.5.2).
fn framed(text: &[u8]) -> Zeroizing<Vec<u8>> {
    let mut framed = Zeroizing::new(Vec::with_capacity(2 * text.len()));
    for line in text.split_inclusive(|byte| *byte == b'\n') {
        framed.extend(line.starts_with(b".").then_some(b'.'));
        framed.extend(line);
    }
    framed.extend(b"\r\n.\r\n");
    framed
}

fn ask(wire: &mut Wire, command: impl Display, step: Step) -> Outcome<Response> {
    let command = Zeroizing::new(command.to_string());
    positive(wire.exchange(command.as_bytes(), TIME_TO_ANSWER), step, &[])
}

/// A refusal may quote `secrets`, which the error must not.
fn positive(reply: io::Result<Response>, step: Step, secrets: &[&str]) -> Outcome<Response> {
    let reply = reply.map_err(broken)?;
    if reply.is_positive() { Ok(reply) } else { Err(Undelivered::of(&reply, step, secrets)) }
}

fn broken(cause: io::Error) -> Undelivered {
    match cause.kind() {
        ErrorKind::TimedOut => Undelivered::for_now("the mail server did not answer in time"),
        _ => Undelivered::for_now(format_args!("cannot talk to the mail server: {cause}")),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_line_of_a_letter_can_end_it() {
        assert_eq!(*super::framed(b".a\r\n.\r\nb.\n."), b"..a\r\n..\r\nb.\n..\r\n.\r\n");
    }
}
