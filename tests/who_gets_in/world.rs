//! A real shop on a real file, and the people around it.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;

use tempfile::TempDir;
use tokio::runtime::{Builder, Runtime};

use super::rows::{Kind, Rows, Saved};
use super::state::{Secret, State, Thing, Who};
use crate::app::shared::transaction::Call;
use crate::app::shared::{browsers, post};
use crate::app::{App, Caller, Changed, Integrations, NewClient, Opening, Sessions, Tokens};
use crate::clock::Clock;
use crate::config::{Overrides, Settings};
use crate::crypto::Digest;
use crate::domain::{ApiKeySecret, Client, LinkToken, MailedCode, Set, Timestamp, UserId};
use crate::error::{Error, Result};

pub const PROVIDER: &str = "provider";
pub const CALLBACK: &str = "https://app.example/callback";

/// Limits have tests of their own. Nothing listens at these addresses, and nothing calls them.
const COMMON_SETTINGS: &str = "
    passwords.cost = 4
    limits.enabled = false
    admin.confirm_changes = true
    providers.provider = { kind = 'oidc', issuer = 'http://127.0.0.1:9', client_id = 'id', client_secret = 'secret' }
";

pub struct World {
    pub app: Rc<App>,
    pub state: State,
    pub rows: Rows,
    pub clock: Clock,
    pub api_key: ApiKeySecret,
    pub client_id: String,
    /// The code in the latest mail that had one.
    pub code: Option<MailedCode>,
    /// A promise that the move under way has broken.
    pub breach: Option<String>,
    /// What the move under way should have ended, of all that the intruder holds.
    pub ended: Vec<Thing>,
    /// Every move that has worked, by its words.
    pub worked: BTreeSet<&'static str>,
    /// Whether the database may differ from the snapshot that was last restored.
    pub is_dirty: Cell<bool>,
    runtime: Runtime,
    _directory: TempDir,
}

pub struct Snapshot {
    pub state: State,
    rows: Saved,
    now: Timestamp,
}

impl World {
    pub fn open(settings: &str) -> Self {
        let directory = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
        let (path, clock) = (&directory.path().join("data"), Clock::stopped());
        crate::app::write_settings(
            path,
            &format!("{COMMON_SETTINGS}{}{settings}", super::fields::SETTINGS),
        )
        .unwrap();
        let settings = Settings::load(path, &Overrides::default()).unwrap();
        let app = App::open(path, settings, clock.clone(), Opening::Server).unwrap();
        let runtime = Builder::new_current_thread().enable_all().build().unwrap();
        let (programs, name) = (Integrations::new(&app), || "program".parse().unwrap());
        let (_, api_key) =
            runtime.block_on(programs.add_api_key(name(), Set::all(), None)).unwrap();
        let client = NewClient {
            backchannel_logout: None,
            name: name(),
            redirects: vec![CALLBACK.parse().unwrap()],
            logout_redirects: Vec::new(),
            public: true,
            own: true,
            roles: Set::all(),
        };
        let (client, _) = runtime.block_on(programs.add_client(client)).unwrap();
        Self {
            rows: Rows::open(&app.dir.database()),
            app: Rc::new(app),
            state: State::default(),
            clock,
            api_key,
            client_id: client.client_id.to_string(),
            code: None,
            breach: None,
            ended: Vec::new(),
            worked: BTreeSet::new(),
            is_dirty: Cell::new(false),
            runtime,
            _directory: directory,
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { state: self.state.clone(), rows: self.rows.save(), now: self.clock.now() }
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        self.rows.restore(&snapshot.rows);
        self.clock.jump(snapshot.now.seconds() - self.clock.now().seconds());
        self.state = snapshot.state.clone();
        self.is_dirty.set(false);
    }

    pub fn fingerprint(&self) -> u64 {
        let known = |who| {
            Call::anonymous(&self.app, self.client(who)).look(|tx| {
                let knows = |id| tx.user(id).map(|user| browsers::knows(tx, &user));
                self.state.accounts.iter().map(|it| knows(it.id)).collect::<Result<Vec<_>>>()
            })
        };
        let marks = [Who::Owner, Who::Intruder].map(|who| {
            let marks = self.state.browsers[who as usize].as_ref().map(|_| known(who).unwrap());
            marks.filter(|it| it.contains(&true))
        });
        self.state.fingerprint((marks, self.rows.contested(self.clock.now())))
    }

    /// Runs a use case. A refusal is an answer, and a fault is a bug.
    pub fn attempt<T>(&self, use_case: impl Future<Output = Result<T>>) -> Result<T> {
        self.is_dirty.set(true);
        let outcome = self.runtime.block_on(use_case);
        if let Err(error @ (Error::Fault(_) | Error::Busy(_) | Error::Throttled { .. })) = &outcome
        {
            panic!("{error}");
        }
        outcome
    }

    pub fn run<T>(&self, use_case: impl Future<Output = Result<T>>) -> Option<T> {
        self.attempt(use_case).ok()
    }

    pub fn client(&self, who: Who) -> Client {
        Client {
            browser: self.state.browsers[who as usize].clone(),
            csrf_cookie: Some(who.email().to_owned().into()),
            ..Client::default()
        }
    }

    pub fn caller(&self, who: Who, account: UserId) -> Option<Caller> {
        let session = self.state.thing(who, Kind::Session, account)?;
        Sessions::new(&self.app, self.client(who)).caller_of(session.tokens()).ok()
    }

    /// Reads the database and the mail. A password, TOTP or provider that is new is `actor`'s.
    pub fn look(&mut self, actor: Who) {
        let now = self.clock.now();
        let (holds, state) = (self.rows.holds(now), &mut self.state);
        state.accounts = self.rows.accounts(now);
        state.things.retain_mut(|thing| {
            let today = holds.iter().find(|it| it.key == thing.hold.key);
            today.map(|hold| thing.hold = hold.clone()).is_some()
        });
        for hold in holds.iter().filter(|hold| state.holds.iter().all(|it| it.key != hold.key)) {
            let secret = match hold.kind {
                Kind::Password => Secret::Password(actor.password()),
                Kind::Totp | Kind::Identity => Secret::Implied,
                _ => continue,
            };
            state.things.push(Thing { who: actor, hold: hold.clone(), secret });
        }
        state.holds = holds;
        for sealed in self.rows.take_mail() {
            let letter = post::unseal(&self.app.core.key, &sealed).unwrap();
            let reader = Who::reader_of(letter.to.as_str()).unwrap();
            if letter.body.contains("token=") {
                self.keep_link(reader, &token_in(&letter.body));
            } else if letter.subject.ends_with("is your code") {
                let is_code = |line: &&str| line.starts_with(|it: char| it.is_ascii_digit());
                self.code = letter.body.lines().rfind(is_code).map(|it| it.to_owned().into());
            }
        }
    }

    /// Gives `who` the thing whose row has this key, if it lives.
    pub fn keep(&mut self, who: Who, key: &[u8], secret: Secret) {
        let hold = self.state.holds.iter().find(|it| it.key == key).cloned();
        self.state.things.extend(hold.map(|hold| Thing { who, hold, secret }));
    }

    pub fn keep_link(&mut self, who: Who, token: &LinkToken) {
        self.keep(who, &Digest::of(token.expose()).0, Secret::Link(token.clone()));
    }

    /// Nobody needs two sessions of one account, so this one replaces any other.
    pub fn keep_session(&mut self, who: Who, tokens: Tokens) -> UserId {
        self.look(who);
        let (account, session) = (tokens.user.id, tokens.session);
        let is_replaced = |it: &Thing| {
            (it.who, it.hold.kind, it.hold.account) == (who, Kind::Session, Some(account))
        };
        self.state.things.retain(|it| !is_replaced(it));
        if tokens.browser.is_some() {
            self.state.browsers[who as usize] = tokens.browser.clone();
        }
        self.keep(who, session.as_bytes(), Secret::Tokens(Rc::new(tokens)));
        account
    }

    pub fn change<T>(
        &mut self,
        who: Who,
        use_case: impl Future<Output = Result<Changed<T>>>,
    ) -> Option<T> {
        let Changed { value, renewed } = self.run(use_case)?;
        match renewed {
            Some(tokens) => drop(self.keep_session(who, tokens)),
            None => self.look(who),
        }
        Some(value)
    }
}

pub fn token_in(text: &str) -> LinkToken {
    let (_, rest) = text.split_once("token=").unwrap();
    rest.split(['&', '\n']).next().unwrap().to_owned().into()
}
