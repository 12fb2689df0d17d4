//! Downloading and erasing what is held about a person.

use crate::harness::*;

const FIRST_EMAIL: &str = "xiomara@first.example";
const EMAIL: &str = "xiomara@second.example";
const NAME: &str = "Xiomara Quispe";
const HOME: &str = "203.0.113.77";
const PHONE: &str = "2001:db8:77:1::9";
const TRACES: [&str; 6] = ["xiomara", "Xiomara", "quispe", "Quispe", HOME, "2001:db8:77"];

/// She has left a row in every table that can hold one, among enough others to split pages.
fn shop_with_xiomara() -> (Mailbox, Shop, Member, Member) {
    let (mailbox, shop) = Mailbox::with_shop("");
    let admin = shop.admin();
    let login = |email, peer| {
        Member::from(
            shop.login(email, PASSWORD)
                .peer(peer)
                .header("User-Agent", "HerPhone/1")
                .send()
                .is(200),
        )
    };
    shop.by(&admin, "POST", "/admin/invitations", json!({"email": EMAIL, "name": NAME})).is(201);
    let registration = json!({"email": FIRST_EMAIL, "password": PASSWORD, "name": NAME});
    let her = Member::from(shop.post("/auth/register", registration).peer(HOME).send().is(201));
    shop.login("xiomara@frist.example", PASSWORD).peer(HOME).send().is(401);
    shop.login(FIRST_EMAIL, WRONG_PASSWORD).peer(PHONE).send().is(401);
    let others: String = (0..400).map(|n| format!("xi{n}@example.com,Xi Q{n}\n")).collect();
    shop.import(format!("email,name\n{others}"), "").ok();
    let path = format!("/admin/users/{}", her.id);
    shop.request("PATCH", &path)
        .bearer(&admin.access)
        .json(&json!({"email": EMAIL}))
        .peer("198.51.100.4")
        .send()
        .is(200);
    login(EMAIL, PHONE);
    let her = login(EMAIL, HOME);
    Authenticator::of(&shop, &her);
    mailbox.collect(&shop);
    for refusal in [
        "550 5.1.1 <xiomara@second.example> is unknown",
        "450 4.2.0 <xiomara@second.example> is greylisted",
    ] {
        mailbox.refuse(Some(refusal));
        shop.post("/auth/password/forgot", json!({"email": EMAIL})).peer(HOME).send().is(202);
        shop.run_chores();
    }
    (mailbox, shop, admin, her)
}

#[track_caller]
fn assert_no_trace(shop: &Shop) {
    let bytes = shop.all_bytes();
    assert_eq!(TRACES.iter().filter(|trace| bytes.contains(**trace)).collect::<Vec<_>>(), [&""; 0]);
}

#[test]
fn a_download_has_all_of_hers_no_secret_and_nothing_of_anyone_elses() {
    let (_, shop, admin, her) = shop_with_xiomara();
    let codes = shop.enroll(&her);
    shop.pass(MINUTE);
    let code =
        json!({"email": EMAIL, "password": PASSWORD, "totpCode": shop.code(&codes.secret, 0)});
    let her = Member::from(shop.post("/auth/login", code).peer(HOME).send().is(200));
    shop.db()
        .execute_batch("UPDATE users SET ownership = 0, email_verified = 1 WHERE name GLOB 'Xio*'")
        .unwrap();
    let data = shop.by(&her, "GET", "/auth/me/data", Value::Null).is(200);
    assert_eq!(data["user"], shop.me(&her).is(200));
    for section in "passkeys sessions knownNetworks countedAttempts openLinks mailedLinks invitations refusedMail securityLog events".split(' ') {
        assert!(data[section][0].is_object(), "{section}: {data:#}");
    }
    assert_eq!(
        (&data["recoveryCodes"][0]["unused"], &data["sessions"][1]["id"]),
        (&json!(10), &json!(her.session))
    );
    let all = data.to_string();
    for own in [FIRST_EMAIL, HOME, PHONE, "HerPhone/1"] {
        assert_contains(&all, own);
    }
    for foreign in
        ["$2", &codes.secret, &her.refresh, &admin.email, &admin.id, "198.51.100.4", "xi1@"]
    {
        assert!(!all.contains(foreign), "{foreign}");
    }
    let by_admin =
        shop.by(&admin, "GET", &format!("/admin/users/{}/data", her.id), Value::Null).is(200);
    assert_eq!(
        (&by_admin["passkeys"], &shop.run(&format!("user data {EMAIL}")).json()["events"]),
        (&data["passkeys"], &data["events"])
    );
    assert_eq!(shop.entries("data_downloaded").len(), 3);
    assert!(
        !shop
            .by(&admin, "GET", "/auth/me/data", Value::Null)
            .is(200)
            .to_string()
            .contains("xiomara")
    );
    shop.get(&format!("/admin/users/{}/data", her.id))
        .bearer(&shop.api_key("both", "users:read,audit:read"))
        .send()
        .is(200);
}

#[test]
fn an_erasure_leaves_no_trace_in_the_files_and_keeps_what_happened() {
    for door in ["api", "cli", "console", "after a deletion"] {
        let (mailbox, shop, admin, her) = shop_with_xiomara();
        assert!(TRACES.iter().all(|trace| shop.all_bytes().contains(trace)));
        let history = || {
            shop.run(&format!("audit --json --user {}", her.id)).json().as_array().unwrap().len()
        };
        let entries = history();
        match door {
            "api" => {
                _ = shop
                    .by(
                        &admin,
                        "DELETE",
                        &format!("/admin/users/{}?erase=true", her.id),
                        Value::Null,
                    )
                    .is(204)
            }
            "console" => {
                _ = Browser::confirmed_admin(&shop)
                    .submit("/account/admin/user/delete", &[("id", &her.id), ("erase", "on")])
                    .is(303)
            }
            _ => {
                if door != "cli" {
                    shop.by(&her, "DELETE", "/auth/me", json!({"password": PASSWORD})).is(204);
                }
                shop.run(&format!("user delete {EMAIL} --erase --yes")).ok();
            }
        }
        assert_no_trace(&shop);
        assert_eq!(history(), entries + 2, "{door}");
        mailbox.refuse(None);
        shop.pass(10 * MINUTE);
        assert!(mailbox.collect(&shop).iter().all(|mail| mail.to != EMAIL));

        shop.register(ANA);
        let last = shop.sql::<i64>("SELECT max(position) FROM events") - 4;
        let events = shop
            .by(&admin, "GET", &format!("/admin/events?after={last}"), Value::Null)
            .is(200)["items"]
            .take();
        let [.., gone, came] = &events.as_array().unwrap()[..] else { panic!("{events}") };
        assert_eq!(
            (&gone["type"], &gone["data"]["user"]["id"], &gone["data"]["erased"]),
            (&json!("user.deleted"), &json!(her.id), &json!(true))
        );
        assert_eq!(came["data"]["user"]["email"], ANA);
        assert_eq!(shop.entries("email_changed")[0]["ip"], "198.51.100.4");
    }
}

#[test]
fn an_erasure_reaches_the_account_that_she_had_before() {
    let shop = Shop::new();
    let first = shop.register(EMAIL);
    shop.by(&first, "DELETE", "/auth/me", json!({"password": PASSWORD})).is(204);
    shop.register(EMAIL);
    shop.run(&format!("user delete {EMAIL} --erase --yes")).ok();
    assert_no_trace(&shop);
    shop.run(&format!("user delete {EMAIL} --erase --yes")).refused("none that was deleted");
}

#[test]
fn a_rewrite_that_a_reader_held_up_is_made_by_the_server_later() {
    let shop = Shop::new();
    shop.register(EMAIL);
    let reader = shop.db();
    reader.execute_batch("BEGIN; SELECT count(*) FROM users").unwrap();
    assert_contains(
        &shop.run(&format!("user delete {EMAIL} --erase --yes")).err,
        "may still hold copies",
    );
    reader.execute_batch("COMMIT").unwrap();
    assert!(shop.all_bytes().contains(EMAIL));
    shop.run_chores();
    assert_no_trace(&shop);
}

#[test]
fn neither_a_key_nor_a_token_alone_erases_an_admins_tracks() {
    let shop = Shop::new();
    let (admin, former, ana) = (shop.admin(), shop.staff(EMAIL, "ADMIN"), shop.register(ANA));
    shop.request("DELETE", &format!("/admin/users/{}/sessions", ana.id))
        .bearer(&former.access)
        .peer(HOME)
        .send()
        .is(204);
    let key = shop.api_key("job", "users:write");
    let erase = |id: &str, bearer: &str| {
        shop.request("DELETE", &format!("/admin/users/{id}?erase=true")).bearer(bearer).send()
    };
    erase(&admin.id, &admin.access).fails(403, "confirmation_required");
    shop.run(&format!("user role {EMAIL} CUSTOMER")).ok();
    erase(&former.id, &key).fails(403, "forbidden");
    erase(&former.id, &admin.access).fails(403, "confirmation_required");
    erase(&ana.id, &key).is(204);
    shop.by(&admin, "POST", "/auth/confirm", json!({"password": PASSWORD})).is(204);
    erase(&former.id, &admin.access).is(204);
    assert_no_trace(&shop);
    assert_eq!(shop.entries("sessions_revoked")[0]["actor"], former.id);
}

#[test]
fn a_former_or_invited_admin_who_never_acted_is_guarded_too() {
    let shop = Shop::new();
    let (admin, former) = (shop.admin(), shop.staff(EMAIL, "ADMIN"));
    shop.run(&format!("user role {EMAIL} CUSTOMER")).ok();
    shop.run(&format!("user invite {BEA} --role ADMIN")).ok();
    let invited = shop.entries("user_invited")[0]["userId"].as_str().unwrap().to_owned();
    for id in [former.id, invited] {
        shop.by(&admin, "DELETE", &format!("/admin/users/{id}?erase=true"), Value::Null)
            .fails(403, "confirmation_required");
    }
}

#[test]
fn an_admin_who_erases_herself_leaves_no_trace_as_the_eraser_of_her_earlier_account() {
    let shop = Shop::new();
    shop.admin();
    shop.add_user(EMAIL, "CUSTOMER");
    shop.run(&format!("user delete {EMAIL} --yes")).ok();
    let her = shop.staff(EMAIL, "ADMIN");
    shop.by(&her, "POST", "/auth/confirm", json!({"password": PASSWORD})).is(204);
    shop.request("DELETE", &format!("/admin/users/{}?erase=true", her.id))
        .bearer(&her.access)
        .peer(HOME)
        .send()
        .is(204);
    assert_no_trace(&shop);
}

#[test]
fn an_erasure_reaches_an_invitee_and_an_ip_address_that_never_got_in() {
    let shop = Shop::new();
    shop.run(&format!("user invite {FIRST_EMAIL} --name Xiomara")).ok();
    shop.add_user(EMAIL, "CUSTOMER");
    for typed in [EMAIL, "xiomara@secnod.example"] {
        shop.login(typed, WRONG_PASSWORD).peer(HOME).send().is(401);
    }
    for email in [FIRST_EMAIL, EMAIL] {
        shop.run(&format!("user delete {email} --erase --yes")).ok();
    }
    assert_no_trace(&shop);
}

#[test]
fn asking_for_an_invited_email_does_not_make_its_invitation_hers() {
    let (_mailbox, shop) = Mailbox::with_shop("");
    shop.run(&format!("user invite {BEA} --role SELLER")).ok();
    let change = json!({"newEmail": BEA, "password": PASSWORD});
    shop.by(&shop.register(EMAIL), "POST", "/auth/email/change", change).is(202);
    shop.run(&format!("user delete {EMAIL} --erase --yes")).ok();
    assert_eq!(
        (shop.count("invitations"), &shop.entries("user_invited")[0]["email"]),
        (1, &json!(BEA))
    );
}

#[test]
fn a_deletion_still_passes_over_a_query_that_it_does_not_know() {
    let shop = Shop::new();
    let path = format!("/admin/users/{}?why=asked", shop.register(ANA).id);
    shop.by(&shop.admin(), "DELETE", &path, Value::Null).is(204);
}
