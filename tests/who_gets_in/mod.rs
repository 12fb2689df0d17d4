//! Who can get into an account? A search through every sequence of moves, on the real use cases.
//! `docs/architecture.md` says what it covers, and `scripts/search` goes deeper.

#[path = "../it/harness/authenticator.rs"]
#[allow(dead_code, reason = "the search needs no passkey that misbehaves")]
mod authenticator;
mod explore;
mod fields;
mod holder_moves;
mod link_moves;
mod moves;
mod plots;
mod promises;
mod rows;
mod shop_moves;
mod signing_in;
mod starts;
mod state;
mod turn;
mod way_back;
mod world;

use std::fmt::Write;
use std::{env, thread};

use explore::{Plan, Report, explore};
use moves::{EVERY_MOVE, FREE_MOVES};
use parking_lot::Mutex;
use plots::{ANYTHING, PLOTS};
use starts::EVERY_SHOP;

const USUAL_DEPTH: usize = 4;

fn text(value: &serde_json::Value) -> String {
    value.as_str().unwrap().to_owned()
}

fn depth_in(variable: &str) -> Option<usize> {
    env::var(variable).ok().map(|depth| depth.parse().unwrap())
}

fn plans() -> Vec<Plan> {
    let (deep, wide) = (depth_in("SEARCH_DEPTH"), depth_in("SEARCH_EVERY_MOVE_DEPTH").unwrap_or(1));
    let mut plans = Vec::new();
    for plot in PLOTS {
        let (shops, depth) = deep.map_or((plot.shops, USUAL_DEPTH), |depth| (EVERY_SHOP, depth));
        plans.extend(shops.iter().map(|shop| Plan { shop, plot, depth }));
    }
    plans.extend(EVERY_SHOP.iter().map(|shop| Plan { shop, plot: &ANYTHING, depth: wide }));
    plans
}

#[expect(clippy::print_stdout, reason = "a long search shows how far it is")]
fn explore_all(plans: &[Plan]) -> Vec<(&Plan, Report)> {
    let (waiting, reports) = (Mutex::new(plans.iter()), Mutex::new(Vec::new()));
    let work = || {
        let next = || waiting.lock().next();
        while let Some(plan) = next() {
            let report = explore(plan);
            println!("{plan}: {:?} states at each depth", report.states);
            reports.lock().push((plan, report));
        }
    };
    thread::scope(|scope| {
        (0..thread::available_parallelism().unwrap().get()).for_each(|_| drop(scope.spawn(work)));
    });
    reports.into_inner()
}

#[test]
fn only_the_right_people_get_in_whatever_anyone_does() {
    let plans = plans();
    let reports = explore_all(&plans);

    let mut breaches: Vec<_> = reports
        .iter()
        .flat_map(|(plan, it)| it.breaches.iter().map(move |it| (plan, it)))
        .collect();
    breaches.sort_by_key(|(_, (_, path))| path.len());
    let mut told = String::new();
    for (plan, ((breach, _), path)) in breaches {
        writeln!(told, "Where {}, and {}: {breach}.", plan.shop.words, path.join("; ")).unwrap();
    }
    assert!(told.is_empty(), "the shortest first:\n{told}");

    // One that runs out of states before its depth is complete, but some must go all the way.
    let deepest = |report: &Report| report.states.iter().rposition(|count| *count > 0);
    for plot in PLOTS {
        let own = reports.iter().filter(|(plan, _)| plan.plot.words == plot.words);
        let reached = own.filter_map(|(_, report)| deepest(report)).max();
        assert!(reached >= Some(USUAL_DEPTH), "{} reached depth {reached:?}", plot.words);
    }
    let reached = reports.iter().filter_map(|(_, report)| deepest(report)).max();
    assert_eq!(reached, plans.iter().map(|plan| plan.depth).max());
    for words in EVERY_MOVE.iter().map(|it| &it.words).chain(FREE_MOVES) {
        assert!(reports.iter().any(|(_, it)| it.worked.contains(words)), "never: {words}");
    }
}
