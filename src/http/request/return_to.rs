//! Where a visitor goes after signing in: only ever to our own or a listed origin.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use url::{Position, Url};

use crate::config::Server;

/// Escaping can triple it, and the result must fit in a proxy's header buffer.
const MAX_BYTES: usize = 1024;

#[derive(Default)]
pub struct ReturnTo(Option<String>);

impl ReturnTo {
    /// Anything that is not allowed becomes the account page.
    pub fn checked(asked: Option<&str>, server: &Server) -> Self {
        Self(
            asked
                .and_then(|asked| allowed(asked, server))
                .filter(|target| target.len() <= MAX_BYTES),
        )
    }

    pub fn asked(&self) -> Option<&str> {
        self.0.as_deref()
    }

    pub fn target(&self) -> &str {
        self.asked().unwrap_or("/account")
    }

    /// The address of one of our pages, which passes this on.
    pub fn carried_by(&self, path: &str) -> String {
        match self.asked() {
            Some(target) => {
                format!("{path}?return_to={}", utf8_percent_encode(target, NON_ALPHANUMERIC))
            }
            None => path.to_owned(),
        }
    }
}

/// Parses as a browser would, and answers with what was parsed, never with the text as given.
fn allowed(asked: &str, server: &Server) -> Option<String> {
    let is_path = asked.starts_with('/');
    let url =
        if is_path { Url::parse(&server.public_url).ok()?.join(asked) } else { Url::parse(asked) }
            .ok()?;
    let (origin, path) = (&url[..Position::BeforePath], &url[Position::BeforePath..]);
    if !server.trusts_origin(origin) {
        return None;
    }
    // A path keeps the visitor on the host name that they came by. `//` would start a new one.
    let stays = is_path && origin == server.public_url && !path.starts_with("//");
    Some(if stays { path } else { url.as_str() }.to_owned())
}
