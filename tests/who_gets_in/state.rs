//! Who the people are, what each holds, and what has happened to them.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use serde_json::Value;

use super::rows::{Account, Hold, Kind};
use crate::app::Tokens;
use crate::domain::{BrowserCookie, LinkToken, Role, UserId};

pub const HER_EMAIL: &str = "ana@example.com";
pub const HER_OTHER_EMAIL: &str = "ana@work.example";
/// Also what she types when she mistypes.
pub const HIS_EMAIL: &str = "anna@example.com";
pub const ADMINS_EMAIL: &str = "boss@example.com";

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Who {
    Owner,
    /// A stranger or a thief, as the start has it. He never reads the owner's mail.
    Intruder,
    Admin,
}

impl Who {
    pub fn email(self) -> &'static str {
        [HER_EMAIL, HIS_EMAIL, ADMINS_EMAIL][self as usize]
    }

    pub fn password(self) -> &'static str {
        ["Kq7#vzt2-wpx5", "Jd4!rmb9_ufy6", "Zg8%hcn3+eos1"][self as usize]
    }

    pub fn reader_of(email: &str) -> Option<Self> {
        match email {
            HER_EMAIL | HER_OTHER_EMAIL => Some(Self::Owner),
            HIS_EMAIL => Some(Self::Intruder),
            ADMINS_EMAIL => Some(Self::Admin),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub enum Secret {
    /// Being the person is enough: their authenticator, or their account at the provider.
    Implied,
    Password(&'static str),
    Tokens(Rc<Tokens>),
    Link(LinkToken),
    Passkey(Rc<Value>),
}

/// Something that a person holds, and whose row still lives.
#[derive(Clone)]
pub struct Thing {
    pub who: Who,
    pub hold: Hold,
    pub secret: Secret,
}

impl Thing {
    pub fn link(&self) -> &LinkToken {
        let Secret::Link(token) = &self.secret else { panic!("no link") };
        token
    }

    pub fn tokens(&self) -> &Tokens {
        let Secret::Tokens(tokens) = &self.secret else { panic!("no tokens") };
        tokens
    }
}

/// Why the intruder's being in an account breaks no promise.
#[derive(Clone, Copy, PartialEq)]
pub enum Excuse {
    /// He made it, or an admin gave it this role while it was his.
    HisOwn(Role),
    /// Nobody has put him out yet.
    Stolen,
    /// His inbox has had its mail for so long that it counts as its inbox.
    LeftToHim,
}

/// What the database does not know.
#[derive(Clone, Default)]
pub struct Story {
    /// The accounts that the owner has used, oldest first.
    pub hers: Vec<UserId>,
    pub his: Vec<(UserId, Excuse)>,
    /// The shop has given her account an email back.
    pub is_email_from_shop: bool,
    /// Her account left her inbox, and the manual promises no link that still brings it back.
    pub is_past_undoing: bool,
    pub has_undone: bool,
}

#[derive(Clone, Default)]
pub struct State {
    pub accounts: Vec<Account>,
    /// Whether or not anyone holds them.
    pub holds: Vec<Hold>,
    pub things: Vec<Thing>,
    pub browsers: [Option<BrowserCookie>; 3],
    pub story: Story,
}

impl State {
    pub fn account(&self, id: UserId) -> Option<&Account> {
        self.accounts.iter().find(|it| it.id == id)
    }

    pub fn account_at(&self, email: &str) -> Option<&Account> {
        self.accounts.iter().find(|it| it.email == email)
    }

    /// The account that the owner would call hers, or else the one that has her email.
    pub fn account_in_question(&self) -> Option<&Account> {
        self.story
            .hers
            .first()
            .and_then(|id| self.account(*id))
            .or(self.account_at(HER_EMAIL))
            .or(self.account_at(HER_OTHER_EMAIL))
    }

    pub fn things_of(&self, who: Who, account: UserId) -> impl Iterator<Item = &Thing> {
        self.things.iter().filter(move |it| it.who == who && it.hold.account == Some(account))
    }

    pub fn thing(&self, who: Who, kind: Kind, account: UserId) -> Option<&Thing> {
        self.things_of(who, account).filter(|it| it.hold.kind == kind).last()
    }

    /// The oldest of a kind, on any account.
    pub fn first(&self, who: Who, kind: Kind) -> Option<Thing> {
        self.things.iter().find(|it| it.who == who && it.hold.kind == kind).cloned()
    }

    pub fn has(&self, account: UserId, kind: Kind) -> bool {
        self.holds.iter().any(|it| it.account == Some(account) && it.kind == kind)
    }

    pub fn is_in(&self, who: Who, account: UserId) -> bool {
        self.thing(who, Kind::Session, account).is_some()
    }

    /// Equal for states that differ only in ids, tokens and times. `more` is what else tells them apart.
    pub fn fingerprint(&self, more: impl Hash) -> u64 {
        let rank = |id: UserId| self.accounts.iter().position(|it| it.id == id);
        let mut hasher = DefaultHasher::new();
        for it in &self.accounts {
            let email = Who::reader_of(&it.email).map(|_| &it.email);
            (email, it.role as u8, it.is_verified, it.is_disabled).hash(&mut hasher);
            (
                it.ownership,
                it.is_newly_moved,
                (it.was_held, it.links_automatically),
                &it.former_emails,
                it.has_hers,
                it.has_his,
            )
                .hash(&mut hasher);
        }
        // The owner asks for these links afresh whenever she wants one.
        let matters = |it: &&Thing| {
            it.who != Who::Owner || !matches!(it.hold.kind, Kind::ResetLink | Kind::VerifyLink)
        };
        let mut things: Vec<_> = (self.things.iter().filter(matters))
            .map(|it| (it.who, it.hold.kind, it.hold.account.and_then(rank), &it.hold.detail))
            .collect();
        things.sort();
        things.dedup();
        let Story { hers, his, is_email_from_shop, is_past_undoing, has_undone } = &self.story;
        let hers: Vec<_> = hers.iter().map(|id| rank(*id)).collect();
        let excuse = |it| {
            if let Excuse::HisOwn(role) = it { Ok(role as u8) } else { Err(it == Excuse::Stolen) }
        };
        let his: Vec<_> = his.iter().map(|(id, it)| (rank(*id), excuse(*it))).collect();
        (things, hers, his, is_email_from_shop, is_past_undoing, has_undone, more)
            .hash(&mut hasher);
        hasher.finish()
    }
}
