//! Any other OpenID provider.

use serde_json::Value;

use super::dialect::{Dialect, is_true};
use crate::domain::Email;

pub struct OpenId {
    pub trusts_email: bool,
    pub posts_back: bool,
}

impl Dialect for OpenId {
    fn proves(&self, _: &Email, claims: &Value) -> bool {
        self.trusts_email && is_true(&claims["email_verified"])
    }

    fn posts_back(&self) -> bool {
        self.posts_back
    }

    fn has_more_at_userinfo(&self) -> bool {
        true
    }
}
