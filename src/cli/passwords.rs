//! `jocoso user passwd` and `reset`.

use serde_json::json;

use super::prompt::{self, Extent, PasswordSource};
use super::text::quoted;
use super::{Outcome, Shell};
use crate::app::Admin;
use crate::domain::{LinkToken, UserRef};

pub async fn set(shell: &Shell, who: &UserRef, source: PasswordSource) -> Outcome {
    let ((app, user), console) = (shell.open_for(who)?, &shell.console);
    let (admin, policy) = (Admin::operator(&app), app.settings().passwords.policy);
    let set = async |new| admin.set_password(user.id, new).await;
    prompt::with_new_password(console, policy, (source, Extent::Everything), set).await?;
    if !app.settings().sign_in.password {
        console.say("warning: sign_in.password is false, so nobody can sign in with a password");
    }
    if user.email_verified && !admin.user(user.id)?.email_verified {
        console.say("Their email must be confirmed again: whoever last reset the password by mail has not shown the second factor.");
    }
    if admin.ways_in(&user)?.has_added_ones() {
        console.say(format_args!("Passkeys or providers still open this account; `jocoso user show {0}` lists them. If someone else may be in it, run `jocoso user recover {0}`.", quoted(user.email.as_str())));
    }
    console.report(
        &user,
        format_args!("{} has a new password, and their sessions have ended.", user.email),
    )
}

pub async fn reset(shell: &Shell, who: &UserRef, removes_password: bool) -> Outcome {
    let ((app, user), console) = (shell.open_for(who)?, &shell.console);
    let (admin, email) = (Admin::operator(&app), &user.email);
    if removes_password {
        let state = match admin.remove_password(user.id).await? {
            true => format!("The password of {email} no longer works"),
            false => format!("{email} has no password"),
        };
        console.say(format_args!("{state}, and their sessions have ended."));
    }
    let made = match &app.settings().mail {
        Some(mail) => {
            admin.send_password_reset(user.id).await.map(|()| (None, app.now() + mail.reset_ttl))
        }
        None => admin.reset_link(user.id).await.map(|(link, end)| (Some(link), end)),
    };
    let (link, expires_at) = match made {
        // The password is gone, which is what mattered.
        Err(error) if removes_password => {
            let report = json!({"user": user, "expiresAt": null, "url": null});
            return console
                .report(&report, format_args!("They get no link to choose another: {error}"));
        }
        made => made?,
    };
    let link = link.as_ref().map(LinkToken::expose);
    let report = json!({"user": user, "expiresAt": expires_at, "url": link});
    let Some(link) = link else {
        return console.report(
            &report,
            format_args!("The server mails {email} a link to choose a password. It works once, until {expires_at}."),
        );
    };
    console.say(format_args!("No mail is set up, so give {email} this link yourself. It sets their password, once, until {expires_at}."));
    console.report(&report, link)
}
