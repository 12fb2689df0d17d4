//! The frame around every page.

use maud::{DOCTYPE, Markup, html};
use rocket::http::Status;

use super::page::Page;
use super::widgets::{alert, notice};
use crate::config::Theme;
use crate::domain::Address;
use crate::http::request::{Failure, Html};

/// A page with one task, and what went wrong with it, if anything did.
pub fn card(page: &Page<'_>, title: &str, failure: Option<&Failure>, content: Markup) -> Html {
    card_explaining(page, title, failure, html! { (alert(page, failure)) (content) })
}

/// The same, where `content` has better words for the failure than the usual ones.
pub fn card_explaining(
    page: &Page<'_>,
    title: &str,
    failure: Option<&Failure>,
    content: Markup,
) -> Html {
    let main =
        html! { main.narrow { div.card { h1 { (title) } (notice(page, page.flash)) (content) } } };
    whole_page(page, title, failure, main)
}

/// Goes on by itself, also without JavaScript, and takes its own place in the history.
pub fn moving_on_to(page: &Page<'_>, target: &str) -> Html {
    let title = page.say("page-moving-on");
    let refresh = html! { meta http-equiv="refresh" content={ "0;url=" (target) }; };
    let main = html! {
        main.narrow { div.card { h1 { (title) } a.button href=(target) { (page.say("button-continue")) } } }
    };
    whole_page_with(page, refresh, title, None, main)
}

pub fn whole_page(page: &Page<'_>, title: &str, failure: Option<&Failure>, main: Markup) -> Html {
    whole_page_with(page, html! {}, title, failure, main)
}

fn whole_page_with(
    page: &Page<'_>,
    head: Markup,
    title: &str,
    failure: Option<&Failure>,
    main: Markup,
) -> Html {
    let shop = &page.settings().shop.name;
    let schemes = match page.settings().shop.theme {
        Theme::Auto => "light dark",
        Theme::Light => "only light",
        Theme::Dark => "dark",
    };
    let look = page.app.look();
    let has_logo = look.png_logo.is_some() || look.svg_logo.is_some();
    let document = html! {
        (DOCTYPE)
        html lang=(page.language) dir=[page.language.is_right_to_left().then_some("rtl")] {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta name="color-scheme" content=(schemes);
                meta name="robots" content="noindex";
                title { (title) " · " (shop) }
                link rel="icon" href=(if has_logo { Address::Logo } else { Address::Icon });
                link rel="stylesheet" href=(Address::Style);
                @if look.stylesheet.is_some() { link rel="stylesheet" href=(Address::ShopStyle); }
                script type="module" src=(Address::Script) {}
                (head)
            }
            body {
                header.brand {
                    @if has_logo { img.logo src=(Address::Logo) alt=""; } @else { img src=(Address::Icon) alt="" width="28" height="28"; }
                    span { (shop) }
                }
                (main)
                footer.links { a href=(page.settings().shop.url) { (page.say("page-back-to-shop")) } }
            }
        }
    };
    let status = failure.map_or(Status::Ok, Failure::status);
    let headers = failure.and_then(Failure::retry_after).into_iter().collect();
    Html { status, headers, body: document.into_string().into() }
}
