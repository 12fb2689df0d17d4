//! What a client is told of its user.

use serde::Serialize;
use utoipa::ToSchema;

use super::OpenId;
use crate::app::sessions::tokens;

use crate::domain::{AccessToken, Fields, Refusal, Role, Scope, Set, User, UserId};
use crate::error::Result;

/// The claims of userinfo, which an ID token holds too.
#[derive(Serialize, ToSchema)]
#[schema(as = UserInfo)]
pub struct Person {
    #[schema(value_type = String, format = Uuid)]
    sub: UserId,
    role: Role,
    #[serde(skip_serializing_if = "Option::is_none")]
    external_id: Option<String>,
    /// With the scope `email` once it is confirmed, and with `unconfirmed_email` in any case.
    #[serde(skip_serializing_if = "Option::is_none")]
    email: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    email_verified: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    /// With the scope `profile`: `email`, or without that the id.
    #[serde(skip_serializing_if = "Option::is_none")]
    preferred_username: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    locale: Option<String>,
    #[serde(skip_serializing_if = "Fields::are_undeclared")]
    #[schema(schema_with = Fields::schema, required = false)]
    fields: Fields,
    /// With the scope `phone`.
    #[serde(skip_serializing_if = "Option::is_none")]
    phone_number: Option<String>,
    /// Always false: nobody has called it.
    #[serde(skip_serializing_if = "Option::is_none")]
    phone_number_verified: Option<bool>,
}

impl Person {
    pub(super) fn of(user: &User, scopes: &Set<Scope>) -> Self {
        // Many clients match accounts by email or by username, and never read `email_verified`.
        let takes_any = scopes.has(Scope::UnconfirmedEmail);
        let confirmed = user.email_verified && (takes_any || scopes.has(Scope::Email));
        let email = (confirmed || takes_any).then(|| user.email.to_string());
        let profile = scopes.has(Scope::Profile).then_some(user);
        let phone = user.fields.phone().filter(|_| scopes.has(Scope::Phone));
        Self {
            fields: profile.map(|user| user.fields.clone()).unwrap_or_default(),
            phone_number: phone.map(str::to_owned),
            phone_number_verified: phone.map(|_| false),
            sub: user.id,
            role: user.role,
            external_id: user.external_id.clone(),
            email_verified: email.as_ref().map(|_| confirmed),
            name: profile.and_then(|user| Some(user.name.as_ref()?.as_str().to_owned())),
            preferred_username: profile.map(|user| {
                email.clone().filter(|_| confirmed).unwrap_or_else(|| user.id.to_string())
            }),
            locale: profile.map(|user| user.language.to_string()),
            email,
        }
    }
}

impl OpenId<'_> {
    /// Those of `scopes` that mean something in this shop.
    pub fn offered(&self, scopes: Set<Scope>) -> Set<Scope> {
        scopes.filtered(|it| it != Scope::Phone || self.call.app.settings().fields.has_phone())
    }

    pub fn userinfo(&self, token: &AccessToken) -> Result<Person> {
        let session = self.sessions().behind_access_token(token)?;
        let session = session
            .filter(|it| !tokens::must_enroll(self.call.app.settings(), &it.user, it.methods));
        let person = session.and_then(|it| Some(Person::of(&it.user, &it.delegation?.scopes)));
        Ok(person.ok_or(Refusal::InvalidToken)?)
    }
}
