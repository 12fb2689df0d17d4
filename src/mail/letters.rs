//! The wording of each mail. Letters are plain text, and hold nothing that a stranger typed
//! except a valid email address.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use zeroize::Zeroize;

use crate::config::Settings;
use crate::domain::{Email, Language, LinkToken, Phrase, phrase};

#[derive(Serialize, Deserialize)]
pub struct Letter {
    pub to: Email,
    pub subject: String,
    pub body: String,
}

impl Drop for Letter {
    fn drop(&mut self) {
        self.body.zeroize();
    }
}

pub enum Topic<'a> {
    ResetPassword(&'a LinkToken, Duration),
    VerifyEmail(&'a LinkToken, Duration),
    ConfirmNewEmail(&'a LinkToken, Duration),
    /// Someone registered with an address that has an account.
    AlreadyRegistered(&'a LinkToken, Duration),
    /// The same, where that account may be a stranger's.
    RegisteredFirst(&'a LinkToken, Duration),
    /// To the former email, naming the new one.
    UndoEmailChange(&'a Email, &'a LinkToken, Duration),
    PasswordChanged,
    /// After a reset, the account still asks for a code that may be a stranger's.
    ResetBehindCode,
    /// A reset gave the email a new account, and left the one that had it closed.
    StartedOver,
    EmailChangeRequested(&'a Email),
    EmailChanged(&'a Email),
    /// Names no email: its reader may be a stranger.
    EmailTakenBack,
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
}

impl AdminChange {
    fn news(self, admin: &Email, by: Option<&Email>) -> Phrase {
        let Phrase { english, spanish } = match self {
            Self::Made => phrase!("is now an admin", "ahora tiene el rol de administrador"),
            Self::Demoted => {
                phrase!("is no longer an admin", "ya no tiene el rol de administrador")
            }
            Self::Disabled => {
                phrase!("is an admin, and was disabled", "es de un administrador y fue desactivada")
            }
            Self::Enabled => phrase!(
                "is an admin, and was enabled again",
                "es de un administrador y fue reactivada"
            ),
            Self::Deleted => {
                phrase!("was an admin, and was deleted", "era de un administrador y fue eliminada")
            }
            Self::FactorRemoved => phrase!(
                "is an admin, and no longer has two-step verification",
                "es de un administrador y ya no tiene verificación en dos pasos"
            ),
            Self::FactorReplaced => phrase!(
                "is an admin, and has another authenticator app",
                "es de un administrador y tiene otra aplicación de autenticación"
            ),
        };
        match by {
            Some(by) => phrase!(
                "The account {admin} {english}. {by} made this change.",
                "La cuenta {admin} {spanish}. El cambio lo hizo {by}."
            ),
            None => phrase!(
                "The account {admin} {english}. This was done at the server's command line.",
                "La cuenta {admin} {spanish}. El cambio se hizo en la línea de comandos del servidor."
            ),
        }
    }
}

impl Topic<'_> {
    pub fn letter(&self, to: &Email, language: Language, settings: &Settings) -> Letter {
        let (shop, site) = (&settings.totp.issuer, &settings.server.public_url);
        let (subject, news) = self.wording();
        let [subject, news, next] = [subject, news, self.next_step(site)];
        Letter {
            to: to.clone(),
            subject: format!("{shop}: {}", subject.in_language(language)),
            body: format!(
                "{}\n\n{}\n\n{shop}\n",
                news.in_language(language),
                next.in_language(language)
            ),
        }
    }

    /// What a notice is counted under.
    pub fn name(&self) -> &'static str {
        match self {
            Self::PasswordChanged | Self::ResetBehindCode | Self::StartedOver => "password_notice",
            Self::EmailChangeRequested(_) => "email_request_notice",
            Self::EmailChanged(_) | Self::EmailTakenBack => "email_notice",
            Self::TotpEnabled | Self::TotpDisabled | Self::RecoveryCodesReplaced => "totp_notice",
            Self::RecoveryCodeUsed => "recovery_notice",
            Self::CodeLimitReached => "code_limit_notice",
            Self::TokenStolen => "theft_notice",
            _ => "other_mail",
        }
    }

    /// The page that the letter's link opens, its token and its lifetime.
    pub fn link(&self) -> Option<(&'static str, &LinkToken, Duration)> {
        match *self {
            Self::ResetPassword(token, ttl)
            | Self::AlreadyRegistered(token, ttl)
            | Self::RegisteredFirst(token, ttl) => Some(("reset", token, ttl)),
            Self::VerifyEmail(token, ttl) | Self::ConfirmNewEmail(token, ttl) => {
                Some(("verify", token, ttl))
            }
            Self::UndoEmailChange(_, token, ttl) => Some(("undo", token, ttl)),
            _ => None,
        }
    }

    fn next_step(&self, site: &str) -> Phrase {
        if let Some((page, token, ttl)) = self.link() {
            let (token, minutes) = (token.expose(), ttl.as_secs().div_ceil(60));
            if matches!(self, Self::UndoEmailChange(..)) {
                let days = minutes / (24 * 60);
                return phrase!(
                    "If you did not want this, open this link within {days} days. It brings back this email, signs out every device and asks for a new password:\n\n{site}/account/{page}?token={token}",
                    "Si no querías este cambio, abre este enlace dentro de {days} días. Recupera este correo, cierra la sesión en todos los dispositivos y te pide una contraseña nueva:\n\n{site}/account/{page}?token={token}",
                );
            }
            return phrase!(
                "{site}/account/{page}?token={token}\n\nThe link works once, for {minutes} minutes. If you did not ask for it, ignore this mail: nothing changes.",
                "{site}/account/{page}?token={token}\n\nEl enlace sirve una vez, durante {minutes} minutos. Si no lo pediste, ignora este correo: nada cambia.",
            );
        }
        match self {
            Self::Test => phrase!(
                "Links in mail will lead to {site}",
                "Los enlaces de los correos llevarán a {site}"
            ),
            Self::ResetBehindCode => phrase!(
                "If you never set one up, someone else registered your email. Ask for another link, and choose to start a new account:\n{site}/account/forgot",
                "Si nunca configuraste una, otra persona registró tu correo. Pide otro enlace y elige crear una cuenta nueva:\n{site}/account/forgot",
            ),
            Self::StartedOver => phrase!(
                "If that one was yours too, contact the shop: nothing in it was deleted.",
                "Si esa también era tuya, contacta con la tienda: no se borró nada de ella.",
            ),
            Self::AdminChanged { .. } | Self::AdminsImported(_) => phrase!(
                "Every admin gets this mail. If nobody expected it, run `jocoso audit --since 24h` on the server to see what else was done.",
                "Todos los administradores reciben este correo. Si nadie lo esperaba, ejecuta `jocoso audit --since 24h` en el servidor para ver qué más se hizo.",
            ),
            Self::EmailChanged(_) | Self::EmailTakenBack => phrase!(
                "If you did not expect this, contact the shop at once.",
                "Si no lo esperabas, contacta con la tienda de inmediato.",
            ),
            _ => phrase!(
                "If you did not expect this, choose a new password now and tell the shop:\n{site}/account/forgot",
                "Si no lo esperabas, elige ahora una contraseña nueva y avisa a la tienda:\n{site}/account/forgot",
            ),
        }
    }

    /// The subject and the opening.
    fn wording(&self) -> (Phrase, Phrase) {
        match self {
            Self::ResetPassword(..) => (
                phrase!("Reset your password", "Restablece tu contraseña"),
                phrase!(
                    "Open this link to choose a new password:",
                    "Abre este enlace para elegir una contraseña nueva:"
                ),
            ),
            Self::VerifyEmail(..) => (
                phrase!("Confirm your email", "Confirma tu correo"),
                phrase!(
                    "Open this link to confirm that this address is yours:",
                    "Abre este enlace para confirmar que esta dirección es tuya:"
                ),
            ),
            Self::ConfirmNewEmail(..) => (
                phrase!("Confirm your new email", "Confirma tu nuevo correo"),
                phrase!(
                    "Open this link to move your account to this address:",
                    "Abre este enlace para pasar tu cuenta a esta dirección:"
                ),
            ),
            Self::AlreadyRegistered(..) => (
                phrase!("You already have an account", "Ya tienes una cuenta"),
                phrase!(
                    "Someone tried to register with this address, which already has an account. Sign in as usual, or open this link to choose a new password:",
                    "Alguien intentó registrarse con esta dirección, que ya tiene una cuenta. Inicia sesión como siempre, o abre este enlace para elegir una contraseña nueva:",
                ),
            ),
            Self::PasswordChanged => (
                phrase!("Your password was changed", "Tu contraseña cambió"),
                phrase!(
                    "Your account has a new password, and your other devices were signed out.",
                    "Tu cuenta tiene una contraseña nueva y se cerró la sesión en tus otros dispositivos."
                ),
            ),
            Self::RegisteredFirst(..) => (
                phrase!("Your email is already registered", "Tu correo ya está registrado"),
                phrase!(
                    "Someone tried to register with this email, which already has an account. If you made that account, sign in as usual. If you did not, or forgot its password, open this link to choose a password that only you know:",
                    "Alguien intentó registrarse con este correo, que ya tiene una cuenta. Si la creaste tú, inicia sesión como siempre. Si no, o si olvidaste su contraseña, abre este enlace para elegir una que solo tú sepas:",
                ),
            ),
            Self::ResetBehindCode => (
                phrase!("Your password was changed", "Tu contraseña cambió"),
                phrase!(
                    "Your account has a new password. Signing in also asks for a code from an authenticator app.",
                    "Tu cuenta tiene una contraseña nueva. Al iniciar sesión también se pide el código de una aplicación de autenticación.",
                ),
            ),
            Self::EmailTakenBack => (
                phrase!("A change of email was undone", "Se deshizo un cambio de correo"),
                phrase!(
                    "An account that had moved to this email went back to its former one.",
                    "Una cuenta que había pasado a este correo volvió a su correo anterior.",
                ),
            ),
            Self::StartedOver => (
                phrase!("You have a new account", "Tienes una cuenta nueva"),
                phrase!(
                    "Your email and your new password now open a new, empty account. The account that had this email may be someone else's, so it stays closed.",
                    "Tu correo y tu contraseña nueva ahora abren una cuenta nueva y vacía. La cuenta que tenía este correo puede ser de otra persona, así que sigue cerrada.",
                ),
            ),
            Self::EmailChangeRequested(new) => (
                phrase!("A change of email was asked for", "Se pidió cambiar tu correo"),
                phrase!(
                    "Someone who is signed in to your account asked to move it to {new}. Nothing changes until that email confirms, and a new password cancels the request.",
                    "Alguien con sesión en tu cuenta pidió pasarla a {new}. Nada cambia hasta que ese correo lo confirme, y una contraseña nueva anula la solicitud.",
                ),
            ),
            Self::EmailChanged(new) | Self::UndoEmailChange(new, ..) => (
                phrase!("Your email was changed", "Tu correo cambió"),
                phrase!(
                    "Your account now uses {new} in place of this address.",
                    "Tu cuenta ahora usa {new} en lugar de esta dirección."
                ),
            ),
            Self::TotpEnabled => (
                phrase!("Two-step verification is on", "Verificación en dos pasos activada"),
                phrase!(
                    "A new authenticator app now protects your account.",
                    "Una nueva aplicación de autenticación protege ahora tu cuenta."
                ),
            ),
            Self::TotpDisabled => (
                phrase!("Two-step verification is off", "Verificación en dos pasos desactivada"),
                phrase!(
                    "Your account no longer asks for a code.",
                    "Tu cuenta ya no pide un código."
                ),
            ),
            Self::RecoveryCodesReplaced => (
                phrase!("You have new recovery codes", "Tienes nuevos códigos de recuperación"),
                phrase!(
                    "Your earlier recovery codes no longer work.",
                    "Tus códigos de recuperación anteriores ya no sirven."
                ),
            ),
            Self::RecoveryCodeUsed => (
                phrase!("A recovery code was used", "Se usó un código de recuperación"),
                phrase!(
                    "One of your recovery codes was used in place of your authenticator app.",
                    "Se usó uno de tus códigos de recuperación en lugar de tu aplicación de autenticación."
                ),
            ),
            Self::CodeLimitReached => (
                phrase!("Too many wrong codes", "Demasiados códigos incorrectos"),
                phrase!(
                    "Someone gave your right password, and then too many wrong codes. Codes from your app are refused for a while, but your recovery codes still work.",
                    "Alguien ingresó tu contraseña correcta y luego demasiados códigos incorrectos. Por un rato no aceptaremos códigos de tu aplicación, pero tus códigos de recuperación siguen sirviendo.",
                ),
            ),
            Self::TokenStolen => (
                phrase!(
                    "We signed out one of your devices",
                    "Cerramos la sesión de uno de tus dispositivos"
                ),
                phrase!(
                    "One of your sessions was used from two places, so it may have been stolen. We ended it.",
                    "Una de tus sesiones se usó desde dos lugares, así que pudo haber sido robada. La cerramos.",
                ),
            ),
            Self::AdminChanged { admin, change, by } => (
                phrase!("An admin's account changed", "Cambió la cuenta de un administrador"),
                change.news(admin, *by),
            ),
            Self::AdminsImported(count) => (
                phrase!("Admins were imported", "Se importaron administradores"),
                phrase!(
                    "An import added admins to the shop: {count}.",
                    "Una importación agregó administradores a la tienda: {count}."
                ),
            ),
            Self::Test => (
                phrase!("Test mail", "Correo de prueba"),
                phrase!("The mail settings work.", "La configuración del correo funciona."),
            ),
        }
    }
}
