//! Checking a password.

use crate::app::shared::transaction::{Call, Tx};
use crate::app::shared::{limits, log};
use crate::crypto::hash_pool::Turn;
use crate::crypto::password::{self, Verdict};
use crate::domain::{Email, Password, Refusal, User, UserId};
use crate::error::Result;
use crate::store::attempts::Kind;
use crate::store::users;

/// A password was right for the account as it then stood.
#[derive(Clone, Copy)]
pub struct PasswordProof {
    user: UserId,
    credential_version: i64,
}

pub async fn prove_password(
    turn: &Turn<'_>,
    call: &Call<'_>,
    email: &Email,
    password: Password,
) -> Result<PasswordProof> {
    // Counted before hashing, so that parallel requests win no extra guesses.
    let typed = email.clone();
    let (counted, account) = call
        .transact(move |tx| {
            Ok((
                limits::count(tx, Kind::Password, &typed)?,
                users::with_password_hash(tx.db, &typed)?,
            ))
        })
        .await?;
    let (user, stored) = account.map_or((None, None), |(user, hash)| (Some(user), hash));
    let stored = stored.filter(|_| user.as_ref().is_some_and(|user| !user.disabled));
    let cost = call.app.settings().passwords.cost;
    let verdict = turn.run(move || password::verify(&password, stored.as_ref(), cost)).await??;

    call.transact(move |tx| match (user, verdict) {
        (Some(user), Verdict::Right { upgrade }) => {
            let proof =
                PasswordProof { user: user.id, credential_version: user.credential_version };
            proven_user(tx, proof)?;
            limits::refund_password(tx, &user.email, counted)?;
            if let Some(hash) = upgrade {
                users::upgrade_password_hash(tx.db, user.id, &hash)?;
            }
            Ok(proof)
        }
        (user, _) => {
            let reason = match &user {
                None => "unknown email",
                Some(user) if user.disabled => "disabled",
                Some(_) => "wrong password",
            };
            log::write_failure(tx, user.as_ref(), reason)?;
            Err(tx.commit_and_refuse(Refusal::InvalidCredentials))
        }
    })
    .await
}

/// Hashing takes long enough for the password to change or the user to be disabled, and
/// then the proof is void.
pub fn proven_user(tx: &Tx, proof: PasswordProof) -> Result<User> {
    let user = users::by_id(tx.db, proof.user)?;
    let user =
        user.filter(|user| !user.disabled && user.credential_version == proof.credential_version);
    Ok(user.ok_or(Refusal::InvalidCredentials)?)
}
