use std::str::FromStr;

use serde::Serialize;
use utoipa::ToSchema;

use super::{Phrase, Timestamp, UserId, phrase};

/// The detail of a confirmation that shows nothing about who holds the account.
pub const BY_LINK_ALONE: &str = "by the link alone";

/// One line of the security log: who did what, to whom, when and from where.
#[derive(Debug, Clone, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct AuditEntry {
    pub id: i64,
    #[schema(value_type = String, format = DateTime)]
    pub at: Timestamp,
    pub event: String,
    /// A user's id, `operator` for the command line, `api-key:NAME`, or `anonymous`.
    pub actor: String,
    #[schema(required)]
    pub actor_email: Option<String>,
    #[schema(value_type = Option<String>, format = Uuid, required)]
    pub user_id: Option<UserId>,
    /// The user's email at the time.
    #[schema(required)]
    pub email: Option<String>,
    #[schema(required)]
    pub ip: Option<String>,
    #[schema(required)]
    pub user_agent: Option<String>,
    #[schema(required)]
    pub detail: Option<String>,
}

macro_rules! events {
    ($($name:ident = $text:literal, $headline:expr;)*) => {
        /// What the security log records. The names are public and never change.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Event { $($name),* }

        impl Event {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub fn as_str(self) -> &'static str {
                match self { $(Self::$name => $text),* }
            }

            pub fn headline(self) -> Phrase {
                match self { $(Self::$name => $headline),* }
            }
        }
    };
}

events! {
    Registered = "registered", phrase!("log-event-registered");
    Login = "login", phrase!("log-event-login");
    LoginFailed = "login_failed", phrase!("log-event-login-failed");
    TotpRequired = "totp_required", phrase!("log-event-totp-required");
    PasskeyRequired = "passkey_required", phrase!("log-event-passkey-required");
    TotpFailed = "totp_failed", phrase!("log-event-totp-failed");
    FailuresSuppressed = "failures_suppressed", phrase!("log-event-failures-suppressed");
    EntriesSuppressed = "entries_suppressed", phrase!("log-event-entries-suppressed");
    Logout = "logout", phrase!("log-event-logout");
    TokenReused = "token_reused", phrase!("log-event-token-reused");
    RefreshCookieMoved = "refresh_cookie_moved", phrase!("log-event-refresh-cookie-moved");
    SessionConfirmed = "session_confirmed", phrase!("log-event-session-confirmed");
    SessionsRevoked = "sessions_revoked", phrase!("log-event-sessions-revoked");
    PasswordChanged = "password_changed", phrase!("log-event-password-changed");
    PasswordResetRequested = "password_reset_requested", phrase!("log-event-password-reset-requested");
    PasswordReset = "password_reset", phrase!("log-event-password-reset");
    EmailChangeRequested = "email_change_requested", phrase!("log-event-email-change-requested");
    EmailChanged = "email_changed", phrase!("log-event-email-changed");
    EmailChangeUndone = "email_change_undone", phrase!("log-event-email-change-undone");
    EmailReleased = "email_released", phrase!("log-event-email-released");
    EmailVerified = "email_verified", phrase!("log-event-email-verified");
    EmailUnverified = "email_unverified", phrase!("log-event-email-unverified");
    TotpEnabled = "totp_enabled", phrase!("log-event-totp-enabled");
    TotpDisabled = "totp_disabled", phrase!("log-event-totp-disabled");
    RecoveryCodeUsed = "recovery_code_used", phrase!("log-event-recovery-code-used");
    RecoveryCodesReplaced = "recovery_codes_replaced", phrase!("log-event-recovery-codes-replaced");
    PasskeyAdded = "passkey_added", phrase!("log-event-passkey-added");
    PasskeyRemoved = "passkey_removed", phrase!("log-event-passkey-removed");
    IdentityLinked = "identity_linked", phrase!("log-event-identity-linked");
    IdentityUnlinked = "identity_unlinked", phrase!("log-event-identity-unlinked");
    UserCreated = "user_created", phrase!("log-event-user-created");
    UserInvited = "user_invited", phrase!("log-event-user-invited");
    InvitationWithdrawn = "invitation_withdrawn", phrase!("log-event-invitation-withdrawn");
    NameChanged = "name_changed", phrase!("log-event-name-changed");
    FieldsChanged = "fields_changed", phrase!("log-event-fields-changed");
    ExternalIdChanged = "external_id_changed", phrase!("log-event-external-id-changed");
    RoleChanged = "role_changed", phrase!("log-event-role-changed");
    UserDisabled = "user_disabled", phrase!("log-event-user-disabled");
    UserEnabled = "user_enabled", phrase!("log-event-user-enabled");
    UserUnlocked = "user_unlocked", phrase!("log-event-user-unlocked");
    UserRecovered = "user_recovered", phrase!("log-event-user-recovered");
    UserDeleted = "user_deleted", phrase!("log-event-user-deleted");
    UserErased = "user_erased", phrase!("log-event-user-erased");
    DataDownloaded = "data_downloaded", phrase!("log-event-data-downloaded");
    UsersImported = "users_imported", phrase!("log-event-users-imported");
    UsersExported = "users_exported", phrase!("log-event-users-exported");
    ClientAuthorized = "client_authorized", phrase!("log-event-client-authorized");
    ClientRefused = "client_refused", phrase!("log-event-client-refused");
    CodeReused = "code_reused", phrase!("log-event-code-reused");
    ClientAdded = "client_added", phrase!("log-event-client-added");
    ClientEdited = "client_edited", phrase!("log-event-client-edited");
    ClientRotated = "client_rotated", phrase!("log-event-client-rotated");
    ClientRemoved = "client_removed", phrase!("log-event-client-removed");
    ApiKeyAdded = "api_key_added", phrase!("log-event-api-key-added");
    ApiKeyRotated = "api_key_rotated", phrase!("log-event-api-key-rotated");
    ApiKeyRemoved = "api_key_removed", phrase!("log-event-api-key-removed");
    WebhookAdded = "webhook_added", phrase!("log-event-webhook-added");
    WebhookRotated = "webhook_rotated", phrase!("log-event-webhook-rotated");
    WebhookRemoved = "webhook_removed", phrase!("log-event-webhook-removed");
    KeyRotated = "key_rotated", phrase!("log-event-key-rotated");
    MasterKeyRotated = "master_key_rotated", phrase!("log-event-master-key-rotated");
    BackupWritten = "backup_written", phrase!("log-event-backup-written");
    BackupRestored = "backup_restored", phrase!("log-event-backup-restored");
    FailedOver = "failed_over", phrase!("log-event-failed-over");
}

impl FromStr for Event {
    type Err = Phrase;

    fn from_str(text: &str) -> Result<Self, Phrase> {
        let event = Self::ALL.iter().find(|it| it.as_str().eq_ignore_ascii_case(text));
        event.copied().ok_or_else(|| {
            let names = Self::ALL.iter().map(|it| it.as_str()).collect::<Vec<_>>().join(", ");
            phrase!("rule-one-of", names)
        })
    }
}
