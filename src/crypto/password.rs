//! Password hashes. Everything here is slow on purpose: run it on the hash pool.

use crate::domain::{MAX_PASSWORD_BYTES, Password, PasswordHash};
use crate::error::{Context, Error, Result};

pub enum Verdict {
    Wrong,
    /// `upgrade` replaces a stored hash that is weaker than today's.
    Right {
        upgrade: Option<PasswordHash>,
    },
}

pub fn hash(password: &Password, cost: u32) -> Result<PasswordHash> {
    if !fits_bcrypt(password) {
        return Err(Error::fault("bcrypt would cut this password"));
    }
    Ok(bcrypt::hash(password.expose(), cost).context("cannot hash a password")?.into())
}

/// A wrong password takes the work of one hash at `cost`, whether the account has a hash of
/// that cost, a cheaper one, or does not exist.
pub fn verify(password: &Password, stored: Option<&PasswordHash>, cost: u32) -> Result<Verdict> {
    let Some(stored) = stored.filter(|_| fits_bcrypt(password)) else {
        spend_work(cost);
        return Ok(Verdict::Wrong);
    };
    // The crate's own errors may quote the hash.
    let damaged = |_| Error::fault("a stored password hash is damaged");
    let stored_cost = stored.expose().parse::<bcrypt::HashParts>().map_err(damaged)?.get_cost();
    if bcrypt::verify(password.expose(), stored.expose()).map_err(damaged)? {
        let upgrade = (stored_cost < cost).then(|| hash(password, cost)).transpose()?;
        return Ok(Verdict::Right { upgrade });
    }
    // Each cost doubles the last, so these add up to exactly what is missing.
    (stored_cost..cost).for_each(spend_work);
    Ok(Verdict::Wrong)
}

fn fits_bcrypt(password: &Password) -> bool {
    password.expose().len() <= MAX_PASSWORD_BYTES && !password.expose().contains('\0')
}

fn spend_work(cost: u32) {
    #[cfg(test)]
    tests::SPENT_ROUNDS.with(|rounds| rounds.set(rounds.get() + (1 << cost)));
    let _ = std::hint::black_box(bcrypt::hash_with_salt("", cost, [0; 16]));
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    thread_local!(pub static SPENT_ROUNDS: Cell<u32> = const { Cell::new(0) });

    #[test]
    fn a_wrong_password_costs_the_same_for_every_account() {
        let password = |text: &str| Password::from(text.to_owned());
        for stored_cost in [None, Some(4), Some(6), Some(7)] {
            let stored = stored_cost.map(|cost| hash(&password("right"), cost).unwrap());
            SPENT_ROUNDS.set(stored_cost.map_or(0, |cost| 1 << cost));
            let verdict = verify(&password("wrong"), stored.as_ref(), 7).unwrap();
            assert!(matches!(verdict, Verdict::Wrong));
            assert_eq!(SPENT_ROUNDS.get(), 1 << 7, "{stored_cost:?}");
        }
    }
}
