//! What the admin, an API key and the operator do to the account in question.

use std::time::Duration;

use super::promises::{ALL, ALL_BUT_WAYS_IN, SESSIONS, WITH_THE_PASSWORD};
use super::rows::{self, Kind};
use super::state::{ADMINS_EMAIL, Excuse, HER_EMAIL, HER_OTHER_EMAIL, HIS_EMAIL, Who};
use super::world::{World, token_in};
use crate::app::{Admin, App, Door, KeyHolder, NewUser, UserChanges};
use crate::domain::{Client, KeyScope, NewEmail, Role, UserId};

#[derive(Clone, Copy, PartialEq)]
pub enum Hand {
    Admin,
    ApiKey,
    Operator,
}

impl World {
    fn hand<'a>(&self, app: &'a App, hand: Hand) -> Option<Admin<'a>> {
        match hand {
            Hand::Admin => Admin::of(app, &self.focus(Who::Admin)?.1, Door::Console).ok(),
            Hand::ApiKey => {
                let key = KeyHolder::check(app, &self.api_key, KeyScope::WriteUsers).unwrap();
                Some(Admin::of_key(app, key, Client::default()))
            }
            Hand::Operator => Some(Admin::operator(app)),
        }
    }

    fn subject(&self, is_fit: impl Fn(&rows::Account) -> bool) -> Option<rows::Account> {
        self.state.account_in_question().filter(|it| is_fit(it)).cloned()
    }

    fn update(&mut self, hand: Hand, id: UserId, changes: UserChanges) -> Option<()> {
        self.run(self.hand(&self.app, hand)?.update_user(id, changes)).map(drop)
    }

    /// Whoever reads the email is told the password, if there is one.
    pub fn add_user(&mut self, hand: Hand, who: Who, role: Role, has_password: bool) -> Option<()> {
        if self.state.account_at(who.email()).is_some() {
            return None;
        }
        let has_password = has_password && self.app.settings().sign_in.password;
        let password = has_password.then(|| who.password().to_owned().into());
        let new = NewUser {
            email: who.email().parse().unwrap(),
            password,
            name: None,
            role,
            fields: Default::default(),
        };
        self.run(self.hand(&self.app, hand)?.create_user(new))?;
        self.look(who);
        Some(())
    }

    pub fn vouch(&mut self) -> Option<()> {
        let account = self.subject(|it| !it.is_verified && Who::reader_of(&it.email).is_some())?;
        let changes = UserChanges { email_verified: Some(true), ..UserChanges::default() };
        self.update(Hand::Admin, account.id, changes)
    }

    pub fn doubt(&mut self) -> Option<()> {
        let account = self.subject(|it| it.is_verified)?;
        let changes = UserChanges { email_verified: Some(false), ..UserChanges::default() };
        self.update(Hand::Admin, account.id, changes)
    }

    /// The command goes on to make a link, without which a shop with no mail has no way back.
    pub fn remove_password(&mut self) -> Option<()> {
        let (app, id) = (self.app.clone(), self.subject(|it| it.email == HER_EMAIL)?.id);
        app.settings().mail.as_ref()?;
        let ended = if self.state.has(id, Kind::Password) { WITH_THE_PASSWORD } else { SESSIONS };
        self.ending(Who::Admin, id, ended, |w| {
            w.run(Admin::operator(&app).remove_password(id)).map(drop)
        })
    }

    pub fn set_role(&mut self, hand: Hand, role: Role) -> Option<()> {
        let id = self.subject(|it| it.role != role)?.id;
        let changes = UserChanges { role: Some(role), ..UserChanges::default() };
        self.ending(Who::Admin, id, SESSIONS, |w| w.update(hand, id, changes))?;
        for (_, excuse) in self.state.story.his.iter_mut().filter(|(it, _)| *it == id) {
            if let Excuse::HisOwn(given) = excuse {
                *given = role;
            }
        }
        Some(())
    }

    pub fn step_down(&mut self) -> Option<()> {
        let id = self.state.account_at(ADMINS_EMAIL)?.id;
        let changes = UserChanges { role: Some(Role::Customer), ..UserChanges::default() };
        self.update(Hand::Admin, id, changes)
    }

    pub fn set_disabled(&mut self, disabled: bool) -> Option<()> {
        let id = self.subject(|it| it.is_disabled != disabled)?.id;
        let changes = UserChanges { disabled: Some(disabled), ..UserChanges::default() };
        let ended = if disabled { SESSIONS } else { &[] };
        self.ending(Who::Admin, id, ended, |w| w.update(Hand::Admin, id, changes))
    }

    /// To her usual email, or if it has that, to her other one.
    pub fn set_email(&mut self) -> Option<()> {
        let account = self.subject(|_| true)?;
        let new = if account.email == HER_EMAIL { HER_OTHER_EMAIL } else { HER_EMAIL };
        let changes = UserChanges { email: new.parse().ok(), ..UserChanges::default() };
        self.ending(Who::Admin, account.id, ALL_BUT_WAYS_IN, |w| {
            w.update(Hand::Operator, account.id, changes)
        })?;
        self.state.story.is_email_from_shop = account.former_emails.contains(new);
        Some(())
    }

    /// As if the key's holder were the intruder.
    pub fn give_his_account_her_email(&mut self) -> Option<()> {
        let id = self
            .state
            .account_at(HIS_EMAIL)
            .filter(|it| !self.state.story.hers.contains(&it.id))?
            .id;
        let changes = UserChanges { email: HER_EMAIL.parse().ok(), ..UserChanges::default() };
        self.update(Hand::ApiKey, id, changes)
    }

    /// Only for an account that she has used. For any other, the manual says to recover it.
    pub fn set_password(&mut self) -> Option<()> {
        let (app, account) =
            (self.app.clone(), self.subject(|it| self.state.story.hers.contains(&it.id))?);
        let (operator, new) = (Admin::operator(&app), Who::Owner.password().to_owned().into());
        self.ending(Who::Admin, account.id, WITH_THE_PASSWORD, |w| {
            w.run(operator.set_password(account.id, new))
        })?;
        self.look(Who::Owner);
        self.state.story.is_past_undoing |= Who::reader_of(&account.email) != Some(Who::Owner);
        Some(())
    }

    pub fn remove_factors(&mut self) -> Option<()> {
        let (app, id) = (self.app.clone(), self.subject(|it| self.is_guarded(it))?.id);
        let admin = self.hand(&app, Hand::Admin)?;
        self.ending(Who::Admin, id, SESSIONS, |w| {
            if w.state.has(id, Kind::Totp) {
                return w.run(admin.disable_totp(id)).map(drop);
            }
            let passkey = admin.ways_in(&admin.user(id).ok()?).ok()?.passkeys.pop()?;
            w.run(admin.remove_passkey(id, passkey.id))
        })
    }

    pub fn revoke(&mut self) -> Option<()> {
        let (app, id) = (self.app.clone(), self.subject(|_| true)?.id);
        let admin = self.hand(&app, Hand::Admin)?;
        self.ending(Who::Admin, id, SESSIONS, |w| w.run(admin.end_sessions(id, None)).map(drop))
    }

    /// To an inbox of hers that no other account has, if there is one.
    pub fn recover(&mut self, hand: Hand) -> Option<()> {
        let account = self.subject(|_| true)?;
        let is_free =
            |email: &&str| self.state.account_at(email).is_none_or(|it| it.id == account.id);
        let emails = [account.email.as_str(), HER_EMAIL, HER_OTHER_EMAIL].into_iter();
        let mut hers = emails.filter(|email| Who::reader_of(email) == Some(Who::Owner));
        let email = hers.find(is_free).unwrap_or(HER_EMAIL).parse().ok();
        self.recover_to(hand, email)
    }

    /// While the theft is fresh, this must not send the link to the thief.
    pub fn recover_naming_no_email(&mut self) -> Option<()> {
        self.subject(|_| !self.state.story.is_past_undoing)?;
        self.recover_to(Hand::Operator, None)
    }

    fn recover_to(&mut self, hand: Hand, email: Option<NewEmail>) -> Option<()> {
        let (app, account) = (self.app.clone(), self.subject(|_| true)?);
        let (admin, held) = (self.hand(&app, hand)?, self.held_by_intruder(account.id, ALL));
        let link = self.run(admin.recover(account.id, email))?.link;
        self.ended.extend(held);
        self.look(Who::Admin);
        if let Some(url) = link {
            self.keep_link(Who::Owner, &token_in(url.expose()));
        }
        let story = &mut self.state.story;
        story.his.retain(|(id, _)| *id != account.id);
        (story.is_email_from_shop, story.is_past_undoing, story.has_undone) = (true, false, false);
        Some(())
    }

    pub fn delete(&mut self) -> Option<()> {
        self.run(self.hand(&self.app, Hand::ApiKey)?.delete_user(self.subject(|_| true)?.id))
    }

    pub fn delete_her_other_account(&mut self) -> Option<()> {
        let id = self.state.account_at(HER_EMAIL)?.id;
        self.run(Admin::insistent_operator(&self.app).delete_user(id))?;
        self.look(Who::Admin);
        Some(())
    }

    pub fn erase(&mut self) -> Option<()> {
        let id = self.subject(|_| true)?.id;
        self.run(self.hand(&self.app, Hand::ApiKey)?.erase_user(id)).map(drop)
    }

    /// Longer than any link lives. An inbox that has had an account's mail all that time is its inbox.
    pub fn wait(&mut self) -> Option<()> {
        self.clock.advance(Duration::from_hours(8 * 24));
        self.is_dirty.set(true);
        let at_his_inbox = self.state.account_at(HIS_EMAIL).map(|it| it.id);
        let is_away = |it: &rows::Account| Who::reader_of(&it.email) != Some(Who::Owner);
        let is_past_undoing = self.subject(is_away).is_some();
        let story = &mut self.state.story;
        story.is_past_undoing |= is_past_undoing;
        if let Some(id) = at_his_inbox.filter(|id| story.his.iter().all(|(it, _)| it != id)) {
            story.his.push((id, Excuse::LeftToHim));
        }
        Some(())
    }
}
