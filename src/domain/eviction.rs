use super::{Methods, SessionId};

/// Why someone may have to lose their hold on an account.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Eviction {
    /// A passkey or a provider was added, or the recovery codes were replaced.
    WayAdded,
    /// TOTP was turned on or off, or a passkey or a provider was removed.
    FactorChanged,
    /// By someone who is signed in.
    PasswordChanged,
    /// By mail.
    PasswordReset,
    /// By the operator.
    PasswordAssigned,
    /// The inbox's owner takes the account from whoever else may have it.
    InboxProved,
    /// The link was not always used by the session that asked for it.
    EmailChanged {
        asker: Option<SessionId>,
    },
    /// By the shop.
    EmailAssigned,
    EmailReleased,
    EmailChangeUndone,
    /// One session was ended from another, or for theft.
    SessionEnded,
    /// All of them were.
    Revoked,
    RoleChanged,
    /// By an invitation, in an account that a stranger may have registered. `shown` is how the
    /// invitee signed in.
    PromotedUnsettled {
        shown: Methods,
    },
    Disabled,
    Recovered,
    Deleted,
}
