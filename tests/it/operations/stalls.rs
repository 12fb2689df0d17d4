//! A neighbour that holds the write lock, stops reading, or has taken the memory.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::thread::sleep;

use parking_lot::Mutex;
use rusqlite::Connection;
use rustix::process::{Resource, Rlimit, Signal, prlimit};

use crate::harness::*;

fn hold_write_lock(home: &Home) -> Connection {
    let db = home.db();
    db.execute_batch("BEGIN IMMEDIATE").unwrap();
    db
}

/// The server knows a caller by its address, and another test's may have the same port on 127.0.0.1.
#[tokio::main(flavor = "current_thread")]
async fn connect_from_own_address(shop: &Shop) -> TcpStream {
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind(([127, 0, 7, 1], 0).into()).unwrap();
    let stream =
        socket.connect(shop.process().address.parse().unwrap()).await.unwrap().into_std().unwrap();
    stream.set_nonblocking(false).unwrap();
    stream
}

/// Returns once the server has had time to queue it.
fn begin(shop: &Shop, action: &str, member: &Member) -> TcpStream {
    let body = json!({"refreshToken": member.refresh}).to_string();
    let mut stream = connect_from_own_address(shop);
    let head = format!(
        "POST /auth/{action} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json"
    );
    write!(stream, "{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    sleep(SECOND / 2);
    stream
}

fn status_line(stream: TcpStream) -> String {
    BufReader::new(stream).lines().next().unwrap().unwrap()
}

#[test]
fn writes_that_wait_for_one_lock_hear_503_together_and_none_happens() {
    let shop = Shop::serve(Home::with("limits.enabled = false"));
    let members: Vec<_> = (0..20).map(|n| shop.register(&format!("u{n}@example.com"))).collect();
    let lock = Mutex::new(Some(hold_write_lock(&shop)));
    at_once(members.len(), |index| {
        let reply = shop.refresh(&members[index].refresh).send();
        // Any that still waited would now succeed.
        drop(lock.lock().take());
        reply.fails(503, "busy");
    });
    members.iter().for_each(|member| drop(shop.renew(member)));
}

#[test]
fn a_write_whose_caller_has_gone_does_not_start_unless_it_ends_a_session() {
    let shop = Shop::serve(Home::with(""));
    let (ana, bea, leaver) = (shop.register(ANA), shop.register(BEA), shop.sign_in(BEA));
    let lock = hold_write_lock(&shop);
    for mut gone in [begin(&shop, "refresh", &ana), begin(&shop, "logout", &leaver)] {
        gone.shutdown(Shutdown::Write).and_then(|()| gone.read_to_end(&mut Vec::new())).unwrap();
    }
    let patient = begin(&shop, "refresh", &bea);
    drop(lock);
    assert_contains(&status_line(patient), "200");
    shop.renew(&ana);
    shop.assert_signed_out(&leaver);
}

#[test]
fn a_server_that_is_told_to_stop_answers_those_who_wait() {
    let shop = Shop::serve(Home::with(""));
    let (ana, _lock) = (shop.register(ANA), hold_write_lock(&shop));
    let waiting = begin(&shop, "refresh", &ana);
    shop.process().signal(Signal::TERM);
    assert_contains(&status_line(waiting), "503");
}

#[test]
fn a_log_that_nobody_reads_loses_lines_counts_them_and_holds_up_nothing() {
    let home =
        Home::with("log.level = 'debug'\nserver.service_token = 'a-service-token-for-tests'");
    let (log, unread) = std::io::pipe().unwrap();
    let server = Process::logging_to(&home, unread.into());
    let agent: ureq::Agent =
        ureq::Agent::config_builder().proxy(None).timeout_global(Some(MINUTE)).build().into();
    let get = |path: &str| {
        let request = agent.get(format!("http://{}{path}", server.address));
        let answer = request.header("Authorization", "Bearer a-service-token-for-tests").call();
        answer.unwrap().body_mut().read_to_string().unwrap()
    };
    (0..2500).for_each(|_| drop(get("/health")));
    assert_ne!(between(&get("/metrics"), "\njocoso_dropped_log_lines_total ", "\n"), "0");
    let mut lines = BufReader::new(log).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.contains("lines of this log, because nothing was reading it")));
}

#[test]
fn an_export_that_nobody_reads_holds_no_moment_of_the_database() {
    let home = Home::with("");
    let emails: String = (0..3000).map(|n| format!("user{n}@example.com\n")).collect();
    home.import(format!("email\n{emails}"), "").ok();
    let mut export = home.spawn(&["user", "export"]);
    export.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let erasure = home.run("user delete user2999@example.com --erase --yes");
    assert_eq!(home.count("pending_scrubs"), 0, "{erasure:?}");
    assert_eq!(Ran::from(export.wait_with_output().unwrap()).ok().lines().count(), 3001);
}

#[test]
fn a_hash_that_needs_more_memory_than_there_is_gets_503_and_counts_as_no_guess() {
    let (salt, key) = ("c2FsdHNhbHRzYWx0c2FsdA", "A".repeat(43));
    let hashes = [
        format!("$scrypt$ln=17,r=8,p=1${salt}${key}"),
        format!("$argon2id$v=19$m=131072,t=1,p=1${salt}${key}"),
        format!("{}:saltsaltsaltsalt:3_32_1_134217728", "00".repeat(32)),
    ];
    for hash in hashes {
        let shop = Shop::serve(Home::with(""));
        shop.import(json!([{"email": ANA, "passwordHash": hash}]).to_string(), "").ok();
        shop.register(BEA);
        let pid = shop.process().pid();
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", pid.as_raw_nonzero())).unwrap();
        let in_use: u64 = between(&status, "VmSize:", "kB").trim().parse().unwrap();
        let limit =
            |current| prlimit(Some(pid), Resource::As, Rlimit { current, maximum: None }).unwrap();

        limit(Some((in_use << 10) + (100 << 20)));
        shop.login(ANA, PASSWORD).send().fails(503, "busy");
        assert_contains(&shop.process().log(), "needs 128 MB of memory");
        assert_eq!(shop.count("attempts WHERE kind = 'password'"), 0);
        shop.sign_in(BEA);
        limit(None);
        shop.login(ANA, PASSWORD).send().fails(401, "invalid_credentials");
        assert_eq!(shop.count("attempts WHERE kind = 'password'"), 1);
    }
}
