//! The shop's name, logo, colour, language and time zone, and a customer's own name.

use jocoso::testing::Clock;

use crate::harness::*;

const PNG: &[u8] = b"\x89PNG\r\n\x1a\n and so on";
const SVG: &str = "<svg xmlns='http://www.w3.org/2000/svg'/>";

#[test]
fn each_of_the_two_names_follows_the_other() {
    for (settings, on_pages, in_apps) in [
        ("shop.name = 'Tienda'", "Tienda", "Tienda"),
        ("totp.issuer = 'Antes'", "Antes", "Antes"),
        ("shop.name = 'Tienda'\ntotp.issuer = 'Antes'", "Tienda", "Antes"),
    ] {
        let shop = Shop::with(settings);
        assert_contains(&shop.get("/account/login").send().body, &format!("Sign in · {on_pages}<"));
        let offer =
            shop.by(&shop.register(ANA), "POST", "/auth/2fa/setup", json!({"password": PASSWORD}));
        assert_contains(&offer.body, &format!("&issuer={in_apps}\""));
    }
}

#[test]
fn the_shops_language_is_for_those_whose_own_is_unknown() {
    let shop = Shop::with("shop.language = 'es-CL'");
    for (asked, shown) in [("de", "es"), ("en-GB", "en")] {
        let page = shop.get("/account/login").header("Accept-Language", asked).send();
        assert_contains(&page.body, &format!("<html lang=\"{shown}\">"));
    }
    let create = shop.post("/admin/users", json!({"email": ANA, "password": PASSWORD}));
    create.bearer(&shop.admin().access).header("Accept-Language", "en").send().is(201);
    shop.import("email,language\nbea@example.com,\ncarla@example.com,en\n", "").ok();
    assert_eq!(shop.sql::<String>("SELECT group_concat(language) FROM users"), "es,es,es,en");
}

#[test]
fn times_are_those_of_the_shops_zone_in_summer_and_in_winter() {
    for (millis, shown) in [
        (1_800_014_400_000, "2027-01-15 09:00 UTC-03"),
        (1_815_652_800_000, "2027-07-15 08:00 UTC-04"),
    ] {
        let shop = Shop::open(
            Home::with("shop.time_zone = 'America/Santiago'"),
            Clock::stopped_at(millis),
        );
        shop.register(ANA);
        assert_contains(&Browser::signed_in(&shop, ANA).open("/account").body, shown);
    }
}

#[test]
fn the_colour_and_the_logo_show_only_when_given_and_the_logo_travels_in_backups() {
    let plain = Shop::new();
    assert!(!plain.get("/account/login").send().body.contains("/account/logo\""));
    assert_eq!(
        plain.get("/account/style.css").send().body.as_bytes(),
        project_file("data/pages/style.css")
    );

    let home = Home::with("shop.color = '#fc0'");
    home.write_file("logo.svg", SVG);
    home.write_file("logo.png", PNG);
    home.add_user(ANA, "ADMIN");
    home.run("backup shop.backup").ok();
    let moved = Home::empty();
    moved.run(&format!("restore {} --yes", home.beside("shop.backup"))).ok();
    assert_eq!(moved.read_file("logo.png"), PNG);
    let shop = Shop::open(moved, Clock::stopped());
    assert_contains(&shop.get("/account/login").send().body, "src=\"/account/logo\"");
    let logo = shop.get("/account/logo").send();
    assert_eq!(logo.body, SVG);
    assert_contains(
        logo.header("Content-Security-Policy").unwrap(),
        "frame-ancestors 'none'; sandbox",
    );
    assert_contains(
        &shop.get("/account/style.css").send().body,
        "--accent: #ffcc00; --on-accent: #000000;",
    );
}

#[test]
fn a_logo_that_cannot_be_shown_stops_the_server_and_no_command() {
    for (bytes, complaint) in [
        (b"GIF89a".to_vec(), "not the kind of image"),
        ([PNG, &[0; 300_000]].concat(), "larger than 200 KB"),
    ] {
        let home = Home::with("");
        home.write_file("logo.png", bytes);
        home.add_user(ANA, "ADMIN");
        home.refuses_to_serve(complaint);
    }
}

#[test]
fn a_customer_changes_their_name_and_nothing_else() {
    let shop = Shop::new();
    let ana = shop.register(ANA);
    let patch = |body| shop.by(&ana, "PATCH", "/auth/me", body);
    assert_eq!(patch(json!({"name": " Ana Muñoz "})).is(200)["name"], "Ana Muñoz");
    assert_eq!(patch(json!({})).is(200)["name"], "Ana Muñoz");
    patch(json!({"name": "Ana", "role": "ADMIN"})).fails(400, "validation_failed");
    assert_eq!(patch(json!({"name": null})).is(200), shop.me(&ana).is(200));
    assert_eq!(shop.entries("name_changed").len(), 2);
}
