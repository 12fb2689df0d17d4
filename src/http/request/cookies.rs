//! Reading our cookies from a request, and setting them on its answer.

use std::time::Duration;

use parking_lot::Mutex;
use rocket::Request;
use rocket::http::{Cookie, HeaderMap, SameSite};

use super::client;
use super::csrf::{self, Provenance};
use super::failure::Answer;
use super::guard::{app_of, guard};
use super::notes::Note;
use crate::app::{App, Sessions, SignIn};
use crate::domain::{Client, Refusal, SharedSecret};

/// The most that browsers allow.
pub(super) const BROWSER_STAYS_KNOWN: Duration = Duration::from_hours(400 * 24);

/// Longer than the browser runs, since it restores its tabs.
const FORMS_STAY_GOOD: Duration = Duration::from_hours(30 * 24);
/// Bounds the work that one request can ask for.
const MOST_OF_ONE_NAME: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Access,
    Refresh,
    Csrf,
    Browser,
    Unrenewed,
    Note(Note),
}

/// Cookies to set. Rocket drops its own jar's changes when a catcher runs, and a browser that
/// misses a renewed refresh token would later look like a thief. So a fairing sends these.
#[derive(Default)]
pub struct Outgoing(Mutex<Vec<Cookie<'static>>>);

impl Outgoing {
    pub fn copy(request: &Request<'_>) -> Vec<Cookie<'static>> {
        request.local_cache(Self::default).0.lock().clone()
    }

    pub fn extend(request: &Request<'_>, cookies: &[Cookie<'static>]) {
        request.local_cache(Self::default).0.lock().extend_from_slice(cookies);
    }

    pub fn take(request: &Request<'_>) -> Vec<Cookie<'static>> {
        std::mem::take(&mut request.local_cache(Self::default).0.lock())
    }
}

pub struct Jar<'r> {
    pub(super) app: &'r App,
    incoming: &'r HeaderMap<'r>,
    outgoing: &'r Outgoing,
    pub client: Client,
    pub provenance: Provenance,
}

guard!(Jar<'r>, |request| Jar::of(request));

impl<'r> Jar<'r> {
    pub fn of(request: &'r Request<'_>) -> Answer<Self> {
        let app = app_of(request)?;
        let mut jar = Self {
            app,
            incoming: request.headers(),
            outgoing: request.local_cache(Outgoing::default),
            client: client::describe(request),
            provenance: csrf::provenance(request, &app.settings().server),
        };
        jar.client.browser = jar.get(Kind::Browser);
        Ok(jar)
    }

    pub fn sessions(&self) -> Sessions<'r> {
        Sessions::new(self.app, self.client.clone())
    }

    pub fn sign_in(&self) -> SignIn<'r> {
        SignIn::new(self.app, self.client.clone())
    }

    pub fn require_trusted_origin(&self) -> Answer<()> {
        if self.provenance == Provenance::Trusted { Ok(()) } else { Err(Refusal::CrossSite.into()) }
    }

    pub fn csrf_token(&self) -> Option<SharedSecret> {
        self.get(Kind::Csrf)
    }

    /// The token for a page's forms, set as a cookie if the browser has none.
    pub fn ensure_csrf_token(&self) -> Answer<SharedSecret> {
        if let Some(token) = self.csrf_token() {
            return Ok(token);
        }
        let token = self.app.random_secret()?;
        self.set(Kind::Csrf, token.expose(), FORMS_STAY_GOOD);
        Ok(token)
    }

    /// The value that this answer sets.
    pub(super) fn outgoing(&self, kind: Kind) -> Option<String> {
        let (name, outgoing) = (self.name(kind), self.outgoing.0.lock());
        outgoing.iter().find(|cookie| cookie.name() == name).map(|cookie| cookie.value().to_owned())
    }

    pub(super) fn get<T: From<String>>(&self, kind: Kind) -> Option<T> {
        self.best(kind, |_| ())
    }

    /// A browser may hold several cookies of one name, for other domains or paths, such as from
    /// before `cookies.domain` was set. Among equals the last wins, which is the newest.
    pub(super) fn best<T: From<String>, W: Ord>(
        &self,
        kind: Kind,
        worth: impl Fn(&T) -> W,
    ) -> Option<T> {
        self.all(kind).into_iter().max_by(|a, b| worth(a).cmp(&worth(b)))
    }

    pub(super) fn all<T: From<String>>(&self, kind: Kind) -> Vec<T> {
        self.values(kind).take(MOST_OF_ONE_NAME).map(|value| value.to_owned().into()).collect()
    }

    pub(super) fn values(&self, kind: Kind) -> impl Iterator<Item = &'r str> {
        let name = self.name(kind);
        self.pairs()
            .filter_map(|pair| pair.split_once('='))
            .filter(move |(found, value)| *found == name && !value.is_empty())
            .map(|(_, value)| value)
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = &'r str> + use<'r> {
        self.incoming.get("Cookie").flat_map(|line| line.split(';')).map(str::trim)
    }

    pub(super) fn set(&self, kind: Kind, value: &str, lifetime: Duration) {
        let mut cookie = Cookie::new(self.name(kind), value.to_owned());
        cookie.set_path("/");
        cookie.set_http_only(true);
        cookie.set_same_site(SameSite::Lax);
        cookie.set_secure(self.app.settings().server.is_https());
        cookie.set_max_age(rocket::time::Duration::try_from(lifetime).ok());
        if let Some(domain) = self.domain(kind) {
            cookie.set_domain(domain.to_owned());
        }
        let mut outgoing = self.outgoing.0.lock();
        outgoing.retain(|earlier| earlier.name() != cookie.name());
        outgoing.push(cookie);
    }

    /// Also takes back what this answer would have set.
    pub(super) fn unset(&self, kind: Kind) {
        self.outgoing.0.lock().retain(|cookie| cookie.name() != self.name(kind));
        if self.values(kind).next().is_some() {
            self.set(kind, "", Duration::ZERO);
        }
    }

    /// A browser lets only this host set a `__Host-` cookie, and only HTTPS a `__Secure-` one.
    pub(super) fn name(&self, kind: Kind) -> String {
        let prefix = match (self.app.settings().server.is_https(), self.domain(kind)) {
            (false, _) => "",
            (true, None) => "__Host-",
            (true, Some(_)) => "__Secure-",
        };
        match kind {
            Kind::Access => format!("{prefix}jocoso_access"),
            Kind::Refresh => format!("{prefix}jocoso_refresh"),
            Kind::Csrf => format!("{prefix}jocoso_csrf"),
            Kind::Browser => format!("{prefix}jocoso_browser"),
            Kind::Unrenewed => format!("{prefix}jocoso_unrenewed"),
            Kind::Note(note) => format!("{prefix}jocoso_{}", note.name()),
        }
    }

    /// Only the session is shared. A sibling host that could set the CSRF token could forge forms.
    pub(super) fn domain(&self, kind: Kind) -> Option<&str> {
        self.app
            .settings()
            .cookies
            .domain
            .as_deref()
            .filter(|_| matches!(kind, Kind::Access | Kind::Refresh | Kind::Unrenewed))
    }
}
