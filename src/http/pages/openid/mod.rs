//! Where an OpenID client sends its visitors.

mod answering;
pub mod authorize;
pub mod logout;
pub mod request;

use rocket::Route;

pub fn routes() -> Vec<Route> {
    [authorize::routes(), logout::routes()].concat()
}
