//! A change of email that was mistyped, or made by a thief.

use crate::harness::*;

const TYPO: &str = "anna@example.com";

fn shop_with_ana() -> (Mailbox, Shop) {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.add_user(ANA, "CUSTOMER");
    (mailbox, shop)
}

fn ask(shop: &Shop, member: &Member, new: &str) {
    shop.by(member, "POST", "/auth/email/change", json!({"password": PASSWORD, "newEmail": new}))
        .is(202);
}

/// Moves the account from `old` to `new`, and returns the mail that `old` gets afterwards.
fn change(mailbox: &Mailbox, shop: &Shop, old: &str, new: &str) -> Mail {
    ask(shop, &shop.sign_in(old), new);
    shop.verify(mailbox.link_for(shop, new).token()).is(204);
    mailbox.last(shop)
}

/// The same by someone who reads `new`, and shows the password with its link.
fn change_for_good(mailbox: &Mailbox, shop: &Shop, old: &str, new: &str) -> Mail {
    ask(shop, &shop.sign_in(old), new);
    let body = json!({"token": mailbox.link_for(shop, new).token(), "password": PASSWORD});
    shop.post("/auth/email/verify", body).send().is(204);
    mailbox.last(shop)
}

fn undo(shop: &Shop, mail: &Mail) -> Reply {
    shop.post("/auth/email/undo", json!({"token": mail.token()})).send()
}

#[test]
fn a_change_asked_for_in_a_browser_is_confirmed_only_by_someone_signed_in_to_the_account() {
    let (mailbox, shop) = shop_with_ana();
    let bea = shop.staff(BEA, "CUSTOMER");
    let mut laptop = Browser::signed_in(&shop, ANA);
    laptop.submit("/account/email", &[("newEmail", TYPO), ("password", PASSWORD)]).is(303);
    let [link, notice] = &mailbox.collect(&shop)[..] else { panic!("two mails are due") };
    assert_eq!((notice.to.as_str(), link.to.as_str()), (ANA, TYPO));
    assert_contains(&notice.body, TYPO);

    let (path, token) =
        (format!("/account/verify?token={}", link.token()), [("token", link.token())]);
    shop.verify(link.token()).fails(401, "sign_in_required");
    shop.by(
        &bea,
        "POST",
        "/auth/email/verify",
        json!({"token": link.token(), "password": PASSWORD}),
    )
    .is(401);
    for mut reader in [Browser::new(&shop), Browser::signed_in(&shop, BEA)] {
        assert!(!reader.open(&path).body.contains(ANA));
        reader.submit("/account/verify", &token).is(401);
    }

    let mut phone = Browser::new(&shop);
    assert_contains(&phone.open(&path).body, "/account/login?return_to=%2Faccount%2Fverify");
    phone
        .submit("/account/login", &[("email", ANA), ("password", PASSWORD), ("return_to", &path)])
        .redirects_to(&path);
    let mut copy = phone.clone();
    phone.submit("/account/verify", &token).is(303);
    assert_eq!(phone.open("/auth/me").is(200)["email"], TYPO);
    assert_eq!([laptop.open("/auth/me").status, copy.open("/auth/me").status], [401, 401]);
}

#[test]
fn its_link_dies_with_the_asking_session_or_any_change_of_credential() {
    let killers: [fn(&Shop, &Member, &Member); 7] = [
        |shop, _, _| drop(shop.run(&format!("user revoke {ANA}")).ok()),
        |shop, asker, other| {
            drop(
                shop.by(other, "DELETE", &format!("/auth/sessions/{}", asker.session), Value::Null)
                    .is(204),
            )
        },
        |shop, asker, _| drop(shop.change_password(asker, PASSWORD, NEW_PASSWORD).is(204)),
        |shop, asker, _| drop(shop.by(asker, "POST", "/auth/2fa/disable", json!({})).is(204)),
        |shop, asker, _| {
            drop(shop.by(asker, "POST", "/auth/2fa/recovery-codes", json!({})).is(200))
        },
        |shop, asker, _| drop(shop.enroll(asker)),
        |shop, asker, _| ask(shop, asker, ANA),
    ];
    for kill in killers {
        let (mailbox, shop) = shop_with_ana();
        let asker = shop.sign_in(ANA);
        let codes = shop.enroll(&asker).recovery_codes;
        let other = shop.login_with(ANA, "recoveryCode", &codes[0]).send().is(200).into();
        shop.by(
            &asker,
            "POST",
            "/auth/confirm",
            json!({"password": PASSWORD, "recoveryCode": codes[1]}),
        )
        .is(204);
        ask(&shop, &asker, TYPO);
        let link = mailbox.link_for(&shop, TYPO);
        kill(&shop, &asker, &other);
        shop.verify(link.token()).fails(401, "invalid_token");
    }
}

#[test]
fn the_old_email_takes_the_account_back_whatever_the_thief_did_since() {
    let (mailbox, shop) = shop_with_ana();
    let owners = change_for_good(&mailbox, &shop, ANA, TYPO);
    let thiefs = change(&mailbox, &shop, TYPO, BEA);
    shop.pass(7 * DAY - MINUTE);
    let thief = shop.sign_in(BEA);
    shop.change_password(&thief, PASSWORD, NEW_PASSWORD).is(204);
    let squatter = shop.register(ANA);

    let mut browser = Browser::new(&shop);
    browser.open(&format!("/account/undo?token={}", owners.token())).is(200);
    shop.me(&thief).is(200);
    let undone = browser.submit("/account/undo", &[("token", owners.token())]);
    shop.assert_signed_out(&thief);
    shop.assert_signed_out(&squatter);
    shop.login(ANA, NEW_PASSWORD).send().fails(401, "invalid_credentials");
    for used_up in [&thiefs, &owners] {
        undo(&shop, used_up).fails(401, "invalid_token");
    }
    let reset = between(undone.header("Location").unwrap(), "token=", "&");
    browser.submit("/account/reset", &[("token", reset), ("newPassword", PASSWORD)]).is(303);
    assert_eq!(shop.sign_in(ANA).id, thief.id);
}

#[test]
fn a_later_undo_leaves_an_earlier_one_and_neither_passes_a_second_factor() {
    let (mailbox, shop) = shop_with_ana();
    let owners = change_for_good(&mailbox, &shop, ANA, TYPO);
    let thiefs = change(&mailbox, &shop, TYPO, BEA);
    shop.enroll(&shop.sign_in(BEA));
    undo(&shop, &thiefs).is(204);
    undo(&shop, &owners).is(204);
    shop.reset(mailbox.link_for(&shop, ANA).token()).is(204);
    shop.login(ANA, NEW_PASSWORD).send().fails(401, "totp_required");
}

#[test]
fn the_way_back_closes_after_seven_days_or_when_the_operator_steps_in() {
    let closers: [fn(&Shop); 3] = [
        |shop| shop.pass(7 * DAY),
        |shop| {
            drop(
                shop.run_with_input(&format!("user passwd {TYPO} --password-stdin"), PASSWORD).ok(),
            )
        },
        |shop| drop(shop.run(&format!("user email {TYPO} {BEA}")).ok()),
    ];
    for close in closers {
        let (mailbox, shop) = shop_with_ana();
        let link = change(&mailbox, &shop, ANA, TYPO);
        close(&shop);
        undo(&shop, &link).fails(401, "invalid_token");
    }
}

#[test]
fn an_old_email_that_was_never_confirmed_gets_no_way_in() {
    let (mailbox, shop) = Mailbox::with_shop("");
    shop.register(TYPO);
    let notice = change(&mailbox, &shop, TYPO, ANA);
    assert_eq!((notice.to.as_str(), notice.body.contains("token=")), (TYPO, false));
}

#[test]
fn an_account_that_its_old_email_can_take_back_is_not_opened_by_the_new_one() {
    let (mailbox, shop) = shop_with_ana();
    let (id, way_back) = (shop.sign_in(ANA).id, change(&mailbox, &shop, ANA, TYPO));
    shop.forgot(TYPO).is(202);
    shop.reset(mailbox.link_for(&shop, TYPO).token()).is(204);
    assert_contains(&mailbox.last(&shop).subject, "You have a new account");
    let reader = Member::from(shop.login(TYPO, NEW_PASSWORD).send().is(200));
    assert_ne!(reader.id, id);

    undo(&shop, &way_back).is(204);
    shop.reset(mailbox.link_for(&shop, ANA).token()).is(204);
    assert_eq!(Member::from(shop.login(ANA, NEW_PASSWORD).send().is(200)).id, id);
    assert_eq!(shop.me(&reader).is(200)["email"], TYPO);
}

#[test]
fn changing_back_leaves_the_other_inbox_no_link() {
    let (mailbox, shop) = shop_with_ana();
    change(&mailbox, &shop, ANA, TYPO);
    let notice = change(&mailbox, &shop, TYPO, ANA);
    assert_eq!((notice.to.as_str(), notice.body.contains("token=")), (TYPO, false));
    assert_eq!(shop.count("links"), 0);
}

#[test]
fn giving_the_old_email_to_a_customer_does_not_block_the_way_back() {
    let (mailbox, shop) = shop_with_ana();
    let way_back = change(&mailbox, &shop, ANA, TYPO);
    let blocker = shop.staff(ANA, "CUSTOMER");
    undo(&shop, &way_back).is(204);
    shop.assert_signed_out(&blocker);
    assert_eq!(shop.users("email role")[0], "ana@example.com|CUSTOMER");
}

#[test]
fn an_email_that_could_undo_a_change_is_told_that_the_account_is_deleted() {
    let (mailbox, shop) = Mailbox::with_shop("");
    mailbox.change_email_by_link_alone(&shop, &shop.staff(ANA, "CUSTOMER"), BEA);
    shop.register(ANA);
    mailbox.collect(&shop);
    shop.by(&shop.sign_in(BEA), "DELETE", "/auth/me", json!({"password": PASSWORD})).is(204);
    assert_contains(&mailbox.subjects(&shop, ANA), "deleted");
}
