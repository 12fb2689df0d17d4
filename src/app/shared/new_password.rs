//! From a password that someone chose to the hash that is stored.

use super::limits;
use super::state::App;
use super::transaction::{By, Call};
use crate::crypto::fair_queue::Lane;
use crate::crypto::hash_pool::Turn;
use crate::crypto::password::{self, Verdict};
use crate::domain::{Email, Password, PasswordHash, Phrase, Problem, User, phrase};
use crate::error::{Error, Result};
use crate::store::attempts::Kind;

/// A password that has passed the policy.
#[derive(Clone)]
pub struct Vetted(Password);

/// Also returns the core on which it was vetted, to hash it with. Anyone can ask for this work
/// without ever reaching another limit, so it has its own.
pub async fn vet(
    call: &Call<'_>,
    lane: Lane,
    field: &str,
    password: Password,
    owner: &User,
) -> Result<(Vetted, Turn)> {
    let (settings, password, email) =
        (call.app.settings(), password.composed(), owner.email.clone());
    let refuse = |flaws: Vec<Phrase>| {
        Error::Invalid(flaws.into_iter().map(|flaw| Problem::new(field, flaw)).collect())
    };
    let policy = settings.passwords.policy;
    let flaws = policy.flaws(&password);
    if !flaws.is_empty() {
        return Err(refuse(flaws));
    }
    call.look(|tx| limits::check(tx, Kind::WeakPassword, &email))?;
    // Before taking a core, which would stand idle meanwhile.
    let leak = leak_of(call.app, &password).await;
    let turn = call.app.hash_pool.turn(lane).await?;
    let (estimated, personal) = (
        password.clone(),
        [owner.personal_words(), vec![settings.shop.name.clone(), settings.totp.issuer.clone()]]
            .concat(),
    );
    let Some(flaw) = turn.run(move || estimated.guessability(&personal, policy)).await?.or(leak)
    else {
        return Ok((Vetted(password), turn));
    };
    drop(turn);
    count_weak(call, email).await?;
    Err(refuse(vec![flaw]))
}

async fn count_weak(call: &Call<'_>, email: Email) -> Result<()> {
    if matches!(call.by, By::Operator { .. }) {
        return Ok(());
    }
    call.transact(move |tx| limits::count(tx, Kind::WeakPassword, &email).map(drop)).await
}

/// A service that is down must not stop people from registering, so then the password passes.
async fn leak_of(app: &App, password: &Password) -> Option<Phrase> {
    let answer = app.breaches.as_ref()?.contain(password).await;
    let result = match &answer {
        Ok(true) => "breached",
        Ok(false) => "clean",
        Err(cause) => {
            tracing::warn!("a new password went unchecked by passwords.breach_url: {cause}");
            "unanswered"
        }
    };
    app.metrics().count_breach_check(result);
    matches!(answer, Ok(true)).then(|| phrase!("password-breached"))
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
    let verdict =
        turn.run(move || password::verify_as_typed(password, stored.as_ref(), cost)).await??;
    Ok(matches!(verdict, Verdict::Right { .. }))
}

pub async fn vet_and_hash(
    call: &Call<'_>,
    field: &str,
    password: Password,
    owner: &User,
) -> Result<PasswordHash> {
    vet_and_hash_another(call, field, password, owner, None).await
}

/// The same, refusing the password that `present` is a hash of.
pub async fn vet_and_hash_another(
    call: &Call<'_>,
    field: &str,
    password: Password,
    owner: &User,
    present: Option<PasswordHash>,
) -> Result<PasswordHash> {
    let lane =
        Lane { network: call.client.wide_network(), is_known: !matches!(call.by, By::Anonymous) };
    let (vetted, turn) = vet(call, lane, field, password, owner).await?;
    if present.is_some() && is_same(call, &turn, vetted.clone(), present).await? {
        drop(turn);
        let email = owner.email.clone();
        count_weak(call, email).await?;
        return Err(Problem::new(field, phrase!("password-unchanged")).into());
    }
    hash(call, &turn, vetted).await
}
