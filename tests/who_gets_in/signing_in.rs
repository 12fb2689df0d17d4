//! Every way to register and to sign in.

use std::rc::Rc;

use google_authenticator::GoogleAuthenticator;
use serde_json::{Value, json};

use super::authenticator::Authenticator;
use super::fields::field_of;
use super::rows::{self, Kind};
use super::state::{HER_EMAIL, HIS_EMAIL, Secret, Thing, Who};
use super::world::{CALLBACK, PROVIDER, World};
use crate::app::shared::ticket;
use crate::app::shared::transaction::Call;
use crate::app::sign_in::arrival::{Arrival, Intent};
use crate::app::*;
use crate::crypto::Sealed;
use crate::crypto::id_token::challenge_of;
use crate::domain::{Refusal, SecondFactor, Set, Ticket, TotpCode, TotpSecret, Transport, UserId};
use crate::error::Result;

impl World {
    pub fn register(&mut self, who: Who, email: &str) -> Option<()> {
        let (email, password) = (email.parse().unwrap(), who.password().to_owned().into());
        let (door, fields) = (SignIn::new(&self.app, self.client(who)), field_of(who));
        match self.run(
            door.register(NewAccount { email, password, name: None, fields }, Transport::Body),
        )? {
            Registration::SignedIn(tokens) => drop(self.keep_session(who, *tokens)),
            Registration::CheckYourMail(cookie) => self.state.browsers[who as usize] = Some(cookie),
        }
        Some(())
    }

    /// With a password, passkey or provider that `thing`'s holder has for its account.
    pub fn sign_in_with(&mut self, thing: &Thing) -> Option<UserId> {
        let (app, who) = (self.app.clone(), thing.who);
        let account = self.state.account(thing.hold.account?)?.clone();
        let door = SignIn::new(&app, self.client(who));
        let (tokens, words) = match &thing.secret {
            Secret::Password(password) => {
                // Nobody is told what email a released account has.
                Who::reader_of(&account.email)?;
                let login = Login {
                    email: account.email.parse().unwrap(),
                    password: (*password).to_owned().into(),
                    second_factor: self.factor(who, account.id),
                    transport: Transport::Body,
                };
                (self.run(door.login(login))?, "signs in with a password")
            }
            Secret::Passkey(saved) => {
                let (ticket, assertion) = self.sign_with(saved);
                let login = door.login_by_passkey(&ticket, &assertion, Transport::Body);
                (self.run(login)?, "signs in with a passkey")
            }
            _ => {
                let (door, arrival) = (Federation::new(&app, self.client(who)), self.arrival(who));
                let enter = |factor| door.enter(arrival.clone(), factor);
                (self.past_factor(who, Some(&account), enter).ok()?, "signs in with a provider")
            }
        };
        self.worked.insert(words);
        Some(self.keep_session(who, tokens))
    }

    /// As the page leads them: `claim` is their answer if it asks whose account this is.
    pub fn sign_in_by_code(&mut self, who: Who, claim: &Claim) -> Option<UserId> {
        let (app, email) = (self.app.clone(), self.email_to_type(who).parse().unwrap());
        let ticket = self.run(SignIn::new(&app, self.client(who)).send_code(email, None))?;
        let account = self.enter_code(who, &ticket, claim)?;
        self.confirm(who, account);
        Some(account)
    }

    /// The provider has proved the person's email. It may take a mailed code to be linked.
    pub fn sign_in_by_provider(&mut self, who: Who) -> Option<UserId> {
        let (app, arrival) = (self.app.clone(), self.arrival(who));
        let door = Federation::new(&app, self.client(who));
        if let Standing::Unknown(_) = door.standing(&arrival).ok()? {
            let (door, email) = (SignIn::new(&app, self.client(who)), who.email().parse().unwrap());
            let ticket = self.run(door.send_code_to_link(&arrival, email))?;
            return self.enter_code(who, &ticket, &Claim::Take);
        }
        let linked = self.state.first(who, Kind::Identity).and_then(|it| it.hold.account);
        let account =
            linked.map_or(self.state.account_at(who.email()), |id| self.state.account(id));
        let account = account.cloned();
        let enter = |factor| door.enter(arrival.clone(), factor);
        let tokens = self.past_factor(who, account.as_ref(), enter).ok()?;
        Some(self.keep_session(who, tokens))
    }

    fn enter_code(&mut self, who: Who, ticket: &Ticket, claim: &Claim) -> Option<UserId> {
        self.code = None;
        self.look(who);
        let (app, code) = (self.app.clone(), self.code.take()?);
        let email = SignIn::new(&app, self.client(who)).awaited_code(ticket).ok()??.email;
        let is_new = matches!(claim, Claim::NewAccount);
        let account = self.state.account_at(email.as_str()).filter(|_| !is_new).cloned();
        let caller = account.as_ref().and_then(|it| self.caller(who, it.id));
        let door = Inbox::new(&app, self.client(who));
        let enter = |second_factor| {
            door.login_by_code(CodeLogin {
                ticket: ticket.clone(),
                code: code.clone(),
                second_factor,
                claim: claim.clone(),
                caller: caller.clone(),
                transport: Transport::Cookies,
            })
        };
        let tokens = self.past_factor(who, account.as_ref(), enter).ok()?;
        Some(self.keep_session(who, tokens))
    }

    /// Tries without the second factor first, which must not be enough.
    fn past_factor<F: Future<Output = Result<Tokens>>>(
        &mut self,
        who: Who,
        account: Option<&rows::Account>,
        enter: impl Fn(Option<SecondFactor>) -> F,
    ) -> Result<Tokens> {
        match (self.attempt(enter(None)), account) {
            (Ok(tokens), Some(account))
                if tokens.user.id == account.id && self.is_guarded(account) =>
            {
                self.breach =
                    Some("a sign-in has passed a second factor without showing it".into());
                Ok(tokens)
            }
            (Err(error), Some(account)) if error.is(Refusal::TotpRequired) => {
                self.attempt(enter(Some(self.factor(who, account.id).ok_or(error)?)))
            }
            (outcome, _) => outcome,
        }
    }

    /// Confirms `who`'s session with whatever they have, so that it may change the account.
    pub fn confirm(&mut self, who: Who, id: UserId) -> Option<()> {
        let (app, caller) = (self.app.clone(), self.caller(who, id)?);
        if caller.is_confirmed() {
            return Some(());
        }
        let held = |kind| self.state.thing(who, kind, id).map(|it| it.secret.clone());
        let password = held(Kind::Password).filter(|_| app.settings().sign_in.password);
        let showing = match held(Kind::Passkey).or(password) {
            Some(Secret::Password(password)) => Showing::Password(password.to_owned().into()),
            Some(Secret::Passkey(saved)) => {
                let (ticket, assertion) = self.sign_with(&saved);
                Showing::Passkey(ticket, Box::new(assertion))
            }
            _ => {
                let email = caller.user().email.clone();
                Who::reader_of(email.as_str()).filter(|reader| *reader == who)?;
                let ticket =
                    self.run(SignIn::new(&app, self.client(who)).send_code(email, None))?;
                self.look(who);
                Showing::MailedCode(ticket, self.code.take()?)
            }
        };
        let (account, factor) = (Account::of(&app, caller), self.factor(who, id));
        self.change(who, account.confirm(showing, factor, Renewal::IfInCookies))
    }

    /// Stops between the password and the code.
    pub fn begin_sign_in(&mut self, who: Who, account: &rows::Account) -> Option<()> {
        self.state.thing(who, Kind::Totp, account.id)?;
        let Secret::Password(password) = self.state.thing(who, Kind::Password, account.id)?.secret
        else {
            return None;
        };
        let (door, email) = (SignIn::new(&self.app, self.client(who)), account.email.parse().ok()?);
        let progress = self.run(door.begin_login(&email, password.to_owned().into()))?;
        let LoginProgress::NeedsCode(token) = progress else { return None };
        self.look(who);
        self.keep_link(who, &token);
        self.worked.insert("stops between the password and the code");
        Some(())
    }

    pub fn authorize_client(&mut self, who: Who, account: UserId) -> Option<()> {
        let (app, caller) = (self.app.clone(), self.caller(who, account)?);
        let (provider, verifier) = (OpenId::new(&app, self.client(who)).unwrap(), "v".repeat(43));
        let asked = Authorization {
            scopes: Set::of_known("openid offline_access"),
            nonce: None,
            challenge: Some(challenge_of(&verifier)),
            signed_in_after: None,
            subject: None,
            consent: Consent::default(),
        };
        let way_back = provider.way_back(&self.client_id, CALLBACK).unwrap();
        let sessions = Sessions::new(&app, self.client(who));
        let visitor = self.rows.as_if_in_cookies(caller.session(), || sessions.in_browser(caller));
        let decision = self.run(provider.authorize(&way_back, asked, visitor.unwrap().as_ref()))?;
        let Decision::Granted(code) = decision else { return None };
        let client = provider.authenticate(&self.client_id, None).unwrap();
        let redemption =
            Redemption { code, redirect_uri: CALLBACK.to_owned(), verifier: Some(verifier.into()) };
        let tokens = self.run(client.redeem(redemption))?.tokens;
        self.look(who);
        let session = tokens.session;
        self.keep(who, session.as_bytes(), Secret::Tokens(Rc::new(tokens)));
        self.worked.insert("authorizes a client");
        Some(())
    }

    /// The email of the account in question if `who` reads it, and otherwise their usual one.
    pub fn email_to_type(&self, who: Who) -> String {
        let current = self.state.account_in_question().map(|it| it.email.clone());
        let usual = if who == Who::Owner { HER_EMAIL } else { who.email() };
        current
            .filter(|it| it != HIS_EMAIL && Who::reader_of(it) == Some(who))
            .unwrap_or(usual.into())
    }

    pub fn is_guarded(&self, account: &rows::Account) -> bool {
        self.state.has(account.id, Kind::Totp)
            || self.app.settings().totp.required_for.contains(&account.role)
                && self.state.has(account.id, Kind::Passkey)
    }

    /// The code of the account's authenticator, if that is `who`'s.
    pub fn factor(&self, who: Who, account: UserId) -> Option<SecondFactor> {
        let sealed = Sealed(self.state.thing(who, Kind::Totp, account)?.hold.key.clone());
        let secret = self.app.core.key.open_totp_secret(account, &sealed).unwrap();
        Some(SecondFactor::Totp(self.totp_code(&secret)))
    }

    pub fn totp_code(&self, secret: &TotpSecret) -> TotpCode {
        self.rows.forget_used_codes();
        let step = self.clock.now().seconds().unsigned_abs() / 30;
        GoogleAuthenticator::new().get_code(secret.expose(), step).unwrap().into()
    }

    /// What our side knows once a provider has answered. Talking to providers has tests of its own.
    pub fn arrival(&self, who: Who) -> Ticket {
        let realm = &self.app.settings().sign_in.provider(PROVIDER).unwrap().realm;
        let arrival = json!({
            "provider": PROVIDER, "realm": realm, "browser": Digest::of(who.email()).to_hex(),
            "subject": who.email(), "email": who.email(), "is_email_proved": true, "intent": Intent::SignIn,
        });
        let arrival: Arrival = serde_json::from_value(arrival).unwrap();
        let arrival = Call::operator(&self.app).look(|tx| arrival.with_what_it_opens(tx)).unwrap();
        ticket::issue(&self.app, &arrival).unwrap()
    }

    fn sign_with(&self, saved: &Value) -> (Ticket, Assertion) {
        let ceremony = SignIn::new(&self.app, Default::default()).begin_passkey_login().unwrap();
        let answer =
            Authenticator::from_saved(saved).get(&json!({"publicKey": ceremony.public_key}));
        (ceremony.ticket, serde_json::from_value(answer["credential"].clone()).unwrap())
    }
}

/// A new passkey: what its holder keeps, and what the shop is sent.
pub fn make_passkey(ceremony: &Ceremony) -> (Secret, Attestation) {
    let mut device = Authenticator::new();
    let answer = device.create(&json!({"publicKey": ceremony.public_key}));
    let attestation = serde_json::from_value(answer["credential"].clone()).unwrap();
    (Secret::Passkey(Rc::new(device.saved())), attestation)
}
