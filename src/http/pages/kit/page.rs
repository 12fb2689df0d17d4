//! Who is looking at a page, in which language, and on which journey.

use std::sync::OnceLock;

use rocket::Request;
use rocket::http::Method;

use super::awaiting_client;
use super::flash::Done;
use super::journey::Journey;
use super::repeated_forms;
use crate::app::{Account, App, Caller, Federation, Inbox, Invitee, SignIn};
use crate::config::Settings;
use crate::domain::{Address, Client, Language, LinkToken, Phrase, SharedSecret, UserId, Voice};
use crate::http::request::guard::{app_of, guard};
use crate::http::request::{Answer, Failure, Html, Jar, Note, client, redirect};

/// All that a handler of a page needs.
pub struct Page<'r> {
    pub app: &'r App,
    pub jar: Jar<'r>,
    pub language: Language,
    pub journey: Journey,
    pub flash: Option<Done>,
    pub is_submission: bool,
    /// The address of the route that is being answered.
    pub(super) action: Option<&'r str>,
    pub is_browser: bool,
    /// The id of a passkey that was just shown, and that we do not have.
    pub unknown_passkey: Option<Vec<u8>>,
    pub(in crate::http::pages) csrf_cookie: SharedSecret,
    /// Tells this drawing of a form from the next, which is no repeat of it.
    pub(super) drawing: SharedSecret,
    /// Whom the page is drawn for, once it has acted as them. Its forms work for nobody else.
    pub(super) reader: &'r OnceLock<UserId>,
}

guard!(Page<'r>, |request| Page::unless_kept(request).await);

impl<'r> Page<'r> {
    /// A request for the kept answer to a form gets that instead.
    pub async fn unless_kept(request: &'r Request<'_>) -> Answer<Self> {
        let page = Self::of(request)?;
        repeated_forms::shown(request, &page.jar)
            .await?
            .map_or(Ok(page), |shown| Err(Failure::Answered(shown)))
    }

    pub fn of(request: &'r Request<'_>) -> Answer<Self> {
        let (app, mut jar) = (app_of(request)?, Jar::of(request)?);
        // A form has left its own journey here before.
        let journey =
            request.local_cache(|| Journey::of_query(request, &jar, &app.settings().server));
        let offered = &app.settings().shop.languages;
        let clients = awaiting_client::request_of(&journey.destination);
        jar.client.language = chosen_language(request, &jar, offered)
            .or_else(|| awaiting_client::language(clients.as_ref()?, offered))
            .or(jar.client.language);
        let flash = match request.query_value("done").and_then(Result::ok) {
            Some(Done::Stale) if jar.csrf_token().is_none() => Some(Done::NoCookies),
            other => other.filter(|done: &Done| done.is_credible(&jar)),
        };
        Ok(Self {
            app,
            language: jar.client.language.unwrap_or(app.settings().shop.language),
            journey: journey.clone(),
            flash,
            is_submission: request.method() == Method::Post,
            action: request.route().map(|route| route.uri.path()),
            is_browser: client::wants_html(request),
            unknown_passkey: None,
            csrf_cookie: jar.ensure_csrf_token()?,
            reader: repeated_forms::reader(request),
            drawing: app.random_secret()?,
            jar,
        })
    }

    pub fn settings(&self) -> &Settings {
        self.app.settings()
    }

    pub fn voice(&self) -> Voice<'r> {
        self.app.words().voice(self.language)
    }

    pub fn say(&self, id: &'static str) -> &'r str {
        self.voice().say(id)
    }

    pub fn tell(&self, phrase: &Phrase) -> String {
        self.voice().tell(phrase)
    }

    pub fn sign_in(&self) -> SignIn<'r> {
        SignIn::new(self.app, self.client())
    }

    pub fn inbox(&self) -> Answer<Inbox<'r>> {
        self.settings().require_mail()?;
        Ok(self.link_holder())
    }

    /// Without mail, the operator can still hand over a reset link.
    pub fn link_holder(&self) -> Inbox<'r> {
        Inbox::new(self.app, self.client())
    }

    pub fn invitee(&self, token: &LinkToken) -> Answer<Invitee<'r>> {
        Ok(Invitee::of(self.app, self.client(), token)?)
    }

    pub fn federation(&self) -> Federation<'r> {
        Federation::new(self.app, self.client())
    }

    /// Whoever is signed in, unless the client that awaits them has asked for a newer sign-in.
    pub async fn signed_in(&self) -> Answer<Option<Caller>> {
        let limit = awaiting_client::request_of(&self.journey.destination)
            .and_then(|it| awaiting_client::signed_in_after(&it));
        Ok(self
            .jar
            .anyone()
            .await?
            .filter(|caller| limit.is_none_or(|it| caller.signed_in_at() > it)))
    }

    /// The user of the browser's session. Anyone else is sent to the login page.
    pub async fn visitor(&self) -> Answer<Account<'r>> {
        Ok(self.account_of(self.jar.caller().await?))
    }

    /// The same, where the caller is known already. Asking twice could spend the refresh cookie twice.
    pub fn account_of(&self, caller: Caller) -> Account<'r> {
        self.reader.get_or_init(|| caller.user().id);
        Account::of(self.app, caller.seen_as(self.client()))
    }

    fn client(&self) -> Client {
        Client {
            destination: self.journey.destination.asked().map(str::to_owned),
            csrf_cookie: Some(self.csrf_cookie.clone()),
            ..self.jar.client.clone()
        }
    }

    /// The address of another of our pages.
    pub fn link(&self, address: impl AsRef<str>) -> String {
        self.journey.through(address, &self.jar)
    }

    /// The same, for someone who is signed in and so has no email to type.
    pub fn account_link(&self) -> String {
        self.journey.destination.carried_by(Address::Account)
    }

    pub fn to_login(&self, done: Done) -> Html {
        let has_left = matches!(done, Done::SignedOut | Done::SavedAndSignedOut | Done::Deleted);
        let login = if has_left {
            self.journey.destination.carried_by(Address::Login)
        } else {
            self.link(Address::Login)
        };
        redirect(done.shown_at(&self.jar, login))
    }

    pub fn to_account(&self, done: Done) -> Html {
        redirect(done.shown_at(&self.jar, self.account_link()))
    }

    pub async fn to_wait_for_mail(&self) -> Answer<Html> {
        let is_signed_in = self.jar.anyone().await?.is_some();
        Ok(if is_signed_in { self.to_account(Done::Mailed) } else { self.to_login(Done::Mailed) })
    }

    /// Where someone who is signed in goes next. `flash` is shown if that is their account.
    pub fn onward(&self, must_enroll: bool, flash: Option<Done>) -> Html {
        if self.owes_fields() {
            self.to_missing_fields(flash)
        } else {
            self.onward_at_once(must_enroll, flash)
        }
    }

    pub fn owes_fields(&self) -> bool {
        self.jar.note(Note::MissingFields).is_some()
    }

    pub fn to_missing_fields(&self, flash: Option<Done>) -> Html {
        let form = self.journey.destination.carried_by(Address::MissingFields);
        redirect(flash.map_or(form.clone(), |done| done.shown_at(&self.jar, form)))
    }

    /// The same as [`Self::onward`], with no stop for fields.
    pub fn onward_at_once(&self, must_enroll: bool, flash: Option<Done>) -> Html {
        // Someone who must enrol would only be refused where they were going.
        if !must_enroll && self.journey.destination.asked().is_some() {
            return match flash.filter(|done| done.stops_a_journey() && self.is_browser) {
                Some(done) => {
                    redirect(done.shown_at(
                        &self.jar,
                        self.journey.destination.carried_by(Address::Continue),
                    ))
                }
                None => self.to_destination(),
            };
        }
        flash.map_or_else(|| redirect(self.account_link()), |done| self.to_account(done))
    }

    /// `form-action` follows a form through every redirect, and would stop a checkout that sends
    /// the buyer on to a bank. So a browser leaves a form by a page that moves on by itself.
    pub fn to_destination(&self) -> Html {
        let destination = &self.journey.destination;
        // A sign-in can lead back to this page, which never redirects.
        let is_confirmation = destination.target().starts_with(&format!("{}?", Address::Verify));
        if self.is_browser && self.is_submission && !is_confirmation {
            return redirect(destination.carried_by(Address::Continue));
        }
        redirect(destination.target())
    }
}

/// By `?lang=`, on this page or on an earlier one.
fn chosen_language(request: &Request<'_>, jar: &Jar<'_>, offered: &[Language]) -> Option<Language> {
    let read = |tag: &str| Language::of_locale(tag).filter(|it| offered.contains(it));
    let now = request.query_value("lang").and_then(|tag| read(tag.ok()?));
    now.inspect(|it| jar.keep_note(Note::Language, it.tag()))
        .or_else(|| read(&jar.note(Note::Language)?))
}
