//! What each mail offers to do.

use std::time::Duration;

use url::form_urlencoded::Serializer;

use super::topic::Topic;
use crate::config::Settings;
use crate::domain::{Address, Email, Phrase, phrase};

/// The one thing that a mail offers to do.
pub struct Action {
    pub label: Phrase,
    /// A URL, or a path on our own host. Empty where a code stands in place of the button.
    pub target: String,
    /// Stands after the button.
    pub remark: Phrase,
}

pub fn action(topic: &Topic, to: &Email, destination: Option<&str>, settings: &Settings) -> Action {
    if let Some((page, token, ttl)) = topic.link() {
        let (label, remark) = link_words(topic, ttl);
        return Action { label, target: format!("{page}?token={}", token.expose()), remark };
    }
    let to_the_shop = |remark| Action {
        label: phrase!("mail-button-shop"),
        target: settings.shop.url.clone(),
        remark,
    };
    let ours = |target: String, label, remark| Action { label, target, remark };
    let review = || {
        ours(
            Address::Account.to_string(),
            phrase!("mail-button-review"),
            phrase!("mail-remark-review"),
        )
    };
    let journey = Serializer::new(String::new())
        .append_pair("email", to.as_str())
        .extend_pairs(destination.map(|it| ("return_to", it)))
        .finish();
    let site = &settings.server.public_url;
    match topic {
        Topic::Code(_, ttl, _) => {
            let lifetime = span(*ttl);
            ours(String::new(), phrase!("mail-code-label"), phrase!("mail-remark-code", lifetime))
        }
        Topic::Claimed => ours(
            Address::Account.to_string(),
            phrase!("mail-button-account"),
            phrase!("mail-remark-claimed"),
        ),
        Topic::ResetBesideOthers(_) | Topic::WayAdded(_) | Topic::WayRemoved(_) => review(),
        Topic::Test => to_the_shop(phrase!("mail-remark-test", site)),
        Topic::StartedOver => to_the_shop(phrase!("mail-remark-started-over")),
        Topic::EmailChanged(_)
        | Topic::EmailTakenBack
        | Topic::EmailRemoved
        | Topic::MovedAwayByShop
        | Topic::MovedHereByShop
        | Topic::PasswordRemoved
        | Topic::AccountDeleted => to_the_shop(phrase!("mail-remark-unexpected")),
        Topic::AdminChanged { .. } | Topic::AdminsImported(_) => ours(
            Address::Account.to_string(),
            phrase!("mail-button-account"),
            phrase!("mail-remark-admins"),
        ),
        Topic::AlreadyConfirmed => ours(
            format!("{}?{journey}", Address::Login),
            phrase!("mail-button-sign-in"),
            phrase!("mail-remark-not-asked"),
        ),
        Topic::ResetBehindCode => ours(
            format!("{}?{journey}", Address::Forgot),
            phrase!("mail-button-ask-again"),
            phrase!("mail-remark-behind-code"),
        ),
        _ if !settings.sign_in.password => review(),
        _ => ours(
            Address::Forgot.to_string(),
            phrase!("mail-button-not-me"),
            phrase!("mail-remark-not-me"),
        ),
    }
}

/// The button and the remark of a mail with a token.
fn link_words(topic: &Topic, ttl: Duration) -> (Phrase, Phrase) {
    let lifetime = span(ttl);
    let label = match topic {
        Topic::UndoEmailChange(..) => {
            return (phrase!("mail-button-undo"), phrase!("mail-remark-undo", lifetime));
        }
        Topic::Invitation(..) => {
            return (
                phrase!("mail-button-invitation"),
                phrase!("mail-remark-invitation", lifetime),
            );
        }
        Topic::Recovered(..) => {
            return (phrase!("mail-button-recovered"), phrase!("mail-remark-recovered", lifetime));
        }
        Topic::ResetByShop(..) => {
            return (phrase!("mail-button-reset"), phrase!("mail-remark-recovered", lifetime));
        }
        Topic::VerifyEmail(..) | Topic::ConfirmNewEmail(..) => {
            phrase!("mail-button-verify")
        }
        _ => phrase!("mail-button-reset"),
    };
    (label, phrase!("mail-remark-link", lifetime))
}

/// In the largest unit that divides it.
fn span(ttl: Duration) -> Phrase {
    let minutes = ttl.as_secs().div_ceil(60);
    match (minutes % (24 * 60), minutes % 60) {
        (0, _) => phrase!("format-days", count = minutes / (24 * 60)),
        (_, 0) => phrase!("format-hours", count = minutes / 60),
        _ => phrase!("format-minutes", count = minutes),
    }
}
