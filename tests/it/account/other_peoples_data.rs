//! A row that is keyed by an email belongs to whoever held that email then.

use crate::harness::*;

const ADMINS_IP: &str = "198.51.100.4";
const OWNERS_IP: &str = "203.0.113.77";

fn invite_ana(shop: &Shop) {
    let invitation = json!({"email": ANA, "name": "Ana Quispe", "role": "SELLER"});
    shop.post("/admin/invitations", invitation)
        .bearer(&shop.admin().access)
        .peer(ADMINS_IP)
        .send()
        .is(201);
}

fn as_owner(shop: &Shop, path: &str, body: Value) -> Reply {
    shop.post(path, body).peer(OWNERS_IP).header("User-Agent", "HerPhone/1").send()
}

#[test]
fn whoever_registers_an_invited_email_downloads_nothing_of_the_admin_or_the_invitee() {
    let (mailbox, shop) = Mailbox::with_shop("");
    invite_ana(&shop);
    as_owner(&shop, "/auth/password/forgot", json!({"email": ANA})).is(202);
    shop.pass(MINUTE);
    mailbox.collect(&shop);
    let squatter = shop.register(ANA);
    let link = mailbox.link_for(&shop, ANA);
    as_owner(&shop, "/auth/email/verify", json!({"token": link.token()})).is(204);
    as_owner(&shop, "/auth/login", json!({"email": ANA, "password": WRONG_PASSWORD})).is(401);
    as_owner(&shop, "/auth/password/forgot", json!({"email": ANA})).is(202);

    let data = shop.by(&squatter, "GET", "/auth/me/data", Value::Null).is(200);
    for foreign in [ADMINS_IP, OWNERS_IP, "HerPhone", "Quispe", "SELLER", "\"invitation\""] {
        assert!(!data.to_string().contains(foreign), "{foreign}: {data:#}");
    }
    assert_eq!(data["securityLog"][0]["ip"], "192.0.2.1");
}

#[test]
fn an_erasure_reaches_the_account_that_released_her_email() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let squatter = shop.register(ANA);
    shop.enroll(&squatter);
    for new_account in [false, true] {
        as_owner(&shop, "/auth/password/forgot", json!({"email": ANA})).is(202);
        let token = mailbox.link_for(&shop, ANA);
        let body =
            json!({"token": token.token(), "newPassword": NEW_PASSWORD, "newAccount": new_account});
        as_owner(&shop, "/auth/password/reset", body).is(204);
    }
    let history = || shop.run(&format!("audit --json --user {}", squatter.id)).json();
    let entries = history().as_array().unwrap().len();

    shop.run(&format!("user delete {ANA} --erase --yes")).ok();
    let bytes = shop.all_bytes();
    assert_eq!([ANA, OWNERS_IP, "HerPhone"].map(|trace| bytes.contains(trace)), [false; 3]);
    assert_eq!(
        (history().as_array().unwrap().len(), &history()[0]["ip"]),
        (entries, &json!("192.0.2.1"))
    );
}

#[test]
fn erasing_a_squatter_ends_neither_an_invitation_nor_a_way_back_to_that_email() {
    let (mailbox, shop) = Mailbox::with_shop("");
    invite_ana(&shop);
    mailbox.change_email_by_link_alone(&shop, &shop.staff(BEA, "CUSTOMER"), "thief@example.net");
    let way_back = mailbox.link_for(&shop, BEA);
    for email in [ANA, BEA] {
        shop.register(email);
        shop.run(&format!("user delete {email} --erase --yes")).ok();
    }
    assert_eq!(shop.count("invitations"), 1);
    shop.post("/auth/email/undo", json!({"token": way_back.token()})).send().is(204);
}

#[test]
fn a_token_in_a_links_destination_is_not_stored_and_still_leads_on() {
    let (mailbox, shop) = Mailbox::with_shop("");
    invite_ana(&shop);
    let invitation = mailbox.link_for(&shop, ANA);
    shop.register(ANA);
    let (mut browser, page) =
        (Browser::new(&shop), format!("/account/invitation?token={}", invitation.token()));
    browser.submit("/account/forgot", &[("email", ANA), ("return_to", &page)]).is(303);
    let reset = mailbox.link_for(&shop, ANA);
    assert!(!shop.all_bytes().contains(invitation.token()));
    let form = Browser::new(&shop).open(&format!("/account/reset?token={}", reset.token()));
    assert_contains(&form.body, invitation.token());
}

#[test]
fn an_erasure_reaches_a_stranger_who_left_her_email_and_not_someone_who_owned_it() {
    for (how, stays) in
        [("registered", false), ("mistyped", false), ("added", true), ("by code", true)]
    {
        let (mailbox, shop) = Mailbox::with_shop("sign_in.mailed_code = true");
        match how {
            "registered" => drop(shop.register(ANA)),
            "added" => drop(shop.add_user(ANA, "CUSTOMER")),
            "by code" => drop(
                shop.post("/auth/login/code", mailbox.ticket_and_code(&shop, ANA)).send().is(200),
            ),
            _ => {
                shop.add_user(BEA, "CUSTOMER");
                shop.run(&format!("user email {BEA} {ANA}")).ok();
            }
        }
        shop.run(&format!("user email {ANA} {BEA}")).ok();
        shop.add_user(ANA, "CUSTOMER");
        shop.run(&format!("user delete {ANA} --erase --yes")).ok();
        assert_eq!(shop.all_bytes().contains(ANA), stays, "{how}");
    }
}

#[test]
fn the_inboxs_owner_downloads_nothing_of_whoever_registered_her_email_first() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let first = shop.registration(ANA, PASSWORD).peer(ADMINS_IP).send().is(201).into();
    shop.by(&first, "POST", "/auth/email/change", json!({"password": PASSWORD, "newEmail": BEA}))
        .is(202);
    shop.pass(MINUTE);
    shop.forgot(ANA).is(202);
    shop.reset(mailbox.link_for(&shop, ANA).token()).is(204);
    let owner = shop.login(ANA, NEW_PASSWORD).send().is(200).into();
    let data = shop.by(&owner, "GET", "/auth/me/data", Value::Null).is(200);
    assert!(![ADMINS_IP, BEA].iter().any(|it| data.to_string().contains(it)), "{data:#}");
    assert_eq!(data["securityLog"][0]["event"], "password_reset");
}

#[test]
fn a_recovery_gives_her_nothing_of_whoever_registered_her_email_and_then_left_it() {
    let shop = Shop::new();
    shop.registration(ANA, PASSWORD).peer(ADMINS_IP).send().is(201);
    shop.run(&format!("user email {ANA} {BEA}")).ok();
    shop.run(&format!("user recover {BEA} --email {ANA} --yes")).ok();
    let data = shop.run(&format!("user data {ANA}")).ok();
    assert_contains(&data, "user_recovered");
    assert!(!data.contains(ADMINS_IP), "{data}");
}

#[test]
fn an_erasure_gives_no_new_guesses_at_another_account() {
    let shop = Shop::new();
    shop.enroll(&shop.register(ANA));
    let guess = || shop.login_with(ANA, "totpCode", "000000").send().status;
    assert_eq!([(); 6].map(|()| guess()), [401, 401, 401, 401, 401, 429]);
    shop.register(BEA);
    shop.run(&format!("user delete {BEA} --erase --yes")).ok();
    assert_eq!(guess(), 429);
}

#[test]
fn an_erasure_finds_other_spellings_of_her_network_and_her_email() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let (email, place) = ("gone@peñalolén.example", "2001:db8:3::5");
    mailbox.refuse(Some("550 5.1.1 <gone@xn--pealoln-gya1e.example>: user unknown"));
    shop.register(email);
    mailbox.collect(&shop);
    for typed in [email, "mistyped@example.com"] {
        shop.login(typed, WRONG_PASSWORD).peer(place).send().is(401);
    }
    let traces = || ["gone@", "2001:db8:3:"].map(|trace| shop.all_bytes().contains(trace));
    assert_eq!(traces(), [true; 2]);
    shop.run(&format!("user delete {email} --erase --yes")).ok();
    assert_eq!(traces(), [false; 2]);
}

#[test]
fn someone_whom_only_the_events_still_name_can_be_erased() {
    let shop = Shop::with("audit.retention = '7d'");
    shop.register(ANA);
    shop.run(&format!("user delete {ANA} --yes")).ok();
    shop.db().execute("DELETE FROM audit", []).unwrap();
    shop.run(&format!("user delete {ANA} --erase --yes")).ok();
    assert!(!shop.all_bytes().contains(ANA));
}

#[test]
fn whoever_takes_an_account_that_had_only_codes_downloads_none_of_its_history() {
    let (mailbox, shop) = Mailbox::with_shop("sign_in.mailed_code = true");
    mailbox.sign_in(&shop, ANA);
    shop.run(&format!("user email {ANA} {BEA} --yes")).ok();
    shop.pass(HOUR);
    let data = shop.by(&mailbox.sign_in(&shop, BEA), "GET", "/auth/me/data", Value::Null).is(200);
    assert!(!data.to_string().contains(ANA), "{data:#}");
}

#[test]
fn a_strangers_name_carries_no_message_to_whoever_takes_the_account() {
    let (mailbox, shop) = Mailbox::with_shop("");
    for (email, name, is_greeted) in
        [(ANA, "María de los Ángeles M. O'Ryan-शर्मा", true), (BEA, "refund at bad.example", false)]
    {
        shop.post("/auth/register", json!({"email": email, "password": PASSWORD, "name": name}))
            .send()
            .is(201);
        mailbox.collect(&shop);
        shop.forgot(email).is(202);
        shop.reset(mailbox.link_for(&shop, email).token()).is(204);
        assert_eq!(mailbox.last(&shop).body.contains(name), is_greeted, "{name}");
    }
}

#[test]
fn whoever_takes_a_former_admins_account_sees_nothing_that_they_did() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let (former, _) = (shop.staff(ANA, "ADMIN"), shop.admin());
    let invitation = shop.post("/admin/invitations", json!({"email": "new@example.com"}));
    invitation.bearer(&former.access).peer("203.0.113.7").send().is(201);
    shop.run(&format!("user role {ANA} CUSTOMER")).ok();
    shop.run(&format!("user email {ANA} {BEA} --yes")).ok();
    shop.pass(MINUTE);
    shop.forgot(BEA).is(202);
    shop.reset(mailbox.link_for(&shop, BEA).token()).is(204);
    let data = shop.run(&format!("user data {BEA}")).ok();
    assert!(!data.contains("203.0.113.7") && !data.contains("user_invited"), "{data}");
}

#[test]
fn an_owners_own_click_or_reset_does_not_keep_their_email_in_a_strangers_records() {
    for resets in [false, true] {
        let (mailbox, shop) = Mailbox::with_shop("");
        let stranger = shop.register(BEA);
        if resets {
            shop.forgot(BEA).is(202);
            shop.reset(mailbox.link_for(&shop, BEA).token()).is(204);
        } else {
            shop.verify(mailbox.link_for(&shop, BEA).token()).is(204);
        }
        shop.run(&format!("user recover {BEA} --email {ANA} --yes")).ok();
        shop.register(BEA);
        shop.run(&format!("user delete {BEA} --erase --yes")).ok();
        assert!(
            !shop.run(&format!("audit --user {} --json", stranger.id)).ok().contains(BEA),
            "{resets}"
        );
    }
}
