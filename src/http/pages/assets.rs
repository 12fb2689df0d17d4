//! The stylesheet, the script and the icon, which are part of the binary, and the shop's own look.

use rocket::http::{ContentType, Header};
use rocket::{Route, get, routes};

use crate::app::App;
use crate::config::Theme;
use crate::domain::Color;
use crate::http::headers::{CONTENT_SECURITY_POLICY, SOURCES};
use crate::http::request::WithHeaders;

const STYLESHEET: &str = include_str!("../../../data/pages/style.css");
const ICON: &str = include_str!("../../../data/pages/icon.svg");
const IN_THE_DARK: &str = "@media (prefers-color-scheme: dark)";
// In each of the stylesheet's themes, the background on which a colour is hardest to see.
const LIGHT: Color = Color::new(0xf4, 0xf5, 0xf4);
const DARK: Color = Color::new(0x1a, 0x20, 0x1f);
// WCAG 2, criteria 1.4.3 and 1.4.11.
const CONTRAST_OF_TEXT: f64 = 4.5;
const CONTRAST_OF_SHAPES: f64 = 3.0;

type Asset = WithHeaders<(ContentType, Vec<u8>)>;

pub fn routes() -> Vec<Route> {
    routes![stylesheet, script, icon, logo, shop_stylesheet]
}

#[get("/account/style.css")]
fn stylesheet(app: &App) -> Asset {
    let colors = app.settings().shop.color.map(|color| {
        let light = variables(color, LIGHT);
        let dark = variables(color.standing_out_from(DARK, CONTRAST_OF_SHAPES), DARK);
        format!("{light}\n{IN_THE_DARK} {{ {dark} }}\n")
    });
    let when_dark = match app.settings().shop.theme {
        Theme::Auto => IN_THE_DARK,
        Theme::Light => "@media not all",
        Theme::Dark => "@media all",
    };
    let whole = format!("{STYLESHEET}{}", colors.unwrap_or_default());
    asset(ContentType::CSS, whole.replace(IN_THE_DARK, when_dark))
}

fn variables(accent: Color, background: Color) -> String {
    let link = accent.standing_out_from(background, CONTRAST_OF_TEXT);
    format!(":root {{ --accent: {accent}; --on-accent: {}; --link: {link}; }}", accent.ink())
}

#[get("/account/script.js")]
fn script() -> Asset {
    asset(ContentType::JavaScript, include_bytes!("../../../data/pages/script.js"))
}

#[get("/account/icon.svg")]
fn icon(app: &App) -> Asset {
    let color = app
        .settings()
        .shop
        .color
        .unwrap_or(Color::TEAL)
        .standing_out_from(Color::WHITE, CONTRAST_OF_SHAPES);
    asset(ContentType::SVG, ICON.replace(&Color::TEAL.to_string(), &color.to_string()))
}

#[get("/account/logo")]
fn logo(app: &App) -> Option<Asset> {
    // Opened by itself, an SVG is a document, and could send its reader elsewhere.
    let svg = app.look().svg_logo.as_deref().map(|svg| {
        let mut logo = asset(ContentType::SVG, svg);
        logo.1.push(Header::new(CONTENT_SECURITY_POLICY, format!("{SOURCES}; sandbox")));
        logo
    });
    svg.or_else(|| app.look().png_logo.as_deref().map(|png| asset(ContentType::PNG, png)))
}

#[get("/account/shop.css")]
fn shop_stylesheet(app: &App) -> Option<Asset> {
    app.look().stylesheet.as_deref().map(|css| asset(ContentType::CSS, css))
}

fn asset(kind: ContentType, bytes: impl Into<Vec<u8>>) -> Asset {
    WithHeaders((kind, bytes.into()), vec![Header::new("Cache-Control", "public, max-age=600")])
}
