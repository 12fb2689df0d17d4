//! What each mail says has happened.

use super::topic::{AdminChange, Topic};
use crate::config::Shop;
use crate::domain::{Client, Email, Phrase, Way, WaysIn, device_name, phrase};

/// The subject and the opening.
pub fn news(topic: &Topic, shop: &Shop) -> (Phrase, Phrase) {
    match topic {
        Topic::ResetPassword(..) => (
            phrase!("Reset your password", "Restablece tu contraseña"),
            phrase!(
                "We got a request to reset your password.",
                "Recibimos una solicitud para restablecer tu contraseña.",
            ),
        ),
        Topic::ResetByShop(..) => (
            phrase!("Reset your password", "Restablece tu contraseña"),
            phrase!(
                "Here is a link with which you can choose a new password.",
                "Te enviamos un enlace para que elijas una contraseña nueva."
            ),
        ),
        Topic::Invitation(_, _, role) => {
            let (shop, Phrase { english, spanish }) = (&shop.name, role.title());
            (
                phrase!("You are invited", "Tienes una invitación"),
                phrase!(
                    "{shop} invites you to have an account, with the role {english}. You choose how you sign in.",
                    "{shop} te invita a tener una cuenta, con el rol {spanish}. Tú eliges cómo iniciar sesión.",
                ),
            )
        }
        Topic::Recovered(..) => (
            phrase!("Get back into your account", "Vuelve a entrar a tu cuenta"),
            phrase!(
                "To keep anyone else out of your account, we signed out every device, and removed its password, passkeys, connected accounts and two-step verification. Choose a new way to sign in.",
                "Para que nadie más entre a tu cuenta, cerramos todas las sesiones y eliminamos su contraseña, sus llaves de acceso, sus cuentas conectadas y su verificación en dos pasos. Elige una nueva forma de entrar.",
            ),
        ),
        Topic::VerifyEmail(..) => (
            phrase!("Confirm your email", "Confirma tu correo"),
            phrase!(
                "Confirm that this email is yours, and your account is ready.",
                "Solo falta que confirmes tu correo.",
            ),
        ),
        Topic::ConfirmNewEmail(..) => (
            phrase!("Confirm your new email", "Confirma tu nuevo correo"),
            phrase!(
                "You asked to move your account to this email.",
                "Pediste usar este correo en tu cuenta. Confírmalo para completar el cambio.",
            ),
        ),
        Topic::AlreadyRegistered(..) => (
            phrase!("You already have an account", "Ya tienes una cuenta"),
            phrase!(
                "Someone tried to register with this email, which already has an account. Sign in as usual, or choose a new password if you forgot yours.",
                "Alguien intentó registrarse con este correo, que ya tiene una cuenta. Inicia sesión como siempre, o elige una contraseña nueva si olvidaste la tuya.",
            ),
        ),
        Topic::RegisteredFirst(..) => (
            phrase!("Your email is already registered", "Tu correo ya está registrado"),
            phrase!(
                "Someone tried to register with this email, which already has an account. If you made that account, sign in as usual. If you did not, or forgot its password, choose a password that only you know.",
                "Alguien intentó registrarse con este correo, que ya tiene una cuenta. Si la creaste tú, inicia sesión como siempre. Si no, o si olvidaste la contraseña, elige una que solo tú sepas.",
            ),
        ),
        Topic::AlreadyConfirmed => (
            phrase!("Your email is already confirmed", "Tu correo ya está confirmado"),
            phrase!(
                "You asked for a confirmation link, but your email is already confirmed. You can sign in.",
                "Pediste un enlace de confirmación, pero tu correo ya está confirmado. Puedes iniciar sesión.",
            ),
        ),
        Topic::Code(code, _, provider) => {
            let code = code.expose();
            (phrase!("{code} is your code", "{code} es tu código"), code_purpose(*provider))
        }
        Topic::ResetBesideOthers(ways) => {
            (phrase!("Your password was changed", "Tu contraseña cambió"), other_ways(ways))
        }
        Topic::WayAdded(way) => {
            let Phrase { english, spanish } = name_of(*way);
            (
                phrase!(
                    "Your account has a new way to sign in",
                    "Tu cuenta tiene una nueva forma de iniciar sesión"
                ),
                phrase!(
                    "Your account can now be signed in to with {english}.",
                    "Ahora se puede entrar a tu cuenta con {spanish}."
                ),
            )
        }
        Topic::WayRemoved(way) => {
            let Phrase { english, spanish } = name_of(*way);
            (
                phrase!("A way to sign in was removed", "Se eliminó una forma de iniciar sesión"),
                phrase!(
                    "This was removed from your account: {english}.",
                    "Se eliminó de tu cuenta: {spanish}."
                ),
            )
        }
        Topic::Claimed => (
            phrase!("Your account is now only yours", "Tu cuenta ahora es solo tuya"),
            phrase!(
                "You signed in with a code. Someone else could have registered this email before you. To be safe, we removed the account's earlier password and its other ways to sign in.",
                "Iniciaste sesión con un código. Otra persona pudo haber registrado este correo antes que tú. Por seguridad, eliminamos la contraseña anterior y las demás formas de entrar.",
            ),
        ),
        Topic::PasswordChanged => (
            phrase!("Your password was changed", "Tu contraseña cambió"),
            phrase!(
                "Your account has a new password, and your other devices were signed out.",
                "Tu cuenta tiene una contraseña nueva y cerramos la sesión en tus otros dispositivos.",
            ),
        ),
        Topic::ResetBehindCode => (
            phrase!("Your password was changed", "Tu contraseña cambió"),
            phrase!(
                "Your account has a new password. Signing in also asks for a code from an authenticator app. If you never set one up, someone else registered your email: ask for another link, and choose to start a new account.",
                "Tu cuenta tiene una contraseña nueva. Para entrar también se pide el código de una app de autenticación. Si nunca configuraste una, otra persona registró tu correo: pide otro enlace y elige crear una cuenta nueva.",
            ),
        ),
        Topic::StartedOver => (
            phrase!("You have a new account", "Tienes una cuenta nueva"),
            phrase!(
                "Your email now opens a new, empty account. The account that had this email may be someone else's, so it stays closed.",
                "Creamos una cuenta nueva y vacía con tu correo. La cuenta que tenía este correo puede ser de otra persona, así que sigue cerrada.",
            ),
        ),
        Topic::EmailTakenBack => (
            phrase!("A change of email was undone", "Se deshizo un cambio de correo"),
            phrase!(
                "An account that had moved to this email went back to its former one.",
                "Una cuenta que había pasado a este correo volvió a su correo anterior.",
            ),
        ),
        Topic::EmailRemoved => (
            phrase!("An account no longer uses this email", "Una cuenta ya no usa este correo"),
            phrase!(
                "We were told that the account with this email had been stolen, and moved it to another.",
                "Nos avisaron que la cuenta con este correo había sido robada, y la pasamos a otro.",
            ),
        ),
        Topic::EmailChangeRequested(new) => (
            phrase!("A change of email was asked for", "Se pidió cambiar tu correo"),
            phrase!(
                "Someone who is signed in to your account asked to move it to {new}. Nothing changes until that email confirms, and a new password cancels the request.",
                "Desde tu cuenta se pidió cambiar el correo a {new}. El cambio se hará solo cuando se confirme desde ese correo. Si cambias tu contraseña, se anula.",
            ),
        ),
        Topic::EmailChanged(new) | Topic::UndoEmailChange(new, ..) => (
            phrase!("Your email was changed", "Tu correo cambió"),
            phrase!(
                "Your account now uses {new} in place of this email.",
                "Tu cuenta ahora usa {new} en vez de este correo.",
            ),
        ),
        Topic::TotpEnabled => (
            phrase!("Two-step verification is on", "Verificación en dos pasos activada"),
            phrase!(
                "A new authenticator app now protects your account.",
                "Tu cuenta ahora está protegida por una nueva app de autenticación.",
            ),
        ),
        Topic::TotpDisabled => (
            phrase!("Two-step verification is off", "Verificación en dos pasos desactivada"),
            phrase!(
                "Your account no longer asks for a code.",
                "Tu cuenta ya no pide un código para entrar.",
            ),
        ),
        Topic::RecoveryCodesReplaced => (
            phrase!("You have new recovery codes", "Tienes nuevos códigos de recuperación"),
            phrase!(
                "Your earlier recovery codes no longer work.",
                "Tus códigos de recuperación anteriores ya no sirven.",
            ),
        ),
        Topic::RecoveryCodeUsed => (
            phrase!("A recovery code was used", "Se usó un código de recuperación"),
            phrase!(
                "One of your recovery codes was used in place of your authenticator app.",
                "Se usó uno de tus códigos de recuperación en vez de tu app de autenticación.",
            ),
        ),
        Topic::CodeLimitReached => (
            phrase!("Too many wrong codes", "Demasiados códigos incorrectos"),
            phrase!(
                "Someone passed the first step of signing in to your account, and then gave too many wrong codes. Codes from your app are refused for a while, but your recovery codes still work.",
                "Alguien pasó el primer paso para entrar a tu cuenta y después ingresó demasiados códigos incorrectos. Por un rato no aceptaremos códigos de tu app, pero tus códigos de recuperación siguen sirviendo.",
            ),
        ),
        Topic::TokenStolen => (
            phrase!(
                "We signed out one of your devices",
                "Cerramos la sesión de uno de tus dispositivos"
            ),
            phrase!(
                "One of your sessions was used from two places, so it may have been stolen. We ended it.",
                "Una de tus sesiones se usó desde dos lugares, así que alguien pudo haberla robado. La cerramos por seguridad.",
            ),
        ),
        Topic::NewBrowser(client, at) => (
            phrase!("A sign-in from a new device", "Inicio de sesión desde un dispositivo nuevo"),
            new_browser(client, &shop.local_time(*at)),
        ),
        Topic::AccountDeleted => (
            phrase!("Your account was deleted", "Eliminamos tu cuenta"),
            phrase!(
                "Your account is deleted, and can no longer be signed in to.",
                "Eliminamos tu cuenta, así que ya no podrás iniciar sesión.",
            ),
        ),
        Topic::AdminChanged { admin, change, by } => (
            phrase!("An admin's account changed", "Cambió la cuenta de un administrador"),
            admin_change(*change, admin, *by),
        ),
        Topic::AdminsImported(count) => (
            phrase!("Admins were imported", "Se importaron administradores"),
            phrase!(
                "An import added admins to the shop: {count}.",
                "Una importación agregó administradores a la tienda: {count}.",
            ),
        ),
        Topic::Test => (
            phrase!("Test mail", "Correo de prueba"),
            phrase!("The mail settings work.", "La configuración del correo funciona.",),
        ),
    }
}

fn code_purpose(provider: Option<&str>) -> Phrase {
    match provider {
        None => phrase!(
            "Enter this code on the page where you asked for it.",
            "Ingresa este código en la página donde lo pediste.",
        ),
        Some(provider) => phrase!(
            "Someone signed in with {provider} and gave this email. If that was you, enter this code on the page that asks for it. From then on, that {provider} account opens yours.",
            "Alguien inició sesión con {provider} e indicó este correo. Si fuiste tú, ingresa este código en la página que lo pide. Desde entonces, esa cuenta de {provider} abrirá la tuya.",
        ),
    }
}

/// Never a passkey's own name, which a thief may have chosen.
fn name_of(way: Way) -> Phrase {
    match way {
        Way::Passkey => phrase!("a passkey", "una llave de acceso"),
        Way::Provider(label) => phrase!("{label}", "{label}"),
    }
}

fn other_ways(ways: &WaysIn) -> Phrase {
    let list = |passkeys: &str| {
        let counted =
            (!ways.passkeys.is_empty()).then(|| format!("{passkeys} ({})", ways.passkeys.len()));
        counted
            .into_iter()
            .chain(ways.identities.iter().map(|it| it.label.clone()))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let (english, spanish) = (list("passkeys"), list("llaves de acceso"));
    phrase!(
        "Your account has a new password, and your other devices were signed out. These still open it: {english}.",
        "Tu cuenta tiene una contraseña nueva y cerramos la sesión en tus otros dispositivos. También se puede entrar con: {spanish}.",
    )
}

/// Only names of our own stand for the device: its `User-Agent` is a stranger's text.
fn new_browser(client: &Client, time: &Phrase) -> Phrase {
    let place: Vec<_> = [
        client.user_agent.as_deref().and_then(device_name),
        client.ip_text().map(|ip| format!("IP {ip}")),
    ]
    .into_iter()
    .flatten()
    .collect();
    let (place, Phrase { english, spanish }) = (place.join(", "), time);
    phrase!(
        "Someone signed in to your account from a device that we do not know ({place}) on {english}.",
        "Alguien inició sesión en tu cuenta desde un dispositivo que no conocemos ({place}) el {spanish}.",
    )
}

fn admin_change(change: AdminChange, admin: &Email, by: Option<&Email>) -> Phrase {
    let Phrase { english, spanish } = match change {
        AdminChange::Made => phrase!("is now an admin", "ahora tiene el rol de administrador"),
        AdminChange::Invited => {
            phrase!("was invited to be an admin", "recibió una invitación para ser administrador")
        }
        AdminChange::EmailChanged => phrase!(
            "is an admin's, which had another email before",
            "es de un administrador y antes tenía otro correo"
        ),
        AdminChange::Recovered => phrase!(
            "is an admin, and was recovered: it lost every way in, and got a link to choose a new one",
            "es de un administrador y fue recuperada: perdió todas sus formas de entrar y recibió un enlace para elegir una nueva"
        ),
        AdminChange::Demoted => {
            phrase!("is no longer an admin", "ya no tiene el rol de administrador")
        }
        AdminChange::Disabled => {
            phrase!("is an admin, and was disabled", "es de un administrador y fue desactivada")
        }
        AdminChange::Enabled => {
            phrase!("is an admin, and was enabled again", "es de un administrador y fue reactivada")
        }
        AdminChange::Deleted => {
            phrase!("was an admin, and was deleted", "era de un administrador y fue eliminada")
        }
        AdminChange::FactorRemoved => phrase!(
            "is an admin, and no longer has two-step verification",
            "es de un administrador y ya no tiene verificación en dos pasos"
        ),
        AdminChange::PasskeyAdded => phrase!(
            "is an admin, and has a new passkey",
            "es de un administrador y tiene una llave de acceso nueva"
        ),
        AdminChange::PasskeyRemoved => phrase!(
            "is an admin, and lost a passkey",
            "es de un administrador y perdió una llave de acceso"
        ),
        AdminChange::FactorReplaced => phrase!(
            "is an admin, and has another authenticator app",
            "es de un administrador y tiene otra app de autenticación"
        ),
    };
    let (whom, quien) = match change {
        AdminChange::Invited => ("The email", "El correo"),
        _ => ("The account", "La cuenta"),
    };
    match by {
        Some(by) => phrase!(
            "{whom} {admin} {english}. {by} made this change.",
            "{quien} {admin} {spanish}. El cambio lo hizo {by}."
        ),
        None => phrase!(
            "{whom} {admin} {english}. This was done at the server's command line.",
            "{quien} {admin} {spanish}. El cambio se hizo en la línea de comandos del servidor."
        ),
    }
}
