//! Whether whoever can enter an account is also whoever reads its mail. `docs/email.md` has the
//! rule in words, and [`Ownership::after`] is all of it.

use std::time::Duration;

use super::{Eviction, Refusal, SessionId, Timestamp};

/// How long a former email can take an account back, and a new one cannot take it alone.
pub const TIME_TO_UNDO: Duration = Duration::from_hours(7 * 24);

/// Anyone can register any email, or mistype one. So an account's credentials and its inbox may be
/// two people's, until one person has shown both.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ownership {
    standing: Standing,
    is_confirmed: bool,
    /// It has had a credential, or been settled. If not, only the shop has written to it.
    was_held: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Standing {
    /// One person has shown both, or the shop made the account for them.
    Settled,
    Open,
    /// Open, and someone with another password has tried to register the email too.
    Contested,
    /// The inbox's owner has taken the account, and has yet to show its second factor.
    FactorUnshown,
    /// The inbox is known to be the right one. Nobody has shown that the credentials are its owner's.
    Assigned,
    /// It came to this email by a link alone, which a stranger may have got by mistake.
    Moved {
        barred_until: Timestamp,
    },
}

/// The second factor that stands between an inbox and its account.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guard {
    None,
    Totp,
    Passkey,
}

/// All that can change whose an account is.
#[derive(Clone, Copy)]
pub enum Turn {
    /// Someone with another password tried to register the email.
    Contested,
    /// A confirmation link came with nothing else.
    LinkAlone {
        has_password: bool,
    },
    /// One person showed the inbox and the credentials.
    BothShown,
    /// A reset link or a mailed code came with no credential of the account.
    InboxAlone(Guard),
    FactorShown,
    /// The shop set a password, or handed over a link that did.
    PasswordGiven,
    /// The link of a change of email was used. `asker` is the session that asked for it.
    Moved {
        shown: Arrival,
        asker: Option<SessionId>,
    },
    /// `is_back` if the account had that email before. Any other may be mistyped.
    MovedByShop {
        is_back: bool,
        is_vouched: bool,
    },
    /// The email went to another account.
    Released,
    /// The former email took the account back.
    Undone(Guard),
    /// The shop says that the email is right.
    Vouched,
    /// The shop takes that back.
    Doubted,
    Recovered {
        keeps_email: bool,
    },
}

/// What came with the link of a change of email.
#[derive(Clone, Copy)]
pub enum Arrival {
    WithCredentials,
    /// Nothing, but this is an email that could have undone an earlier change.
    BackHome,
    LinkAlone,
}

impl Ownership {
    /// Of an account that someone registered.
    pub const UNPROVEN: Self =
        Self { standing: Standing::Open, is_confirmed: false, was_held: false };
    /// Of an account that the shop, or an earlier system, made for someone.
    pub const GIVEN: Self =
        Self { standing: Standing::Settled, is_confirmed: true, was_held: true };

    /// The new state, and who must go. Refuses a turn that could hand over someone else's account.
    pub fn after(self, turn: Turn, now: Timestamp) -> Result<(Self, Option<Eviction>), Refusal> {
        use Standing::*;
        let was_held = self.was_held;
        let confirmed = |standing| Self {
            standing,
            is_confirmed: true,
            was_held: was_held || standing == Settled,
        };
        let unconfirmed = |standing| Self { standing, is_confirmed: false, was_held };
        let taken = |guard| confirmed(if guard == Guard::None { Settled } else { FactorUnshown });
        Ok(match (turn, self.standing) {
            (Turn::Contested, Open) => (Self { standing: Contested, ..self }, None),
            (Turn::FactorShown, FactorUnshown) => (Self { standing: Settled, ..self }, None),
            // Whoever has this password and the factor may never have read the inbox.
            (Turn::PasswordGiven, FactorUnshown) => (unconfirmed(Open), None),
            (Turn::Contested | Turn::FactorShown | Turn::PasswordGiven, _) => (self, None),

            (Turn::LinkAlone { has_password: true }, Contested) => {
                return Err(Refusal::PasswordRequired);
            }
            (Turn::LinkAlone { .. }, unchanged) => (confirmed(unchanged), None),
            (Turn::BothShown, _) | (Turn::InboxAlone(_), Settled) => (confirmed(Settled), None),

            (Turn::InboxAlone(_), _) if self.bars_inbox(now) => return Err(Refusal::NewlyMoved),
            // That passkey opens the account by itself, and mail alone cannot remove it.
            (Turn::InboxAlone(Guard::Passkey), _) => return Err(Refusal::PasskeyRequired),
            (Turn::InboxAlone(guard), _) => (taken(guard), Some(Eviction::InboxProved)),

            (Turn::Moved { shown, asker }, _) => {
                let standing = match shown {
                    Arrival::WithCredentials => Settled,
                    Arrival::BackHome => Assigned,
                    Arrival::LinkAlone => Moved { barred_until: now + TIME_TO_UNDO },
                };
                (confirmed(standing), Some(Eviction::EmailChanged { asker }))
            }
            // The holder is known, and the shop says that the new email is theirs too.
            (Turn::MovedByShop { is_vouched: true, .. }, Settled) => {
                (self, Some(Eviction::EmailAssigned))
            }
            (Turn::MovedByShop { is_back, .. }, _) => {
                (unconfirmed(if is_back { Assigned } else { Open }), Some(Eviction::EmailAssigned))
            }
            (Turn::Released, _) => (unconfirmed(Open), Some(Eviction::EmailReleased)),
            (Turn::Undone(guard), _) => (taken(guard), Some(Eviction::EmailChangeUndone)),

            // The shop knows whose the inbox is, and not who registered it.
            (Turn::Vouched, moved @ Moved { .. }) => (confirmed(moved), None),
            (Turn::Vouched, _) if !was_held => (confirmed(Settled), None),
            (Turn::Vouched, Open | Contested) => (confirmed(Assigned), None),
            (Turn::Vouched, unchanged) => (confirmed(unchanged), None),
            (Turn::Doubted, _) if !self.is_confirmed => (self, None),
            (Turn::Doubted, kept @ (Moved { .. } | FactorUnshown)) => (unconfirmed(kept), None),
            (Turn::Doubted, _) => (unconfirmed(Open), None),
            (Turn::Recovered { keeps_email }, _) => {
                let is_confirmed = self.is_confirmed && keeps_email;
                (Self { standing: Assigned, is_confirmed, was_held }, Some(Eviction::Recovered))
            }
        })
    }

    pub fn is_confirmed(self) -> bool {
        self.is_confirmed
    }

    /// If not, the account may be someone else's than its inbox's owner's.
    pub fn is_settled(self) -> bool {
        self.standing == Standing::Settled
    }

    /// Whether giving the account to its inbox's owner may take it from a stranger, whose fields and
    /// history are then not the owner's to see. One that awaits its second factor has been taken already.
    pub fn may_be_a_strangers(self) -> bool {
        self.was_held && !self.is_settled() && !self.awaits_factor()
    }

    pub fn was_held(self) -> bool {
        self.was_held
    }

    pub fn is_contested(self) -> bool {
        self.standing == Standing::Contested
    }

    pub fn awaits_factor(self) -> bool {
        self.standing == Standing::FactorUnshown
    }

    /// Whether the inbox alone cannot open the account yet.
    pub fn bars_inbox(self, now: Timestamp) -> bool {
        matches!(self.standing, Standing::Moved { barred_until } if now < barred_until)
    }

    /// Whether this email gets a link that undoes a change. One that may be a stranger's does not.
    pub fn may_undo(self, now: Timestamp) -> bool {
        self.standing == Standing::Assigned || self.is_confirmed && !self.bars_inbox(now)
    }

    /// The numbers are stored, and never change.
    pub fn stored(self) -> (u8, Option<Timestamp>) {
        match self.standing {
            Standing::Settled => (0, None),
            Standing::Open => (1, None),
            Standing::Contested => (2, None),
            Standing::FactorUnshown => (3, None),
            Standing::Assigned => (4, None),
            Standing::Moved { barred_until } => (5, Some(barred_until)),
        }
    }

    pub fn from_stored(
        stored: (u8, Option<Timestamp>),
        is_confirmed: bool,
        was_held: bool,
    ) -> Option<Self> {
        let standing = match stored {
            (0, _) => Standing::Settled,
            (1, _) => Standing::Open,
            (2, _) => Standing::Contested,
            (3, _) => Standing::FactorUnshown,
            (4, _) => Standing::Assigned,
            (5, Some(barred_until)) => Standing::Moved { barred_until },
            _ => return None,
        };
        Some(Self { standing, is_confirmed, was_held })
    }
}
