//! A full disk, a race at first start, the wrong user, and damaged files.

use std::os::unix::fs::{MetadataExt, chown};

use rustix::process::{Resource, Rlimit, prlimit};

use crate::harness::*;

#[test]
fn a_full_disk_gives_503_and_service_resumes_by_itself() {
    let shop = Shop::serve(Home::with("limits.enabled = false"));
    let mut ana = shop.register(ANA);
    // To the server, a limit on file size is a disk with that much room.
    let set_room = |current| {
        prlimit(Some(shop.process().pid()), Resource::Fsize, Rlimit { current, maximum: None })
            .unwrap()
    };
    set_room(Some(shop.read_file("jocoso.db-wal").len() as u64 + 100_000));
    let mut replies = (0..1000).map(|_| {
        let reply = shop.refresh(&ana.refresh).send();
        if reply.status == 200 {
            ana = reply.json().into();
        }
        reply
    });
    let refusal = replies.find(|reply| reply.status != 200).unwrap();
    refusal.fails(503, "busy");
    assert!(refusal.header("Retry-After").is_some());
    shop.registration(BEA, PASSWORD).send().fails(503, "busy");
    shop.by(&ana, "POST", "/auth/logout", Value::Null).fails(503, "busy");
    shop.me(&ana).is(200);

    set_room(None);
    let (ana, bea) = (shop.renew(&ana), shop.register(BEA));
    let shop = Shop::serve(shop.stop());
    shop.renew(&ana);
    shop.renew(&bea);
    assert_eq!(shop.sql::<String>("PRAGMA integrity_check"), "ok");
}

#[test]
fn simultaneous_first_starts_end_with_one_key() {
    for _ in 0..3 {
        let home = Home::empty();
        let servers = at_once(4, |_| Process::start(&home, "127.0.0.1:0"));
        assert_eq!(
            servers.iter().filter(|server| server.log().contains("created a new")).count(),
            1
        );
        assert_eq!(home.run("keys list --json").json().as_array().unwrap().len(), 1);
    }
}

#[test]
fn what_root_creates_belongs_to_the_directorys_owner() {
    let home = Home::with("");
    // Only root can give a directory away; for anyone else this checks their own files.
    let _ = chown(home.dir(), Some(65534), Some(65534))
        .and_then(|()| chown(home.dir().join("jocoso.toml"), Some(65534), None));
    home.add_user(ANA, "ADMIN");
    home.run("backup shop.backup").ok();
    home.run("restore shop.backup --yes").ok();
    let _server = Process::start(&home, "127.0.0.1:0");
    let owners: Vec<_> = std::fs::read_dir(home.dir())
        .unwrap()
        .map(|entry| entry.unwrap().metadata().unwrap().uid())
        .collect();
    assert_eq!(owners, [home.dir().metadata().unwrap().uid(); 7]);
}

#[test]
fn a_damaged_foreign_or_newer_database_is_refused_untouched() {
    let home = Home::with("");
    home.add_user(ANA, "ADMIN");
    let sound = home.read_file("jocoso.db");
    let altered =
        |at: usize, bytes: &[u8]| [&sound[..at], bytes, &sound[at + bytes.len()..]].concat();
    for (database, complaint) in [
        (altered(4096 * 4, &[0xff; 4096]), "damaged"),
        (sound[..sound.len() / 2].to_vec(), "damaged"),
        (b"not a database, but a long enough text".repeat(9), "damaged"),
        (Vec::new(), "empty or not Jocoso's"),
        (altered(68, b"ELSE"), "empty or not Jocoso's"),
        (altered(60, &99_u32.to_be_bytes()), "format 99, from a newer Jocoso"),
    ] {
        home.write_file("jocoso.db", &database);
        home.refuses_to_serve(complaint);
        home.run("user revoke --all --yes").refused(complaint);
        assert!(home.read_file("jocoso.db") == database, "{complaint}");
    }
}

#[test]
fn a_missing_or_wrong_key_is_never_replaced() {
    let (home, other) = (Home::with(""), Home::with(""));
    home.add_user(ANA, "ADMIN");
    other.add_user(ANA, "ADMIN");
    std::fs::remove_file(home.dir().join("jocoso.key")).unwrap();
    home.refuses_to_serve("jocoso.key is missing");
    assert!(!home.dir().join("jocoso.key").exists());
    for (key, complaint) in [
        (other.read_file("jocoso.key"), "is not the key of this database"),
        (b"short".to_vec(), "is damaged"),
    ] {
        home.write_file("jocoso.key", &key);
        home.refuses_to_serve(complaint);
        assert_eq!(home.read_file("jocoso.key"), key);
    }
}

#[test]
fn a_disk_with_too_little_room_for_a_whole_log_refuses_one_write_and_goes_on() {
    let shop = Shop::serve(Home::with(""));
    let mut ana = shop.register(ANA);
    let room = Rlimit { current: Some(2 << 20), maximum: None };
    prlimit(Some(shop.process().pid()), Resource::Fsize, room).unwrap();
    let is_refused = |_: &u32| {
        let reply = shop.refresh(&ana.refresh).send();
        reply.status != 200 || {
            ana = reply.json().into();
            false
        }
    };
    assert!((0..1000).find(is_refused).is_some());
    shop.renew(&ana);
}
