//! What works through a mailed link.

use rocket::response::status::{Accepted, NoContent};
use rocket::{Route, post, routes};

use super::confirmation::Confirm;
use crate::app::{Account, Inbox, NewPasswordFor, Unchanged};
use crate::domain::{Email, LinkToken, NewEmail, Password, RecoveryCode, TotpCode};
use crate::http::request::input::{Body, Confirming, NewPassword, input};
use crate::http::request::{Answer, Anyone, Jar, WithMail};

pub fn routes() -> Vec<Route> {
    routes![
        forgot_password,
        reset_password,
        resend_verification,
        verify_email,
        change_email,
        undo_email_change
    ]
}

input! {
    pub struct AskForMail { email: Email }
    pub struct ResetPassword { token: LinkToken, new_password: NewPassword, new_account: Option<bool>, remove_other_ways_in: Option<bool> }
    pub struct VerifyEmail { token: LinkToken, password: Option<Password> }
    pub struct UndoEmailChange { token: LinkToken }
    pub struct ChangeEmail {
        new_email: NewEmail,
        password: Confirming,
        totp_code: Option<TotpCode>,
        recovery_code: Option<RecoveryCode>,
    }
}

/// Ask for a password reset link
#[utoipa::path(post, path = "/auth/password/forgot", request_body = AskForMail, responses(
    (status = 202, description = "The same for any address."),
    (status = 403, description = "`method_disabled`"),
    (status = 501, description = "`mail_not_configured`"),
))]
#[post("/auth/password/forgot", data = "<body>")]
async fn forgot_password(inbox: Inbox<'_>, body: Body<AskForMail>) -> Answer<Accepted<()>> {
    Ok(Accepted(inbox.request_password_reset(body.0.email).await?))
}

/// Set a new password with a link's token
///
/// With `newAccount`, the email leaves an account that a stranger may have registered, and starts an empty one.
/// With `removeOtherWaysIn`, the account's passkeys and providers go too.
/// After `passkey_required`, sign in with the passkey and send that session along.
#[utoipa::path(post, path = "/auth/password/reset", request_body = ResetPassword, responses(
    (status = 204, description = "Set. Every session has ended, and TOTP stays as it was."),
    (status = 401, description = "`invalid_token` or `passkey_required`"),
    (status = 403, description = "`method_disabled` or `registration_closed`"),
    (status = 409, description = "`email_settled`"),
    (status = 501, description = "`mail_not_configured`"),
))]
#[post("/auth/password/reset", data = "<body>")]
async fn reset_password(
    inbox: Inbox<'_>,
    anyone: Anyone,
    body: Body<ResetPassword>,
) -> Answer<NoContent> {
    let ResetPassword { token, new_password, new_account, remove_other_ways_in } = body.0;
    let wish = match (new_account, remove_other_ways_in) {
        (Some(true), _) => NewPasswordFor::ANewAccount,
        (_, Some(true)) => NewPasswordFor::TheAccountAlone,
        _ => NewPasswordFor::TheAccount,
    };
    inbox.reset_password(&token, new_password.0, wish, Unchanged::Taken, anyone.0.as_ref()).await?;
    Ok(NoContent)
}

/// Ask for another verification link
#[utoipa::path(post, path = "/auth/email/resend", request_body = AskForMail, responses(
    (status = 202, description = "The same for any address."),
    (status = 501, description = "`mail_not_configured`"),
))]
#[post("/auth/email/resend", data = "<body>")]
async fn resend_verification(inbox: Inbox<'_>, body: Body<AskForMail>) -> Answer<Accepted<()>> {
    Ok(Accepted(inbox.resend_verification(body.0.email).await?))
}

/// Confirm an email, or a change of email, with a link's token
///
/// Send the account's session or its `password` along, to show that the account is the reader's own.
#[utoipa::path(post, path = "/auth/email/verify", request_body = VerifyEmail, responses(
    (status = 204, description = "Confirmed."),
    (status = 401, description = "`invalid_token`, `sign_in_required`, `password_required` or `invalid_credentials`"),
    (status = 409, description = "`email_taken`"),
    (status = 501, description = "`mail_not_configured`"),
))]
#[post("/auth/email/verify", data = "<body>")]
async fn verify_email(
    inbox: Inbox<'_>,
    anyone: Anyone,
    jar: Jar<'_>,
    body: Body<VerifyEmail>,
) -> Answer<NoContent> {
    jar.keep(inbox.verify_email(&body.0.token, anyone.0.as_ref(), body.0.password).await?);
    Ok(NoContent)
}

/// Ask to move to another address
#[utoipa::path(post, path = "/auth/email/change", request_body = ChangeEmail, security(("bearer" = [])), responses(
    (status = 202, description = "A link goes to the new address, unless it has an account."),
    (status = 501, description = "`mail_not_configured`"),
))]
#[post("/auth/email/change", data = "<body>")]
async fn change_email(
    account: Account<'_>,
    jar: Jar<'_>,
    _mail: WithMail,
    body: Body<ChangeEmail>,
) -> Answer<Accepted<()>> {
    let ChangeEmail { new_email, password, totp_code, recovery_code } = body.0;
    let confirmation = Confirm { password, totp_code, recovery_code }.checked()?;
    jar.keep(account.request_email_change(confirmation, new_email).await?);
    Ok(Accepted(()))
}

/// Undo a change of email with the token that the former email got
#[utoipa::path(post, path = "/auth/email/undo", request_body = UndoEmailChange, responses(
    (status = 204, description = "Undone. Every session has ended, the password is void, and a reset link is on its way."),
    (status = 401, description = "`invalid_token`"),
    (status = 409, description = "`email_taken`"),
    (status = 501, description = "`mail_not_configured`"),
))]
#[post("/auth/email/undo", data = "<body>")]
async fn undo_email_change(inbox: Inbox<'_>, body: Body<UndoEmailChange>) -> Answer<NoContent> {
    inbox.undo_email_change(&body.0.token).await?;
    Ok(NoContent)
}
