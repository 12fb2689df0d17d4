//! Reading a client's authorization request. While its visitor signs in, the request is the
//! destination of their journey, and is read again when they arrive.

use std::time::Duration;

use crate::app::{Authorization, Consent, Digest, Hinted};
use crate::domain::{RedirectUri, Scope, Set, SharedSecret, Timestamp, UserId, Voice};
use crate::http::pages::kit::{AUTHORIZE, SIGNED_IN_AFTER, signed_in_after};
use crate::http::request::{Answer, Failure, Parameters};

/// Ours. It names the browser that set out, since a mailed link may take the journey to another,
/// where the client awaits nobody.
const BEGAN_IN: &str = "began_in";
/// Ours. It stands for `id_token_hint`, which is long.
const EXPECTED: &str = "expected_user";
/// Ours. It holds the ticket of the visitor's click, or [`REFUSED`].
pub const ANSWER: &str = "consent";
pub const REFUSED: &str = "no";
/// What is carried through a sign-in.
const CARRIED: [&str; 10] = [
    "client_id",
    "response_mode",
    "redirect_uri",
    "response_type",
    "scope",
    "state",
    "nonce",
    "code_challenge",
    "code_challenge_method",
    "ui_locales",
];
const NOT_CARRIED: [&str; 7] =
    ["prompt", "max_age", "id_token_hint", "login_hint", "request", "request_uri", SIGNED_IN_AFTER];
const UNSIGNED_HINT: &str = "id_token_hint is not signed by a key of ours";
const MAX_NONCE_BYTES: usize = 512;
/// Of a SHA-256 in base64url.
const CHALLENGE_LENGTH: usize = 43;

/// An error that goes back to the client: its code and its description.
pub struct Objection(pub &'static str, pub String);

impl Objection {
    pub fn new(code: &'static str, description: &str) -> Self {
        Self(code, description.to_owned())
    }
}

impl From<Failure> for Objection {
    fn from(failure: Failure) -> Self {
        Self("invalid_request", failure.explain(Voice::PLAIN).join("; "))
    }
}

pub struct Asked {
    pub authorization: Authorization,
    /// `prompt=none`: no page may be shown.
    pub is_silent: bool,
}

pub fn read(query: &Parameters, hint: Hinted, now: Timestamp) -> Result<Asked, Objection> {
    require_code_flow(query)?;
    let invalid = |description| Objection::new("invalid_request", description);
    let scopes = Set::of_known(query.get("scope")?.unwrap_or_default());
    if !scopes.has(Scope::OpenId) {
        return Err(Objection::new("invalid_scope", "scope must include openid"));
    }
    let nonce = query.get("nonce")?.map(str::to_owned);
    if nonce.as_ref().is_some_and(|nonce| nonce.len() > MAX_NONCE_BYTES) {
        return Err(invalid("nonce is too long"));
    }
    let challenge = match (query.get("code_challenge")?, query.get("code_challenge_method")?) {
        (None, None) => None,
        (Some(challenge), Some("S256")) if challenge.len() == CHALLENGE_LENGTH => {
            Some(challenge.to_owned())
        }
        _ => {
            return Err(invalid(
                "PKCE needs a code_challenge of 43 characters and code_challenge_method=S256",
            ));
        }
    };
    let prompts = prompts(query)?;
    let is_silent = prompts.contains(&"none");
    if is_silent && prompts.len() > 1 {
        return Err(invalid("prompt=none goes with no other value"));
    }
    let max_age = query.get("max_age")?.map(str::parse).transpose();
    let max_age = max_age.map_err(|_| invalid("max_age must be a number of seconds"))?;
    let signed_in_after = if prompts.iter().any(|it| matches!(*it, "login" | "select_account")) {
        Some(Timestamp::END)
    } else {
        max_age.map(|seconds| now - Duration::from_secs(seconds)).max(signed_in_after(query))
    };
    let subject = match hint {
        Hinted::Sound(hint) => Some(hint.subject()),
        // It may be too old to check, and a client that asks silently goes on to a sign-in.
        Hinted::Unsound if is_silent => {
            return Err(Objection::new("login_required", UNSIGNED_HINT));
        }
        Hinted::Unsound => return Err(invalid(UNSIGNED_HINT)),
        Hinted::Nothing => query.get(EXPECTED)?.and_then(|id| id.parse().ok()),
    };
    if query.get(ANSWER)? == Some(REFUSED) {
        return Err(Objection::new("access_denied", "the user did not consent"));
    }
    let consent = Consent {
        is_demanded: prompts.contains(&"consent"),
        request: fingerprint(query),
        ticket: query.secret(ANSWER)?,
    };
    Ok(Asked {
        authorization: Authorization {
            scopes,
            nonce,
            challenge,
            signed_in_after,
            subject,
            consent,
        },
        is_silent,
    })
}

fn prompts(query: &Parameters) -> Answer<Vec<&str>> {
    Ok(query.get("prompt")?.unwrap_or_default().split_whitespace().collect())
}

pub fn fingerprint(query: &Parameters) -> String {
    Digest::of(&CARRIED.map(|name| query.query_of(&[name])).join("&")).to_hex()
}

/// An app's own scheme cannot take a form.
pub fn wants_form_post(query: &Parameters) -> bool {
    let value = |name| query.get(name).ok().flatten().unwrap_or_default();
    value("response_mode") == "form_post" && !RedirectUri::is_an_apps_own(value("redirect_uri"))
}

fn require_code_flow(query: &Parameters) -> Result<(), Objection> {
    let (code, description) = match query.get("response_type")? {
        _ if query.get("request")?.is_some() => {
            ("request_not_supported", "request objects are not supported")
        }
        _ if query.get("request_uri")?.is_some() => {
            ("request_uri_not_supported", "request_uri is not supported")
        }
        None => ("invalid_request", "response_type is required"),
        Some("code")
            if query.get("response_mode")?.is_none_or(|mode| mode == "query")
                || wants_form_post(query) =>
        {
            return Ok(());
        }
        Some("code") => {
            ("invalid_request", "response_mode must be query, or for http and https form_post")
        }
        Some(_) => ("unsupported_response_type", "response_type must be code"),
    };
    Err(Objection::new(code, description))
}

/// The same request as a link.
pub fn as_link(form: &Parameters) -> String {
    format!("{AUTHORIZE}?{}", form.query_of(&[&CARRIED[..], &NOT_CARRIED].concat()))
}

/// Where to come back to, with a sign-in that is later than `stale` if that is given.
pub fn to_resume(
    query: &Parameters,
    browser: &SharedSecret,
    stale: Option<Timestamp>,
    subject: Option<UserId>,
) -> String {
    let limit =
        stale.map(|time| format!("&{SIGNED_IN_AFTER}={}", time.millis())).unwrap_or_default();
    let expected = subject.map(|id| format!("&{EXPECTED}={id}")).unwrap_or_default();
    let is_demanded = prompts(query).is_ok_and(|prompts| prompts.contains(&"consent"));
    let prompt = if is_demanded { "&prompt=consent" } else { "" };
    format!(
        "{AUTHORIZE}?{}&{BEGAN_IN}={}{limit}{expected}{prompt}",
        query.query_of(&CARRIED),
        name_of(browser)
    )
}

pub fn is_resumed(query: &Parameters) -> bool {
    query.get(BEGAN_IN).is_ok_and(|name| name.is_some())
}

pub fn began_elsewhere(query: &Parameters, browser: &SharedSecret) -> bool {
    query.get(BEGAN_IN).ok().flatten().is_some_and(|name| name != name_of(browser))
}

/// By its CSRF cookie, which this must not give away.
fn name_of(browser: &SharedSecret) -> String {
    Digest::of(&format!("authorization {}", browser.expose())).short().to_string()
}
