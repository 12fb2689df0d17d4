//! What has just happened, as a redirect tells the next page in `?done=`.

use crate::domain::{Language, User};
use crate::http::request::return_to::with_field;

#[derive(Debug, Clone, Copy, rocket::FromFormField)]
pub enum Done {
    Password,
    Reset,
    NewAccount,
    Undone,
    Mailed,
    Verified,
    Name,
    TotpOff,
    DeviceOut,
    SignedOut,
    Deleted,
    TimedOut,
    /// A form came without its cookie.
    Stale,
}

impl Done {
    /// `address` with this added to its query.
    pub fn shown_at(self, address: &str) -> String {
        with_field(address, "done", &format!("{self:?}"))
    }

    /// An address stays in the history after its news has stopped being true.
    pub fn holds_for(self, signed_in: &User) -> bool {
        match self {
            Self::Reset | Self::SignedOut | Self::Deleted | Self::TimedOut | Self::Undone => false,
            Self::Verified => signed_in.email_verified,
            Self::TotpOff => !signed_in.totp_enabled,
            _ => true,
        }
    }

    pub fn words(self, language: Language) -> &'static str {
        let (english, spanish) = match self {
            Self::Password => (
                "Your password has changed, and your other devices are signed out.",
                "Cambiamos tu contraseña y cerramos la sesión en tus otros dispositivos.",
            ),
            Self::Reset => (
                "Your password has changed. Sign in with it.",
                "Cambiamos tu contraseña. Ya puedes iniciar sesión con ella.",
            ),
            Self::NewAccount => ("Your new account is ready.", "Tu cuenta nueva está lista."),
            Self::Undone => (
                "Your account has its email back, and every device is signed out.",
                "Tu cuenta recuperó su correo y cerramos la sesión en todos los dispositivos.",
            ),
            Self::Mailed => (
                "Check your mail, and the spam folder. If we can use that address, a message is on its way.",
                "Revisa tu correo, también la carpeta de spam. Si la dirección es correcta, te llegará un mensaje.",
            ),
            Self::Verified => ("Your email is confirmed.", "Tu correo está confirmado."),
            Self::Name => ("Your name is saved.", "Guardamos tu nombre."),
            Self::TotpOff => {
                ("Two-step verification is off.", "La verificación en dos pasos está desactivada.")
            }
            Self::DeviceOut => {
                ("That device is signed out.", "Cerramos la sesión en ese dispositivo.")
            }
            Self::SignedOut => ("You are signed out.", "Cerraste tu sesión."),
            Self::Deleted => ("Your account is deleted.", "Eliminamos tu cuenta."),
            Self::TimedOut => (
                "That took too long, or you were signed out meanwhile. Sign in again.",
                "Pasó mucho rato o tu sesión se cerró. Inicia sesión de nuevo.",
            ),
            Self::Stale => (
                "That page had expired, so nothing was changed. Please try again.",
                "La página había vencido, así que no cambiamos nada. Inténtalo de nuevo.",
            ),
        };
        language.pick(english, spanish)
    }
}
