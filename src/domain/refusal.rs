use super::Language;

macro_rules! refusals {
    ($($name:ident = $code:literal, $english:literal, $spanish:literal;)*) => {
        /// A rule that says no. The codes are public and never change.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Refusal { $($name),* }

        impl Refusal {
            pub fn code(self) -> &'static str {
                match self { $(Self::$name => $code),* }
            }

            pub fn explain(self, language: Language) -> &'static str {
                match self { $(Self::$name => language.pick($english, $spanish)),* }
            }
        }
    };
}

refusals! {
    InvalidCredentials = "invalid_credentials",
        "The email or the password is wrong.",
        "Correo o contraseña incorrectos.";
    InvalidPasskey = "invalid_credentials",
        "That passkey does not open an account here. It may have been removed. Try another way to sign in.",
        "Esa llave de acceso no abre ninguna cuenta aquí. Puede que se haya eliminado. Prueba otra forma de iniciar sesión.";
    InvalidMailedCode = "invalid_credentials",
        "That code is wrong. If you asked for several, use the one in the latest mail.",
        "El código es incorrecto. Si pediste varios, usa el del último mensaje.";
    AnotherAccounts = "invalid_credentials",
        "That is not a way into this account. Try again with your own.",
        "Eso no corresponde a esta cuenta. Inténtalo de nuevo con tu propio acceso.";
    AccountClosed = "invalid_credentials",
        "This account is closed. Contact the shop.",
        "Esta cuenta está desactivada. Contáctanos.";
    PasskeyRequired = "passkey_required",
        "This account needs its passkey.",
        "Usa tu llave de acceso para continuar.";
    TotpRequired = "totp_required",
        "This account also needs a code from its authenticator app, or a recovery code.",
        "Esta cuenta también necesita un código de tu app de autenticación o un código de recuperación.";
    InvalidTotp = "invalid_totp",
        "That code is wrong or was already used. Wait for the next one, and check the phone's clock.",
        "El código es incorrecto o ya se usó. Espera el siguiente y revisa la hora del celular.";
    InvalidToken = "invalid_token",
        "The token is missing, expired or not valid. Sign in again.",
        "El token falta, venció o no es válido. Inicia sesión de nuevo.";
    InvalidLink = "invalid_token",
        "This link has expired or was already used. Ask for a new one.",
        "Este enlace venció o ya se usó. Pide uno nuevo.";
    InvalidTicket = "invalid_token",
        "That took too long, or was already used. Start again.",
        "Pasó mucho rato o eso ya se usó. Empieza de nuevo.";
    SignInRequired = "sign_in_required",
        "Sign in to the account that asked for this link, and then use it.",
        "Inicia sesión en la cuenta que pidió este enlace y luego úsalo.";
    NewlyMoved = "password_required",
        "This account moved to this email less than 7 days ago, so this email alone cannot open it yet. If it is yours, sign in as before, use the link that your former email got, or contact the shop.",
        "Esta cuenta pasó a este correo hace menos de 7 días, así que todavía no se puede abrir solo con el correo. Si es tuya, inicia sesión como antes, usa el enlace que llegó a tu correo anterior o contáctanos.";
    PasswordRequired = "password_required",
        "This email was registered more than once, so confirming it takes the account's password. If you do not know it, reset it.",
        "Este correo se registró más de una vez, así que para confirmarlo se necesita la contraseña de la cuenta. Si no la sabes, restablécela.";
    Unclaimed = "password_required",
        "Someone else could have set up this account. Send its password or one of its sessions with the code, or else removeOtherWaysIn or newAccount.",
        "Otra persona pudo haber creado esta cuenta. Envía su contraseña o una de sus sesiones con el código, o si no removeOtherWaysIn o newAccount.";
    TokenReused = "token_reused",
        "This refresh token was already used, so its session has ended. Sign in again.",
        "Este token de renovación ya se usó, así que su sesión terminó. Inicia sesión de nuevo.";
    Forbidden = "forbidden",
        "Your role does not allow this.",
        "Tu cuenta no tiene permiso para esto.";
    OutOfScope = "forbidden",
        "This API key lacks the scope for this. Make one that has it with `jocoso api-key add`.",
        "Esta clave de API no tiene el alcance para esto. Crea una que lo tenga con `jocoso api-key add`.";
    NotForKeys = "forbidden",
        "An API key cannot make, change or remove an ADMIN. An admin or the operator can.",
        "Una clave de API no puede crear, cambiar ni eliminar un ADMIN. Puede hacerlo un administrador.";
    RecoveryNotForKeys = "forbidden",
        "An API key cannot recover an account. An admin or the operator can.",
        "Una clave de API no puede recuperar una cuenta. Puede hacerlo un administrador.";
    InvitedAsAdmin = "forbidden",
        "This email is invited to be an ADMIN, and an API key cannot take that away. An admin or the operator can withdraw the invitation.",
        "Este correo tiene una invitación para ser ADMIN y una clave de API no puede anularla. Puede retirarla un administrador.";
    CrossSite = "csrf_failed",
        "This request did not come from one of our pages. Reload the page and try again.",
        "Esta solicitud no vino de una de nuestras páginas. Recarga la página e inténtalo de nuevo.";
    RegistrationClosed = "registration_closed",
        "Registration is closed. Ask the shop for an account.",
        "El registro está cerrado. Contáctanos para tener una cuenta.";
    EmailNotVerified = "email_not_verified",
        "Confirm your email first, with the link that we sent you.",
        "Primero confirma tu correo con el enlace que te enviamos.";
    TotpEnrollmentRequired = "totp_enrollment_required",
        "Your role needs two-step verification. Set it up first.",
        "Tu cuenta necesita la verificación en dos pasos. Configúrala primero.";
    ConfirmationRequired = "confirmation_required",
        "Confirm that it is you first, at /auth/confirm.",
        "Primero confirma que eres tú, en /auth/confirm.";
    MethodDisabled = "method_disabled",
        "The shop does not offer this way to sign in.",
        "La tienda no ofrece esta forma de iniciar sesión.";
    ProviderFailed = "provider_failed",
        "That service did not answer as it should. Try again, or use another way.",
        "Ese servicio no respondió como esperábamos. Inténtalo de nuevo o usa otra forma.";
    LastWayIn = "last_way_in",
        "This is the account's only way to sign in. Add another first.",
        "Es la única forma de entrar a esta cuenta. Agrega otra primero.";
    IdentityTaken = "identity_taken",
        "That account is already connected to another account in this shop.",
        "Esa cuenta ya está conectada a otra cuenta de esta tienda.";
    UnknownClient = "invalid_client",
        "The app that sent you here is not set up with this shop. Tell whoever runs it: its client_id is unknown.",
        "La app que te envió aquí no está registrada en esta tienda. Avisa a quien la administra: su client_id es desconocido.";
    UnknownRedirect = "invalid_request",
        "We cannot send you back to the app that sent you here. Tell whoever runs it: its redirect_uri is not one that the shop registered.",
        "No podemos devolverte a la app que te envió aquí. Avisa a quien la administra: su redirect_uri no está registrada en la tienda.";
    InvalidClient = "invalid_client",
        "The client's id or secret is missing or wrong.",
        "El id o el secreto del cliente falta o es incorrecto.";
    UnsupportedGrant = "unsupported_grant_type",
        "The grant_type must be authorization_code or refresh_token.",
        "El grant_type debe ser authorization_code o refresh_token.";
    InvalidCode = "invalid_grant",
        "The code has expired, was already used, or is not this client's. Start the sign-in again.",
        "El código venció, ya se usó o no es de este cliente. Empieza de nuevo.";
    CodeMismatch = "invalid_grant",
        "The redirect_uri or the code_verifier does not match the request that this code answered.",
        "La redirect_uri o el code_verifier no corresponde a la solicitud de este código.";
    NotFound = "not_found",
        "There is nothing at this address.",
        "No encontramos esta página.";
    CursorExpired = "cursor_expired",
        "Events after this cursor are gone: they were too old, or a backup was restored. Take a cursor with after=latest, read /admin/users afresh, and go on from that cursor.",
        "Los eventos posteriores a este cursor ya no están: eran muy antiguos o se restauró un respaldo. Pide un cursor con after=latest, vuelve a leer /admin/users y sigue desde ese cursor.";
    EmailTaken = "email_taken",
        "An account with this email already exists.",
        "Ya existe una cuenta con este correo.";
    EmailInUse = "email_taken",
        "Another account has this email, and is known to own it. Delete that account or change its email first, or give another email.",
        "Otra cuenta tiene este correo y consta que es suyo. Primero elimina esa cuenta o cambia su correo, o indica otro correo.";
    EmailIsStaffs = "email_taken",
        "A staff account has this email by now, so this link cannot take it. Contact the shop.",
        "Este correo ahora es de una cuenta del personal, así que este enlace no puede recuperarlo. Contáctanos.";
    EmailSettled = "email_settled",
        "This email belongs with its account, and cannot start a new one. If you lost your phone, use a recovery code or ask the shop.",
        "Este correo ya tiene una cuenta y no se puede usar para crear otra. Si perdiste tu celular, usa un código de recuperación o contáctanos.";
    UserDisabled = "user_disabled",
        "This user is disabled. Enable them first.",
        "Esta cuenta está desactivada. Actívala primero.";
    LastAdmin = "last_admin",
        "This is the last admin who can sign in. Make another admin first, or give one a way in.",
        "Es el último administrador que puede iniciar sesión. Primero nombra a otro, o dale a uno una forma de entrar.";
    TotpNotEnabled = "totp_not_enabled",
        "Two-step verification is off for this account. Set it up first.",
        "Esta cuenta no tiene la verificación en dos pasos. Configúrala primero.";
    TotpSetupMissing = "totp_setup_missing",
        "No authenticator is waiting to be confirmed. Start the setup again.",
        "No hay ninguna app pendiente de confirmar. Empieza la configuración de nuevo.";
    MailNotConfigured = "mail_not_configured",
        "This server has no mail settings, so it cannot send links.",
        "La tienda no tiene configurado el envío de correos, así que no podemos enviarte un enlace.";
}
