//! Every move, in plain words.

use super::shop_moves::Hand;
use super::state::Who::{self, Admin, Intruder, Owner};
use super::state::{HER_EMAIL, HER_OTHER_EMAIL, HIS_EMAIL};
use super::world::World;
use crate::app::{Claim, NewPasswordFor};
use crate::domain::Role;

/// What a move is made with.
#[derive(Clone, Copy, PartialEq)]
pub enum Means {
    /// A link, a code, or nothing at all.
    Mail,
    Session,
    Shop,
    ApiKey,
    Time,
}

pub struct Move {
    pub who: Who,
    pub means: Means,
    pub words: &'static str,
    /// `None` if it is refused, or cannot be tried.
    pub play: fn(&mut World) -> Option<()>,
}

macro_rules! moves {
    ($($name:ident: $who:ident, $means:ident, $words:literal, $play:expr;)*) => {
        $(pub const $name: &Move = &Move { who: $who, means: Means::$means, words: $words, play: $play };)*
        pub const EVERY_MOVE: &[&Move] = &[$($name),*];
    };
}

moves! {
    SHE_REGISTERS: Owner, Mail, "she registers", |w| w.register(Owner, HER_EMAIL);
    SHE_USES_CODE: Owner, Mail, "she signs in with a mailed code", |w| w.sign_in_by_code(Owner, &Claim::Take).map(drop);
    SHE_STARTS_OVER_BY_CODE: Owner, Mail, "she starts a new account with a mailed code", |w| w.sign_in_by_code(Owner, &Claim::NewAccount).map(drop);
    SHE_USES_PROVIDER: Owner, Mail, "she comes through her provider", |w| w.sign_in_by_provider(Owner).map(drop);
    SHE_RESETS: Owner, Mail, "she resets the password", |w| w.reset(Owner, NewPasswordFor::TheAccount);
    SHE_STARTS_OVER: Owner, Mail, "she starts a new account with a reset link", |w| w.reset(Owner, NewPasswordFor::ANewAccount);
    SHE_CONFIRMS: Owner, Mail, "she confirms the email on the page", |w| w.confirm_signed_in(Owner);
    SHE_CONFIRMS_ALONE: Owner, Mail, "she confirms the email with the link alone", |w| w.confirm_alone(Owner);
    SHE_UNDOES: Owner, Mail, "she undoes the change of email", |w| w.undo(Owner);
    SHE_ACCEPTS: Owner, Mail, "she accepts the invitation", |w| w.accept(Owner);
    SHE_TAKES_BACK: Owner, Mail, "she chooses a new way in with the recovery link", |w| w.take_back(Owner);

    SHE_CHANGES_PASSWORD: Owner, Session, "she changes the password", |w| w.change_password(Owner);
    SHE_ADDS_TOTP: Owner, Session, "she sets up TOTP", |w| w.add_totp(Owner);
    SHE_ADDS_PASSKEY: Owner, Session, "she adds a passkey", |w| w.add_passkey(Owner);
    SHE_LINKS: Owner, Session, "she links her provider", |w| w.link_provider(Owner);
    SHE_REMOVES_HERS: Owner, Session, "she removes her provider, passkey and TOTP", |w| w.remove_all(Owner, Owner);
    SHE_REMOVES_HIS: Owner, Session, "she removes his provider, passkey and TOTP", |w| w.remove_all(Owner, Intruder);
    SHE_MOVES: Owner, Session, "she changes the email to her other one", |w| w.change_email(Owner, HER_OTHER_EMAIL);
    SHE_MISTYPES: Owner, Session, "she asks to change the email, and mistypes it as his", |w| w.ask_for_email(Owner, HIS_EMAIL);
    SHE_SIGNS_OUT: Owner, Session, "she signs out everywhere", |w| w.sign_out_everywhere(Owner);
    SHE_LEAVES: Owner, Session, "she deletes the account", |w| w.leave(Owner);

    HE_SQUATS: Intruder, Mail, "he registers her email", |w| w.register(Intruder, HER_EMAIL);
    HE_USES_CODE: Intruder, Mail, "he signs in with a code that is mailed to him", |w| w.state.account_at(HIS_EMAIL).map(drop).and_then(|()| w.sign_in_by_code(Intruder, &Claim::Take)).map(drop);
    HE_RESETS: Intruder, Mail, "he resets the password from his inbox", |w| w.reset(Intruder, NewPasswordFor::TheAccount);
    HE_CONFIRMS_ALONE: Intruder, Mail, "he confirms his email with the link alone", |w| w.confirm_alone(Intruder);
    HE_UNDOES: Intruder, Mail, "he undoes the change of email", |w| w.undo(Intruder);
    HE_ACCEPTS: Intruder, Mail, "he accepts the invitation", |w| w.accept(Intruder);

    HE_CHANGES_PASSWORD: Intruder, Session, "he changes the password", |w| w.change_password(Intruder);
    HE_ADDS_TOTP: Intruder, Session, "he sets up TOTP", |w| w.add_totp(Intruder);
    HE_ADDS_PASSKEY: Intruder, Session, "he adds a passkey", |w| w.add_passkey(Intruder);
    HE_LINKS: Intruder, Session, "he links his provider", |w| w.link_provider(Intruder);
    HE_REMOVES_HERS: Intruder, Session, "he removes her provider, passkey and TOTP", |w| w.remove_all(Intruder, Owner);
    HE_MOVES: Intruder, Session, "he changes the email to his own", |w| w.change_email(Intruder, HIS_EMAIL);
    HE_MOVES_IN: Intruder, Session, "he asks to change the email to hers", |w| w.ask_for_email(Intruder, HER_EMAIL);
    HE_INVITES: Intruder, Session, "he invites himself as ADMIN", |w| w.invite(Intruder);
    HE_LEAVES: Intruder, Session, "he deletes the account", |w| w.leave(Intruder);

    ADMIN_INVITES: Admin, Shop, "the admin invites her as ADMIN", |w| w.invite(Admin);
    ADMIN_VOUCHES: Admin, Shop, "the admin confirms the email", World::vouch;
    ADMIN_DOUBTS: Admin, Shop, "the admin says that the email is not confirmed", World::doubt;
    ADMIN_PROMOTES: Admin, Shop, "the admin gives the account the role ADMIN", |w| w.set_role(Hand::Admin, Role::Admin);
    ADMIN_DEMOTES: Admin, Shop, "the admin gives the account the role CUSTOMER", |w| w.set_role(Hand::Admin, Role::Customer);
    ADMIN_REVOKES: Admin, Shop, "the admin ends the account's sessions", World::revoke;
    ADMIN_REMOVES_FACTOR: Admin, Shop, "the admin removes the second factor", World::remove_factors;
    ADMIN_DISABLES: Admin, Shop, "the admin disables the account", |w| w.set_disabled(true);
    ADMIN_ENABLES: Admin, Shop, "the admin enables the account", |w| w.set_disabled(false);
    ADMIN_STEPS_DOWN: Admin, Shop, "the admin steps down", World::step_down;
    ADMIN_RECOVERS: Admin, Shop, "the admin recovers the account", |w| w.recover(Hand::Admin);
    OPERATOR_RECOVERS: Admin, Shop, "the operator recovers the account, naming no email", World::recover_naming_no_email;
    OPERATOR_ADDS_ADMIN: Admin, Shop, "the operator adds an ADMIN with her email and no password", |w| w.add_user(Hand::Operator, Owner, Role::Admin, false);
    OPERATOR_SETS_EMAIL: Admin, Shop, "the operator gives the account an email of hers", World::set_email;
    OPERATOR_SETS_PASSWORD: Admin, Shop, "the operator sets a password for her", World::set_password;
    OPERATOR_REMOVES_PASSWORD: Admin, Shop, "the operator removes the password", World::remove_password;
    KEY_ADDS_CUSTOMER: Admin, ApiKey, "an API key adds a customer with her email", |w| w.add_user(Hand::ApiKey, Owner, Role::Customer, true);
    KEY_MOVES_HIM_IN: Admin, ApiKey, "an API key gives his account her email", World::give_his_account_her_email;
    KEY_PROMOTES: Admin, ApiKey, "an API key gives the account the role SELLER", |w| w.set_role(Hand::ApiKey, Role::Seller);
    KEY_DELETES: Admin, ApiKey, "an API key deletes the account", World::delete;
    KEY_ERASES: Admin, ApiKey, "an API key erases the account", World::erase;
    WEEK_PASSES: Admin, Time, "eight days pass", World::wait;
}

/// These only add to what someone holds, so each is made as soon as it can be, and costs no depth.
pub const FREE_MOVES: &[&str] = &[
    "signs in with a password",
    "signs in with a passkey",
    "signs in with a provider",
    "stops between the password and the code",
    "authorizes a client",
    "fills in a field",
];
