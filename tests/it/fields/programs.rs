//! Fields in the settings, the API, the events and OpenID.

use super::*;

#[test]
fn a_shop_that_declares_none_shows_no_sign_of_them() {
    let shop = Shop::new();
    let (ana, admin) = (shop.register(ANA), shop.admin());
    let mut browser = Browser::signed_in(&shop, ANA);
    let blog = ClientApp::add(&shop, "blog");
    let tokens = blog.sign_in(&mut browser, &[("scope", "openid profile phone")]);
    assert_eq!(tokens["scope"], "openid profile");
    let paths = [
        "/auth/me",
        "/auth/me/data",
        "/auth/methods",
        "/auth/.well-known/openid-configuration",
        "/admin/events",
    ];
    let answers = paths.map(|path| shop.by(&admin, "GET", path, Value::Null).is(200).to_string());
    let others = [
        blog.userinfo(&tokens).body,
        browser.open("/account").body,
        shop.run("user export").ok(),
        shop.run("config").ok(),
    ];
    for shown in answers.iter().chain(&others) {
        assert!(
            !["fields", "consents", "phone_number", "\"phone\""]
                .iter()
                .any(|it| shown.contains(it)),
            "{shown}"
        );
    }
    let refusal = shop.by(&ana, "PATCH", "/auth/me", json!({"fields": {}}));
    assert_eq!(refusal.fails(400, "validation_failed"), "property fields should not exist");
}

#[test]
fn values_get_their_standard_form_and_null_removes_one() {
    let shop = Shop::with(FIELDS);
    let ana = register(&shop, ANA);
    let all = json!({"phone": PHONE, "rut": RUT, "street": "Los Olmos 12", "terms": true, "newsletter": true});
    assert_eq!(shop.me(&ana).is(200)["fields"], all);
    let change = json!({"fields": {"phone": "+34 612 34 56 78", "street": null}});
    let changed = shop.by(&ana, "PATCH", "/auth/me", change).is(200);
    let expected = json!({"phone": "+34612345678", "rut": RUT, "street": null, "terms": true, "newsletter": true});
    assert_eq!((&changed["fields"], &shop.me(&ana).is(200)["fields"]), (&expected, &expected));
    assert_eq!(shop.entries("fields_changed")[0]["detail"], "phone, street");

    let verified = shop.by(&ana, "GET", "/auth/verify", Value::Null);
    let carried = format!("{:?} {}", verified.headers, jwt_part(&shop.renew(&ana).access, 1));
    assert!(!carried.contains(RUT), "{carried}");
}

#[test]
fn every_flaw_is_listed_and_nothing_is_saved() {
    let shop = Shop::with(FIELDS);
    let ana = register(&shop, ANA);
    let fields = json!({"phone": "9 1234", "rut": "12.345.678-4", "street": "a\nb", "terms": "yes", "age": 7, "newsletter": false});
    let refusal = shop.by(&ana, "PATCH", "/auth/me", json!({"name": 1, "fields": fields}));
    assert_eq!(
        refusal.fails(400, "validation_failed").split('|').collect::<Vec<_>>(),
        [
            "name must be a string",
            "fields.phone is too short; some digits are missing",
            "fields.rut has a check digit that does not match; check each digit",
            "fields.street must be one line, without control characters",
            "fields.terms must be true or false",
            "fields.age is not one of the shop's fields, which are phone, rut, street, terms, newsletter",
        ]
    );
    assert_eq!(fields_of(&shop, ANA)["newsletter"], true);
}

#[test]
fn a_field_that_is_added_or_taken_away_breaks_no_program_and_loses_nothing() {
    let shop = Shop::new();
    let ana = shop.register(ANA);
    let shop = shop.restart_with(FIELDS);
    assert_eq!(shop.me(&shop.renew(&ana)).is(200)["fields"], nothing());
    assert_eq!(shop.me(&shop.register(BEA)).is(200)["fields"], nothing());
    shop.by(&shop.sign_in(ANA), "PATCH", "/auth/me", json!({"fields": {"rut": RUT}})).is(200);

    let shop = shop.restart_with("fields.city.kind = 'text'");
    let changed =
        shop.by(&shop.sign_in(ANA), "PATCH", "/auth/me", json!({"fields": {"city": "Talca"}}));
    assert_eq!(changed.is(200)["fields"], json!({"city": "Talca"}));
    assert_contains(&shop.run(&format!("user data {ANA}")).ok(), RUT);
    assert_eq!(fields_of(&shop.restart_with(FIELDS), ANA)["rut"], RUT);
}

#[test]
fn events_have_the_fields_as_they_were_then() {
    let shop = Shop::with(FIELDS);
    let (ana, key) = (register(&shop, ANA), shop.api_key("shop", "users:write,events:read"));
    let change = json!({"fields": {"phone": "987654321"}});
    shop.request("PATCH", &format!("/admin/users/{}", ana.id))
        .bearer(&key)
        .json(&change)
        .send()
        .is(200);
    let events = shop.get("/admin/events").bearer(&key).send().is(200)["items"].clone();
    assert_eq!(
        (&events[0]["type"], &events[0]["data"]["user"]["fields"]["phone"]),
        (&json!("user.created"), &json!(PHONE))
    );
    let update = &events[1]["data"];
    assert_eq!(update["changed"], json!(["fields"]));
    assert_eq!(
        [&update["previous"]["fields"]["phone"], &update["user"]["fields"]["phone"]],
        [PHONE, "+56987654321"]
    );
    shop.me(&ana).is(200);
}

#[test]
fn a_client_gets_them_by_its_scopes() {
    let shop = Shop::with(FIELDS);
    register(&shop, ANA);
    let (blog, mut browser) = (ClientApp::add(&shop, "blog"), Browser::signed_in(&shop, ANA));
    for (scope, rut, phone) in [
        ("openid", None, None),
        ("openid profile", Some(RUT), None),
        ("openid phone", None, Some(PHONE)),
    ] {
        let tokens = blog.sign_in(&mut browser, &[("scope", scope)]);
        for claims in [blog.claims(&tokens), blog.userinfo(&tokens).is(200)] {
            assert_eq!(
                (claims["fields"]["rut"].as_str(), claims["phone_number"].as_str()),
                (rut, phone),
                "{scope}"
            );
        }
    }
}

#[test]
fn a_wrong_declaration_names_its_cure() {
    for (settings, cure) in [
        (
            "fields.mobile.label = 'Celular'",
            "fields.mobile.kind (the default) must be \"text\", \"phone\"",
        ),
        ("fields.news.kind = 'consent'", "fields.news.label must be set"),
        ("fields.phone.country = 'Chile'", "or one of US, CA"),
        ("fields.rut.country = 'CL'", "[fields.rut] has kind, label, required"),
        ("fields.rut.label = { spanish = 'RUT' }", "a table by language"),
        ("fields.'a b'.kind = 'text'", "the field name \"a b\" must be"),
    ] {
        Home::with(settings).refuses_to_serve(cure);
    }
    let home = Home::with("");
    home.run(
        "config set fields.news.kind consent fields.news.label.es Ofertas fields.phone.country CL",
    )
    .ok();
    assert_contains(&home.run("config").ok(), "fields.news.label.es");
}
