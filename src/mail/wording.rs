//! What each mail says has happened.

use super::topic::{AdminChange, Topic};
use crate::config::Shop;
use crate::domain::{Argument, Client, Email, Phrase, Way, WaysIn, device_name, phrase};

/// The subject and the opening.
pub fn news(topic: &Topic, shop: &Shop) -> (Phrase, Phrase) {
    match topic {
        Topic::ResetPassword(..) => (phrase!("mail-reset-subject"), phrase!("mail-reset")),
        Topic::ResetByShop(..) => (phrase!("mail-reset-subject"), phrase!("mail-reset-by-shop")),
        Topic::Invitation(_, _, role) => {
            let (shop, role) = (&shop.name, role.title());
            (phrase!("mail-invitation-subject"), phrase!("mail-invitation", shop, role))
        }
        Topic::Recovered(..) => (phrase!("mail-recovered-subject"), phrase!("mail-recovered")),
        Topic::VerifyEmail(..) => (phrase!("mail-verify-subject"), phrase!("mail-verify")),
        Topic::ConfirmNewEmail(..) => {
            (phrase!("mail-new-email-subject"), phrase!("mail-new-email"))
        }
        Topic::AlreadyRegistered(..) => {
            (phrase!("mail-already-registered-subject"), phrase!("mail-already-registered"))
        }
        Topic::RegisteredFirst(..) => {
            (phrase!("mail-registered-first-subject"), phrase!("mail-registered-first"))
        }
        Topic::AlreadyConfirmed => {
            (phrase!("mail-already-confirmed-subject"), phrase!("mail-already-confirmed"))
        }
        Topic::Code(code, _, provider) => {
            let code = code.expose();
            (phrase!("mail-code-subject", code), code_purpose(*provider))
        }
        Topic::ResetBesideOthers(ways) => {
            (phrase!("mail-password-changed-subject"), other_ways(ways))
        }
        // Never a passkey's own name, which a thief may have chosen.
        Topic::WayAdded(way) => (
            phrase!("mail-way-added-subject"),
            match *way {
                Way::Passkey => phrase!("mail-way-passkey-added"),
                Way::Provider(provider) => phrase!("mail-way-provider-added", provider),
            },
        ),
        Topic::WayRemoved(way) => (
            phrase!("mail-way-removed-subject"),
            match *way {
                Way::Passkey => phrase!("mail-way-passkey-removed"),
                Way::Provider(provider) => phrase!("mail-way-provider-removed", provider),
            },
        ),
        Topic::Claimed => (phrase!("mail-claimed-subject"), phrase!("mail-claimed")),
        Topic::PasswordChanged => {
            (phrase!("mail-password-changed-subject"), phrase!("mail-password-changed"))
        }
        Topic::PasswordRemoved => {
            (phrase!("mail-way-removed-subject"), phrase!("mail-password-removed"))
        }
        Topic::ResetBehindCode => {
            (phrase!("mail-password-changed-subject"), phrase!("mail-reset-behind-code"))
        }
        Topic::StartedOver => (phrase!("mail-started-over-subject"), phrase!("mail-started-over")),
        Topic::EmailTakenBack => {
            (phrase!("mail-email-taken-back-subject"), phrase!("mail-email-taken-back"))
        }
        Topic::EmailRemoved => {
            (phrase!("mail-email-removed-subject"), phrase!("mail-email-removed"))
        }
        Topic::MovedAwayByShop => {
            (phrase!("mail-email-removed-subject"), phrase!("mail-moved-away"))
        }
        Topic::MovedHereByShop => {
            (phrase!("mail-email-changed-subject"), phrase!("mail-moved-here"))
        }
        Topic::EmailChangeRequested(new) => (
            phrase!("mail-email-change-asked-subject"),
            phrase!("mail-email-change-asked", email = *new),
        ),
        Topic::EmailChanged(new) | Topic::UndoEmailChange(new, ..) => {
            (phrase!("mail-email-changed-subject"), phrase!("mail-email-changed", email = *new))
        }
        Topic::TotpEnabled => (phrase!("mail-totp-on-subject"), phrase!("mail-totp-on")),
        Topic::TotpDisabled => (phrase!("mail-totp-off-subject"), phrase!("mail-totp-off")),
        Topic::RecoveryCodesReplaced => {
            (phrase!("mail-new-recovery-codes-subject"), phrase!("mail-new-recovery-codes"))
        }
        Topic::RecoveryCodeUsed => {
            (phrase!("mail-recovery-code-used-subject"), phrase!("mail-recovery-code-used"))
        }
        Topic::CodeLimitReached => {
            (phrase!("mail-wrong-codes-subject"), phrase!("mail-wrong-codes"))
        }
        Topic::TokenStolen => {
            (phrase!("mail-session-stolen-subject"), phrase!("mail-session-stolen"))
        }
        Topic::NewBrowser(client, at) => {
            (phrase!("mail-new-device-subject"), new_browser(client, shop.local_time(*at)))
        }
        Topic::AccountDeleted => (phrase!("mail-deleted-subject"), phrase!("mail-deleted")),
        Topic::AdminChanged { admin, change, by } => {
            (phrase!("mail-admin-subject"), admin_change(*change, admin, *by))
        }
        Topic::AdminsImported(count) => (
            phrase!("mail-admins-imported-subject"),
            phrase!("mail-admins-imported", count = *count),
        ),
        Topic::Test => (phrase!("mail-test-subject"), phrase!("mail-test")),
    }
}

fn code_purpose(provider: Option<&str>) -> Phrase {
    match provider {
        None => phrase!("mail-code"),
        Some(provider) => phrase!("mail-code-to-connect", provider),
    }
}

fn other_ways(ways: &WaysIn) -> Phrase {
    let count = ways.passkeys.len();
    let passkeys = (count > 0).then(|| phrase!("mail-way-passkeys", count).into());
    let providers = ways.identities.iter().map(|it| Argument::from(&it.label));
    let ways = Argument::List(passkeys.into_iter().chain(providers).collect());
    phrase!("mail-reset-beside-others", ways)
}

/// Only names of our own stand for the device: its `User-Agent` is a stranger's text.
fn new_browser(client: &Client, time: Phrase) -> Phrase {
    let place: Vec<_> = [
        client.user_agent.as_deref().and_then(device_name),
        client.ip_text().map(|ip| format!("IP {ip}")),
    ]
    .into_iter()
    .flatten()
    .collect();
    let place = place.join(", ");
    phrase!("mail-new-device", place, time)
}

fn admin_change(change: AdminChange, admin: &Email, by: Option<&Email>) -> Phrase {
    let change = match change {
        AdminChange::Made => phrase!("mail-admin-made", admin),
        AdminChange::Invited => phrase!("mail-admin-invited", admin),
        AdminChange::EmailChanged => phrase!("mail-admin-email-changed", admin),
        AdminChange::ExternalIdChanged => phrase!("mail-admin-external-id-changed", admin),
        AdminChange::Recovered => phrase!("mail-admin-recovered", admin),
        AdminChange::Demoted => phrase!("mail-admin-demoted", admin),
        AdminChange::Disabled => phrase!("mail-admin-disabled", admin),
        AdminChange::Enabled => phrase!("mail-admin-enabled", admin),
        AdminChange::Deleted => phrase!("mail-admin-deleted", admin),
        AdminChange::FactorRemoved => phrase!("mail-admin-factor-removed", admin),
        AdminChange::PasskeyAdded => phrase!("mail-admin-passkey-added", admin),
        AdminChange::PasskeyRemoved => phrase!("mail-admin-passkey-removed", admin),
        AdminChange::FactorReplaced => phrase!("mail-admin-factor-replaced", admin),
    };
    match by {
        Some(by) => phrase!("mail-admin-by-admin", change, by),
        None => phrase!("mail-admin-by-operator", change),
    }
}
