//! Who gets the next core: each network in turn, and known browsers first.

use std::collections::VecDeque;

/// After this many, a stranger gets a turn, so that known browsers cannot starve everyone else.
const MOST_KNOWN_IN_A_ROW: usize = 3;

#[derive(PartialEq, Eq)]
pub struct Lane {
    pub network: String,
    /// A session of the account, or a browser that has signed in to it.
    pub is_known: bool,
}

pub struct FairQueue<T> {
    capacity: usize,
    /// In the order of their turns. None is empty.
    lines: VecDeque<(Lane, VecDeque<T>)>,
    known_in_a_row: usize,
}

impl<T> FairQueue<T> {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, lines: VecDeque::new(), known_in_a_row: 0 }
    }

    pub fn len(&self) -> usize {
        self.lines.iter().map(|(_, line)| line.len()).sum()
    }

    /// Past the capacity, the newest of the longest line is dropped, which may be `job` itself.
    pub fn push(&mut self, lane: Lane, job: T) {
        let own = self.lines.iter().position(|(other, _)| *other == lane).unwrap_or_else(|| {
            self.lines.push_back((lane, VecDeque::new()));
            self.lines.len() - 1
        });
        self.lines[own].1.push_back(job);
        if self.len() > self.capacity {
            let burden = |(index, (lane, line)): &(usize, &mut (Lane, VecDeque<T>))| {
                (line.len(), !lane.is_known, *index == own)
            };
            if let Some((_, (_, line))) = self.lines.iter_mut().enumerate().max_by_key(burden) {
                line.pop_back();
            }
            self.lines.retain(|(_, line)| !line.is_empty());
        }
    }

    pub fn pop(&mut self) -> Option<T> {
        let wants_known = self.known_in_a_row < MOST_KNOWN_IN_A_ROW;
        let next = self.lines.iter().position(|(lane, _)| lane.is_known == wants_known);
        let (lane, mut line) = self.lines.remove(next.unwrap_or(0))?;
        self.known_in_a_row = if lane.is_known { self.known_in_a_row.saturating_add(1) } else { 0 };
        let job = line.pop_front();
        if !line.is_empty() {
            self.lines.push_back((lane, line));
        }
        job
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each letter is a job from that network, and a capital is a known browser.
    fn served(capacity: usize, arrivals: &str) -> String {
        let mut queue = FairQueue::new(capacity);
        for job in arrivals.chars() {
            queue.push(Lane { network: job.to_string(), is_known: job.is_uppercase() }, job);
        }
        std::iter::from_fn(|| queue.pop()).collect()
    }

    #[test]
    fn networks_take_turns_and_known_browsers_go_first() {
        assert_eq!(served(9, "aaaabbcK"), "Kabcabaa");
        assert_eq!(served(9, "abKKKKLL"), "KLKaLKKb");
    }

    #[test]
    fn a_full_queue_makes_room_at_the_cost_of_its_longest_line() {
        assert_eq!(served(4, "aaaaaab"), "abaa");
        assert_eq!(served(3, "abcd"), "abc");
        assert_eq!(served(3, "abcK"), "Kab");
        assert_eq!(served(3, "KKKKa"), "KKa");
        assert_eq!(served(0, "K"), "");
    }
}
