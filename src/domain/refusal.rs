use super::{Phrase, phrase};

macro_rules! refusals {
    ($($name:ident = $code:literal, $words:expr;)*) => {
        /// A rule that says no. The codes are public and never change.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Refusal { $($name),* }

        impl Refusal {
            pub fn code(self) -> &'static str {
                match self { $(Self::$name => $code),* }
            }

            pub fn words(self) -> Phrase {
                match self { $(Self::$name => $words),* }
            }
        }
    };
}

refusals! {
    InvalidCredentials = "invalid_credentials", phrase!("refusal-invalid-credentials");
    InvalidPasskey = "invalid_credentials", phrase!("refusal-invalid-passkey");
    InvalidMailedCode = "invalid_credentials", phrase!("refusal-invalid-mailed-code");
    AnotherAccounts = "invalid_credentials", phrase!("refusal-another-accounts");
    AccountClosed = "invalid_credentials", phrase!("refusal-account-closed");
    PasskeyRequired = "passkey_required", phrase!("refusal-passkey-required");
    TotpRequired = "totp_required", phrase!("refusal-totp-required");
    InvalidTotp = "invalid_totp", phrase!("refusal-invalid-totp");
    InvalidRecoveryCode = "invalid_totp", phrase!("refusal-invalid-recovery-code");
    InvalidToken = "invalid_token", phrase!("refusal-invalid-token");
    InvalidLink = "invalid_token", phrase!("refusal-invalid-link");
    InvalidTicket = "invalid_token", phrase!("refusal-invalid-ticket");
    AnotherBrowser = "invalid_token", phrase!("refusal-another-browser");
    SignInRequired = "sign_in_required", phrase!("refusal-sign-in-required");
    NewlyMoved = "password_required", phrase!("refusal-newly-moved");
    PasswordRequired = "password_required", phrase!("refusal-password-required");
    Unclaimed = "password_required", phrase!("refusal-unclaimed");
    TokenReused = "token_reused", phrase!("refusal-token-reused");
    Forbidden = "forbidden", phrase!("refusal-forbidden");
    OutOfScope = "forbidden", phrase!("refusal-out-of-scope");
    NotForKeys = "forbidden", phrase!("refusal-not-for-keys");
    RecoveryNotForKeys = "forbidden", phrase!("refusal-recovery-not-for-keys");
    UndoesForAdmin = "forbidden", phrase!("refusal-undoes-for-admin");
    InvitedAsAdmin = "forbidden", phrase!("refusal-invited-as-admin");
    CrossSite = "csrf_failed", phrase!("refusal-cross-site");
    RegistrationClosed = "registration_closed", phrase!("refusal-registration-closed");
    EmailNotVerified = "email_not_verified", phrase!("refusal-email-not-verified");
    TotpEnrollmentRequired = "totp_enrollment_required", phrase!("refusal-totp-enrollment-required");
    ConfirmationRequired = "confirmation_required", phrase!("refusal-confirmation-required");
    MethodDisabled = "method_disabled", phrase!("refusal-method-disabled");
    ProviderFailed = "provider_failed", phrase!("refusal-provider-failed");
    LastWayIn = "last_way_in", phrase!("refusal-last-way-in");
    IdentityTaken = "identity_taken", phrase!("refusal-identity-taken");
    UnknownClient = "invalid_client", phrase!("refusal-unknown-client");
    UnknownRedirect = "invalid_request", phrase!("refusal-unknown-redirect");
    InvalidClient = "invalid_client", phrase!("refusal-invalid-client");
    UnsupportedGrant = "unsupported_grant_type", phrase!("refusal-unsupported-grant");
    InvalidCode = "invalid_grant", phrase!("refusal-invalid-code");
    CodeMismatch = "invalid_grant", phrase!("refusal-code-mismatch");
    NotFound = "not_found", phrase!("refusal-not-found");
    CursorExpired = "cursor_expired", phrase!("refusal-cursor-expired");
    EmailTaken = "email_taken", phrase!("refusal-email-taken");
    EmailAwaitsInbox = "email_taken", phrase!("refusal-email-awaits-inbox");
    EmailInUse = "email_taken", phrase!("refusal-email-in-use");
    EmailIsStaffs = "email_taken", phrase!("refusal-email-is-staffs");
    EmailSettled = "email_settled", phrase!("refusal-email-settled");
    ExternalIdTaken = "external_id_taken", phrase!("refusal-external-id-taken");
    NoInbox = "no_inbox", phrase!("refusal-no-inbox");
    UserDisabled = "user_disabled", phrase!("refusal-user-disabled");
    LastAdmin = "last_admin", phrase!("refusal-last-admin");
    TotpNotEnabled = "totp_not_enabled", phrase!("refusal-totp-not-enabled");
    TotpSetupMissing = "totp_setup_missing", phrase!("refusal-totp-setup-missing");
    MailNotConfigured = "mail_not_configured", phrase!("refusal-mail-not-configured");
}
