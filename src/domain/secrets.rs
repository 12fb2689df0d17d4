//! Each kind of secret has its own type, so that one cannot be passed for another.
//! None can be printed or serialised by accident; all are wiped on drop and compared in constant time.

use subtle::ConstantTimeEq;
use zeroize::Zeroizing;

macro_rules! secrets {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone)]
        pub struct $name(Zeroizing<String>);

        impl $name {
            pub fn expose(&self) -> &str {
                &self.0
            }
        }

        impl From<String> for $name {
            fn from(text: String) -> Self {
                Self(Zeroizing::new(text))
            }
        }

        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                self.expose().as_bytes().ct_eq(other.expose().as_bytes()).into()
            }
        }
    )*};
}

secrets! {
    /// Exactly what was typed: never trimmed, cut or changed in case.
    Password,
    PasswordHash,
    AccessToken,
    RefreshToken,
    ApiKeySecret,
    WebhookSecret,
    ClientSecret,
    IdToken,
    /// The `Idempotency-Key` that tells an honest retry of a refresh from a theft.
    RetryKey,
    /// A single-use token: in a mailed link, or between the two steps of the login page.
    LinkToken,
    /// Sealed state that a client brings back at the next step of a sign-in.
    Ticket,
    MailedCode,
    /// What a browser keeps of the accounts that it has signed in to.
    BrowserCookie,
    /// Base32, without padding.
    TotpSecret,
    TotpCode,
    RecoveryCode,
    /// Any other secret, such as the service token, a CSRF token or a provider's client secret.
    SharedSecret,
}
