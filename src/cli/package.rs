//! What is different on a host where Jocoso is a service.

use std::path::Path;

const BINARY: &str = "/usr/bin/jocoso";
const DATA_DIR: &str = "/var/lib/jocoso";
const UNIT_INSTALLED_BY_HAND: &str = "/etc/systemd/system/jocoso.service";

/// With the Debian package the service's shop is the one meant, unless there is one right here.
pub fn default_data_dir() -> &'static str {
    const HERE: &str = "./jocoso-data";
    if is_installed() && !Path::new(HERE).exists() { DATA_DIR } else { HERE }
}

pub fn has_service_for(data_dir: &Path) -> bool {
    data_dir == DATA_DIR && (is_installed() || Path::new(UNIT_INSTALLED_BY_HAND).exists())
}

fn is_installed() -> bool {
    std::env::current_exe().is_ok_and(|path| path == *BINARY) && Path::new(DATA_DIR).is_dir()
}
