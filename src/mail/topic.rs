//! What a mail can be about.

use std::time::Duration;

use crate::domain::{Address, Client, Email, LinkToken, MailedCode, Role, Timestamp, Way, WaysIn};

pub enum Topic<'a> {
    ResetPassword(&'a LinkToken, Duration),
    ResetByShop(&'a LinkToken, Duration),
    Invitation(&'a LinkToken, Duration, Role),
    /// The shop has taken away every way in, and this link chooses a new one.
    Recovered(&'a LinkToken, Duration),
    VerifyEmail(&'a LinkToken, Duration),
    ConfirmNewEmail(&'a LinkToken, Duration),
    /// Someone registered with an address that has an account.
    AlreadyRegistered(&'a LinkToken, Duration),
    /// The same, where that account may be a stranger's.
    RegisteredFirst(&'a LinkToken, Duration),
    /// To the former email, naming the new one.
    UndoEmailChange(&'a Email, &'a LinkToken, Duration),
    /// With the label of the provider that it would link, if any.
    Code(&'a MailedCode, Duration, Option<&'a str>),
    PasswordChanged,
    /// By the operator.
    PasswordRemoved,
    /// After a reset, passkeys or providers still open the account.
    ResetBesideOthers(&'a WaysIn),
    WayAdded(Way<'a>),
    WayRemoved(Way<'a>),
    /// The inbox's owner came in, and what a stranger may have set up is gone.
    Claimed,
    /// After a reset, the account still asks for a code that may be a stranger's.
    ResetBehindCode,
    /// A reset gave the email a new account, and left the one that had it closed.
    StartedOver,
    EmailChangeRequested(&'a Email),
    EmailChanged(&'a Email),
    /// Names no email: its reader may be a stranger.
    EmailTakenBack,
    /// By a recovery. It names none either.
    EmailRemoved,
    /// To the former email and the new one. Neither names the other.
    MovedAwayByShop,
    MovedHereByShop,
    TotpEnabled,
    TotpDisabled,
    RecoveryCodesReplaced,
    RecoveryCodeUsed,
    CodeLimitReached,
    TokenStolen,
    /// `by` is the admin who did it, or nobody for the operator.
    AdminChanged {
        admin: &'a Email,
        change: AdminChange,
        by: Option<&'a Email>,
    },
    AdminsImported(u64),
    /// A confirmation link was asked for, and none is needed.
    AlreadyConfirmed,
    /// To staff.
    NewBrowser(&'a Client, Timestamp),
    AccountDeleted,
    Test,
}

#[derive(Clone, Copy)]
pub enum AdminChange {
    Made,
    Demoted,
    Disabled,
    Enabled,
    Deleted,
    FactorRemoved,
    FactorReplaced,
    PasskeyAdded,
    PasskeyRemoved,
    EmailChanged,
    ExternalIdChanged,
    Invited,
    Recovered,
}

impl Topic<'_> {
    /// What a notice is counted under.
    pub fn name(&self) -> &'static str {
        match self {
            Self::PasswordChanged
            | Self::PasswordRemoved
            | Self::ResetBesideOthers(_)
            | Self::ResetBehindCode
            | Self::StartedOver
            | Self::Claimed => "password_notice",
            Self::WayAdded(_) => "way_added_notice",
            Self::WayRemoved(_) => "way_removed_notice",
            Self::EmailChangeRequested(_) => "email_request_notice",
            Self::EmailChanged(_)
            | Self::EmailTakenBack
            | Self::EmailRemoved
            | Self::MovedAwayByShop
            | Self::MovedHereByShop => "email_notice",
            Self::TotpEnabled | Self::TotpDisabled | Self::RecoveryCodesReplaced => "totp_notice",
            Self::RecoveryCodeUsed => "recovery_notice",
            Self::CodeLimitReached => "code_limit_notice",
            Self::TokenStolen => "theft_notice",
            Self::NewBrowser(..) => "browser_notice",
            Self::AccountDeleted => "deletion_notice",
            _ => "other_mail",
        }
    }

    /// The page that the letter's link opens, its token and its lifetime.
    pub fn link(&self) -> Option<(Address, &LinkToken, Duration)> {
        match *self {
            Self::ResetPassword(token, ttl)
            | Self::ResetByShop(token, ttl)
            | Self::AlreadyRegistered(token, ttl)
            | Self::RegisteredFirst(token, ttl) => Some((Address::Reset, token, ttl)),
            Self::VerifyEmail(token, ttl) | Self::ConfirmNewEmail(token, ttl) => {
                Some((Address::Verify, token, ttl))
            }
            Self::Invitation(token, ttl, _) | Self::Recovered(token, ttl) => {
                Some((Address::Invitation, token, ttl))
            }
            Self::UndoEmailChange(_, token, ttl) => Some((Address::Undo, token, ttl)),
            _ => None,
        }
    }

    /// How long its link or its code works.
    pub fn lifetime(&self) -> Option<Duration> {
        match *self {
            Self::Code(_, ttl, _) => Some(ttl),
            _ => self.link().map(|(_, _, ttl)| ttl),
        }
    }

    /// Whether its reader is waiting for it.
    pub fn is_awaited(&self) -> bool {
        self.is_asked_for() || matches!(self, Self::ResetByShop(..) | Self::Recovered(..))
    }

    /// Whether its reader caused it. A notice may be a thief's doing.
    pub fn is_asked_for(&self) -> bool {
        match self {
            Self::UndoEmailChange(..)
            | Self::ResetByShop(..)
            | Self::Invitation(..)
            | Self::Recovered(..) => false,
            Self::AlreadyConfirmed | Self::Code(..) => true,
            _ => self.link().is_some(),
        }
    }
}
