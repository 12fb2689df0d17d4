//! From a password that someone chose to the hash that is stored.

use super::limits;
use super::transaction::{By, Call};
use crate::crypto::fair_queue::Lane;
use crate::crypto::hash_pool::Turn;
use crate::crypto::password::{self, Verdict};
use crate::domain::{Password, PasswordHash, Problem, User};
use crate::error::{Error, Result};
use crate::store::attempts::Kind;

/// A password that has passed the policy.
#[derive(Clone)]
pub struct Vetted(Password);

/// Anyone can ask for this work without ever reaching another limit, so it has its own.
pub async fn vet(
    turn: &Turn,
    call: &Call<'_>,
    field: &str,
    password: Password,
    owner: &User,
) -> Result<Vetted> {
    let (policy, email) = (call.app.settings().passwords.policy, owner.email.clone());
    let mut flaws = policy.flaws(&password);
    if flaws.is_empty() {
        call.look(|tx| limits::check(tx, Kind::WeakPassword, &email))?;
        let personal =
            [owner.personal_words(), vec![call.app.settings().totp.issuer.clone()]].concat();
        let estimated = password.clone();
        match turn.run(move || estimated.guessability(&personal)).await? {
            Some(flaw) => flaws.push(flaw),
            None => return Ok(Vetted(password)),
        }
        call.transact(move |tx| limits::count(tx, Kind::WeakPassword, &email)).await?;
    }
    Err(Error::Invalid(flaws.into_iter().map(|flaw| Problem::new(field, flaw)).collect()))
}

pub async fn hash(call: &Call<'_>, turn: &Turn, Vetted(password): Vetted) -> Result<PasswordHash> {
    let cost = call.app.settings().passwords.cost;
    turn.run(move || password::hash(&password, cost)).await?
}

/// Whether `stored` is a hash of this very password, at the cost of hashing it.
pub async fn is_same(
    call: &Call<'_>,
    turn: &Turn,
    Vetted(password): Vetted,
    stored: Option<PasswordHash>,
) -> Result<bool> {
    let cost = call.app.settings().passwords.cost;
    let verdict = turn.run(move || password::verify(&password, stored.as_ref(), cost)).await??;
    Ok(matches!(verdict, Verdict::Right { .. }))
}

pub async fn vet_and_hash(
    call: &Call<'_>,
    field: &str,
    password: Password,
    owner: &User,
) -> Result<PasswordHash> {
    let turn = call
        .app
        .hash_pool
        .turn(Lane {
            network: call.client.wide_network(),
            is_known: !matches!(call.by, By::Anonymous),
        })
        .await?;
    hash(call, &turn, vet(&turn, call, field, password, owner).await?).await
}
