//! A shop to test: a real data directory, the real binary for commands, and a server that runs
//! either in this process, on a clock that the test moves, or as a process of its own.

mod authenticator;
mod browser;
mod client_app;
mod home;
mod mailbox;
mod passkeys;
mod process;
mod provider;
mod receiver;
mod request;
mod shop;
mod source;

use std::time::{Duration, Instant};

pub use authenticator::Authenticator;
pub use browser::Browser;
pub use client_app::{CALLBACK, ClientApp, VERIFIER};
pub use home::{Home, Ran};
pub use mailbox::{Mail, Mailbox};
pub use process::Process;
pub use provider::Provider;
pub use receiver::{Post, Receiver};
pub use request::{NO_ANSWER, Reply, Request};
pub use serde_json::{Value, json};
pub use shop::{Enrolled, Member, Shop, totp_code};
pub use source::source_modules;

pub const PASSWORD: &str = "Kiwi-7-torno-mapa";
pub const NEW_PASSWORD: &str = "Faro-3-nube-tejado";
pub const WRONG_PASSWORD: &str = "Sapo-9-lima-violin";
pub const ANA: &str = "ana@example.com";
pub const BEA: &str = "bea@example.com";

pub const NOBODY: &str = "00000000-0000-7000-8000-000000000000";

pub const CART: &str = "/checkout?cart=42";
pub const TO_CART: &str = "?return_to=%2Fcheckout%3Fcart%3D42";

pub const SECOND: Duration = Duration::from_secs(1);
pub const MINUTE: Duration = Duration::from_mins(1);
pub const HOUR: Duration = Duration::from_hours(1);
pub const DAY: Duration = Duration::from_hours(24);

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// A file of this repository.
pub fn project_file(path: &str) -> Vec<u8> {
    std::fs::read(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Runs `count` calls on as many threads, released together.
pub fn at_once<T: Send>(count: usize, call: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let (start, call) = (&std::sync::Barrier::new(count), &call);
    std::thread::scope(|scope| {
        let threads: Vec<_> = (0..count)
            .map(|index| {
                scope.spawn(move || {
                    start.wait();
                    call(index)
                })
            })
            .collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

pub fn count_status(replies: &[Reply], status: u16) -> usize {
    replies.iter().filter(|reply| reply.status == status).count()
}

/// Waits for another thread or process. The deadline only keeps a broken test from hanging.
#[track_caller]
pub fn wait_until(what: &str, mut has_happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !has_happened() {
        assert!(start.elapsed() < 2 * MINUTE, "gave up waiting until {what}");
        std::thread::park_timeout(Duration::from_millis(2));
    }
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

/// The text between the first `start` and the next `end`.
#[track_caller]
pub fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let (_, rest) =
        text.split_once(start).unwrap_or_else(|| panic!("{start:?} is not in:\n{text}"));
    rest.split(end).next().unwrap()
}

#[track_caller]
pub fn text(value: &Value) -> String {
    value.as_str().unwrap_or_else(|| panic!("{value} is not a string")).to_owned()
}

/// `object`, with the fields of `more` added. Null removes one.
pub fn merged(mut object: Value, more: &Value) -> Value {
    let fields = object.as_object_mut().unwrap();
    fields.extend(more.as_object().cloned().unwrap_or_default());
    fields.retain(|_, value| !value.is_null());
    object
}

/// A part of a JWT: 0 is the header, and 1 the claims.
pub fn jwt_part(token: &str, index: usize) -> Value {
    use base64::prelude::*;
    serde_json::from_slice(
        &BASE64_URL_SAFE_NO_PAD.decode(token.split('.').nth(index).unwrap()).unwrap(),
    )
    .unwrap()
}
