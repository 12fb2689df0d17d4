//! `kill -9` in the middle of work. `CRASH_ROUNDS` sets how often; `scripts/crash-test` asks for 200.

use std::sync::atomic::{AtomicUsize, Ordering};

use rustix::process::Signal;

use crate::harness::*;

/// What the server said it had done before it died.
struct Acknowledged {
    chains: Vec<Member>,
    registered: Vec<Member>,
    revoked: Vec<Member>,
}

#[test]
fn nothing_acknowledged_is_lost_and_nothing_revoked_returns() {
    let rounds: usize = std::env::var("CRASH_ROUNDS").map_or(10, |rounds| rounds.parse().unwrap());
    let mut shop = Shop::serve(Home::with("limits.enabled = false\ntokens.access_ttl = '1d'"));
    shop.register(BEA);
    let mut chains = vec![shop.register(ANA), shop.sign_in(ANA), shop.sign_in(ANA)];
    let mut all_revoked = Vec::new();
    for round in 0..rounds {
        let done = work_until_killed(&shop, chains, round);
        shop = Shop::serve(shop.stop());

        assert_eq!(shop.sql::<String>("PRAGMA integrity_check"), "ok");
        // The last refresh may or may not have been committed; its retry key covers both.
        chains = done.chains.iter().map(|member| refresh(&shop, member).unwrap()).collect();
        for member in &done.registered {
            shop.me(member).is(200);
        }
        done.revoked.iter().for_each(|member| shop.assert_signed_out(member));
        all_revoked.extend(done.revoked);
    }
    assert!(all_revoked.len() >= rounds);
    all_revoked.iter().for_each(|member| shop.assert_signed_out(member));
}

fn refresh(shop: &Shop, member: &Member) -> Option<Member> {
    let key = format!("key for {}", member.refresh);
    Some(shop.refresh(&member.refresh).header("Idempotency-Key", &key).try_send()?.is(200).into())
}

fn work_until_killed(shop: &Shop, chains: Vec<Member>, round: usize) -> Acknowledged {
    let progress = [(); 3].map(|()| AtomicUsize::new(0));
    let note = |kind: usize| progress[kind].fetch_add(1, Ordering::Relaxed);
    std::thread::scope(|scope| {
        let refresher = |first| {
            scope.spawn(|| {
                std::iter::successors(Some(first), |member| refresh(shop, member))
                    .inspect(|_| _ = note(0))
                    .last()
                    .unwrap()
            })
        };
        let refreshers: Vec<_> = chains.into_iter().map(refresher).collect();
        let registrar = scope.spawn(|| {
            let register =
                |n| shop.registration(&format!("user{round}.{n}@example.com"), PASSWORD).try_send();
            (0..10_000)
                .map_while(register)
                .map(|reply| reply.is(201).into())
                .inspect(|_| _ = note(1))
                .collect()
        });
        let revoker = scope.spawn(|| {
            let revoke = |_| {
                let member = Member::from(shop.login(BEA, PASSWORD).try_send()?.is(200));
                shop.request("POST", "/auth/logout-all").bearer(&member.access).try_send()?.is(204);
                Some(member)
            };
            (0..10_000).map_while(revoke).inspect(|_| _ = note(2)).collect()
        });
        let is_under_way =
            || progress.iter().all(|count| count.load(Ordering::Relaxed) > round % 5);
        wait_until("all kinds of work are under way", || {
            is_under_way() || registrar.is_finished() || revoker.is_finished()
        });
        shop.process().signal(Signal::KILL);
        Acknowledged {
            chains: refreshers.into_iter().map(|thread| thread.join().unwrap()).collect(),
            registered: registrar.join().unwrap(),
            revoked: revoker.join().unwrap(),
        }
    })
}
