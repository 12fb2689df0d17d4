//! The OpenID provider's routes that answer programs. Those that a browser opens are pages.

pub mod describing;
pub mod discovery;
pub mod errors;
pub mod tokens;

use rocket::Route;

pub fn all() -> Vec<Route> {
    [discovery::routes(), tokens::routes()].concat()
}

/// No cookie opens these, so a script of any origin may call them.
pub fn is_for_any_origin(path: &str) -> bool {
    errors::PATHS.contains(&path)
        || matches!(path, "/auth/.well-known/openid-configuration" | "/auth/oauth/jwks")
}
