//! What is different when the Debian package installed this binary.

use std::path::Path;

const BINARY: &str = "/usr/bin/jocoso";
pub const DATA_DIR: &str = "/var/lib/jocoso";

pub fn is_installed() -> bool {
    std::env::current_exe().is_ok_and(|path| path == *BINARY) && Path::new(DATA_DIR).is_dir()
}
