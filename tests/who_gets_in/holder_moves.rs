//! What someone does who is signed in.

use super::promises::{SESSIONS, WITH_THE_PASSWORD};
use super::rows::Kind;
use super::signing_in::make_passkey;
use super::state::{HER_EMAIL, HIS_EMAIL, Secret, Who};
use super::world::{World, token_in};
use crate::app::{Account, Admin, Caller, Confirmation, Door, PasswordChange, Renewal};
use crate::domain::{Role, UserId};

/// Whoever could confirm their session has done so.
const ALREADY_CONFIRMED: Confirmation = Confirmation { password: None, second_factor: None };
const RENEWAL: Renewal = Renewal::IfInCookies;

impl World {
    /// The account in question if `who` is in it, and otherwise the newest that they are in.
    pub fn focus(&self, who: Who) -> Option<(UserId, Caller)> {
        let state = &self.state;
        let mut accounts =
            state.account_in_question().into_iter().chain(state.accounts.iter().rev());
        accounts.find_map(|it| Some((it.id, self.caller(who, it.id)?)))
    }

    fn focus_without(&self, who: Who, kind: Kind) -> Option<(UserId, Caller)> {
        self.focus(who).filter(|(id, _)| self.state.thing(who, kind, *id).is_none())
    }

    /// Or chooses a first one.
    pub fn change_password(&mut self, who: Who) -> Option<()> {
        let (app, (id, caller)) = (self.app.clone(), self.focus(who)?);
        let current = match self.state.thing(who, Kind::Password, id).map(|it| &it.secret) {
            Some(Secret::Password(current)) => Some((*current).to_owned().into()),
            _ => None,
        };
        let new = who.password().to_owned().into();
        let change = PasswordChange {
            current,
            new,
            second_factor: None,
            needs_code: false,
            renewal: RENEWAL,
        };
        self.ending(who, id, WITH_THE_PASSWORD, |w| {
            w.change(who, Account::of(&app, caller).change_password(change))
        })
    }

    pub fn add_totp(&mut self, who: Who) -> Option<()> {
        let (id, _) = self.focus_without(who, Kind::Totp)?;
        self.add_totp_to(who, id)
    }

    pub fn add_totp_to(&mut self, who: Who, id: UserId) -> Option<()> {
        let app = self.app.clone();
        let account = Account::of(&app, self.caller(who, id)?);
        let setup = self.change(who, account.begin_totp_setup(ALREADY_CONFIRMED))?;
        let (account, code) =
            (Account::of(&app, self.caller(who, id)?), self.totp_code(&setup.secret));
        self.ending(who, id, SESSIONS, |w| {
            w.change(who, account.finish_totp_setup(code, RENEWAL)).map(drop)
        })
    }

    pub fn add_passkey(&mut self, who: Who) -> Option<()> {
        let (app, (id, caller)) = (self.app.clone(), self.focus_without(who, Kind::Passkey)?);
        let ceremony =
            self.change(who, Account::of(&app, caller).begin_passkey(ALREADY_CONFIRMED))?;
        let (secret, attestation) = make_passkey(&ceremony);
        let account = Account::of(&app, self.caller(who, id)?);
        let added = self
            .change(who, account.finish_passkey(&ceremony.ticket, &attestation, None, RENEWAL))?;
        self.keep(who, added.id.as_bytes(), secret);
        Some(())
    }

    pub fn link_provider(&mut self, who: Who) -> Option<()> {
        let (app, (_, caller)) = (self.app.clone(), self.focus_without(who, Kind::Identity)?);
        self.change(who, Account::of(&app, caller).link(ALREADY_CONFIRMED, self.arrival(who)))
    }

    /// A TOTP, passkey or provider that is `whose`.
    pub fn remove(&mut self, who: Who, kind: Kind, whose: Who) -> Option<()> {
        let (app, (id, caller)) = (self.app.clone(), self.focus(who)?);
        let key = self.state.thing(whose, kind, id)?.hold.key.clone();
        let (account, row) = (Account::of(&app, caller), || uuid::Uuid::from_slice(&key).unwrap());
        self.ending(who, id, SESSIONS, |w| match kind {
            Kind::Totp => w.change(who, account.disable_totp(ALREADY_CONFIRMED)),
            Kind::Passkey => w.change(who, account.remove_passkey(ALREADY_CONFIRMED, row().into())),
            _ => w.change(who, account.unlink(ALREADY_CONFIRMED, row().into())),
        })
    }

    /// Every TOTP, passkey and provider that is `whose`, as far as the shop allows.
    pub fn remove_all(&mut self, who: Who, whose: Who) -> Option<()> {
        let kinds = [Kind::Identity, Kind::Passkey, Kind::Totp];
        kinds.map(|kind| self.remove(who, kind, whose)).into_iter().flatten().next()
    }

    pub fn ask_for_email(&mut self, who: Who, new: &str) -> Option<()> {
        let (app, (_, caller)) = (self.app.clone(), self.focus(who)?);
        if self.state.account_at(new).is_some() {
            return None;
        }
        let account = Account::of(&app, caller);
        self.change(who, account.request_email_change(ALREADY_CONFIRMED, new.parse().unwrap()))
    }

    /// To an inbox of their own.
    pub fn change_email(&mut self, who: Who, new: &str) -> Option<()> {
        self.ask_for_email(who, new)?;
        self.confirm_signed_in(who)
    }

    pub fn sign_out_everywhere(&mut self, who: Who) -> Option<()> {
        let (app, (id, caller)) = (self.app.clone(), self.focus(who)?);
        self.ending(who, id, SESSIONS, |w| {
            w.run(Account::of(&app, caller).end_sessions(None)).map(drop)
        })
    }

    pub fn leave(&mut self, who: Who) -> Option<()> {
        let (_, caller) = self.focus(who)?;
        self.run(Account::of(&self.app, caller).delete(ALREADY_CONFIRMED))
    }

    /// An ADMIN's invitation, for the intruder by himself or for the owner by the admin.
    pub fn invite(&mut self, sender: Who) -> Option<()> {
        let (app, (_, caller)) = (self.app.clone(), self.focus(sender)?);
        let email = if sender == Who::Intruder { HIS_EMAIL } else { HER_EMAIL };
        let admin = Admin::of(&app, &caller, Door::Console).ok()?;
        let invited = self.run(admin.invite(email.parse().unwrap(), Some(Role::Admin), None))?;
        self.look(sender);
        if let Some(url) = invited.link {
            self.keep_link(Who::reader_of(email)?, &token_in(url.expose()));
        }
        Some(())
    }
}
