//! Asking a range service, in the format of Pwned Passwords, whether a password has leaked.
//! Only the first five characters of its SHA-1 leave this host.

use std::time::Duration;

use aws_lc_rs::digest::{SHA1_FOR_LEGACY_USE_ONLY, digest};
use ureq::http::Request;
use zeroize::Zeroizing;

use crate::domain::Password;
use crate::error::{Error, Result};
use crate::outbound::Line;

const PATIENCE: Duration = Duration::from_secs(2);
const PREFIX_CHARACTERS: usize = 5;

pub struct Breaches {
    /// Ends in a slash.
    url: String,
    line: Line,
}

impl Breaches {
    pub fn new(url: &str) -> Self {
        Self { url: url.to_owned(), line: Line::new(PATIENCE) }
    }

    /// An error says why there was no answer in time.
    pub async fn contain(&self, password: &Password) -> Result<bool> {
        let sha1 = digest(&SHA1_FOR_LEGACY_USE_ONLY, password.expose().as_bytes());
        let hex = Zeroizing::new(hex::encode_upper(sha1));
        let (prefix, suffix) = hex.split_at(PREFIX_CHARACTERS);
        // Padding keeps the size of the answer from showing which prefix was asked for.
        let request = Request::get(format!("{}{prefix}", self.url)).header("Add-Padding", "true");
        let reply = self.line.send(request, None).await?;
        if reply.status != 200 {
            return Err(Error::Fault(format!("it answered {}", reply.status)));
        }
        lists(&reply.body, suffix)
    }
}

/// Each line is the rest of a hash, and how often it was seen. Padding was seen 0 times.
fn lists(range: &str, suffix: &str) -> Result<bool> {
    let mut is_listed = false;
    for line in range.trim_start_matches('\u{feff}').split_whitespace() {
        let entry =
            line.split_once(':').and_then(|(hash, count)| Some((hash, count.parse::<u64>().ok()?)));
        let (hash, count) =
            entry.ok_or_else(|| Error::fault("its answer is not a list of hashes"))?;
        is_listed |= count > 0 && hash.eq_ignore_ascii_case(suffix);
    }
    Ok(is_listed)
}
