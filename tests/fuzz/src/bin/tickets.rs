//! A ticket opens only as it was issued. An input is the edits to make, and then the content.

#![no_main]

use std::time::Duration;

use jocoso::testing::{Clock, MasterKey, Ticketed};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Held<const OTHER: bool>(String);

impl<const OTHER: bool> Ticketed for Held<OTHER> {
    const PURPOSE: &str = if OTHER { "other" } else { "one" };
    const LIFETIME: Duration = Duration::from_mins(5);
}

libfuzzer_sys::fuzz_target!(|input: (Vec<(u16, u8, String)>, String)| {
    let ((edits, content), now) = (input, Clock::stopped_at(0).now());
    // The fuzzer learns real tickets from comparisons, so each input gets a key of its own.
    let key = MasterKey::parse(MasterKey::generate().expect("a key").as_bytes()).expect("a key");
    let issued = key.tickets.seal(&Held::<false>(content.clone()), now).expect("a ticket");
    assert!(key.tickets.open::<Held<true>>(&issued, now).is_none());

    let mut shown: Vec<char> = issued.expose().chars().collect();
    for (at, length, text) in edits {
        let start = usize::from(at) % (shown.len() + 1);
        shown.splice(start..shown.len().min(start + usize::from(length)), text.chars());
    }
    let shown: String = shown.into_iter().collect();
    let expected = (shown == issued.expose()).then_some(content);
    let opened = key.tickets.open::<Held<false>>(&shown.into(), now);
    assert_eq!(opened.map(|it| it.content.0), expected);
});
