//! Why someone cannot get in.

use std::time::Duration;

use super::Admin;
use crate::app::shared::transaction::Tx;
use crate::app::shared::{limits, ways};
use crate::domain::{Phrase, Timestamp, User, WaysIn, phrase};
use crate::error::Result;
use crate::store::attempts::{self, Kind};
use crate::store::bounces;

pub struct Diagnosis {
    /// The gravest first.
    pub obstacles: Vec<Obstacle>,
    pub ways: WaysIn,
    pub last_sign_in: Option<Timestamp>,
}

pub struct Obstacle {
    pub cause: Cause,
    pub sentence: Phrase,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Disabled,
    Locked,
    Unconfirmed,
    NoPassword,
    DeadPasskey,
    NewlyMoved,
    MustEnroll,
    MailRefused,
}

impl Diagnosis {
    pub fn all_clear() -> Phrase {
        phrase!(
            "Nothing keeps this person from signing in.",
            "Nada impide que esta persona inicie sesión."
        )
    }
}

impl Admin<'_> {
    pub fn diagnose(&self, user: &User) -> Result<Diagnosis> {
        self.call.look(|tx| {
            let ways = ways::of(tx, user)?;
            let mut obstacles = Vec::new();
            let mut note = |cause, sentence: Option<Phrase>| obstacles.extend(sentence.map(|sentence| Obstacle { cause, sentence }));
            note(Cause::Disabled, user.disabled.then(|| phrase!("The account is disabled.", "La cuenta está desactivada.")));
            note(Cause::Locked, lock(tx, user)?);
            note(Cause::DeadPasskey, (ways.needs_passkey && !ways.has_usable_passkey()).then(|| phrase!(
                "Their role needs their passkey, which no longer works here.",
                "Su rol exige su llave de acceso, que ya no funciona aquí.",
            )));
            note(Cause::NewlyMoved, user.ownership.bars_inbox(tx.now).then(|| phrase!(
                "Their email was changed by its link alone less than 7 days ago, so a reset or a mailed code cannot open the account yet.",
                "Su correo cambió solo con el enlace hace menos de 7 días, así que todavía no puede entrar con un código por correo ni restablecer la contraseña.",
            )));
            note(Cause::NoPassword, no_password(tx, &ways));
            note(Cause::Unconfirmed, unconfirmed(tx, user));
            let must_enroll = tx.settings.totp.required_for.contains(&user.role) && !user.totp_enabled && !ways.needs_passkey;
            note(Cause::MustEnroll, must_enroll.then(|| phrase!(
                "Their role needs two-step verification, so they reach only their account page until they set it up.",
                "Su rol exige la verificación en dos pasos, así que solo puede ver su cuenta hasta que la configure.",
            )));
            note(Cause::MailRefused, bounce(tx, user)?);
            Ok(Diagnosis { obstacles, ways, last_sign_in: attempts::last_sign_in(tx.db, user.id)? })
        })
    }
}

fn lock(tx: &Tx, user: &User) -> Result<Option<Phrase>> {
    let mut latest = None;
    for (kind, words) in [
        (Kind::Password, ["passwords", "contraseñas incorrectas"]),
        (Kind::Code, ["codes from an app", "códigos de app incorrectos"]),
        (Kind::MailedCode, ["mailed codes", "códigos por correo incorrectos"]),
    ] {
        latest = latest.max(limits::barred_until(tx, kind, user)?.map(|bar| (bar, words)));
    }
    Ok(latest.map(|((until, network), [what, cuales])| {
        // Shown to the minute, so it is rounded up.
        let Phrase { english, spanish } = tx.settings.shop.local_time(until + Duration::from_secs(59));
        phrase!(
            "Locked out until {english}, after too many wrong {what} from {network}.",
            "Tiene el acceso bloqueado hasta el {spanish}, por varios intentos con {cuales} desde {network}.",
        )
    }))
}

fn no_password(tx: &Tx, ways: &WaysIn) -> Option<Phrase> {
    // A code works for an unconfirmed email too, and confirms it.
    let has_another =
        ways.lets_anyone_in() || ways.needs_passkey || tx.settings.sign_in.mailed_code;
    (!has_another).then(|| {
        phrase!(
            "They have no password, and no other way to sign in.",
            "No tiene contraseña ni otra forma de iniciar sesión.",
        )
    })
}

fn unconfirmed(tx: &Tx, user: &User) -> Option<Phrase> {
    (!user.email_verified && tx.settings.registration.require_verified_email).then(|| {
        phrase!(
            "Their email is unconfirmed, and the shop lets nobody in until it is.",
            "No ha confirmado su correo, y la tienda lo exige para entrar.",
        )
    })
}

fn bounce(tx: &Tx, user: &User) -> Result<Option<Phrase>> {
    Ok(bounces::of(tx.db, tx.core.key.account_tag(&user.email))?.map(|(reason, at)| {
        let Phrase { english, spanish } = tx.settings.shop.local_time(at);
        phrase!(
            "Our mail to them was refused on {english}, so links and codes do not arrive: “{reason}”.",
            "El correo que le enviamos fue rechazado el {spanish}, así que no le llegan enlaces ni códigos: «{reason}».",
        )
    }))
}
