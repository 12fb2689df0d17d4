//! What the forms of a user's page do.

use rocket::{Route, post, routes};

use super::desk::{Desk, address_of};
use super::flash::Did;
use super::user;
use super::user_forms::{panel_address, provider_panel};
use crate::app::Delay;
use crate::app::UserChanges;
use crate::domain::{Address, Name, NewEmail, PasskeyId, Refusal, Role, User, UserId, UserRef};
use crate::http::pages::kit::{Form, Typed};
use crate::http::request::input::input;
use crate::http::request::{Answer, Failure, Html, Note, redirect};

pub fn routes() -> Vec<Route> {
    routes![unlock, reset, sign_out, remove, name, email, role, disable, enable, delete]
}

input! {
    struct Whose { id: UserId }
    struct Remove { id: UserId, passkey: Option<PasskeyId>, provider: Option<String> }
    struct Rename { id: UserId, name: Option<Name>, was: Option<String> }
    struct Correct { id: UserId, email: NewEmail, vouch: Option<String> }
    struct Assign { id: UserId, role: Role, was: Option<String> }
    struct Delete { id: UserId, erase: Option<String> }
}

#[post("/account/admin/user/unlock", data = "<form>")]
async fn unlock(form: Form<'_, Whose>) -> Answer<Html> {
    let (desk, attempt, input) = Attempt::of(form, "").await?;
    let done = async { Ok(desk.admin.unlock_user(input?.id).await.map(|()| Did::Unlocked)?) };
    attempt.ended(&desk, done.await).await
}

#[post("/account/admin/user/reset", data = "<form>")]
async fn reset(form: Form<'_, Whose>) -> Answer<Html> {
    let (desk, attempt, input) = Attempt::of(form, "").await?;
    let done =
        async { Ok(desk.admin.send_password_reset(input?.id).await.map(|()| Did::ResetSent)?) };
    attempt.ended(&desk, done.await).await
}

#[post("/account/admin/user/sign-out", data = "<form>")]
async fn sign_out(form: Form<'_, Whose>) -> Answer<Html> {
    let (desk, attempt, input) = Attempt::of(form, "").await?;
    let done = async {
        let id = input?.id;
        // An admin's invitations end too.
        let has_ended = desk.admin.end_sessions(id, None).await? > 0
            || desk.admin.user(id)?.role == Role::Admin;
        Ok(if has_ended { Did::SignedOut } else { Did::Nothing })
    };
    attempt.ended(&desk, done.await).await
}

/// A passkey, a provider, or else the authenticator app.
#[post("/account/admin/user/remove", data = "<form>")]
async fn remove(form: Form<'_, Remove>) -> Answer<Html> {
    let panel = match &form.input {
        Ok(Remove { passkey: Some(id), .. }) => id.to_string(),
        Ok(Remove { provider: Some(name), .. }) => provider_panel(name),
        _ => "totp".to_owned(),
    };
    let (desk, attempt, input) = Attempt::of(form, &panel).await?;
    let done = async {
        let (Remove { id, passkey, provider }, admin) = (input?, &desk.admin);
        let was_there = match (passkey, provider) {
            (Some(passkey), _) => admin.remove_passkey(id, passkey).await.map(|()| true),
            (None, Some(provider)) => admin.unlink(id, provider).await.map(|()| true),
            (None, None) => admin.disable_totp(id).await,
        };
        match was_there {
            Ok(true) => Ok(Did::Removed),
            Err(error) if !error.is(Refusal::NotFound) => Err(error.into()),
            _ => Ok(Did::Nothing),
        }
    };
    attempt.ended(&desk, done.await).await
}

#[post("/account/admin/user/name", data = "<form>")]
async fn name(form: Form<'_, Rename>) -> Answer<Html> {
    let (desk, attempt, input) = Attempt::of(form, "name").await?;
    let done = async {
        let Rename { id, name, was } = input?;
        let changes = UserChanges { name: Some(name), ..UserChanges::default() };
        save_unless_outdated(&desk, id, was, name_as_drawn, changes).await
    };
    attempt.ended(&desk, done.await).await
}

#[post("/account/admin/user/email", data = "<form>")]
async fn email(form: Form<'_, Correct>) -> Answer<Html> {
    let (desk, attempt, input) = Attempt::of(form, "email").await?;
    let done = async {
        let Correct { id, email, vouch } = input?;
        let email_verified = vouch.map(|_| true);
        let changes = UserChanges { email: Some(email), email_verified, ..UserChanges::default() };
        save(&desk, id, changes).await
    };
    attempt.ended(&desk, done.await).await
}

#[post("/account/admin/user/role", data = "<form>")]
async fn role(form: Form<'_, Assign>) -> Answer<Html> {
    let (desk, attempt, input) = Attempt::of(form, "role").await?;
    let done = async {
        let Assign { id, role, was } = input?;
        let changes = UserChanges { role: Some(role), ..UserChanges::default() };
        save_unless_outdated(&desk, id, was, |user| user.role.to_string(), changes).await
    };
    attempt.ended(&desk, done.await).await
}

#[post("/account/admin/user/disable", data = "<form>")]
async fn disable(form: Form<'_, Whose>) -> Answer<Html> {
    set_disabled(form, "disable", true).await
}

#[post("/account/admin/user/enable", data = "<form>")]
async fn enable(form: Form<'_, Whose>) -> Answer<Html> {
    set_disabled(form, "enable", false).await
}

#[post("/account/admin/user/delete", data = "<form>")]
async fn delete(form: Form<'_, Delete>) -> Answer<Html> {
    let (desk, attempt, input) = Attempt::of(form, "delete").await?;
    let done = async {
        let (Delete { id, erase }, admin) = (input?, &desk.admin);
        Ok(match erase {
            Some(_) => admin.erase_user(id).await.map(|delay| match delay {
                None => Did::Erased,
                Some(Delay::QuietHour) => Did::ErasedButForTonight,
                Some(_) => Did::ErasedButForCopies,
            })?,
            None => admin.delete_user(id).await.map(|()| Did::Deleted)?,
        })
    };
    attempt.ended(&desk, done.await).await
}

async fn set_disabled(form: Form<'_, Whose>, panel: &str, disabled: bool) -> Answer<Html> {
    let (desk, attempt, input) = Attempt::of(form, panel).await?;
    let changes = UserChanges { disabled: Some(disabled), ..UserChanges::default() };
    let done = async { save(&desk, input?.id, changes).await };
    attempt.ended(&desk, done.await).await
}

/// Never empty, since an empty field reads as a missing one.
pub fn name_as_drawn(user: &User) -> String {
    format!("={}", user.name.as_ref().map_or("", Name::as_str))
}

/// A form offers the value that it was drawn with, and would put that back.
pub fn is_outdated(was: Option<String>, present: &str) -> bool {
    was.is_some_and(|it| it != present)
}

async fn save_unless_outdated(
    desk: &Desk<'_>,
    id: UserId,
    was: Option<String>,
    as_drawn: impl Fn(&User) -> String,
    changes: UserChanges,
) -> Answer<Did> {
    let present = as_drawn(&desk.admin.user(id)?);
    if is_outdated(was, &present) { Ok(Did::Outdated) } else { save(desk, id, changes).await }
}

pub async fn save(desk: &Desk<'_>, id: UserId, changes: UserChanges) -> Answer<Did> {
    let before = desk.admin.user(id)?;
    let is_same = desk.admin.update_user(id, changes).await? == before;
    Ok(if is_same { Did::Nothing } else { Did::Saved })
}

/// Where a form came from, to go back there.
pub struct Attempt {
    id: UserId,
    panel: String,
    typed: Typed,
}

impl Attempt {
    pub async fn of<'r, T>(form: Form<'r, T>, panel: &str) -> Answer<(Desk<'r>, Self, Answer<T>)> {
        let Form { page, input, typed } = form;
        let desk = Desk::of(page).await?;
        let id = typed.id.parse().map_err(|_| Refusal::NotFound)?;
        // The admin knows the account by its email, which may have gone to someone else since.
        if let Some(user) = desk.admin.find_user(&UserRef::Id(id))?
            && is_outdated(typed.seen.clone(), user.email.as_str())
        {
            return Err(Failure::Answered(redirect(
                Did::Outdated.shown_at(&desk.jar, address_of(id)),
            )));
        }
        Ok((desk, Self { id, panel: panel.to_owned(), typed }, input))
    }

    pub async fn ended(self, desk: &Desk<'_>, outcome: Answer<Did>) -> Answer<Html> {
        let is_signed_out = || {
            let sessions = desk.admin.sessions_of(self.id).unwrap_or_default();
            self.id == desk.caller.user().id && sessions.iter().all(|it| !it.current)
        };
        desk.jar.drop_note(Note::ConsoleForm);
        match outcome {
            Ok(did) if is_signed_out() => Ok(desk.to_login(did.for_own_account())),
            Ok(did @ (Did::Deleted | Did::Erased | Did::ErasedButForCopies)) => {
                Ok(redirect(did.shown_at(&desk.jar, Address::Console)))
            }
            Ok(did) => Ok(redirect(did.shown_at(&desk.jar, address_of(self.id)))),
            Err(failure) if failure.is(Refusal::ConfirmationRequired) => {
                Ok(desk.interrupt(panel_address(self.id, &self.panel), &self.typed))
            }
            Err(failure) if failure.is_signed_out() => Err(failure),
            Err(failure) => {
                user::draw(desk, self.id, &self.panel, Some(&self.typed), Some(&failure)).await
            }
        }
    }
}
