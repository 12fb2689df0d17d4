//! What every guard is made with.

use std::sync::Arc;

use rocket::Request;
use rocket::http::Status;
use rocket::outcome::Outcome;

use super::failure::{Answer, Failure};
use crate::app::App;
use crate::error::Error;

/// Makes a request guard of an expression that gives an [`Answer`].
macro_rules! guard {
    ($type:ty $(where $param:ident: $bound:path)?, |$request:ident| $check:expr) => {
        #[rocket::async_trait]
        impl<'r $(, $param: $bound)?> rocket::request::FromRequest<'r> for $type {
            type Error = ();

            async fn from_request($request: &'r rocket::Request<'_>) -> rocket::request::Outcome<Self, ()> {
                $crate::http::request::guard::outcome($request, async { $check }.await)
            }
        }
    };
}
pub(crate) use guard;

pub fn app_of<'r>(request: &'r Request<'_>) -> Answer<&'r App> {
    let app = request.rocket().state::<Arc<App>>();
    Ok(app.ok_or_else(|| Error::fault("the server was built without its app"))?)
}

guard!(&'r App, |request| app_of(request));

/// Rocket hands a catcher only the status, so a failing guard leaves its reason here.
struct GuardFailure(Option<Failure>);

pub fn outcome<T, F>(request: &Request<'_>, result: Answer<T>) -> Outcome<T, (Status, ()), F> {
    match result {
        Ok(value) => Outcome::Success(value),
        Err(failure) => {
            let status = failure.status();
            request.local_cache(|| GuardFailure(Some(failure)));
            Outcome::Error((status, ()))
        }
    }
}

/// Why a guard refused this request, if one did.
pub fn failure_of(request: &Request<'_>) -> Option<Failure> {
    request.local_cache(|| GuardFailure(None)).0.clone()
}
