//! `kill -9` in the middle of work. `CRASH_ROUNDS` sets how often; `scripts/crash-test` asks for 1,000.

mod writes;

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use rustix::process::Signal;
use writes::{Check, KINDS, Surroundings};

use crate::harness::*;

pub fn rounds() -> usize {
    std::env::var("CRASH_ROUNDS").map_or(KINDS.len(), |rounds| rounds.parse().unwrap())
}

/// Up to 20 ms, so that the kills land all over the work.
pub fn jitter(round: usize) -> Duration {
    Duration::from_micros(round as u64 * 7919 % 20_000)
}

#[test]
fn nothing_acknowledged_is_lost_and_nothing_revoked_returns() {
    let (around, home) = Surroundings::start();
    let mut shop = Shop::serve(home);
    let mut chains = vec![shop.register(ANA), shop.sign_in(ANA)];
    let (mut all_revoked, mut heard_of) = (Vec::new(), HashSet::new());
    for round in 0..rounds() {
        let (checks, revoked);
        (chains, checks, revoked) = work_until_killed(&shop, &around, chains, round);
        shop = Shop::serve(shop.stop());

        assert_eq!(shop.sql::<String>("PRAGMA integrity_check"), "ok");
        assert_eq!(
            shop.count(
                "users WHERE id NOT IN (SELECT user_id FROM events WHERE type = 'user.created')"
            ),
            0
        );
        // The last refresh may or may not have been committed; its retry key covers both.
        chains = chains.iter().map(|member| refresh(&shop, member)).collect();
        assert!(!checks.is_empty() && !revoked.is_empty());
        checks.iter().for_each(|check| check(&shop));
        revoked.iter().for_each(|member| shop.assert_signed_out(member));
        all_revoked.extend(revoked);
    }
    all_revoked.iter().for_each(|member| shop.assert_signed_out(member));
    let emails = shop.users("email");
    wait_until("the webhook has heard of every user", || {
        heard_of.extend(around.receiver.emails());
        emails.iter().all(|email| heard_of.contains(email))
    });
}

fn refresh(shop: &Shop, member: &Member) -> Member {
    let key = format!("key for {}", member.refresh);
    shop.refresh(&member.refresh).header("Idempotency-Key", &key).send().is(200).into()
}

/// Returns what the server said it had done before it died.
fn work_until_killed(
    shop: &Shop,
    around: &Surroundings,
    chains: Vec<Member>,
    round: usize,
) -> (Vec<Member>, Vec<Check>, Vec<Member>) {
    let (write, [written, revoked]) = (KINDS[round % KINDS.len()], [0, 0].map(AtomicUsize::new));
    std::thread::scope(|scope| {
        let refresher = |mut member| {
            scope.spawn(move || {
                until_killed(&AtomicUsize::new(0), |_| member = refresh(shop, &member));
                member
            })
        };
        let refreshers: Vec<_> = chains.into_iter().map(refresher).collect();
        let writer = scope.spawn(|| {
            until_killed(&written, |n| write(shop, around, format!("user{round}.{n}.x@gmail.com")))
        });
        let revoker = scope.spawn(|| {
            until_killed(&revoked, |_| {
                let member = shop.sign_in(BEA);
                shop.by(&member, "POST", "/auth/logout-all", Value::Null).is(204);
                member
            })
        });
        wait_until("all kinds of work are under way", || {
            [&written, &revoked].iter().all(|count| count.load(Ordering::Relaxed) > 0)
                || writer.is_finished()
                || revoker.is_finished()
        });
        std::thread::sleep(jitter(round));
        shop.process().signal(Signal::KILL);
        let chains = refreshers.into_iter().map(|thread| thread.join().unwrap()).collect();
        (chains, writer.join().unwrap(), revoker.join().unwrap())
    })
}

fn until_killed<T>(count: &AtomicUsize, mut step: impl FnMut(usize) -> T) -> Vec<T> {
    let mut done = Vec::new();
    loop {
        match catch_unwind(AssertUnwindSafe(|| step(done.len()))) {
            Ok(outcome) => done.push(outcome),
            Err(cause) if cause.downcast_ref::<String>().is_some_and(|it| it == NO_ANSWER) => {
                return done;
            }
            Err(cause) => resume_unwind(cause),
        }
        count.fetch_add(1, Ordering::Relaxed);
    }
}
