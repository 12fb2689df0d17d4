//! The table: each place where a route reads a credential, and the kinds that it takes there.

/// A route, and the fields of a sound request. `{a|b}` takes those kinds and no other. `+session`,
/// `+client` and `+request` add the browser's session, a client's credentials and a request for a
/// code. `+factor` is `totpCode` and `recoveryCode` in turn, and on a page `code` for both.
pub const DOORS: &str = "
POST /auth/login                  email=EMAIL password=PASSWORD +factor
POST /auth/login/passkey          ticket={passkey_login} credential=ASSERTION
POST /auth/login/code/send        email=EMAIL ticket={code_ticket}
POST /auth/login/code             ticket={code_ticket} code={mailed_code} +factor
POST /auth/refresh                refreshToken={refresh_token|refresh_cookie|apps_refresh_token}
POST /auth/logout                 refreshToken={refresh_token|refresh_cookie|apps_refresh_token|clients_refresh_token}
POST /auth/logout                 bearer={access_token|access_cookie|apps_access_token}
POST /auth/introspect             token={access_token|access_cookie|apps_access_token}
GET /auth/verify                  jocoso_access={site_pass|access_token|access_cookie|apps_access_token}
POST /auth/confirm                +session password=PASSWORD +factor
POST /auth/confirm                +session ticket={passkey_login} credential=ASSERTION
POST /auth/confirm                +session ticket={code_ticket} code={mailed_code} totpCode={totp_code}
POST /auth/password               +session currentPassword=PASSWORD newPassword=NEW +factor
DELETE /auth/me                   +session password=PASSWORD +factor
POST /auth/email/change           +session password=PASSWORD newEmail=new@example.com +factor
POST /auth/2fa/setup              +session password=PASSWORD +factor
POST /auth/2fa/verify             +session code={setup_code}
POST /auth/2fa/disable            +session password=PASSWORD +factor
POST /auth/2fa/recovery-codes     +session password=PASSWORD +factor
POST /auth/passkeys/options       +session password=PASSWORD +factor
POST /auth/passkeys               +session ticket={passkey_enrolment} credential=ATTESTATION
DELETE /auth/passkeys/<id>        +session password=PASSWORD +factor
DELETE /auth/identities/<id>      +session password=PASSWORD +factor
POST /auth/password/reset         token={reset_link|handed_link} newPassword=NEW
POST /auth/email/verify           token={verify_link|change_link}
POST /auth/email/undo             token={undo_link}

GET /auth/oauth/authorize         +request jocoso_access={}
GET /auth/oauth/authorize         +request jocoso_refresh={refresh_cookie}
GET /auth/oauth/authorize         +request +session id_token_hint={id_token}
GET /auth/oauth/authorize         +request +session prompt=consent consent={consent}
POST /auth/oauth/token            +client grant_type=authorization_code code={authorization_code}
POST /auth/oauth/token            +client grant_type=refresh_token refresh_token={clients_refresh_token}
POST /auth/oauth/token            +client client_secret={client_secret} grant_type=refresh_token
POST /auth/oauth/revoke           +client token={clients_access_token|clients_refresh_token}
POST /auth/oauth/revoke           +client client_secret={client_secret} token=x
GET /auth/oauth/userinfo          bearer={clients_access_token|apps_access_token}
POST /auth/oauth/userinfo         access_token={clients_access_token|apps_access_token}
GET /auth/oauth/logout            id_token_hint={id_token}

POST /account/login/code          token={half_sign_in} +factor
POST /account/login/passkey       ticket={passkey_login} credential=ASSERTION
GET /account/code                 token={code_ticket}
POST /account/code                token={code_ticket} mailedCode={mailed_code} +factor
POST /account/code/send           email=EMAIL token={code_ticket}
GET /account/connect/<name>/callback  state={provider_state} code=GRANT
GET /account/connect              token={provider_arrival|linked_arrival}
POST /account/connect             token={linked_arrival} +factor
GET /account/confirm              +session token={code_ticket}
POST /account/confirm             +session password=PASSWORD +factor
POST /account/confirm             +session ticket={passkey_login} credential=ASSERTION
POST /account/confirm             +session token={code_ticket} mailedCode={mailed_code} code={totp_code|recovery_code}
POST /account/confirm/send        +session token={code_ticket}
POST /account/name                +session csrf={form_token|csrf_cookie}
POST /account/password            +session currentPassword=PASSWORD newPassword=NEW +factor
POST /account/email/cancel        +session csrf={form_token|csrf_cookie}
POST /account/email               +session password=PASSWORD newEmail=new@example.com +factor
POST /account/delete              +session password=PASSWORD +factor
POST /account/totp/setup          +session password=PASSWORD +factor
POST /account/totp/verify         +session code={setup_code}
POST /account/totp/codes          +session password=PASSWORD +factor
POST /account/totp/disable        +session password=PASSWORD +factor
POST /account/passkeys/options    +session password=PASSWORD +factor
POST /account/passkeys            +session ticket={passkey_enrolment} credential=ATTESTATION
POST /account/passkeys/remove     +session id=NOBODY password=PASSWORD +factor
POST /account/identities/add      +session id=google password=PASSWORD +factor
POST /account/identities/email    token={provider_arrival|linked_arrival} email=EMAIL
POST /account/identities/accept   +session token={provider_arrival|linked_arrival} password=PASSWORD +factor
POST /account/identities/remove   +session id=NOBODY password=PASSWORD +factor
GET /account/reset                token={reset_link|handed_link}
POST /account/reset               token={reset_link|handed_link} newPassword=NEW
GET /account/verify               token={verify_link|change_link}
GET /account/verify               token={verify_link|change_link} jocoso_browser={browser_mark}
POST /account/verify              token={verify_link|change_link} password=PASSWORD
GET /account/undo                 token={undo_link}
POST /account/undo                token={undo_link}
GET /account/invitation           token={invitation|recovery_link}
POST /account/invitation          token={invitation|recovery_link} password=NEW
POST /account/invitation          token={invitation|recovery_link} ticket={first_passkey} credential=FIRST_ATTESTATION
";

/// Every route is shown these three. The kinds that make a session there are tried at each route, for
/// each role, in `routes.rs`.
pub const EVERYWHERE: [(&str, &[&str]); 3] = [
    ("bearer", &["access_token", "access_cookie", "apps_access_token"]),
    ("jocoso_access", &["access_token", "access_cookie", "apps_access_token"]),
    ("jocoso_refresh", &["refresh_token", "refresh_cookie", "apps_refresh_token"]),
];

/// What else opens a route from one of those places, by how its path begins.
pub const ELSEWHERE: [(&str, &str, &[&str]); 5] = [
    ("bearer", "clients_access_token", &["/auth/oauth/userinfo"]),
    ("bearer", "api_key", &["/admin/", "/auth/revocations", "/metrics"]),
    ("bearer", "service_token", &["/auth/revocations", "/metrics"]),
    ("jocoso_access", "site_pass", &["/auth/verify"]),
    // Whoever holds a refresh token may always end its session.
    (
        "jocoso_refresh",
        "clients_refresh_token",
        &["/auth/logout", "/auth/oauth/logout", "/account/logout"],
    ),
];

/// These read no credential from a field, but for a form's own token. Three only pass theirs on.
pub const WITHOUT_FIELDS: [(&str, &str); 5] = [
    (
        "GET",
        "/ /.well-known/change-password /.well-known/jwks.json /docs /health /metrics /openapi.json
         /account /account/continue /account/connect/<name> /account/data /account/denied /account/forgot
         /account/icon.svg /account/login /account/logo /account/logout /account/register /account/script.js
         /account/shop.css /account/style.css /account/admin /account/admin/invitations /account/admin/log
         /account/admin/users/<id> /account/admin/users/<id>/data /admin/audit /admin/events /admin/invitations
         /admin/users /admin/users/<id> /admin/users/<id>/data /admin/users/<id>/sessions
         /auth/.well-known/openid-configuration /auth/identities /auth/me /auth/me/data /auth/methods
         /auth/oauth/jwks /auth/passkeys /auth/revocations /auth/sessions /auth/gate /account/login/renew
         /account/login/fields /account/admin/consents",
    ),
    (
        "POST",
        "/account/connect/<name>/callback /account/forgot /account/login /account/logout /account/logout-all
         /account/passkeys/rename /account/register /account/resend /account/sessions/end
         /account/login/fields /account/data/fields /account/admin/user/fields
         /account/admin/invitations /account/admin/invitations/withdraw /account/admin/user/delete
         /account/admin/user/disable /account/admin/user/email /account/admin/user/enable /account/admin/user/name
         /account/admin/user/recover /account/admin/user/remove /account/admin/user/reset /account/admin/user/role
         /account/admin/user/sign-out /account/admin/user/unlock /admin/invitations /admin/users
         /admin/users/<id>/password-reset /admin/users/<id>/recover /admin/users/<id>/unlock /auth/email/resend
         /auth/login/passkey/options /auth/logout-all /auth/oauth/authorize /auth/oauth/consent /auth/oauth/logout
         /auth/password/forgot /auth/register",
    ),
    ("PATCH", "/admin/users/<id> /auth/me /auth/passkeys/<id>"),
    (
        "DELETE",
        "/admin/invitations /admin/users/<id> /admin/users/<id>/2fa /admin/users/<id>/sessions /auth/sessions/<id>",
    ),
    ("OPTIONS", "/<_..>"),
];
