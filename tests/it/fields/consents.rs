//! Who can give a consent, and what is kept of it.

use super::*;

#[test]
fn a_record_has_the_words_in_the_readers_language_and_withdrawing_is_one_tap() {
    let shop = Shop::with(FIELDS);
    let body =
        json!({"email": ANA, "password": PASSWORD, "fields": {"phone": PHONE, "terms": true}});
    shop.post("/auth/register", body).send().is(201);
    let mut browser = Browser::signed_in(&shop, ANA);
    let page = browser.visit("/account?lang=es").1;
    // Another tab changes the language before the form is sent.
    browser.open("/account?lang=en").is(200);
    browser.submit(SAVING, &[("fields.newsletter", tick(&page, "newsletter"))]).is(303);
    let page = browser.open("/account");
    let done = browser.submit(SAVING, &[("fields.newsletter", tick(&page, "newsletter"))]);
    assert_contains(&browser.follow(done).1.body, "Your consent is withdrawn.");
    assert_eq!(
        records_of(&shop, ANA),
        [
            "terms|given|api|en|I accept the terms",
            "newsletter|given|account_page|es|Quiero recibir ofertas",
            "newsletter|withdrawn|account_page|-|-"
        ]
    );
    let offered = shop.get("/auth/methods").header("Accept-Language", "es-CL").send().is(200);
    assert_eq!(
        offered["fields"][4],
        json!({"name": "newsletter", "kind": "consent", "label": "Quiero recibir ofertas", "required": false})
    );
}

#[test]
fn nobody_but_its_owner_gives_one() {
    let shop = Shop::with(FIELDS);
    let (ana, admin, key) =
        (register(&shop, ANA), shop.admin(), shop.api_key("shop", "users:write"));
    let path = format!("/admin/users/{}", ana.id);
    let set = |token: &str, fields| {
        shop.request("PATCH", &path).bearer(token).json(&json!({"fields": fields})).send()
    };
    set(&key, shop.me(&ana).is(200)["fields"].clone()).is(200);
    set(&key, json!({"newsletter": false})).is(200);
    shop.run(&format!("user set {ANA} fields.terms=")).ok();

    let only_the_owner = "only its owner can give";
    for token in [&key, &admin.access] {
        assert_contains(
            &set(token, json!({"rut": null, "newsletter": true})).fails(400, "validation_failed"),
            only_the_owner,
        );
        let new = json!({"email": BEA, "password": PASSWORD, "fields": {"newsletter": true}});
        shop.post("/admin/users", new).bearer(token).send().fails(400, "validation_failed");
    }
    shop.run(&format!("user set {ANA} fields.newsletter=true")).refused(only_the_owner);
    shop.run(&format!("user set {} fields.phone=912345678", admin.email)).ok();
    let mut console = Browser::new(&shop);
    console.submit("/account/login", &[("email", &admin.email), ("password", PASSWORD)]).is(303);
    let own = console.open("/account");
    let forged = [("id", ana.id.as_str()), ("fields.newsletter", tick(&own, "newsletter"))];
    assert_eq!(console.submit("/account/admin/user/fields", &forged).status, 400);

    assert_eq!((shop.count("users"), &fields_of(&shop, ANA)["rut"]), (2, &json!(RUT)));
    assert_eq!(
        records_of(&shop, ANA)[2..],
        ["newsletter|withdrawn|api_key|-|-", "terms|withdrawn|operator|-|-"]
    );
}

#[test]
fn new_words_ask_again_only_where_it_is_required() {
    let shop = Shop::with(FIELDS);
    register(&shop, ANA);
    let mut browser = Browser::new(&shop);
    let (drawn, cookies) = (browser.open("/account/register"), browser.cookies);

    let new_offers = FIELDS.replace("Send me offers", "Send me offers, and share my email");
    let shop = shop.restart_with(&new_offers);
    let page = Browser::signed_in(&shop, ANA).open("/account");
    assert_contains(&page.body, ">Send me offers</p>");
    let app = shop.sign_in(ANA);
    shop.by(&app, "PATCH", "/auth/me", json!({"fields": shop.me(&app).is(200)["fields"]})).is(200);
    assert_eq!(records_of(&shop, ANA).len(), 2);

    let shop = shop.restart_with(&new_offers.replace("the terms", "the new terms"));
    let mut browser = Browser::new(&shop);
    browser.cookies = cookies;
    let typed = [
        ("email", BEA),
        ("password", PASSWORD),
        ("fields.phone", PHONE),
        ("fields.terms", tick(&drawn, "terms")),
    ];
    let refused = browser.press(&drawn, "/account/register", &typed).1;
    assert_contains(&refused.body, "This consent has new words");
    assert!(!refused.body.contains(" checked"));

    let signed_in = browser.submit("/account/login", &[("email", ANA), ("password", PASSWORD)]);
    let form = browser.follow(signed_in).1;
    assert_eq!(form.body.matches("name=\"fields.").count(), 1);
    browser.press(&form, ASKING, &[("fields.terms", tick(&form, "terms"))]).1.is(200);
    assert_eq!(records_of(&shop, ANA)[2..], ["terms|given|sign_in_page|en|I accept the new terms"]);
}

#[test]
fn a_script_cannot_fill_the_disk_with_records() {
    let shop = Shop::with(FIELDS);
    let ana = register(&shop, ANA);
    for round in 0..120 {
        shop.by(&ana, "PATCH", "/auth/me", json!({"fields": {"newsletter": round % 2 == 1}}))
            .is(200);
    }
    assert_eq!(
        ["newsletter", "terms"].map(|it| shop.count(&format!("consents WHERE field = '{it}'"))),
        [100, 1]
    );
}

#[test]
fn a_required_consent_to_earlier_words_is_asked_for_again_after_an_export() {
    let shop = Shop::with(FIELDS);
    register(&shop, ANA);
    let reworded = FIELDS.replace("the terms", "the new terms").replace("me offers", "me news");
    let shop = shop.restart_with(&reworded);
    register(&shop, BEA);
    let copy = Shop::with(&reworded);
    copy.import(shop.run("user export").ok(), "").ok();
    assert_eq!([ANA, BEA].map(|it| fields_of(&copy, it)["terms"] == true), [false, true]);
    assert_eq!(fields_of(&copy, ANA)["newsletter"], true);
}
