use rocket::Request;
use rocket::http::Header;
use rocket::response::{self, Responder};

/// An answer with headers of its own.
pub struct WithHeaders<R>(pub R, pub Vec<Header<'static>>);

impl<'r, 'o: 'r, R: Responder<'r, 'o>> Responder<'r, 'o> for WithHeaders<R> {
    fn respond_to(self, request: &'r Request<'_>) -> response::Result<'o> {
        let mut response = self.0.respond_to(request)?;
        for header in self.1 {
            response.set_header(header);
        }
        Ok(response)
    }
}
