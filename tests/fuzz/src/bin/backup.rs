//! Any two first lines before a real backup's files, with the checksum put right.

#![no_main]

use std::fs;

use jocoso::testing::{Archive, Clock, DataDir, IfMissing};
use jocoso_fuzz::first_line;
use sha2::{Digest, Sha256};

const RELEASED: &[u8] = include_bytes!("../../../fixtures/format-1/shop.backup");
const TODAYS: &str = "# Today's settings";

libfuzzer_sys::fuzz_target!(|head: &[u8]| {
    let (_, files) = first_line(first_line(RELEASED).1);
    let mut backup = [head, &files[..files.len() - Sha256::output_size()]].concat();
    backup.extend(Sha256::digest(&backup));

    let home = tempfile::tempdir().expect("a directory");
    let data = home.path().join("data");
    let Ok(archive) = Archive::receive(&mut &backup[..], &data) else { return };
    let _ = archive.settings();
    let dir = DataDir::enter(&data, IfMissing::Create).expect("a data directory");
    fs::write(data.join("jocoso.toml"), TODAYS).expect("the settings");

    let restored = dir.restore(&archive, Clock::stopped_at(0).now(), None, |_, _| Ok(()));
    let kept = restored.map_or(data, |kept| kept.expect("what was replaced"));
    assert_eq!(fs::read_to_string(kept.join("jocoso.toml")).ok().as_deref(), Some(TODAYS));
    assert_eq!(fs::read_dir(home.path()).expect("a listing").count(), 1, "it wrote outside");
});
