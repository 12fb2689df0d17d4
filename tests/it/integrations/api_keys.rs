//! API keys. `tests/it/routes.rs` has which scope opens which route.

use crate::harness::*;

fn call(shop: &Shop, key: &str, method: &'static str, path: &str, body: Value) -> Reply {
    shop.request(method, path).bearer(key).json(&body).send()
}

fn list(shop: &Shop, key: &str) -> Reply {
    shop.get("/admin/users").bearer(key).send()
}

#[test]
fn a_key_is_shown_once_stored_hashed_and_named_in_the_log() {
    let shop = Shop::new();
    let key = shop.api_key("nightly", "users:write,users:read");
    assert!(key.starts_with("jocoso_key_") && key.len() > 50);
    let before = shop.run("api-key list --json").json();
    assert_eq!(
        (&before[0]["scopes"], &before[0]["lastUsedAt"]),
        (&json!(["users:read", "users:write"]), &Value::Null)
    );

    call(&shop, &key, "POST", "/admin/users", json!({"email": ANA, "password": PASSWORD})).is(201);
    assert_eq!(shop.entries("user_created")[0]["actor"], "api-key:nightly");
    assert_eq!(shop.entries("api_key_added")[0]["detail"], "nightly (users:read users:write)");
    let after = shop.run("api-key list --json").ok();
    assert_contains(&after, "\"lastUsedAt\":\"20");
    assert!(!(shop.all_bytes() + &after).contains(&key[11..]));
}

#[test]
fn a_key_never_makes_changes_or_removes_an_admin() {
    let shop = Shop::new();
    let (admin, ana, key) = (shop.admin(), shop.register(ANA), shop.api_key("job", "users:write"));
    shop.add_user("second@example.com", "ADMIN");
    let (theirs, hers) = (format!("/admin/users/{}", admin.id), format!("/admin/users/{}", ana.id));
    for (method, path, body) in [
        (
            "POST",
            "/admin/users".to_owned(),
            json!({"email": BEA, "password": PASSWORD, "role": "ADMIN"}),
        ),
        ("PATCH", hers.clone(), json!({"role": "ADMIN"})),
        ("PATCH", theirs.clone(), json!({"role": "CUSTOMER"})),
        ("PATCH", theirs.clone(), json!({"disabled": true})),
        ("PATCH", theirs.clone(), json!({"name": "Eva"})),
        ("DELETE", format!("{theirs}/2fa"), json!({})),
        ("DELETE", format!("{theirs}/sessions"), json!({})),
        ("DELETE", theirs.clone(), json!({})),
    ] {
        assert_contains(
            &call(&shop, &key, method, &path, body).fails(403, "forbidden"),
            "An API key cannot",
        );
    }
    shop.me(&admin).is(200);
    call(&shop, &key, "PATCH", &hers, json!({"role": "SELLER"})).is(200);
    call(&shop, &key, "DELETE", &hers, json!({})).is(204);
}

#[test]
fn a_key_stops_at_its_expiry_its_rotation_and_its_removal() {
    let shop = Shop::new();
    let brief =
        text(&shop.run("api-key add brief --scope users:read --expires 2d --json").json()["key"]);
    let old = shop.api_key("job", "users:read");
    assert!(!shop.run("doctor").out.contains("brief"));
    shop.pass(DAY);
    list(&shop, &brief).is(200);
    shop.pass(DAY + HOUR);
    list(&shop, &brief).fails(401, "invalid_token");

    let new = text(&shop.run("api-key rotate JOB --json").json()["key"]);
    list(&shop, &old).fails(401, "invalid_token");
    list(&shop, &new).is(200);
    shop.run("api-key remove job").ok();
    list(&shop, &new).fails(401, "invalid_token");
    shop.run("api-key remove job").refused("`jocoso api-key list` shows them");
}

#[test]
fn the_service_routes_need_no_service_token_beside_a_key() {
    let shop = Shop::new();
    shop.get("/metrics").send().fails(404, "not_found");
    shop.get("/metrics").bearer(&shop.api_key("prometheus", "service")).send().is(200);
    shop.get("/metrics").bearer("jocoso_key_guessed").send().fails(401, "invalid_token");
}

#[test]
fn a_wrong_scope_span_or_name_is_refused_with_the_cure() {
    let shop = Shop::new();
    shop.api_key("job", "service");
    shop.run("api-key add Job --scope service").refused("api-key rotate");
    for (flags, cure) in [
        ("--scope users:read,admin", "must be some of users:read, "),
        ("--scope ,", "must be some of"),
        ("--scope service --expires 0s", "such as 90d"),
    ] {
        assert_contains(&shop.run(&format!("api-key add other {flags}")).err, cure);
    }
    assert_eq!(shop.count("api_keys"), 1);
}

#[test]
fn a_restore_lists_the_programs_that_it_brings_back() {
    let shop = Shop::new();
    let (key, receiver) = (shop.api_key("nightly", "users:read"), Receiver::add(&shop, ""));
    ClientApp::add(&shop, "blog");
    let rsa_keys = shop.get("/auth/oauth/jwks").send().is(200);
    shop.run("backup b").ok();
    shop.run("api-key remove nightly").ok();
    let home = shop.stop();
    let restored = home.run("restore b --yes --json");
    for line in
        ["api-key nightly (users:read)", "client blog", &format!("webhook {}", receiver.url)]
    {
        assert_contains(&restored.err, line);
    }
    assert_eq!(restored.json()["apiKeys"][0]["name"], "nightly");
    let shop = Shop::open(home, jocoso::testing::Clock::stopped());
    list(&shop, &key).is(200);
    let keys = shop.get("/auth/oauth/jwks").send().is(200)["keys"].take();
    assert!(
        keys[0]["n"] != rsa_keys["keys"][0]["n"] && keys[0]["n"].is_string() && keys[1].is_null()
    );
}

#[test]
fn a_key_cannot_take_an_email_that_can_still_undo_an_admins_change() {
    let (mailbox, shop) = Mailbox::with_shop("");
    mailbox.change_email_by_link_alone(&shop, &shop.staff(ANA, "ADMIN"), "thief@example.net");
    let key = shop.api_key("sync", "users:write");
    let create = |email| {
        shop.post("/admin/users", json!({"email": email, "password": PASSWORD}))
            .bearer(&key)
            .send()
            .status
    };
    assert_eq!([ANA, BEA].map(create), [403, 201]);
    let promotion = shop.request("PATCH", &format!("/admin/users/{}", shop.register(ANA).id));
    promotion.json(&json!({"role": "SELLER"})).bearer(&key).send().fails(403, "forbidden");
}

#[test]
fn a_keys_invitations_end_with_its_secret() {
    for command in ["api-key rotate sync", "api-key remove sync --yes"] {
        let (mailbox, shop) = Mailbox::with_shop("");
        let links = [("sync", ANA), ("other", BEA)].map(|(name, email)| {
            let invitation =
                shop.post("/admin/invitations", json!({"email": email, "role": "SELLER"}));
            invitation.bearer(&shop.api_key(name, "users:write")).send().is(201);
            mailbox.link_for(&shop, email)
        });
        shop.run(command).ok();
        let accept = |link: Mail| {
            Browser::new(&shop)
                .submit("/account/invitation", &[("token", link.token()), ("password", PASSWORD)])
                .status
        };
        assert_eq!(links.map(accept), [401, 303], "{command}");
    }
}

#[test]
fn what_a_key_does_to_a_customer_spares_an_admin_who_had_that_email() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let (admin, key) = (shop.staff(ANA, "ADMIN"), shop.api_key("shop", "users:write"));
    let change = json!({"newEmail": BEA, "password": PASSWORD});
    shop.by(&admin, "POST", "/auth/email/change", change).is(202);
    // The link that undoes this has yet to leave.
    shop.verify_as(&admin, mailbox.link_for(&shop, BEA).token()).is(204);
    call(&shop, &key, "POST", "/admin/invitations", json!({"email": ANA, "role": "SELLER"}))
        .fails(403, "forbidden");
    let squatter = format!("/admin/users/{}", shop.register(ANA).id);
    call(&shop, &key, "PATCH", &squatter, json!({"email": "moved@example.com"})).is(200);
    shop.post("/auth/email/undo", json!({"token": mailbox.link_for(&shop, ANA).token()}))
        .send()
        .is(204);

    shop.run("user invite invited@example.com --role ADMIN").ok();
    shop.run("user invite invited@example.com --withdraw").ok();
    for email in [BEA, "invited@example.com"] {
        let erasure = format!("/admin/users/{}?erase=true", shop.register(email).id);
        call(&shop, &key, "DELETE", &erasure, Value::Null).fails(403, "forbidden");
    }
    assert_contains(&shop.run(&format!("audit --user {} --json", admin.id)).ok(), BEA);
}
