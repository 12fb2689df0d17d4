//! A mail server on loopback that keeps what it is given.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;

use base64::prelude::*;
use parking_lot::Mutex;

use super::{Member, PASSWORD, Shop, Value, between, json, wait_until};

#[derive(Debug)]
pub struct Mail {
    pub to: String,
    pub subject: String,
    pub body: String,
    pub html: String,
    pub raw: String,
}

impl Mail {
    pub fn code(&self) -> String {
        between(&self.subject, ": ", " ").to_owned()
    }

    pub fn token(&self) -> &str {
        between(&self.body, "?token=", "\n").trim()
    }
}

#[derive(Default)]
struct State {
    received: Vec<Mail>,
    refusal: Option<&'static str>,
    data_refusal: Option<&'static str>,
    verdict: Option<&'static str>,
    stalled_for: Option<&'static str>,
}

pub struct Mailbox {
    port: u16,
    state: Arc<Mutex<State>>,
}

impl Mailbox {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mailbox = Self { port: listener.local_addr().unwrap().port(), state: Arc::default() };
        let state = mailbox.state.clone();
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let state = state.clone();
                std::thread::spawn(move || converse(&stream, &state));
            }
        });
        mailbox
    }

    /// A mailbox, and a shop that sends to it.
    pub fn with_shop(settings: &str) -> (Self, Shop) {
        let mailbox = Self::start();
        let shop = Shop::with(&format!("{}{settings}", mailbox.settings()));
        (mailbox, shop)
    }

    pub fn settings(&self) -> String {
        format!(
            "mail.smtp_url = 'smtp://127.0.0.1:{}'\nmail.from = 'Tienda <cuentas@example.cl>'\n",
            self.port
        )
    }

    /// What to answer to each recipient from now on, in place of accepting them.
    pub fn refuse(&self, answer: Option<&'static str>) {
        self.state.lock().refusal = answer;
    }

    /// The same for `DATA`.
    pub fn refuse_data(&self, answer: Option<&'static str>) {
        self.state.lock().data_refusal = answer;
    }

    /// What to answer after each letter's final dot.
    pub fn judge(&self, answer: Option<&'static str>) {
        self.state.lock().verdict = answer;
    }

    /// Takes letters to this recipient, and says so only once this is called again.
    pub fn stall(&self, recipient: Option<&'static str>) {
        self.state.lock().stalled_for = recipient;
    }

    pub fn take(&self) -> Vec<Mail> {
        std::mem::take(&mut self.state.lock().received)
    }

    /// Lets the shop send what is due, and returns all that has arrived.
    pub fn collect(&self, shop: &Shop) -> Vec<Mail> {
        shop.run_chores();
        self.take()
    }

    /// The newest mail to `to` that holds a link. Other mail is dropped.
    #[track_caller]
    pub fn link_for(&self, shop: &Shop, to: &str) -> Mail {
        let mut mails = self.collect(shop).into_iter();
        mails.rfind(|mail| mail.to == to && mail.body.contains("?token=")).expect("no link arrived")
    }

    /// The link is opened without `member`'s session.
    #[track_caller]
    pub fn change_email_by_link_alone(&self, shop: &Shop, member: &Member, new: &str) {
        let change = json!({"password": PASSWORD, "newEmail": new});
        shop.by(member, "POST", "/auth/email/change", change).is(202);
        shop.verify(self.link_for(shop, new).token()).is(204);
    }

    /// The newest code that `to` got. Other mail is dropped.
    #[track_caller]
    pub fn code_for(&self, shop: &Shop, to: &str) -> String {
        let mut mails = self.collect(shop).into_iter();
        mails
            .rfind(|mail| mail.to == to && mail.subject.ends_with("is your code"))
            .expect("no code arrived")
            .code()
    }

    /// Asks for a code over the API. Returns the body that signs in with it.
    #[track_caller]
    pub fn ticket_and_code(&self, shop: &Shop, email: &str) -> Value {
        let sent = shop.post("/auth/login/code/send", json!({"email": email})).send().is(202);
        json!({"ticket": sent["ticket"], "code": self.code_for(shop, email)})
    }

    #[track_caller]
    pub fn sign_in(&self, shop: &Shop, email: &str) -> Member {
        shop.post("/auth/login/code", self.ticket_and_code(shop, email)).send().is(200).into()
    }

    #[track_caller]
    pub fn subjects(&self, shop: &Shop, to: &str) -> String {
        self.collect(shop)
            .iter()
            .filter(|mail| mail.to == to)
            .map(|mail| format!("{}\n", mail.subject))
            .collect()
    }

    /// The last with a link or a code, which goes ahead of older notices, or else the last of all.
    #[track_caller]
    pub fn last(&self, shop: &Shop) -> Mail {
        let is_awaited =
            |it: &Mail| it.body.contains("?token=") || it.subject.ends_with("is your code");
        self.collect(shop).into_iter().max_by_key(is_awaited).expect("no mail arrived")
    }
}

fn converse(mut stream: &TcpStream, state: &Mutex<State>) -> io::Result<()> {
    let mut lines = BufReader::new(stream).lines().map_while(Result::ok);
    let mut to = String::new();
    stream.write_all(b"220 test\r\n")?;
    while let Some(line) = lines.next() {
        let data_refusal = state.lock().data_refusal;
        let answer = match line.get(..4) {
            // Like Microsoft 365, it has no PLAIN.
            Some("EHLO") => "250-test\r\n250 AUTH LOGIN",
            Some("AUTH") => {
                let mut ask = |question: &str| {
                    write!(stream, "334 {}\r\n", BASE64_STANDARD.encode(question)).ok()?;
                    BASE64_STANDARD.decode(lines.next()?).ok()
                };
                let [name, password] =
                    ["Username:", "Password:"].map(|it| ask(it).unwrap_or_default());
                if name == b"shop" && password == b"p/w" {
                    "235 2.7.0 ok"
                } else if name == b"shop" {
                    &format!("535 5.7.3 {} is not the password", BASE64_STANDARD.encode(password))
                } else {
                    &format!("535 5.7.3 {} is nobody's", String::from_utf8_lossy(&password))
                }
            }
            Some("DATA") if data_refusal.is_some() => data_refusal.unwrap(),
            Some("RCPT") => {
                to = between(&line, "<", ">").to_owned();
                state.lock().refusal.unwrap_or("250 ok")
            }
            Some("DATA") => {
                stream.write_all(b"354 go on\r\n")?;
                let raw = lines
                    .by_ref()
                    .take_while(|line| line != ".")
                    .collect::<Vec<_>>()
                    .join("\r\n")
                    .replace("\r\n.", "\r\n");
                let message = mail_parser::MessageParser::new().parse(&raw).unwrap();
                let (subject, body) = (
                    message.subject().unwrap().to_owned(),
                    message.body_text(0).unwrap().into_owned(),
                );
                let html = message.body_html(0).unwrap().into_owned();
                state.lock().received.push(Mail { to: to.clone(), subject, body, html, raw });
                wait_until("the stall ends", || state.lock().stalled_for != Some(&to));
                state.lock().verdict.unwrap_or("250 ok")
            }
            Some("QUIT") => "221 bye",
            _ => "250 ok",
        };
        stream.write_all(format!("{answer}\r\n").as_bytes())?;
    }
    Ok(())
}
