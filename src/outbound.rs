//! Calling other servers. Every call has a deadline and a size limit, follows no redirect, takes
//! no proxy from the environment, and runs on a thread of its own.

use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use tokio::sync::{Semaphore, oneshot};
use ureq::Agent;
use ureq::http::{Request, request};
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use zeroize::Zeroizing;

use crate::error::{Context, Error, Result};

const MOST_AT_ONCE: usize = 16;
const MAX_ANSWER_BYTES: u64 = 1 << 20;

/// Made at the first call, which reads the system's certificates.
static AGENT: LazyLock<Agent> = LazyLock::new(new_agent);

/// The calls to one server. If it is slow, they hold up only each other.
pub struct Line {
    patience: Duration,
    calls: Arc<Semaphore>,
}

pub struct Reply {
    pub status: u16,
    /// An error if it was too long, or cut short.
    pub body: Result<Zeroizing<String>>,
}

impl Line {
    pub fn new(patience: Duration) -> Self {
        Self { patience, calls: Arc::new(Semaphore::new(MOST_AT_ONCE)) }
    }

    /// An error says why there was no answer. The wait for a turn counts towards the deadline.
    pub async fn send(&self, request: request::Builder, body: Option<String>) -> Result<Reply> {
        let request = request.body(body).context("cannot write the request")?;
        let reply = tokio::time::timeout(self.patience, self.on_a_thread(request)).await;
        reply.map_err(|_| {
            Error::Fault(format!("it took more than {} seconds", self.patience.as_secs()))
        })?
    }

    async fn on_a_thread(&self, request: Request<Option<String>>) -> Result<Reply> {
        let permit = self.calls.clone().acquire_owned().await.context("the queue has closed")?;
        let ((answer, answered), patience) = (oneshot::channel(), self.patience);
        let call = move || {
            let (head, body) = request.into_parts();
            let _ = answer.send(match body {
                Some(body) => run(Request::from_parts(head, body), patience),
                None => run(Request::from_parts(head, ()), patience),
            });
            drop(permit);
        };
        thread::Builder::new()
            .name("outbound".to_owned())
            .spawn(call)
            .context("cannot start a thread")?;
        answered.await.context("the call stopped")?
    }
}

fn run(request: Request<impl ureq::AsSendBody>, patience: Duration) -> Result<Reply> {
    let request = AGENT.configure_request(request).timeout_global(Some(patience)).build();
    let mut answer = AGENT.run(request).context("the call failed")?;
    let body =
        answer.body_mut().with_config().limit(MAX_ANSWER_BYTES).lossy_utf8(true).read_to_string();
    Ok(Reply {
        status: answer.status().as_u16(),
        body: body.context("cannot read its answer").map(Zeroizing::new),
    })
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
        .max_redirects(0)
        .proxy(None)
        .http_status_as_error(false)
        .user_agent("jocoso")
        .build()
        .into()
}
