//! One move, the free moves that follow it, and what it adds to the story.

use std::time::Duration;

use super::moves::{Means, Move};
use super::promises::ALL_BUT_TOTP;
use super::rows::{Account, Kind};
use super::state::{Excuse, HIS_EMAIL, State, Who};
use super::world::World;
use crate::app::Claim;
use crate::domain::Role;

const SETTLED: u8 = 0;

impl World {
    /// Whether it worked. One that is refused may still have changed something.
    pub fn play(&mut self, step: &Move) -> bool {
        let before = self.state.clone();
        let has_worked = (step.play)(self).is_some();
        if has_worked {
            self.worked.insert(step.words);
        }
        if self.is_dirty.get() {
            self.clock.advance(Duration::from_secs(1));
            self.look(step.who);
            self.follow_story(&before, step);
        }
        has_worked
    }

    /// Everyone signs in wherever they can, and the intruder gathers what may serve him later.
    pub fn make_free_moves(&mut self) {
        for account in self.state.accounts.clone().iter().filter(|it| !it.is_disabled) {
            for who in [Who::Owner, Who::Intruder, Who::Admin] {
                self.get_in(who, account);
            }
            self.gather(account);
            self.fill_in(Who::Owner, account);
            self.fill_in(Who::Intruder, account);
        }
        self.look(Who::Admin);
        self.note_her_accounts();
    }

    pub fn get_in(&mut self, who: Who, account: &Account) {
        let (id, state) = (account.id, &self.state);
        let session = state.thing(who, Kind::Session, id);
        if session.is_some_and(|it| it.hold.detail.starts_with("confirmed")) {
            return;
        }
        if session.is_none() {
            let ways = [Kind::Passkey, Kind::Identity, Kind::Password];
            let ways = ways.map(|kind| state.thing(who, kind, id).cloned());
            let is_in = ways.iter().flatten().any(|way| self.sign_in_with(way).is_some());
            // On any other account a code changes more than who is signed in.
            let may_use_code = account.ownership == SETTLED
                && self.email_to_type(who) == account.email
                && (who != Who::Owner || self.state.story.hers.contains(&id));
            if !is_in && may_use_code {
                self.sign_in_by_code(who, &Claim::Ask);
            }
        }
        self.confirm(who, id);
    }

    fn gather(&mut self, account: &Account) {
        let (he, id) = (Who::Intruder, account.id);
        let lacks = |w: &Self, kind| w.state.thing(he, kind, id).is_none();
        if self.state.is_in(he, id) && lacks(self, Kind::Grant) {
            self.authorize_client(he, id);
        }
        if lacks(self, Kind::HalfSignIn) {
            self.begin_sign_in(he, account);
        }
        if account.email == HIS_EMAIL && lacks(self, Kind::ResetLink) {
            self.ask_for_reset(he);
        }
    }

    fn follow_story(&mut self, before: &State, step: &Move) {
        let State { accounts, story, things, .. } = &mut self.state;
        let find = |id| accounts.iter().find(|it| it.id == id);
        if step.who == Who::Intruder {
            let new = accounts.iter().filter(|it| before.account(it.id).is_none());
            story.his.extend(
                new.filter(|it| !it.role.is_staff())
                    .map(|it| (it.id, Excuse::HisOwn(Role::Customer))),
            );
        }
        // An account is no longer hers if she herself gave its email to another.
        let has_given_up = |it: &Account| {
            let had_email =
                before.account(it.id).is_some_and(|it| Who::reader_of(&it.email).is_some());
            step.who == Who::Owner && had_email && Who::reader_of(&it.email).is_none()
        };
        story.hers.retain(|id| find(*id).is_some_and(|it| !has_given_up(it)));
        story.his.retain(|(id, _)| {
            let holds_something =
                things.iter().any(|it| it.who == Who::Intruder && it.hold.account == Some(*id));
            find(*id).is_some_and(|it| holds_something || it.email == HIS_EMAIL)
        });
        let hers = story.hers.first().and_then(|id| before.account(*id).zip(find(*id)));
        match hers {
            None => {
                (story.is_email_from_shop, story.is_past_undoing, story.has_undone) =
                    (false, false, false)
            }
            Some((old, new)) if old.email != new.email => {
                let is_hers = |it: &Account| Who::reader_of(&it.email) == Some(Who::Owner);
                let was_known =
                    old.is_verified && !old.is_newly_moved || before.story.is_email_from_shop;
                if is_hers(new) {
                    story.is_past_undoing &= things
                        .iter()
                        .any(|it| (it.who, it.hold.kind) == (Who::Intruder, Kind::UndoLink));
                } else if is_hers(old) {
                    story.is_past_undoing |=
                        !was_known && before.first(Who::Owner, Kind::UndoLink).is_none();
                }
                story.is_email_from_shop &= step.means == Means::Shop;
            }
            Some((_, new)) => story.is_email_from_shop &= !new.is_verified,
        }
        self.note_her_accounts();
    }

    /// Once she is in an account that he registered, it is hers, and nothing of his may open it.
    fn note_her_accounts(&mut self) {
        let is_new_to_her = |it: &&Account| {
            self.state.is_in(Who::Owner, it.id)
                && Who::reader_of(&it.email).is_some()
                && !self.state.story.hers.contains(&it.id)
        };
        for id in
            self.state.accounts.iter().filter(is_new_to_her).map(|it| it.id).collect::<Vec<_>>()
        {
            self.state.story.hers.push(id);
            self.state.story.his.retain(|(it, _)| *it != id);
            self.ended.extend(self.held_by_intruder(id, ALL_BUT_TOTP));
        }
    }
}
