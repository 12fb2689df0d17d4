//! The console says only what happened, also when the world has changed since its page was drawn.

use crate::harness::*;

const INVITATIONS: &str = "/account/admin/invitations";
const WITHDRAW: &str = "/account/admin/invitations/withdraw";

/// The invitation's own row, without the form for a new one.
fn row(browser: &mut Browser) -> Reply {
    let page = browser.open(INVITATIONS);
    Reply { body: between(&page.body, "Not accepted yet", "</main>").to_owned(), ..page }
}

#[test]
fn an_old_tab_neither_withdraws_nor_revives_an_invitation_that_is_gone() {
    let shop = Shop::new();
    let mut browser = Browser::confirmed_admin(&shop);
    let invite = |role: &str| shop.run(&format!("user invite {ANA} --role {role}")).ok();
    invite("SELLER");
    let old_tab = row(&mut browser);
    let again = browser.clone().press(&row(&mut browser), INVITATIONS, &[]).1.body;
    assert!(again.contains("invitation?token=") && again.contains("copy\""));
    invite("ADMIN");
    assert_contains(
        &browser.press(&old_tab, INVITATIONS, &[]).1.body,
        "already been withdrawn or replaced",
    );
    let old_tab = row(&mut browser);
    shop.run(&format!("user invite {ANA} --withdraw")).ok();
    for action in [INVITATIONS, WITHDRAW] {
        assert_contains(&browser.press(&old_tab, action, &[]).1.body, "Nothing was done");
    }
    assert_eq!(shop.count("invitations"), 0);

    // An account that was registered meanwhile accepts under its own id.
    let link = invite("SELLER");
    let (old_tab, ana) = (row(&mut browser), shop.register(ANA));
    let mut hers = Browser::signed_in(&shop, ANA);
    let (_, form) = hers.visit(link.trim().strip_prefix("http://localhost:8000").unwrap());
    let _ = hers.press(&form, "/account/invitation", &[]);
    assert_eq!(shop.count("users WHERE role = 'SELLER'"), 1);
    let (address, page) = browser.press(&old_tab, WITHDRAW, &[]);
    assert!(
        address.contains(&ana.id)
            && page.body.contains("Check its role")
            && !page.body.contains("no longer works")
    );
}

#[test]
fn an_invitation_that_bounced_says_so_and_one_that_ended_is_not_mailed() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let mut browser = Browser::confirmed_admin(&shop);
    mailbox.collect(&shop);
    mailbox.refuse(Some("550 5.1.1 no <such> user"));
    shop.run(&format!("user invite {ANA}")).ok();
    shop.pass(MINUTE);
    shop.run_chores();
    let shown = row(&mut browser).body;
    assert!(shown.contains("no &lt;such&gt; user") && !shown.contains("Works until"), "{shown}");
    assert_contains(&shop.run("user invitations").err, "550 5.1.1");

    mailbox.refuse(Some("450 later"));
    for email in [ANA, BEA, BEA] {
        shop.run(&format!("user invite {email}")).ok();
        shop.pass(MINUTE);
        shop.run_chores();
    }
    assert_contains(&row(&mut browser).body, "450 later");
    shop.run(&format!("user invite {ANA} --withdraw")).ok();
    mailbox.refuse(None);
    shop.pass(HOUR);
    assert_eq!(mailbox.collect(&shop).iter().map(|it| it.to.as_str()).collect::<Vec<_>>(), [BEA]);
    assert!(shop.run("user invitations --json").json()[0]["mailRefusal"].is_null());
}

#[test]
fn an_invitee_is_found_as_invited() {
    let shop = Shop::new();
    let mut browser = Browser::confirmed_admin(&shop);
    let id = text(&shop.run(&format!("user invite {ANA} --name Muñoz --json")).json()["id"]);
    for address in [
        format!("/account/admin?search={ANA}"),
        "/account/admin?search=munoz".to_owned(),
        format!("/account/admin/users/{id}"),
    ] {
        let page = browser.open(&address).body;
        assert!(
            page.contains("Send again")
                && !page.contains("deleted")
                && !page.contains("Erase")
                && !page.contains("No account was found"),
            "{page}"
        );
    }
}

#[test]
fn a_form_that_a_confirmation_interrupts_comes_back_as_it_was_typed() {
    let shop = Shop::new();
    let (mut browser, ana) = (Browser::confirmed_admin(&shop), shop.register(ANA));
    let id = ("id", ana.id.as_str());
    let forms: [(_, &[_], &[_]); 4] = [
        (
            "user/email",
            &[id, ("email", BEA), ("vouch", "on")],
            &["value=\"bea@example.com\"", "name=\"vouch\" checked"],
        ),
        ("user/role", &[id, ("role", "SELLER")], &["value=\"SELLER\" selected"]),
        ("user/delete", &[id, ("erase", "on")], &["name=\"erase\" checked"]),
        (
            "invitations",
            &[("email", BEA), ("name", "Bea"), ("role", "ADMIN")],
            &["value=\"bea@example.com\"", "value=\"Bea\"", "value=\"ADMIN\" selected"],
        ),
    ];
    for (action, fields, kept) in forms {
        shop.pass(5 * MINUTE);
        let interrupted = browser.submit(&format!("/account/admin/{action}"), fields);
        let (_, question) = browser.follow(interrupted);
        let (address, page) =
            browser.press(&question, "/account/confirm", &[("password", PASSWORD)]);
        assert!(
            !address.contains("bea") && page.body.matches("has not been done yet").count() == 1,
            "{action}"
        );
        kept.iter().for_each(|value| assert_contains(&page.body, value));
    }
    assert_eq!(
        (shop.users("email role")[1].as_str(), shop.count("invitations")),
        ("ana@example.com|CUSTOMER", 0)
    );
}

#[test]
fn a_button_that_changed_nothing_says_so() {
    let shop = Shop::new();
    let (mut browser, ana) =
        (Browser::confirmed_admin(&shop), text(&shop.add_user(ANA, "SELLER")["id"]));
    for (action, field) in [
        ("remove", ("passkey", "")),
        ("remove", ("passkey", NOBODY)),
        ("remove", ("provider", "google")),
        ("name", ("name", "")),
        ("email", ("email", ANA)),
        ("role", ("role", "SELLER")),
        ("enable", ("id", &ana)),
        ("sign-out", ("id", &ana)),
    ] {
        let fields = if field.0 == "id" { vec![field] } else { vec![("id", ana.as_str()), field] };
        let reply = browser.submit(&format!("/account/admin/user/{action}"), &fields);
        assert_contains(&browser.follow(reply).1.body, "Nothing was changed");
    }
}

#[test]
fn an_old_tab_does_not_undo_the_correction_of_an_email() {
    let shop = Shop::new();
    let (mut browser, ana) = (Browser::confirmed_admin(&shop), shop.register(BEA));
    let old_tab = browser.open(&format!("/account/admin/users/{}", ana.id));
    shop.run(&format!("user email {BEA} {ANA}")).ok();
    let fields = [("email", BEA), ("vouch", "on")];
    let (_, page) = browser.press(&old_tab, "/account/admin/user/email", &fields);
    assert_contains(&page.body, "Nothing was done");
    assert_eq!(shop.count(&format!("users WHERE email = '{ANA}' AND NOT email_verified")), 1);
}

#[test]
fn an_old_tab_puts_back_no_email_role_or_name() {
    let shop = Shop::new();
    let (ana, mut browser) = (shop.staff(ANA, "SELLER"), Browser::confirmed_admin(&shop));
    let old_tab = browser.open(&format!("/account/admin/users/{}", ana.id));
    shop.run(&format!("user email {ANA} {BEA}")).ok();
    shop.run(&format!("user role {BEA} CUSTOMER")).ok();
    shop.run(&format!("user set {BEA} name=Bea")).ok();
    for (form, fields) in
        [("recover", [("email", ANA)]), ("role", [("role", "SELLER")]), ("name", [("name", "")])]
    {
        let answer = browser.press(&old_tab, &format!("/account/admin/user/{form}"), &fields).1;
        assert_contains(&answer.body, "Nothing was done");
    }
    assert_eq!(shop.sign_in(BEA).id, ana.id);
    assert_eq!(shop.count("users WHERE role = 'SELLER'"), 0);
}

#[test]
fn a_form_that_a_later_one_undid_is_carried_out_again() {
    let shop = Shop::new();
    let (ana, mut browser) = (shop.register(ANA), Browser::confirmed_admin(&shop));
    let first = browser.open(&format!("/account/admin/users/{}", ana.id));
    let second = browser.press(&first, "/account/admin/user/disable", &[]).1;
    let _ = browser.press(&second, "/account/admin/user/enable", &[]);
    let _ = browser.press(&first, "/account/admin/user/disable", &[]);
    assert_eq!(shop.count("users WHERE disabled"), 1);
}

#[test]
fn a_form_does_nothing_once_its_account_has_lost_the_email_or_been_disabled() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let (stranger, mut admin) = (shop.register(ANA), Browser::confirmed_admin(&shop));
    shop.enroll(&stranger);
    let address = format!("/account/admin/users/{}", stranger.id);
    let drawn = admin.open(&address);
    shop.forgot(ANA).is(202);
    let anew = json!({"token": mailbox.link_for(&shop, ANA).token(), "newPassword": NEW_PASSWORD, "newAccount": true});
    shop.post("/auth/password/reset", anew).send().is(204);
    let page = admin.press(&drawn, "/account/admin/user/role", &[("role", "ADMIN")]).1;
    assert_contains(&page.body, "the account has changed since");
    assert_eq!(shop.count("users WHERE role = 'ADMIN'"), 1);

    shop.run(&format!("user disable {}", stranger.id)).ok();
    admin.press(&page, "/account/admin/user/recover", &[("email", BEA)]).1.is(200);
    assert_eq!(shop.count("users WHERE disabled"), 1);
}

#[test]
fn a_confirmation_brings_back_no_form_whose_account_has_lost_the_email() {
    let shop = Shop::new();
    let (thief, mut admin) = (shop.register(ANA), Browser::confirmed_admin(&shop));
    let drawn = admin.open(&format!("/account/admin/users/{}", thief.id));
    shop.pass(6 * MINUTE);
    let typed = [("email", "typed@example.com"), ("vouch", "on")];
    let (_, confirming) = admin.press(&drawn, "/account/admin/user/email", &typed);
    shop.run(&format!("user recover {ANA} --email {BEA} --yes")).ok();
    let page = admin.press(&confirming, "/account/confirm", &[("password", PASSWORD)]).1.body;
    assert_contains(&page, "the account has changed since");
    assert!(!page.contains("typed@example.com"));
}

#[test]
fn a_link_alone_announces_nothing() {
    let shop = Shop::new();
    let mut admin = Browser::confirmed_admin(&shop);
    let [ana, bea] = [ANA, BEA].map(|it| format!("/account/admin/users/{}", shop.register(it).id));
    let drawn = admin.open(&ana);
    let (_, done) = admin.press(&drawn, "/account/admin/user/sign-out", &[]);
    assert_contains(&done.body, "class=\"notice");
    for forged in [
        format!("{ana}?did=Recovered"),
        format!("{bea}?did=SignedOut"),
        format!("/account/login?return={ana}%3Fdid%3DRecovered"),
        format!("{ana}?did=Nothing"),
        "/account?done=DeviceGone".to_owned(),
        "/account?done=Password".to_owned(),
        "/account/login?done=Password".to_owned(),
    ] {
        assert!(!admin.visit(&forged).1.body.contains("class=\"notice"), "{forged}");
    }
}
