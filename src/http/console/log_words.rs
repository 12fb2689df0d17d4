//! The log's entries, as a shop's owner would say them.

use crate::domain::{Event, Language};

/// The log's own words for a way in, a failure or a role; then ours in English and in Spanish.
/// The longer of two that begin alike comes first.
const WORDS: [(&str, &str, &str); 20] = [
    ("wrong password", "wrong password", "contraseña incorrecta"),
    ("wrong mailed code", "wrong mailed code", "código por correo incorrecto"),
    ("unknown email", "no account has that email", "ninguna cuenta tiene ese correo"),
    ("email not verified", "the email is unconfirmed", "el correo no está confirmado"),
    ("disabled", "the account is disabled", "la cuenta está desactivada"),
    ("password", "password", "contraseña"),
    ("mailed code", "mailed code", "código por correo"),
    ("passkey: ", "passkey refused, ", "llave de acceso rechazada, "),
    ("passkey", "passkey", "llave de acceso"),
    ("provider", "another account", "otra cuenta"),
    ("invitation", "by invitation", "por invitación"),
    (" and code", " and the app's code", " y el código de la app"),
    ("unknown", "not known here", "desconocida"),
    ("ADMIN", "Admin", "Administrador"),
    ("SELLER", "Seller", "Vendedor"),
    ("CUSTOMER", "Customer", "Cliente"),
    (", imported", ", imported", ", importado"),
    (" to ", " → ", " → "),
    ("to ", "to ", "a "),
    ("from ", "from ", "desde "),
];

pub fn headline(event: Event, language: Language) -> &'static str {
    let (english, spanish) = match event {
        Event::Registered => ("Created an account", "Creó una cuenta"),
        Event::Login => ("Signed in", "Inició sesión"),
        Event::LoginFailed => ("Failed to sign in", "No pudo iniciar sesión"),
        Event::TotpRequired => {
            ("Was asked for their app's code", "Se le pidió el código de su app")
        }
        Event::PasskeyRequired => ("Was asked for their passkey", "Se le pidió su llave de acceso"),
        Event::TotpFailed => ("Gave a wrong code", "Ingresó un código incorrecto"),
        Event::FailuresSuppressed => ("More failures, only counted", "Más fallos, solo contados"),
        Event::EntriesSuppressed => ("More entries, only counted", "Más entradas, solo contadas"),
        Event::Logout => ("Signed out", "Cerró sesión"),
        Event::TokenReused => {
            ("A copied session was caught and ended", "Se detectó y cerró una sesión copiada")
        }
        Event::RefreshCookieMoved => {
            ("A session came from another IP address", "Una sesión llegó desde otra dirección IP")
        }
        Event::SessionConfirmed => ("Confirmed that it was them", "Confirmó su identidad"),
        Event::SessionsRevoked => ("Sessions were ended", "Se cerraron sesiones"),
        Event::PasswordChanged => ("The password was changed", "Se cambió la contraseña"),
        Event::PasswordResetRequested => {
            ("A reset link was sent", "Se envió un enlace para restablecer la contraseña")
        }
        Event::PasswordReset => ("Reset their password", "Restableció su contraseña"),
        Event::EmailChangeRequested => ("Asked to change their email", "Pidió cambiar su correo"),
        Event::EmailChanged => ("The email was changed", "Se cambió el correo"),
        Event::EmailChangeUndone => ("Undid a change of email", "Deshizo un cambio de correo"),
        Event::EmailReleased => {
            ("The email went to its inbox's owner", "El correo pasó a quien tiene ese buzón")
        }
        Event::EmailVerified => ("The email was confirmed", "Se confirmó el correo"),
        Event::EmailUnverified => {
            ("The email was marked as unconfirmed", "Se marcó el correo como no confirmado")
        }
        Event::TotpEnabled => {
            ("An authenticator app was set up", "Se configuró una app de autenticación")
        }
        Event::TotpDisabled => {
            ("The authenticator app was removed", "Se quitó la app de autenticación")
        }
        Event::RecoveryCodeUsed => ("Used a recovery code", "Usó un código de recuperación"),
        Event::RecoveryCodesReplaced => {
            ("Got new recovery codes", "Generó nuevos códigos de recuperación")
        }
        Event::PasskeyAdded => ("Added a passkey", "Agregó una llave de acceso"),
        Event::PasskeyRemoved => ("A passkey was removed", "Se quitó una llave de acceso"),
        Event::IdentityLinked => ("Connected another account", "Conectó otra cuenta"),
        Event::IdentityUnlinked => {
            ("Another account was disconnected", "Se desconectó otra cuenta")
        }
        Event::UserCreated => ("An account was made", "Se creó una cuenta"),
        Event::UserInvited => ("Was invited", "Se le envió una invitación"),
        Event::InvitationWithdrawn => ("An invitation was withdrawn", "Se retiró una invitación"),
        Event::NameChanged => ("The name was changed", "Se cambió el nombre"),
        Event::RoleChanged => ("The role was changed", "Se cambió el rol"),
        Event::UserDisabled => ("The account was disabled", "Se desactivó la cuenta"),
        Event::UserEnabled => ("The account was enabled", "Se activó la cuenta"),
        Event::UserUnlocked => ("The account was unlocked", "Se desbloqueó la cuenta"),
        Event::UserRecovered => ("The account was recovered", "Se recuperó la cuenta"),
        Event::UserDeleted => ("The account was deleted", "Se eliminó la cuenta"),
        Event::UserErased => ("Their data was erased", "Se borraron sus datos"),
        Event::DataDownloaded => ("Their data was downloaded", "Se descargaron sus datos"),
        Event::UsersImported => ("Users were imported", "Se importaron usuarios"),
        Event::UsersExported => ("All users were exported", "Se exportaron todos los usuarios"),
        Event::ClientAuthorized => ("Signed in to an app", "Inició sesión en una app"),
        Event::ClientRefused => ("Was kept out of an app", "No se le permitió entrar a una app"),
        Event::CodeReused => (
            "An app's sign-in was repeated, and ended",
            "Se repitió un ingreso a una app y se cerró",
        ),
        Event::ClientAdded => ("An app was registered", "Se registró una app"),
        Event::ClientRotated => ("An app got a new secret", "Una app recibió un secreto nuevo"),
        Event::ClientRemoved => ("An app was removed", "Se quitó una app"),
        Event::ApiKeyAdded => ("An API key was made", "Se creó una clave de API"),
        Event::ApiKeyRotated => ("An API key was replaced", "Se reemplazó una clave de API"),
        Event::ApiKeyRemoved => ("An API key was removed", "Se quitó una clave de API"),
        Event::WebhookAdded => ("A webhook was added", "Se agregó un webhook"),
        Event::WebhookRotated => {
            ("A webhook got a new secret", "Un webhook recibió un secreto nuevo")
        }
        Event::WebhookRemoved => ("A webhook was removed", "Se quitó un webhook"),
        Event::KeyRotated => {
            ("The signing keys were replaced", "Se reemplazaron las claves de firma")
        }
        Event::MasterKeyRotated => (
            "The key that seals every secret was replaced",
            "Se reemplazó la clave que protege todos los secretos",
        ),
        Event::FailedOver => ("A standby host took over", "Un servidor de reserva tomó el relevo"),
        Event::BackupWritten => ("A backup was written", "Se hizo un respaldo"),
        Event::BackupRestored => ("A backup was restored", "Se restauró un respaldo"),
    };
    language.pick(english, spanish)
}

/// `None` where it holds only ids, which `jocoso audit` shows.
pub fn detail(event: Event, text: &str, language: Language) -> Option<String> {
    use Event::*;
    match event {
        Registered if text.starts_with("with ") || text.starts_with("contested") => None,
        Registered | Login | LoginFailed | UserCreated | UserInvited | RoleChanged => {
            Some(in_words(text, language, usize::MAX))
        }
        EmailChangeRequested | EmailChanged | EmailChangeUndone => {
            Some(in_words(text, language, 1))
        }
        FailuresSuppressed | EntriesSuppressed | UsersImported => {
            text.split(' ').next().map(str::to_owned)
        }
        ClientRefused => text.rsplit_once(" does not admit").map(|(client, _)| client.to_owned()),
        IdentityLinked | IdentityUnlinked | ClientAuthorized | ClientAdded | ClientRotated
        | ClientRemoved | ApiKeyAdded | ApiKeyRotated | ApiKeyRemoved | BackupWritten => {
            Some(text.to_owned())
        }
        _ => None,
    }
}

/// Goes as far as it knows the words, and at most `most` of them. The rest is a name or an email.
fn in_words(mut text: &str, language: Language, most: usize) -> String {
    let mut said = String::new();
    for _ in 0..most {
        let known = WORDS.iter().find_map(|(word, english, spanish)| {
            Some((text.strip_prefix(word)?, language.pick(*english, *spanish)))
        });
        let Some((rest, ours)) = known else { break };
        said.push_str(ours);
        text = rest;
    }
    said + text
}
