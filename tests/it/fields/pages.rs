//! Fields on the customers' pages. `sign_in/ways.rs` has each way in.

use super::*;

fn stopped_at_the_form<'a>(shop: &'a Shop, email: &str) -> (Browser<'a>, Reply) {
    let mut browser = Browser::new(shop);
    let login = browser.visit(&format!("/account/login{TO_CART}")).1;
    let (address, form) =
        browser.press(&login, "/account/login", &[("email", email), ("password", PASSWORD)]);
    assert!(address.starts_with(ASKING), "{address}");
    (browser, form)
}

#[test]
fn each_field_has_its_keyboard_and_autofill_and_no_box_is_ticked() {
    let shop = Shop::with(FIELDS);
    let page = Browser::new(&shop).visit("/account/register?lang=es").1;
    assert_contains(
        &page.body,
        "Celular<input type=\"tel\" name=\"fields.phone\" autocomplete=\"tel\" required>",
    );
    assert_contains(input(&page, "rut"), "autocomplete=\"off\" autocapitalize=\"characters\"");
    assert_contains(input(&page, "street"), "autocomplete=\"address-line1\"");
    assert!(!page.body.contains(" checked"));
    let order: Vec<_> =
        page.body.split("name=\"fields.").skip(1).map(|it| between(it, "", "\"")).collect();
    assert_eq!(order, ["phone", "rut", "street", "terms", "newsletter"]);
}

#[test]
fn a_flaw_stands_beside_its_field_and_the_rest_is_kept() {
    let shop = Shop::with(FIELDS);
    let mut browser = Browser::new(&shop);
    let page = browser.visit(&format!("/account/register{TO_CART}")).1;
    let (newsletter, terms) = (tick(&page, "newsletter"), tick(&page, "terms"));
    let typed = [
        ("email", ANA),
        ("password", "short"),
        ("fields.phone", "9 1234"),
        ("fields.rut", "12.345.678-4"),
        ("fields.street", "<b>\"Olmos"),
        ("fields.newsletter", newsletter),
    ];
    let refused = browser.press(&page, "/account/register", &typed).1;
    assert_eq!((refused.status, shop.count("users")), (400, 0));
    for (field, flaw) in [
        ("phone", "Mobile is too short"),
        ("rut", "RUT has a check digit that does not match"),
        ("terms", "This consent is needed"),
    ] {
        assert_contains(
            between(&refused.body, &format!("name=\"fields.{field}\""), "</div>"),
            flaw,
        );
    }
    assert_contains(&refused.body, "The password ");
    assert_contains(input(&refused, "street"), "value=\"&lt;b&gt;&quot;Olmos\"");
    assert_eq!(
        ["newsletter", "terms"].map(|it| input(&refused, it).contains(" checked")),
        [true, false]
    );

    let typed = [
        ("email", ANA),
        ("password", PASSWORD),
        ("fields.phone", "9 1234 5678"),
        ("fields.rut", " "),
        ("fields.terms", terms),
    ];
    assert_eq!(browser.press(&refused, "/account/register", &typed).0, CART);
    assert_eq!(
        fields_of(&shop, ANA),
        json!({"phone": PHONE, "rut": null, "street": null, "terms": true, "newsletter": false})
    );
    assert_eq!(records_of(&shop, ANA), ["terms|given|sign_up_page|en|I accept the terms"]);
}

#[test]
fn back_does_not_lead_past_the_form_but_an_older_session_goes_on() {
    let shop = Shop::new();
    shop.add_user(ANA, "CUSTOMER");
    let cookies = Browser::signed_in(&shop, ANA).cookies;
    let shop = shop.restart_with(FIELDS);
    let (blog, mut older) = (ClientApp::add(&shop, "blog"), Browser::new(&shop));
    older.cookies = cookies;
    shop.pass(HOUR);
    assert_eq!(older.visit(&format!("/account/login{TO_CART}")).0, CART);
    blog.code(&mut older, &[]);

    let (mut browser, _) = stopped_at_the_form(&shop, ANA);
    assert!(browser.visit(&format!("/account/login{TO_CART}")).0.starts_with(ASKING));
    let (_, form) = browser.visit(&blog.link(&[]));
    assert_eq!(browser.press(&form, ASKING, &[("fields.phone", "912345678")]).1.status, 400);
    let (address, _) = browser.press(
        &form,
        ASKING,
        &[("fields.phone", "912345678"), ("fields.terms", tick(&form, "terms"))],
    );
    assert!(ClientApp::arrival(&address).contains_key("code"));
    assert_eq!(browser.visit(&format!("/account/login{TO_CART}")).0, CART);
}

#[test]
fn an_imported_or_invited_user_is_asked_only_for_what_is_missing() {
    let (mailbox, shop) = Mailbox::with_shop(FIELDS);
    let hash = bcrypt::hash(PASSWORD, 4).unwrap();
    shop.import(format!("email,password,ok\n{ANA},{hash},sí\n"), "--map fields.terms=ok").ok();
    let (_, form) = stopped_at_the_form(&shop, ANA);
    assert_eq!(form.body.matches("name=\"fields.").count(), 1);
    assert_contains(input(&form, "phone"), "required");

    shop.run(&format!("user invite {BEA} --role SELLER")).ok();
    shop.pass(HOUR);
    let mut browser = Browser::new(&shop);
    let page = browser
        .visit(&format!("/account/invitation?token={}", mailbox.link_for(&shop, BEA).token()))
        .1;
    let (address, form) = browser.press(&page, "/account/invitation", &[("password", PASSWORD)]);
    assert!(address.starts_with(ASKING));
    assert_eq!(form.body.matches("name=\"fields.").count(), 5);
}

#[test]
fn the_account_page_changes_a_detail_but_does_not_empty_a_required_one() {
    let shop = Shop::with(FIELDS);
    register(&shop, ANA);
    let mut browser = Browser::signed_in(&shop, ANA);
    let page = browser.open("/account");
    assert_contains(input(&page, "phone"), PHONE);
    let refused = browser.press(&page, SAVING, &[("fields.phone", ""), ("fields.rut", "")]).1;
    assert_contains(&refused.body, "Mobile must be filled in.");
    let saved =
        browser.press(&page, SAVING, &[("fields.phone", "987654321"), ("fields.rut", "")]).1;
    assert_contains(&saved.body, "Your details are saved.");
    assert_eq!(
        fields_of(&shop, ANA),
        json!({"phone": "+56987654321", "rut": null, "street": "Los Olmos 12", "terms": true, "newsletter": true})
    );
}

#[test]
fn a_page_that_was_left_open_does_not_undo_the_shops_correction() {
    let shop = Shop::with(FIELDS);
    register(&shop, ANA);
    let mut browser = Browser::signed_in(&shop, ANA);
    let page = browser.open("/account");
    shop.run(&format!("user set {ANA} fields.phone=987654321")).ok();
    let (_, answer) = browser.press(&page, SAVING, &[("fields.phone", PHONE)]);
    assert_contains(&answer.body, "nothing was changed");
    assert_eq!(fields_of(&shop, ANA)["phone"], "+56987654321");
}

#[test]
fn the_form_for_missing_fields_keeps_what_was_typed_though_less_is_missing_by_now() {
    let shop = Shop::with(FIELDS);
    shop.register(ANA);
    let (mut browser, page) = stopped_at_the_form(&shop, ANA);
    shop.run(&format!("user set {ANA} fields.phone=987654321 --yes")).ok();
    let typed = [("fields.terms", tick(&page, "terms")), ("fields.rut", RUT)];
    let _ = browser.press(&page, ASKING, &typed);
    let fields = fields_of(&shop, ANA);
    assert_eq!([&fields["phone"], &fields["rut"]], ["+56987654321", RUT]);
}
