//! Going on from a replica, which lacks the last revocations.

use jocoso::testing::Clock;

use crate::harness::*;
use crate::stock::World;

fn failed_over(flags: &str) -> (World, Shop, Value, Ran) {
    let world = World::start();
    let shop = Shop::with(&world.settings());
    let held = world.stock(&shop);
    shop.run("failover --yes").refused("stop it first");
    let home = shop.stop();
    home.run("failover").refused("pass --yes");
    let ran = home.run(format!("failover --yes {flags}").trim());
    let shop = Shop::open(home, Clock::stopped());
    shop.pass(2 * MINUTE);
    (world, shop, held, ran)
}

#[test]
fn after_a_failover_nothing_that_may_have_been_revoked_works() {
    let (world, shop, held, ran) = failed_over("");
    shop.assert_signed_out(&held["session"].clone().into());
    shop.post("/auth/login/code", held["mailedCode"].clone()).send().is(401);
    assert_eq!([shop.count("links"), shop.count("outbox"), shop.count("sessions")], [0; 3]);
    let mut invited = Browser::new(&shop);
    drop(invited.submit(
        "/account/invitation",
        &[("token", &text(&held["invitation"])), ("password", PASSWORD)],
    ));
    assert_eq!(invited.user()["role"], Value::Null);
    shop.get("/admin/users").bearer(&text(&held["apiKey"])).send().is(401);
    let blog = ClientApp::known(&shop, &held["client"]);
    blog.redemption(&blog.code(&mut Browser::signed_in(&shop, BEA), &[]), &[]).send().is(401);
    shop.pass(HOUR);
    shop.run_chores();
    assert!(world.receiver.take().is_empty());
    world.assert_everyone_gets_in(&shop, &held);

    let commands =
        ran.err.lines().filter_map(|line| line.strip_prefix("  jocoso ")?.split("  #").next());
    let [key, client, _] =
        &commands.map(|line| shop.run(&format!("{line} --json")).json()).collect::<Vec<_>>()[..]
    else {
        panic!("{ran:?}")
    };
    shop.get("/admin/users").bearer(&text(&key["key"])).send().is(200);
    ClientApp::known(&shop, client).sign_in(&mut Browser::signed_in(&shop, BEA), &[]);
    shop.run_chores();
    assert!(!world.receiver.take().is_empty());
}

#[test]
fn programs_keep_their_secrets_if_the_operator_says_so() {
    let (world, shop, held, ran) = failed_over("--keep-programs --json");
    assert_eq!(ran.json()["apiKeys"][0]["name"], "nightly");
    shop.assert_signed_out(&held["session"].clone().into());
    world.assert_programs_work(&shop, &held);
}

#[test]
fn a_passkey_login_that_the_copy_never_saw_cannot_be_replayed() {
    let shop = Shop::new();
    let mut passkey = Authenticator::of(&shop, &shop.register(ANA));
    let backup = shop.command(&["backup", "-"]).output().unwrap().stdout;
    let login = passkey.signed(&shop);
    shop.post("/auth/login/passkey", login.clone()).send().is(200);

    let standby = Home::empty();
    standby.run_with_input("restore - --yes", backup).ok();
    let standby = Shop::open(standby, Clock::stopped());
    standby.pass(SECOND);
    standby.post("/auth/login/passkey", login).send().is(401);
    passkey.login(&standby).is(200);
}

#[test]
fn commands_on_the_standby_do_not_hide_where_the_replica_ends() {
    const END: &str = "2020-09-13T12:26:40Z";
    let shop = Shop::new();
    shop.register(ANA);
    let home = shop.stop();
    home.db().execute("UPDATE audit SET at = 1600000000000", []).unwrap();
    for _ in 0..2 {
        let ran = home.run("failover --yes --json");
        assert!(!ran.err.contains("on this copy"), "{ran:?}");
        assert_eq!(ran.json()["lastEntryAt"], END);
    }
    home.run(&format!("user disable {ANA}")).ok();
    assert_contains(&home.run("failover --yes").err, &format!("go by {END} instead"));
}
