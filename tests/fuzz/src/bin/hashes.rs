//! Any text as another system's password hash.

#![no_main]

use jocoso::testing::hash_format::{self, Format, Kind};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (text, is_cut) = input.strip_suffix('\n').map_or((input, false), |text| (text, true));
    let Ok(stored) = hash_format::admit(text, is_cut, 12) else { return };
    let format = Format::parse(stored.expose()).expect("what was admitted can be read");

    let exported = hash_format::release(&stored);
    let again = hash_format::admit(&exported.0, exported.1, 12).ok();
    assert_eq!(again.as_ref().map(hash_format::release), Some(exported));

    if is_quick(text, &format) {
        let opens = |guess: &str| format.matches(guess.as_bytes()) == Some(true);
        assert!(!opens("a guess that no seed has"), "a hash takes any password");
    }
});

/// A real hash takes up to seconds by design, which would leave no time for its parser.
fn is_quick(text: &str, format: &Format) -> bool {
    let numbers = text.split(['$', ':', ',', '=', '_']).filter_map(|it| it.parse::<u64>().ok());
    let rounds = numbers.fold(1, |all: u64, number| all.saturating_mul(number.max(1)));
    let phpass_cost = ["$P$", "$H$", "$S$"].iter().find_map(|mark| text.split_once(mark));
    match &format.kind {
        Kind::Bcrypt(bcrypt) => bcrypt.cost == 4,
        Kind::Other(_) => {
            rounds < 5000 && format.kib() < 512 && phpass_cost.is_none_or(|(_, rest)| rest < "7")
        }
    }
}
