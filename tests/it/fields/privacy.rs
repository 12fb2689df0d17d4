//! Fields are personal data.

use super::*;

fn has_no_trace(text: &str) -> bool {
    !["912345678", "10000013", "Los Olmos"].iter().any(|it| text.contains(it))
}

#[test]
fn a_strangers_fields_do_not_pass_to_the_inboxs_owner() {
    type Taking = fn(&Shop, &Mailbox);
    let by_reset: Taking = |shop, mailbox| {
        shop.forgot(ANA).is(202);
        shop.reset(mailbox.link_for(shop, ANA).token()).is(204);
    };
    let by_code: Taking = |shop, mailbox| drop(mailbox.sign_in(shop, ANA));
    let by_recovery: Taking = |shop, _| drop(shop.run(&format!("user recover {ANA} --yes")).ok());
    let after_the_link_alone: Taking = |shop, mailbox| {
        shop.run(&format!("user reset {ANA} --remove-password")).ok();
        shop.post("/auth/email/resend", json!({"email": ANA})).send().is(202);
        let mails = mailbox.collect(shop);
        shop.verify(mails.iter().rfind(|it| it.body.contains("/verify?")).unwrap().token()).is(204);
        mailbox.sign_in(shop, ANA);
    };
    for (index, take) in
        [by_reset, by_code, by_recovery, after_the_link_alone].into_iter().enumerate()
    {
        let (mailbox, shop) = Mailbox::with_shop(&format!("sign_in.mailed_code = true\n{FIELDS}"));
        register(&shop, ANA);
        shop.pass(HOUR);
        take(&shop, &mailbox);
        assert_eq!(fields_of(&shop, ANA), nothing(), "{index}");
        // The shop may have acted on a consent while the email was confirmed.
        assert_eq!(records_of(&shop, ANA).is_empty(), index != 3, "{index}");
        let download = shop.run(&format!("user data {ANA}")).ok();
        assert!(has_no_trace(&download), "{index} {download}");
    }
}

#[test]
fn registering_a_taken_email_writes_nothing_to_its_account() {
    let (_mailbox, shop) =
        Mailbox::with_shop(&format!("registration.require_verified_email = true\n{FIELDS}"));
    shop.registration(ANA, WRONG_PASSWORD).send().is(202);
    let body =
        json!({"email": ANA, "password": PASSWORD, "fields": {"phone": PHONE, "terms": true}});
    shop.post("/auth/register", body).send().is(202);
    assert_eq!((fields_of(&shop, ANA), shop.count("consents")), (nothing(), 0));
}

#[test]
fn the_owner_keeps_her_own_through_a_reset_and_the_shop_its_proof_through_a_recovery() {
    let (mailbox, shop) = Mailbox::with_shop(&format!("sign_in.mailed_code = true\n{FIELDS}"));
    let ana = register(&shop, ANA);
    shop.verify_as(&ana, mailbox.link_for(&shop, ANA).token()).is(204);
    shop.forgot(ANA).is(202);
    shop.reset(mailbox.link_for(&shop, ANA).token()).is(204);
    assert_eq!(fields_of(&shop, ANA)["phone"], PHONE);
    shop.run(&format!("user recover {ANA} --yes")).ok();
    assert_eq!(fields_of(&shop, ANA), nothing());
    assert_eq!(
        records_of(&shop, ANA)[1..3],
        ["newsletter|given|api|en|Send me offers", "newsletter|withdrawn|handover|-|-"]
    );

    shop.import(format!("email,celular\n{BEA},912345678\n"), "--map fields.phone=celular").ok();
    assert_eq!(shop.me(&mailbox.sign_in(&shop, BEA)).is(200)["fields"]["phone"], PHONE);
}

#[test]
fn the_proof_outlasts_a_reset_after_the_shop_corrected_the_email() {
    // Also once the log has forgotten the change.
    for later in [HOUR, 366 * DAY] {
        let (mailbox, shop) = Mailbox::with_shop(FIELDS);
        let ana = shop.staff(ANA, "CUSTOMER");
        for fields in [json!({"newsletter": true, "phone": PHONE}), json!({"phone": null})] {
            shop.by(&ana, "PATCH", "/auth/me", json!({"fields": fields})).is(200);
        }
        shop.run(&format!("user email {ANA} {BEA}")).ok();
        shop.pass(later);
        mailbox.collect(&shop);
        shop.forgot(BEA).is(202);
        shop.reset(mailbox.link_for(&shop, BEA).token()).is(204);
        assert_eq!(
            records_of(&shop, BEA),
            ["newsletter|given|api|en|Send me offers", "newsletter|withdrawn|handover|-|-"]
        );
        assert!(has_no_trace(
            &shop.sql::<String>("SELECT group_concat(concat(fields, update_json)) FROM events")
        ));
    }
}

#[test]
fn undoing_a_change_of_email_takes_what_its_maker_entered() {
    let (mailbox, shop) = Mailbox::with_shop(FIELDS);
    let thief = shop.staff(ANA, "CUSTOMER");
    shop.by(&thief, "PATCH", "/auth/me", json!({"fields": {"phone": PHONE}})).is(200);
    shop.by(&thief, "POST", "/auth/email/change", json!({"newEmail": BEA, "password": PASSWORD}))
        .is(202);
    shop.verify_as(&thief, mailbox.link_for(&shop, BEA).token()).is(204);
    let undone = shop
        .post("/auth/email/undo", json!({"token": mailbox.link_for(&shop, ANA).token()}))
        .send();
    assert!(undone.status < 300, "{undone:?}");
    assert_eq!(fields_of(&shop, ANA), nothing());
}

#[test]
fn an_erasure_leaves_no_byte_of_them() {
    let shop = Shop::with(FIELDS);
    let ana = register(&shop, ANA);
    shop.by(&ana, "PATCH", "/auth/me", json!({"fields": {"phone": null, "rut": null}})).is(200);
    assert!(!has_no_trace(&shop.all_bytes()));
    shop.run(&format!("user delete {ANA} --erase --yes")).ok();
    assert!(has_no_trace(&shop.all_bytes()));
    assert_eq!(shop.count("consents"), 0);
}

#[test]
fn correcting_the_email_of_an_account_that_nobody_has_had_leaves_its_fields() {
    let (mailbox, shop) = Mailbox::with_shop(FIELDS);
    shop.import(format!("email,fields.rut\n{BEA},{RUT}\n"), "").ok();
    shop.run(&format!("user email {BEA} {ANA} --yes")).ok();
    shop.pass(MINUTE);
    mailbox.collect(&shop);
    shop.forgot(ANA).is(202);
    shop.reset(mailbox.link_for(&shop, ANA).token()).is(204);
    assert_eq!(fields_of(&shop, ANA)["rut"], RUT);
}

#[test]
fn the_fields_of_someone_who_only_used_codes_do_not_follow_a_mistyped_email() {
    let (mailbox, shop) = Mailbox::with_shop(&format!("sign_in.mailed_code = true\n{FIELDS}"));
    let (ana, admin) = (mailbox.sign_in(&shop, ANA), shop.admin());
    shop.by(&ana, "PATCH", "/auth/me", json!({"fields": {"street": "Los Olmos 12"}})).is(200);
    for change in [json!({"emailVerified": false}), json!({"email": BEA})] {
        shop.by(&admin, "PATCH", &format!("/admin/users/{}", ana.id), change).is(200);
    }
    assert_eq!(mailbox.sign_in(&shop, BEA).id, ana.id);
    assert_eq!(fields_of(&shop, BEA), nothing());
}
