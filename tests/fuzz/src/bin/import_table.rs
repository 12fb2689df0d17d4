//! The import's reader of CSV and its kin, and each source's rules.

#![no_main]

use jocoso_fuzz::import;
use libfuzzer_sys::Corpus;

libfuzzer_sys::fuzz_target!(|input: &[u8]| -> Corpus {
    if import::is_json(input) {
        return Corpus::Reject;
    }
    import::read(input);
    Corpus::Keep
});
