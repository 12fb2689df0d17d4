//! Where each of our pages and forms is. Links, redirects, mails and the proxies' files read this.

use std::fmt;

macro_rules! addresses {
    ($($name:ident $path:literal => $home:ident,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Address { $($name),* }

        impl Address {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub const fn path(self) -> &'static str {
                match self { $(Self::$name => $path),* }
            }

            const fn home(self) -> Self {
                match self { $(Self::$name => Self::$home),* }
            }
        }
    };
}

// After the arrow stands the page that shows the form, to which a visitor goes back.
addresses! {
    Account "/account" => Account,

    Login "/account/login" => Login,
    LoginCode "/account/login/code" => Login,
    LoginPasskey "/account/login/passkey" => Login,
    MissingFields "/account/login/fields" => MissingFields,
    Renewal "/account/login/renew" => Account,
    Code "/account/code" => Code,
    SendCode "/account/code/send" => Code,
    Provider "/account/connect" => Provider,
    Register "/account/register" => Register,
    Logout "/account/logout" => Logout,
    Continue "/account/continue" => Account,
    Denied "/account/denied" => Account,

    Forgot "/account/forgot" => Forgot,
    Reset "/account/reset" => Reset,
    Verify "/account/verify" => Verify,
    Resend "/account/resend" => Verify,
    Undo "/account/undo" => Undo,
    Invitation "/account/invitation" => Invitation,

    Confirm "/account/confirm" => Confirm,
    SendConfirmation "/account/confirm/send" => Confirm,
    Name "/account/name" => Account,
    Email "/account/email" => Account,
    CancelEmail "/account/email/cancel" => Account,
    Password "/account/password" => Account,
    SetUpTotp "/account/totp/setup" => Account,
    VerifyTotp "/account/totp/verify" => Account,
    RecoveryCodes "/account/totp/codes" => Account,
    DisableTotp "/account/totp/disable" => Account,
    PasskeyOptions "/account/passkeys/options" => Account,
    AddPasskey "/account/passkeys" => Account,
    RenamePasskey "/account/passkeys/rename" => Account,
    RemovePasskey "/account/passkeys/remove" => Account,
    AddIdentity "/account/identities/add" => Account,
    RemoveIdentity "/account/identities/remove" => Account,
    AcceptIdentity "/account/identities/accept" => Provider,
    IdentityEmail "/account/identities/email" => Provider,
    EndSession "/account/sessions/end" => Account,
    LogoutAll "/account/logout-all" => Account,
    Data "/account/data" => Account,
    Fields "/account/data/fields" => Account,
    Delete "/account/delete" => Account,

    Console "/account/admin" => Console,
    Log "/account/admin/log" => Console,
    Consents "/account/admin/consents" => Console,
    Invitations "/account/admin/invitations" => Invitations,
    WithdrawInvitation "/account/admin/invitations/withdraw" => Invitations,
    Users "/account/admin/users" => Console,
    UserAction "/account/admin/user" => Console,

    Icon "/account/icon.svg" => Account,
    Logo "/account/logo" => Account,
    Script "/account/script.js" => Account,
    Style "/account/style.css" => Account,
    ShopStyle "/account/shop.css" => Account,
}

impl Address {
    /// The page to go back to from `path`.
    pub fn home_of(path: &str) -> Self {
        match Self::ALL.iter().find(|it| it.path() == path) {
            Some(address) => address.home(),
            None if path.starts_with(Self::Console.path()) => Self::Console,
            None => Self::Account,
        }
    }
}

impl AsRef<str> for Address {
    fn as_ref(&self) -> &str {
        self.path()
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.path())
    }
}
