//! From any state, the owner can reach an account that nobody else can enter: by herself, or with
//! `user recover` where the manual sends her to the shop.

use super::moves::*;
use super::rows::{Account, Kind};
use super::shop_moves::Hand;
use super::state::Who::{self, Intruder, Owner};
use super::state::{HER_EMAIL, HER_OTHER_EMAIL};
use super::world::World;
use crate::app::NewPasswordFor;

/// What the pages and the mails lead her to, in order.
const WAYS_TO_TRY: &[&Move] = &[
    SHE_UNDOES,
    SHE_TAKES_BACK,
    SHE_CONFIRMS,
    SHE_RESETS,
    SHE_USES_CODE,
    SHE_ACCEPTS,
    SHE_REGISTERS,
    SHE_CONFIRMS,
    SHE_USES_PROVIDER,
];
/// For an account that was never hers.
const STARTING_OVER: &[&Move] = &[SHE_STARTS_OVER, SHE_STARTS_OVER_BY_CODE];

impl World {
    /// Leaves the world changed.
    pub fn judge_way_back(&mut self) -> Result<(), String> {
        let here = (!self.is_alone()).then(|| self.snapshot());
        let needs_shop =
            |w: &Self| w.state.account_in_question().is_some_and(|it| w.needs_the_shop(it));
        let needed_shop = needs_shop(self);
        let Some(here) = here.filter(|_| !self.helps_herself()) else { return Ok(()) };
        let Some(account) = self.state.account_in_question() else {
            let is_open = self.app.settings().registration.open;
            return if is_open { Err("she cannot make an account".into()) } else { Ok(()) };
        };
        let id = account.id;
        if !needed_shop && !needs_shop(self) {
            return Err(if self.state.is_in(Owner, id) {
                "she cannot put him out of her account".into()
            } else if Who::reader_of(&account.email) == Some(Owner) {
                "she is locked out".into()
            } else {
                "her account has another email, and no link brings it back".into()
            });
        }
        self.breach.take().map_or(Ok(()), Err)?;
        // Unless it is only her own tries that brought this account to her.
        if here.state.account_in_question().is_some_and(|it| it.id == id) {
            self.restore(&here);
        }
        if self.recover(Hand::Operator).is_none() {
            // Both her emails are in use, and the manual says to free one first.
            self.delete_her_other_account();
            self.recover(Hand::Operator);
        }
        if self.helps_herself() {
            Ok(())
        } else {
            Err("not even a recovery gives her the account".into())
        }
    }

    fn helps_herself(&mut self) -> bool {
        if !self.is_alone() {
            self.try_to_get_in();
            self.put_him_out();
            // Where only a code lets her in, signing out everywhere has put her out too.
            self.try_to_get_in();
        }
        self.is_alone()
    }

    pub fn try_to_get_in(&mut self) {
        let starting_over = if self.state.story.hers.is_empty() { STARTING_OVER } else { &[] };
        for step in WAYS_TO_TRY.iter().chain(starting_over) {
            let is_beyond_his_undoing =
                |it: &Account| self.state.thing(Intruder, Kind::UndoLink, it.id).is_none();
            if self.her_entered_account().is_some_and(is_beyond_his_undoing) {
                return;
            }
            if (step.play)(self).is_some() {
                self.sign_her_in();
            }
        }
    }

    fn put_him_out(&mut self) {
        let steps: [fn(&mut Self) -> Option<()>; 7] = [
            // Until then her inbox is no way in, and his may be the last.
            |w| w.confirm_signed_in(Owner),
            |w| w.remove_all(Owner, Intruder),
            |w| w.change_password(Owner),
            Self::move_to_her_inbox,
            Self::reset_his_password,
            |w| w.remove_all(Owner, Intruder),
            |w| w.sign_out_everywhere(Owner),
        ];
        for step in steps {
            let is_in =
                self.state.account_in_question().is_some_and(|it| self.state.is_in(Owner, it.id));
            if is_in && !self.is_alone() && step(self).is_some() {
                self.sign_her_in();
            }
        }
    }

    fn move_to_her_inbox(&mut self) -> Option<()> {
        self.state.account_in_question().filter(|it| Who::reader_of(&it.email) != Some(Owner))?;
        self.change_email(Owner, HER_EMAIL).or_else(|| self.change_email(Owner, HER_OTHER_EMAIL))
    }

    fn reset_his_password(&mut self) -> Option<()> {
        self.state.thing(Intruder, Kind::Password, self.state.account_in_question()?.id)?;
        self.confirm_signed_in(Owner);
        self.reset(Owner, NewPasswordFor::TheAccountAlone)
    }

    fn sign_her_in(&mut self) {
        self.look(Owner);
        if let Some(account) = self.state.account_in_question().cloned() {
            self.get_in(Owner, &account);
        }
    }

    fn her_entered_account(&self) -> Option<&Account> {
        let is_hers = |it: &&Account| Who::reader_of(&it.email) == Some(Owner);
        self.state.account_in_question().filter(is_hers).filter(|it| self.state.is_in(Owner, it.id))
    }

    fn is_alone(&self) -> bool {
        self.her_entered_account()
            .is_some_and(|it| self.state.things_of(Intruder, it.id).next().is_none())
    }

    /// The cases in which the manual says to ask the shop.
    fn needs_the_shop(&self, account: &Account) -> bool {
        let (state, settings, id) = (&self.state, self.app.settings(), account.id);
        let holds = |who, kind| state.thing(who, kind, id).is_some();
        let may_start_over = !state.story.hers.contains(&id)
            && !account.role.is_staff()
            && settings.registration.open;
        let is_behind_his_factor = holds(Intruder, Kind::Totp)
            || self.is_guarded(account)
                && !state.has(id, Kind::Totp)
                && holds(Intruder, Kind::Passkey);
        let has_lost_email = Who::reader_of(&account.email) != Some(Owner);
        let is_email_staffs = [HER_EMAIL, HER_OTHER_EMAIL].iter().any(|email| {
            state.account_at(email).is_some_and(|it| it.id != id && it.role.is_staff())
        });
        let has_no_way =
            [Kind::Password, Kind::Passkey, Kind::Identity].iter().all(|it| !holds(Owner, *it));
        account.is_disabled
            || settings.mail.is_none()
                && (has_no_way || state.things_of(Intruder, id).next().is_some())
            || !may_start_over
                && (is_behind_his_factor || account.is_newly_moved && !has_lost_email)
            || state.story.has_undone && self.is_guarded(account) && !state.has(id, Kind::Totp)
            || (has_lost_email || holds(Intruder, Kind::UndoLink))
                && (state.story.is_past_undoing || is_email_staffs)
    }
}
