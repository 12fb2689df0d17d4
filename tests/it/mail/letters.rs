//! What mails look like, and which are sent.

use jocoso::testing::Clock;

use crate::harness::*;

#[test]
fn a_mail_has_text_and_html_with_the_shops_look_one_button_and_nothing_remote() {
    let mailbox = Mailbox::start();
    let settings = mailbox.settings().replace("example.cl", "ñandú.cl")
        + "shop.name = 'Té & <Café>'\nshop.color = '#9d174d'";
    let home = Home::with(&settings);
    home.write_file("logo.png", b"\x89PNG\r\n\x1a\n");
    let shop = Shop::open(home, Clock::stopped());
    shop.register(ANA);
    let mail = mailbox.last(&shop);
    for part in [
        "MIME-Version: 1.0",
        "multipart/alternative",
        "Content-ID: <logo@jocoso>",
        "<cuentas@xn--and-6ma2c.cl>",
    ] {
        assert_contains(&mail.raw, part);
    }
    for part in [
        "Té &amp; &lt;Café&gt;",
        "background:#9d174d",
        "src=\"cid:logo@jocoso\"",
        "for 2 hours",
        mail.token(),
    ] {
        assert_contains(&mail.html, part);
    }
    assert_eq!(
        ["<a ", "src=", "url(", "<link"].map(|part| mail.html.matches(part).count()),
        [1, 1, 0, 0]
    );
    assert!(mail.raw.is_ascii() && mail.raw.lines().all(|line| line.len() <= 998));
}

#[test]
fn the_greeting_has_the_name_only_once_the_email_is_its_owners() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let ana = Member::from(
        shop.post(
            "/auth/register",
            json!({"email": ANA, "password": PASSWORD, "name": "Ana Quispe"}),
        )
        .send()
        .is(201),
    );
    let first = mailbox.last(&shop);
    assert!(first.body.starts_with("Hello,") && !first.html.contains("Quispe"));
    shop.verify_as(&ana, first.token()).is(204);

    shop.by(&ana, "POST", "/auth/email/change", json!({"newEmail": BEA, "password": PASSWORD}))
        .is(202);
    let [other, own] = &mailbox.collect(&shop)[..] else { panic!("two mails are due") };
    assert!(own.body.starts_with("Hello Ana Quispe,") && !other.body.contains("Quispe"));
}

fn subjects(mailbox: &Mailbox, shop: &Shop) -> Vec<String> {
    shop.pass(MINUTE);
    mailbox.collect(shop).into_iter().map(|mail| mail.subject.replace("Jocoso: ", "")).collect()
}

#[test]
fn a_deletion_is_confirmed_but_not_to_a_stranger() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let (ana, _) = (shop.register(ANA), shop.register(BEA));
    shop.add_user("carla@example.com", "CUSTOMER");
    mailbox.collect(&shop);
    shop.by(&ana, "DELETE", "/auth/me", json!({"password": PASSWORD})).is(204);
    assert_eq!(subjects(&mailbox, &shop), ["Your account was deleted"]);
    for (email, mails) in [(BEA, 0), ("carla@example.com", 1)] {
        shop.run(&format!("user delete {email} --yes")).ok();
        assert_eq!(subjects(&mailbox, &shop).len(), mails);
    }
}

#[test]
fn staff_are_told_of_a_sign_in_from_a_new_browser_or_by_an_app_on_a_new_network() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.add_user(ANA, "SELLER");
    shop.add_user(BEA, "CUSTOMER");
    let mut browser = Browser::new(&shop);
    let mut sign_in = |email| {
        let form = browser.form("/account/login", &[("email", email), ("password", PASSWORD)]);
        browser
            .send(form.header("User-Agent", "Mozilla/5.0 (Android) Firefox/140 visit evil.example"))
            .is(303);
        mailbox.collect(&shop)
    };
    let told = sign_in(ANA);
    assert_contains(&told[0].body, "(Firefox · Android, IP 192.0.2.1)");
    assert!(sign_in(ANA).is_empty() && sign_in(BEA).is_empty());
    for (network, mails) in [("192.0.2.1", 0), ("203.0.113.9", 1), ("203.0.113.9", 0)] {
        shop.login(ANA, PASSWORD).peer(network).send().is(200);
        assert_eq!(mailbox.collect(&shop).len(), mails);
    }
}

#[test]
fn whoever_is_told_to_expect_a_mail_gets_one() {
    let (mailbox, shop) = Mailbox::with_shop("registration.require_verified_email = true");
    shop.import(format!("email,password\n{ANA},{}\n", bcrypt::hash(PASSWORD, 4).unwrap()), "").ok();
    for _ in 0..2 {
        shop.login(ANA, PASSWORD).send().fails(403, "email_not_verified");
    }
    let [link] = &mailbox.collect(&shop)[..] else { panic!("one mail is due") };
    shop.verify(link.token()).is(204);
    shop.post("/auth/email/resend", json!({"email": ANA})).send().is(202);
    assert_eq!(subjects(&mailbox, &shop), ["Your email is already confirmed"]);
}
