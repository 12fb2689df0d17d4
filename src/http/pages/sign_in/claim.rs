//! What stands between a right mailed code and its account.

use maud::{Markup, html};

use super::code::other_way_link;
use super::second_factor::{Step, passkey_step, totp_step};
use crate::app::Prospect;
use crate::domain::{Address, Refusal};
use crate::http::pages::kit::{Page, card_explaining, hidden, password_alert, password_field};
use crate::http::request::{Failure, Html};

pub const TAKE: &str = "take";
pub const NEW_ACCOUNT: &str = "new";

/// What a right code still needs, if anything would help.
pub fn next_step(
    page: &Page<'_>,
    prospect: &Prospect,
    carried: Markup,
    failure: &Failure,
    by_recovery: bool,
) -> Option<Html> {
    let choice = |choice, label: &str| {
        page.form(
            Address::Code,
            html! { (carried) (hidden("account", choice)) button.quiet { (label) } },
        )
    };
    let way_out = html! {
        @if prospect.may_start_over {
            details {
                summary { (page.say("claim-not-mine")) }
                p.hint { (page.say("claim-not-mine-explained")) }
                (choice(NEW_ACCOUNT, page.say("claim-start-over")))
            }
        }
    };
    if prospect.needs_passkey {
        return Some(passkey_step(page, way_out));
    }
    if prospect.needs_totp {
        return Some(totp_step(
            page,
            Step { action: Address::Code, carried, failure: Some(failure), by_recovery, way_out },
        ));
    }
    // To be asked is no failure.
    let failure =
        Some(failure).filter(|it| !it.is(Refusal::Unclaimed) && !it.is(Refusal::NewlyMoved));
    let content = html! {
        (password_alert(page, failure))
        p { (page.say("claim-intro")) }
        @if prospect.has_password {
            (page.form(Address::Code, html! {
                (carried)
                (password_field(page, "password", page.say("claim-password")))
                button { (page.say("button-continue")) }
            }))
        }
        @if prospect.bars_inbox && prospect.may_start_over {
            (choice(NEW_ACCOUNT, page.say("claim-start-empty")))
        } @else if prospect.bars_inbox {
            p.hint { (page.tell(&Refusal::NewlyMoved.words())) }
        } @else {
            @if !prospect.has_password {
                p { (page.say("claim-sign-in-as-before")) }
            }
            p.hint {
                @if page.settings().fields.is_empty() { (page.say("claim-take-warning")) }
                @else { (page.say("claim-take-warning-fields")) }
            }
            (choice(TAKE, page.say("claim-take")))
        }
        p.links { (other_way_link(page)) }
    };
    prospect.is_unsettled.then(|| card_explaining(page, page.say("claim-title"), failure, content))
}
