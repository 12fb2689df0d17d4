//! What must hold after every move. The owner's way back has a file of its own.

use super::moves::{Means, Move};
use super::rows::Account;
use super::rows::Kind::{self, *};
use super::state::{ADMINS_EMAIL, Excuse, State, Thing, Who};
use super::world::World;
use crate::app::{NewPasswordFor, SignIn};
use crate::domain::{Role, UserId};

// What the manual says that a move ends. These are written apart from the code's own table.
pub const SESSIONS: &[Kind] = &[Session, Grant, ChangeLink, Invitation];
pub const WITH_THE_PASSWORD: &[Kind] =
    &[Session, Grant, ChangeLink, Invitation, Password, HalfSignIn];
pub const ALL_BUT_WAYS_IN: &[Kind] =
    &[Session, Grant, ChangeLink, Invitation, HalfSignIn, ResetLink, VerifyLink, UndoLink];
pub const ALL_BUT_TOTP: &[Kind] = &[
    Session, Grant, ChangeLink, Invitation, HalfSignIn, ResetLink, VerifyLink, UndoLink, Password,
    Passkey, Identity,
];
pub const ALL: &[Kind] = &[
    Session,
    Grant,
    ChangeLink,
    Invitation,
    HalfSignIn,
    ResetLink,
    VerifyLink,
    UndoLink,
    Password,
    Passkey,
    Identity,
    Totp,
    RecoveryLink,
];

impl World {
    pub fn held_by_intruder(&self, account: UserId, kinds: &[Kind]) -> Vec<Thing> {
        let things = self.state.things_of(Who::Intruder, account);
        things.filter(|it| kinds.contains(&it.hold.kind)).cloned().collect()
    }

    /// Does `act`. If it works, these `kinds` of what the intruder holds of `account` must end.
    pub fn ending(
        &mut self,
        actor: Who,
        account: UserId,
        kinds: &[Kind],
        act: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        let held = self.held_by_intruder(account, if actor == Who::Intruder { &[] } else { kinds });
        act(self).map(|()| self.ended.extend(held))
    }

    /// The promises about one move, given the state before it.
    pub fn judge_move(&mut self, before: &State, step: &Move) -> Result<(), String> {
        self.judge_what_ended()?;
        for old in &before.accounts {
            let new = self.state.account(old.id);
            let had = |kind| before.has(old.id, kind);
            let needs_factor = self.app.settings().totp.required_for.contains(&old.role);
            let was_guarded = had(Totp) || needs_factor && had(Passkey);
            if step.means == Means::Mail
                && was_guarded
                && new.is_some_and(|it| !self.is_guarded(it))
            {
                return Err("mail alone has removed a second factor".into());
            }
            if old.role.is_staff()
                && new
                    .is_some_and(|it| Who::reader_of(&it.email).is_none() && it.email != old.email)
            {
                return Err("a link has taken the email of a member of staff".into());
            }
        }
        if self.state.first(Who::Intruder, RecoveryLink).is_some() {
            return Err("the link of a recovery has gone to him".into());
        }
        let of_admins = |state: &State| {
            let invitations = state.holds.iter().filter(|it| it.kind == Invitation).count();
            (invitations, state.accounts.iter().filter(|it| it.role == Role::Admin).count())
        };
        if step.means == Means::ApiKey && of_admins(before) != of_admins(&self.state) {
            return Err("an API key has changed who is an ADMIN, or is invited to be one".into());
        }
        Ok(())
    }

    /// Tries each thing that should have ended, and whose row still lives.
    pub fn judge_what_ended(&mut self) -> Result<(), String> {
        let mut ended = std::mem::take(&mut self.ended);
        self.breach.take().map_or(Ok(()), Err)?;
        ended.retain(|thing| self.state.holds.iter().any(|it| it.key == thing.hold.key));
        for thing in ended {
            let here = self.snapshot();
            let still_works = self.works(&thing).is_some();
            self.restore(&here);
            self.is_dirty.set(true);
            if still_works {
                return Err(format!(
                    "his {:?} should have ended, and still works",
                    thing.hold.kind
                ));
            }
        }
        Ok(())
    }

    fn works(&mut self, thing: &Thing) -> Option<()> {
        match thing.hold.kind {
            Session | Grant | Totp => Some(()),
            Password | Passkey | Identity => self.sign_in_with(thing).map(drop),
            HalfSignIn => {
                let factor = self.factor(thing.who, thing.hold.account?)?;
                let door = SignIn::new(&self.app, self.client(thing.who));
                self.run(door.finish_login(thing.link(), factor)).map(drop)
            }
            ResetLink => self.use_reset_link(thing, NewPasswordFor::TheAccount),
            VerifyLink | ChangeLink => self.confirm_on_page(thing),
            UndoLink => self.use_undo_link(thing),
            RecoveryLink => self.take_back(thing.who),
            Invitation => self.use_invitation(thing),
        }
    }

    /// The intruder is nowhere that he should not be, and has no role that nobody gave him.
    pub fn judge_where_he_is(&self) -> Result<(), String> {
        for account in
            self.state.accounts.iter().filter(|it| self.state.is_in(Who::Intruder, it.id))
        {
            let mut excuses = self.state.story.his.iter().filter(|(id, _)| *id == account.id);
            if !excuses.any(|(_, it)| {
                [Excuse::Stolen, Excuse::LeftToHim, Excuse::HisOwn(account.role)].contains(it)
            }) {
                return Err(match account.role {
                    Role::Customer => "he is in her account".into(),
                    role => format!("he holds the role {role}, which no admin gave to him"),
                });
            }
        }
        self.judge_fields()
    }

    /// Someone can enter an admin's account, as it stands or by a link that they hold or can ask for.
    pub fn has_admin_with_way_in(&mut self) -> bool {
        let is_admin = |it: &&Account| it.role == Role::Admin && !it.is_disabled;
        let is_entered = |state: &State| {
            // The shop cannot know whether one person has both the password and the TOTP.
            let is_open = |it: &Account| {
                it.email == ADMINS_EMAIL
                    || state.has(it.id, Totp)
                    || [Who::Owner, Who::Intruder].iter().any(|who| state.is_in(*who, it.id))
            };
            state.accounts.iter().filter(is_admin).any(is_open)
        };
        if is_entered(&self.state) {
            return true;
        }
        let here = self.snapshot();
        self.make_free_moves();
        let has_one = is_entered(&self.state) || {
            // The admin's account need not be the one that she has used so far.
            self.state
                .story
                .hers
                .retain(|id| here.state.account(*id).is_some_and(|it| is_admin(&it)));
            self.try_to_get_in();
            self.make_free_moves();
            is_entered(&self.state)
        };
        self.restore(&here);
        self.is_dirty.set(true);
        self.ended.clear();
        has_one
    }
}
