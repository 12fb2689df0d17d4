use std::str::FromStr;

use serde::Serialize;
use utoipa::ToSchema;

use super::{Phrase, Timestamp, UserId, phrase};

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
    ($($name:ident = $text:literal,)*) => {
        /// What the security log records. The names are public and never change.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Event { $($name),* }

        impl Event {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub fn as_str(self) -> &'static str {
                match self { $(Self::$name => $text),* }
            }
        }
    };
}

events! {
    Registered = "registered",
    Login = "login",
    LoginFailed = "login_failed",
    TotpRequired = "totp_required",
    PasskeyRequired = "passkey_required",
    TotpFailed = "totp_failed",
    FailuresSuppressed = "failures_suppressed",
    EntriesSuppressed = "entries_suppressed",
    Logout = "logout",
    TokenReused = "token_reused",
    RefreshCookieMoved = "refresh_cookie_moved",
    SessionConfirmed = "session_confirmed",
    SessionsRevoked = "sessions_revoked",
    PasswordChanged = "password_changed",
    PasswordResetRequested = "password_reset_requested",
    PasswordReset = "password_reset",
    EmailChangeRequested = "email_change_requested",
    EmailChanged = "email_changed",
    EmailChangeUndone = "email_change_undone",
    EmailReleased = "email_released",
    EmailVerified = "email_verified",
    EmailUnverified = "email_unverified",
    TotpEnabled = "totp_enabled",
    TotpDisabled = "totp_disabled",
    RecoveryCodeUsed = "recovery_code_used",
    RecoveryCodesReplaced = "recovery_codes_replaced",
    PasskeyAdded = "passkey_added",
    PasskeyRemoved = "passkey_removed",
    IdentityLinked = "identity_linked",
    IdentityUnlinked = "identity_unlinked",
    UserCreated = "user_created",
    UserInvited = "user_invited",
    InvitationWithdrawn = "invitation_withdrawn",
    NameChanged = "name_changed",
    FieldsChanged = "fields_changed",
    ExternalIdChanged = "external_id_changed",
    RoleChanged = "role_changed",
    UserDisabled = "user_disabled",
    UserEnabled = "user_enabled",
    UserUnlocked = "user_unlocked",
    UserRecovered = "user_recovered",
    UserDeleted = "user_deleted",
    UserErased = "user_erased",
    DataDownloaded = "data_downloaded",
    UsersImported = "users_imported",
    UsersExported = "users_exported",
    ClientAuthorized = "client_authorized",
    ClientRefused = "client_refused",
    CodeReused = "code_reused",
    ClientAdded = "client_added",
    ClientEdited = "client_edited",
    ClientRotated = "client_rotated",
    ClientRemoved = "client_removed",
    ApiKeyAdded = "api_key_added",
    ApiKeyRotated = "api_key_rotated",
    ApiKeyRemoved = "api_key_removed",
    WebhookAdded = "webhook_added",
    WebhookRotated = "webhook_rotated",
    WebhookRemoved = "webhook_removed",
    KeyRotated = "key_rotated",
    MasterKeyRotated = "master_key_rotated",
    BackupWritten = "backup_written",
    BackupRestored = "backup_restored",
    FailedOver = "failed_over",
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
