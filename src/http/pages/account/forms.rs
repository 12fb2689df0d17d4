//! What the forms of the account page do.

use rocket::{Route, get, post, routes};

use super::overview::AccountView;
use crate::app::{Account, Confirmation, PasswordChange, Renewal};
use crate::domain::{
    ConsentWay, FieldChanges, Name, Password, Problem, Refusal, SecondFactor, SessionId, phrase,
};
use crate::http::pages::kit::{Done, Download, Form, Page, download};
use crate::http::request::input::{NewPassword, input, required};
use crate::http::request::{Answer, Html};

pub fn routes() -> Vec<Route> {
    routes![account, data, change_name, change_password, end_session, delete]
}

input! {
    pub struct Confirm { password: Option<Password>, code: Option<SecondFactor> }
    struct ChangeName { name: Option<Name> }
    struct ChangePassword { current_password: Option<Password>, new_password: NewPassword, code: Option<SecondFactor> }
    struct EndSession { id: SessionId }
}

impl Confirm {
    pub fn checked(self, account: &Account) -> Answer<Confirmation> {
        let password = match account.asks_for_password() && !account.ways_in()?.needs_passkey {
            true => Some(required("password", self.password)?),
            false => self.password,
        };
        Ok(Confirmation { password, second_factor: self.code })
    }
}

#[get("/account?<open>")]
async fn account(page: Page<'_>, open: Option<&str>) -> Answer<Html> {
    AccountView::new(&page, &page.visitor().await?)?.with_panel(open.unwrap_or_default())
}

#[get("/account/data")]
async fn data(page: Page<'_>) -> Answer<Download> {
    Ok(download(&page.visitor().await?.data().await?))
}

#[post("/account/name", data = "<form>")]
async fn change_name(form: Form<'_, ChangeName>) -> Answer<Html> {
    let Form { page, input, typed } = form;
    let account = page.visitor().await?;
    let attempt = async {
        account
            .set_details(Some(input?.name), FieldChanges::default(), ConsentWay::AccountPage)
            .await?;
        Ok(page.to_account(Done::Name))
    };
    AccountView::new(&page, &account)?.with_typed(&typed).unless_done(attempt.await, "name")
}

#[post("/account/password", data = "<form>")]
async fn change_password(form: Form<'_, ChangePassword>) -> Answer<Html> {
    let Form { page, input, .. } = form;
    let account = page.visitor().await?;
    let attempt = async {
        let ChangePassword { current_password, new_password, code } = input?;
        if current_password
            .as_ref()
            .is_some_and(|it| it.composed().expose() == new_password.0.composed().expose())
        {
            return Err(Problem::new("newPassword", phrase!("password-unchanged")).into());
        }
        let change = PasswordChange {
            current: current_password,
            new: new_password.0,
            second_factor: code,
            needs_code: true,
            renewal: Renewal::IfInCookies,
        };
        page.jar.keep(account.change_password(change).await?);
        Ok(page.to_account(if account.caller().user().has_password {
            Done::Password
        } else {
            Done::FirstPassword
        }))
    };
    AccountView::new(&page, &account)?.unless_done(attempt.await, "password")
}

#[post("/account/sessions/end", data = "<form>")]
async fn end_session(form: Form<'_, EndSession>) -> Answer<Html> {
    let Form { page, input, .. } = form;
    match page.visitor().await?.end_sessions(Some(input?.id)).await {
        Err(error) if error.is(Refusal::NotFound) => Ok(page.to_account(Done::DeviceGone)),
        ended => Ok(ended.map(|_| page.to_account(Done::DeviceOut))?),
    }
}

#[post("/account/delete", data = "<form>")]
async fn delete(form: Form<'_, Confirm>) -> Answer<Html> {
    let Form { page, input, .. } = form;
    let account = page.visitor().await?;
    let attempt = async {
        account.delete(input?.checked(&account)?).await?;
        page.jar.clear();
        Ok(page.to_login(Done::Deleted))
    };
    AccountView::new(&page, &account)?.unless_done(attempt.await, "delete")
}
