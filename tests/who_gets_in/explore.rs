//! Breadth first through every sequence of moves, skipping the states that were already seen.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt;

use super::moves::{Means, Move};
use super::plots::Plot;
use super::starts::Shop;
use super::world::{Snapshot, World};

pub struct Plan {
    pub shop: &'static Shop,
    pub plot: &'static Plot,
    pub depth: usize,
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, where {}", self.plot.words, self.shop.words)
    }
}

#[derive(Default)]
pub struct Report {
    /// How many new states each depth had, from the starts on.
    pub states: Vec<usize>,
    pub worked: BTreeSet<&'static str>,
    /// The shortest way to each broken promise, by the promise and the move that broke it.
    pub breaches: BTreeMap<(String, &'static str), Vec<&'static str>>,
}

struct Node {
    snapshot: Snapshot,
    path: Vec<&'static str>,
    has_admin: bool,
}

struct Search {
    world: World,
    seen: HashSet<u64>,
    report: Report,
}

pub fn explore(plan: &Plan) -> Report {
    let mut search =
        Search { world: plan.shop.open(), seen: HashSet::new(), report: Report::default() };
    let empty = search.world.snapshot();
    let mut frontier = Vec::new();
    for start in plan.plot.starts {
        search.world.restore(&empty);
        if (start.arrange)(&mut search.world).is_some() {
            search.world.ended.clear();
            frontier.extend(search.visit(vec![start.words], true));
        }
    }
    search.report.states.push(frontier.len());
    for _ in 0..plan.depth {
        frontier = frontier.iter().flat_map(|node| search.expand(node, plan.plot.moves)).collect();
        search.report.states.push(frontier.len());
    }
    Report { worked: search.world.worked, ..search.report }
}

impl Search {
    fn expand(&mut self, node: &Node, moves: &[&'static Move]) -> Vec<Node> {
        let mut children = Vec::new();
        self.world.is_dirty.set(true);
        for step in moves {
            if self.world.is_dirty.get() {
                self.world.restore(&node.snapshot);
            }
            self.world.play(step);
            if !self.world.is_dirty.get() {
                continue;
            }
            let path = [&node.path[..], &[step.words]].concat();
            let verdict = self.world.judge_move(&node.snapshot.state, step).and_then(|()| {
                let has_admin = self.world.has_admin_with_way_in();
                // A link may close an account behind its second factor, and a link may expire.
                let is_excused = matches!(step.means, Means::Mail | Means::Time) || !node.has_admin;
                if has_admin || is_excused {
                    Ok(has_admin)
                } else {
                    Err("no admin has a way in".into())
                }
            });
            match verdict {
                Ok(has_admin) => children.extend(self.visit(path, has_admin)),
                Err(breach) => self.note(breach, path),
            }
        }
        children
    }

    /// Judges the world's state, and returns it if it is new and sound.
    fn visit(&mut self, path: Vec<&'static str>, has_admin: bool) -> Option<Node> {
        // The free moves cost the most, and come to the same from the same state.
        let before_free_moves = self.world.fingerprint();
        if !self.seen.insert(before_free_moves) {
            return None;
        }
        self.world.make_free_moves();
        let fingerprint = self.world.fingerprint();
        let mut verdict =
            self.world.judge_what_ended().and_then(|()| self.world.judge_where_he_is());
        if verdict.is_ok() && fingerprint != before_free_moves && !self.seen.insert(fingerprint) {
            return None;
        }
        let snapshot = self.world.snapshot();
        verdict = verdict.and_then(|()| self.world.judge_way_back());
        self.world.ended.clear();
        match self.world.breach.take().map_or(verdict, Err) {
            Ok(()) => Some(Node { snapshot, path, has_admin }),
            Err(breach) => {
                self.note(breach, path);
                None
            }
        }
    }

    fn note(&mut self, breach: String, path: Vec<&'static str>) {
        self.report.breaches.entry((breach, path[path.len() - 1])).or_insert(path);
    }
}
