//! `keys rotate --master`

use jocoso::testing::Clock;

use crate::harness::*;
use crate::stock::World;

/// A notice is waiting for them.
const NOTIFIED: &str = "notified@example.com";

fn stocked() -> (World, Home, Value) {
    let world = World::start();
    let shop = Shop::with(&world.settings());
    let held = world.stock(&shop);
    shop.add_user(NOTIFIED, "CUSTOMER");
    shop.run_with_input(&format!("user passwd {NOTIFIED} --password-stdin"), NEW_PASSWORD).ok();
    (world, shop.stop(), held)
}

fn later(home: Home) -> Shop {
    let shop = Shop::open(home, Clock::stopped());
    shop.pass(2 * MINUTE);
    shop
}

#[test]
fn a_new_master_key_keeps_every_factor_and_ends_every_session() {
    let (world, home, held) = stocked();
    let (old_key, old_secret) = (
        home.read_file("jocoso.key"),
        home.sql::<Vec<u8>>("SELECT max(sealed_totp_secret) FROM users"),
    );
    home.run("keys rotate --master").ok();
    assert_ne!(home.read_file("jocoso.key"), old_key);
    assert!(!home.read_file("jocoso.db").windows(old_secret.len()).any(|it| it == old_secret));
    assert!(
        !home.dir().join("jocoso.key.next").exists()
            && home.entries("master_key_rotated").len() == 1
    );

    assert_eq!(
        home.count("sqlite_sequence WHERE name = 'pending_scrubs'") - home.count("pending_scrubs"),
        1,
        "rewritten"
    );

    let shop = later(home);
    shop.assert_signed_out(&held["session"].clone().into());
    assert_eq!(shop.count("sessions"), 0);
    let invitation = format!("/account/invitation?token={}", text(&held["invitation"]));
    assert_contains(&Browser::new(&shop).open(&invitation).body, "no longer works");
    let waiting: Vec<_> = world.mailbox.collect(&shop).into_iter().map(|mail| mail.to).collect();
    assert_eq!(waiting, [NOTIFIED], "a letter goes on unless its link has ended");
    world.assert_everyone_gets_in(&shop, &held);
    world.assert_programs_work(&shop, &held);

    shop.run("keys rotate --master").refused("stop it first");
    let home = shop.stop();
    home.write_file("jocoso.key", old_key);
    home.refuses_to_serve("is not the key of this database");

    std::fs::rename(home.dir().join("jocoso.key"), home.beside("key")).unwrap();
    std::os::unix::fs::symlink(home.beside("key"), home.dir().join("jocoso.key")).unwrap();
    home.run("keys rotate --master").refused("is a link");
}

#[test]
fn a_replacement_that_stopped_between_its_steps_is_finished_or_forgotten() {
    let (world, home, held) = stocked();
    let first = home.read_file("jocoso.key");
    home.run("keys rotate --master").ok();
    let second = home.read_file("jocoso.key");
    // After the commit, and before it.
    for (named, next) in [(&first, &second), (&second, &first)] {
        home.write_file("jocoso.key", named);
        home.write_file("jocoso.key.next", next);
        assert_contains(&home.run("doctor").out, "the key fits");
        assert_eq!(home.read_file("jocoso.key"), *named);
        home.run("user list").ok();
        assert!(
            home.read_file("jocoso.key") == second && !home.dir().join("jocoso.key.next").exists()
        );
    }
    world.assert_everyone_gets_in(&later(home), &held);
}

#[test]
fn wherever_a_replacement_is_killed_one_key_opens_everything() {
    let (world, home, held) = stocked();
    let (next, index) = (home.dir().join("jocoso.key.next"), home.dir().join("jocoso.db-shm"));
    let first_key = home.read_file("jocoso.key");
    // By the count of frames in the log's index. A connection would keep the command from starting.
    let has_committed = || std::fs::read(&index).is_ok_and(|it| it.get(16..20) > Some(&[0; 4]));
    for round in 0..crate::crashes::rounds().div_ceil(5) {
        let mut command = home.spawn(&["keys", "rotate", "--master"]);
        if round % 2 == 0 {
            wait_until("the new key is written", || {
                next.exists() || command.try_wait().unwrap().is_some()
            });
            std::thread::sleep(crate::crashes::jitter(round) * 10);
        } else {
            // Between the commit and the renaming of the key there is no time to sleep.
            while !has_committed() && command.try_wait().unwrap().is_none() {}
        }
        command.kill().unwrap();
        assert!(matches!(command.wait().unwrap().code(), None | Some(0)));
        home.run("keys list").ok();
    }
    assert_ne!(home.read_file("jocoso.key"), first_key);
    let shop = later(home);
    world.assert_everyone_gets_in(&shop, &held);
    world.assert_programs_work(&shop, &held);
}

#[test]
fn a_link_that_the_old_key_could_read_in_a_backup_ends() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.staff(ANA, "ADMIN");
    shop.forgot(ANA).is(202);
    let link = mailbox.link_for(&shop, ANA);
    let home = shop.stop();
    home.run("keys rotate --master").ok();
    later(home).reset(link.token()).fails(401, "invalid_token");
}
