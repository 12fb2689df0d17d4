//! Asking a range service, in the format of Pwned Passwords, whether a password has leaked.
//! Only the first five characters of its SHA-1 leave this host.

use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::Duration;

use aws_lc_rs::digest::{SHA1_FOR_LEGACY_USE_ONLY, digest};
use tokio::sync::{Semaphore, oneshot};
use ureq::Agent;
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use zeroize::Zeroizing;

use crate::domain::Password;
use crate::error::{Context, Error, Result};

const PATIENCE: Duration = Duration::from_secs(2);
const PREFIX_CHARACTERS: usize = 5;
const MOST_AT_ONCE: usize = 16;
/// A padded answer has about 80 KB.
const MAX_ANSWER_BYTES: u64 = 1 << 20;

pub struct Breaches {
    /// Ends in a slash.
    url: String,
    /// Made at the first call, which reads the system's certificates.
    agent: Arc<OnceLock<Agent>>,
    calls: Arc<Semaphore>,
}

impl Breaches {
    pub fn new(url: &str) -> Self {
        Self {
            url: url.to_owned(),
            agent: Arc::default(),
            calls: Arc::new(Semaphore::new(MOST_AT_ONCE)),
        }
    }

    /// An error says why there was no answer in time.
    pub async fn contain(&self, password: &Password) -> Result<bool> {
        let sha1 = digest(&SHA1_FOR_LEGACY_USE_ONLY, password.expose().as_bytes());
        let hex: Zeroizing<String> =
            Zeroizing::new(sha1.as_ref().iter().map(|byte| format!("{byte:02X}")).collect());
        let (prefix, suffix) = hex.split_at(PREFIX_CHARACTERS);
        let range = tokio::time::timeout(PATIENCE, self.fetch(prefix)).await;
        lists(&range.map_err(|_| Error::fault("it took more than 2 seconds"))??, suffix)
    }

    /// The client blocks, and gets a thread of its own so that a slow service holds up nothing else.
    async fn fetch(&self, prefix: &str) -> Result<String> {
        let permit = self.calls.clone().acquire_owned().await.context("the queue has closed")?;
        let (url, agent) = (format!("{}{prefix}", self.url), self.agent.clone());
        let (answer, answered) = oneshot::channel();
        let call = move || {
            let _ = answer.send(get(agent.get_or_init(new_agent), &url));
            drop(permit);
        };
        thread::Builder::new()
            .name("breaches".to_owned())
            .spawn(call)
            .context("cannot start a thread")?;
        answered.await.context("the call stopped")?
    }
}

fn new_agent() -> Agent {
    let system = rustls_native_certs::load_native_certs().certs;
    let roots: Vec<_> = system.iter().map(|der| Certificate::from_der(der).to_owned()).collect();
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::new_with_certs(&roots))
        .unversioned_rustls_crypto_provider(
            Arc::new(rustls::crypto::aws_lc_rs::default_provider()),
        );
    Agent::config_builder()
        .tls_config(tls.build())
        .timeout_global(Some(PATIENCE))
        .max_redirects(0)
        .proxy(None)
        .user_agent("jocoso")
        .build()
        .into()
}

fn get(agent: &Agent, url: &str) -> Result<String> {
    // Padding keeps the size of the answer from showing which prefix was asked for.
    let mut answer =
        agent.get(url).header("Add-Padding", "true").call().context("the call failed")?;
    if answer.status() != 200 {
        return Err(Error::Fault(format!("it answered {}", answer.status())));
    }
    answer
        .body_mut()
        .with_config()
        .limit(MAX_ANSWER_BYTES)
        .read_to_string()
        .context("cannot read its answer")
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
