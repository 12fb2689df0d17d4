//! Fields as the shop's owner meets them: searching, listing, importing and exporting.

use super::*;

fn console(shop: &Shop) -> Browser<'_> {
    shop.add_user("owner@example.com", "ADMIN");
    let mut browser = Browser::new(shop);
    browser
        .submit("/account/login", &[("email", "owner@example.com"), ("password", PASSWORD)])
        .is(303);
    browser
}

#[test]
fn a_phone_or_a_rut_finds_its_user_however_it_is_typed_in_a_shop_of_any_size() {
    let shop = Shop::with(FIELDS);
    let (ana, admin) = (register(&shop, ANA), shop.admin());
    let found = |typed: &str| {
        let query: String = url::form_urlencoded::byte_serialize(typed.as_bytes()).collect();
        let page =
            shop.by(&admin, "GET", &format!("/admin/users?search={query}"), Value::Null).is(200);
        page["items"].as_array().unwrap().iter().map(|it| text(&it["email"])).collect::<Vec<_>>()
    };
    for others in [1, 5100] {
        let rows: String = (0..others).map(|it| format!("c{it}@example.com,9{it:08}\n")).collect();
        shop.import(format!("email,fields.phone\n{rows}"), "").ok();
        for typed in ["9 1234 5678", "+56 9 1234-5678", "10.000.013-k", "10000013K", "10.000.013"] {
            assert_eq!(found(typed), [ANA], "{typed}");
        }
    }
    shop.by(&ana, "PATCH", "/auth/me", json!({"fields": {"phone": "987654321"}})).is(200);
    assert_eq!((found(PHONE).len(), found("987654321").len()), (0, 1));
}

#[test]
fn the_first_page_counts_customers_and_ages_the_last_backup() {
    let shop = Shop::with(FIELDS);
    let mut owner = console(&shop);
    let (ana, _) = (register(&shop, ANA), register(&shop, BEA));
    shop.import("email\nc@example.com\nd@example.com\n", "").ok();
    shop.run(&format!("user delete {} --yes", ana.id)).ok();
    shop.run(&format!("user role {BEA} SELLER")).ok();
    let page = owner.open("/account/admin");
    assert_contains(
        &page.body,
        "<dt>Customers</dt><dd>2</dd><dt>Last backup</dt><dd>None is in the log.",
    );
    shop.run(&format!("backup {}", shop.beside("backup"))).ok();
    shop.pass(3 * DAY + HOUR);
    assert_contains(&owner.visit("/account/admin").1.body, "3 days ago");
}

#[test]
fn the_list_of_a_consent_opens_in_a_spreadsheet_as_text() {
    let shop = Shop::with(FIELDS);
    let (mut owner, ana, bea) = (console(&shop), register(&shop, ANA), register(&shop, BEA));
    shop.by(
        &ana,
        "PATCH",
        "/auth/me",
        json!({"name": "=Ñandú;@a,=1", "fields": {"street": "007"}}),
    )
    .is(200);
    shop.by(&bea, "PATCH", "/auth/me", json!({"fields": {"newsletter": false}})).is(200);
    shop.import(
        "email,acepta\nc@example.com,1\nd@example.com,0\n",
        "--map fields.newsletter=acepta",
    )
    .ok();

    let page = owner.visit("/account/admin?lang=es").1;
    let address = "/account/admin/consents?name=newsletter&semicolons=true";
    assert_contains(&page.body, &format!("{}\">Descargar", address.replace('&', "&amp;")));
    let list = owner.open(address);
    assert_eq!(list.header("Content-Disposition"), Some("attachment; filename=\"newsletter.csv\""));
    let timeless =
        regex::Regex::new(r"\d{4}-\d\d-\d\dT[\d:]+Z").unwrap().replace_all(&list.body, "TIME");
    assert_eq!(
        timeless.split("\r\n").collect::<Vec<_>>(),
        [
            "\u{feff}email;name;emailVerified;settled;disabled;fields.phone;fields.rut;fields.street;consentAt;consentWay;consentLanguage;consentWords",
            "ana@example.com;\"'=Ñandú;'@a,'=1\";false;false;false;'+56912345678;10000013-K;'007;TIME;api;en;Send me offers",
            "c@example.com;;false;false;false;;;;TIME;import;;",
            "",
        ]
    );
    assert_eq!(shop.run("user export --consent newsletter --separator semicolon").ok(), list.body);
    assert_eq!(shop.entries("users_exported").len(), 2);
    assert_eq!(owner.open("/account/admin/consents?name=phone").status, 404);
    assert_eq!(Browser::signed_in(&shop, ANA).open(address).status, 403);
}

#[test]
fn the_console_corrects_a_detail_and_withdraws_a_consent() {
    let shop = Shop::with(FIELDS);
    let (mut owner, ana) = (console(&shop), register(&shop, ANA));
    let drawn = owner.open(&format!("/account/admin/users/{}", ana.id));
    let was = between(
        between(&drawn.body, "/admin/user/name", "/admin/user/email")
            .split_once("</form>")
            .unwrap()
            .1,
        "name=\"was\" value=\"",
        "\"",
    );
    let mut send = |field, value| {
        owner.submit("/account/admin/user/fields", &[("id", &ana.id), ("was", was), (field, value)])
    };
    assert_contains(&send("fields.rut", "1").body, "RUT is too short");
    send("fields.phone", "").is(303);
    assert_contains(send("fields.phone", PHONE).header("Location").unwrap(), "did=Outdated");
    send("fields.newsletter", "").is(303);
    let page = owner.open(&format!("/account/admin/users/{}", ana.id));
    assert_contains(&page.body, "<strong>Withdrawn</strong> · by the shop");
    assert_contains(&page.body, "<strong>Given</strong> · through an app");
    assert_eq!(fields_of(&shop, ANA)["phone"], Value::Null);
}

#[test]
fn an_export_comes_back_whole_and_its_consents_say_that_they_were_imported() {
    let shop = Shop::with(FIELDS);
    let ana = register(&shop, ANA);
    shop.by(&ana, "PATCH", "/auth/me", json!({"fields": {"street": "3-12; =1"}})).is(200);
    shop.register(BEA);
    for format in ["--format csv", "--format jsonl", "--json"] {
        let other = Shop::with(FIELDS);
        other.import(shop.run(&format!("user export {format}")).ok(), "").ok();
        assert_eq!(other.users("email fields"), shop.users("email fields"), "{format}");
        assert_eq!(
            records_of(&other, ANA),
            ["terms|given|import|-|-", "newsletter|given|import|-|-"]
        );
    }
}

#[test]
fn an_import_takes_only_the_columns_that_it_is_told_and_names_each_flaw() {
    let home = Home::with(FIELDS);
    let file = "email;Teléfono;RUT;state;newsletter\na@example.com;912345678.0;N/A;Maule;yes\nb@example.com;5.69E+10;1-9;;maybe\n";
    let maps = "--map fields.phone=telefono --map fields.rut=RUT --map fields.street=state";
    let flaws = home
        .import(file, &format!("{maps} --map fields.newsletter=newsletter"))
        .refused("1 invalid row");
    for flaw in [
        "line 3, column Teléfono: must have only digits",
        "column RUT: is too short",
        "column newsletter: is not a yes",
    ] {
        assert_contains(&flaws, flaw);
    }
    home.import(file, "--map fields.mobile=telefono").refused("is not one of the shop's fields");
    assert_contains(
        &home.import(file, &format!("{maps} --skip-invalid")).ok(),
        "Ignored:  newsletter",
    );
    let fields = json!({"phone": PHONE, "rut": null, "street": "Maule", "terms": false, "newsletter": false});
    assert_eq!(home.users("fields"), [fields.to_string()]);
}
