//! The outbox, and what works through a mailed link.

use crate::harness::*;

fn change_email(shop: &Shop, member: &Member, new: &str) -> Reply {
    shop.by(member, "POST", "/auth/email/change", json!({"password": PASSWORD, "newEmail": new}))
}

#[test]
fn a_reset_works_once_ends_every_session_and_does_not_bypass_totp() {
    let (mailbox, shop) = Mailbox::with_shop("server.public_url = 'https://tienda.example'");
    let ana = shop.register(ANA);
    shop.enroll(&ana);
    shop.forgot(ANA).is(202);
    let mail = mailbox.last(&shop);
    assert_contains(&mail.body, "https://tienda.example/account/reset?token=");
    shop.get(&format!("/account/reset?token={}", mail.token())).send().is(200);
    shop.me(&ana).is(200);

    let replies = at_once(4, |_| shop.reset(mail.token()));
    assert_eq!((count_status(&replies, 204), count_status(&replies, 401)), (1, 3));
    shop.assert_signed_out(&ana);
    shop.login(ANA, PASSWORD).send().fails(401, "invalid_credentials");
    shop.login(ANA, NEW_PASSWORD).send().fails(401, "totp_required");
}

#[test]
fn a_link_dies_with_time_a_newer_link_or_a_change_to_the_account() {
    let (mailbox, shop) = Mailbox::with_shop("limits.enabled = false");
    let id = shop.register(ANA).id;
    let command = |line: &str| drop(shop.run_with_input(&line.replace("{}", &id), PASSWORD).ok());
    let killers: [&dyn Fn(); 5] = [
        &|| shop.pass(30 * MINUTE),
        &|| drop(shop.forgot(ANA)),
        &|| command("user passwd {} --password-stdin"),
        &|| ["user disable {}", "user enable {}"].into_iter().for_each(command),
        &|| command("user email {} other@example.com"),
    ];
    for kill in killers {
        mailbox.collect(&shop);
        shop.forgot(ANA).is(202);
        let mail = mailbox.last(&shop);
        kill();
        shop.reset(mail.token()).fails(401, "invalid_token");
    }
}

#[test]
fn a_link_serves_only_its_own_purpose() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let ana = shop.register(ANA);
    let verification = mailbox.last(&shop);
    shop.reset(verification.token()).fails(401, "invalid_token");
    shop.get(&format!("/account/verify?token={}", verification.token())).send().is(200);
    assert_eq!(shop.me(&ana).is(200)["emailVerified"], false);
    shop.verify(verification.token()).is(204);
    shop.verify(verification.token()).fails(401, "invalid_token");
    assert_eq!(shop.me(&ana).is(200)["emailVerified"], true);
}

#[test]
fn requests_are_throttled_and_answer_alike_for_unknown_addresses() {
    let (mailbox, shop) = Mailbox::with_shop("limits.address_mails_per_hour = 11");
    shop.add_user(ANA, "CUSTOMER");
    let answers = |email| [(); 6].map(|()| shop.forgot(email));
    let (known, unknown) = (answers(ANA), answers(BEA));
    assert_eq!(format!("{known:?}"), format!("{unknown:?}"));
    assert_eq!(known.map(|reply| reply.status), [202, 202, 202, 202, 202, 429]);
    assert_eq!(
        mailbox.collect(&shop).iter().map(|mail| mail.to.as_str()).collect::<Vec<_>>(),
        [ANA; 5]
    );
    assert_eq!(
        ["c@example.com", "d@example.com"].map(|email| shop.forgot(email).status),
        [202, 429]
    );
}

#[test]
fn asking_for_one_kind_of_link_does_not_block_another() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.add_user(ANA, "CUSTOMER");
    let resend = || shop.post("/auth/email/resend", json!({"email": ANA})).send().status;
    assert_eq!([(); 6].map(|()| resend()), [202, 202, 202, 202, 202, 429]);
    shop.forgot(ANA).is(202);
    shop.reset(mailbox.last(&shop).token()).is(204);
}

#[test]
fn notices_cannot_flood_a_stranger_nor_crowd_out_another_topic() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let squatter = shop.register(ANA);
    mailbox.collect(&shop);
    for _ in 0..8 {
        shop.change_password(&squatter, PASSWORD, PASSWORD).is(204);
    }
    shop.enroll(&squatter);
    assert_eq!(mailbox.collect(&shop).len(), 5 + 1);
}

#[test]
fn with_verification_required_registration_tells_nothing_and_login_waits() {
    let (mailbox, shop) = Mailbox::with_shop("registration.require_verified_email = true");
    let new = shop.registration(ANA, PASSWORD).send();
    new.is(202);
    shop.login(ANA, PASSWORD).send().fails(403, "email_not_verified");
    shop.login(ANA, WRONG_PASSWORD).send().fails(401, "invalid_credentials");
    shop.post("/auth/email/resend", json!({"email": ANA})).send().is(202);
    shop.verify(mailbox.last(&shop).token()).is(204);

    let taken = shop.registration(ANA, WRONG_PASSWORD).send();
    assert_eq!(format!("{new:?}"), format!("{taken:?}"));
    shop.sign_in(ANA);
}

#[test]
fn the_owner_of_an_address_takes_it_back_from_a_squatter() {
    let (mailbox, shop) = Mailbox::with_shop("registration.require_verified_email = true");
    shop.registration(ANA, WRONG_PASSWORD).send().is(202);
    shop.registration(ANA, NEW_PASSWORD).send().is(202);
    shop.reset(mailbox.last(&shop).token()).is(204);
    shop.login(ANA, WRONG_PASSWORD).send().is(401);
    shop.login(ANA, NEW_PASSWORD).send().is(200);
}

#[test]
fn an_email_changes_only_once_the_new_address_confirms() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let (here, elsewhere) = (shop.register(ANA), shop.sign_in(ANA));
    shop.register(BEA);
    mailbox.collect(&shop);
    change_email(&shop, &here, BEA).is(202);
    assert!(mailbox.collect(&shop).iter().all(|mail| mail.to == ANA));
    change_email(&shop, &here, "ana@ñandú.example").is(202);
    let confirmation = mailbox.last(&shop);
    assert_eq!(confirmation.to, "ana@xn--and-6ma2c.example");
    assert_eq!(shop.me(&here).is(200)["email"], ANA);

    shop.verify(confirmation.token()).is(204);
    let user = shop.me(&here).is(200);
    assert_eq!(
        (&user["email"], &user["emailVerified"]),
        (&json!("ana@ñandú.example"), &json!(true))
    );
    shop.assert_signed_out(&elsewhere);
    let notice = mailbox.last(&shop);
    assert_eq!(
        (notice.to.as_str(), notice.subject.as_str()),
        (ANA, "Jocoso: Your email was changed")
    );
}

#[test]
fn an_address_that_was_taken_meanwhile_is_not_overwritten() {
    let (mailbox, shop) = Mailbox::with_shop("");
    change_email(&shop, &shop.register(ANA), BEA).is(202);
    let confirmation = mailbox.link_for(&shop, BEA);
    shop.register(BEA);
    shop.verify(confirmation.token()).fails(409, "email_taken");
}

#[test]
fn the_owner_is_told_in_their_own_language() {
    let (mailbox, shop) = Mailbox::with_shop("totp.issuer = 'Ñandú'");
    let ana = Member::from(
        shop.registration(ANA, PASSWORD).header("Accept-Language", "es").send().is(201),
    );
    shop.enroll(&ana);
    shop.renew(&ana);
    shop.refresh(&ana.refresh).header("Accept-Language", "en").send().is(401);
    shop.run(&format!("user totp {ANA} --disable")).ok();
    shop.run_with_input(&format!("user passwd {ANA} --password-stdin"), NEW_PASSWORD).ok();
    shop.pass(10 * MINUTE);
    let mut subjects: Vec<_> =
        mailbox.collect(&shop).into_iter().map(|mail| mail.subject).collect();
    subjects.sort();
    let expected = [
        "Ñandú: Cerramos la sesión de uno de tus dispositivos",
        "Ñandú: Confirma tu correo",
        "Ñandú: Tu contraseña cambió",
        "Ñandú: Verificación en dos pasos activada",
        "Ñandú: Verificación en dos pasos desactivada",
    ];
    assert_eq!(subjects, expected);
}

#[test]
fn the_outbox_retries_survives_a_restart_and_holds_no_link_in_clear() {
    let (mailbox, shop) = Mailbox::with_shop("");
    mailbox.refuse(Some("451 try later"));
    shop.register(ANA);
    assert!(mailbox.collect(&shop).is_empty());
    let stored = shop.all_bytes();
    mailbox.refuse(None);
    let shop = shop.restart_with(&mailbox.settings());
    assert!(mailbox.collect(&shop).is_empty());
    shop.pass(5 * SECOND);
    let mail = mailbox.last(&shop);
    assert!(!stored.contains(mail.token()));
    shop.verify(mail.token()).is(204);
    assert_eq!(shop.count("outbox"), 0);

    mailbox.refuse(Some("550 5.1.1 no such user"));
    shop.register(BEA);
    shop.run_chores();
    assert_eq!(shop.count("outbox"), 0);
}

#[test]
fn a_mail_server_that_hangs_holds_up_no_answer() {
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let settings = format!(
        "mail.from = 'a@example.cl'\nmail.smtp_url = 'smtp://{}'",
        silent.local_addr().unwrap()
    );
    let shop = Shop::serve(Home::with(&settings));
    shop.register(ANA);
    let _hanging = silent.accept().unwrap();
    shop.forgot(ANA).is(202);
    assert_eq!(shop.count("outbox WHERE failures = 0"), 2);
}

#[test]
fn without_mail_those_routes_are_501_and_the_pages_hide_them() {
    let shop = Shop::new();
    let ana = shop.register(ANA);
    for path in
        ["password/forgot", "password/reset", "email/resend", "email/verify", "email/change"]
    {
        shop.by(&ana, "POST", &format!("/auth/{path}"), json!({}))
            .fails(501, "mail_not_configured");
    }
    let pages = shop.get("/account/login").send().body
        + &Browser::signed_in(&shop, ANA).open("/account").body;
    assert!(
        ["/account/forgot", "/account/email", "/account/resend"]
            .iter()
            .all(|path| !pages.contains(path))
    );
    assert_eq!(shop.count("outbox"), 0);
    shop.run(&format!("mail test {ANA}")).refused("set mail.smtp_url");
}

#[test]
fn mail_test_reports_the_servers_own_words_and_never_drops_tls() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.run(&format!("mail test {ANA}")).ok();
    assert_eq!(mailbox.take()[0].to, ANA);
    mailbox.refuse(Some("550 relaying is not for you"));
    shop.run(&format!("mail test {ANA}")).refused("relaying is not for you");

    mailbox.refuse(None);
    shop.configure(&mailbox.settings().replacen("'\n", "?tls=required'\n", 1));
    shop.run(&format!("mail test {ANA}")).refused("STARTTLS");
    assert!(mailbox.take().is_empty());
}
