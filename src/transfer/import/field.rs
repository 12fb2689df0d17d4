//! What a column can hold, and the headers that usually say so.

macro_rules! fields {
    ($($field:ident = $name:literal: $headers:literal;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Field { $($field),* }

        impl Field {
            pub const ALL: &[Self] = &[$(Self::$field),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$field => $name),* }
            }

            /// Folded. Where several are present, the earliest here is used.
            pub fn headers(self) -> impl Iterator<Item = &'static str> {
                match self { $(Self::$field => $headers),* }.split_whitespace()
            }
        }
    };
}

fields! {
    Email = "email": "email useremail emailaddress correo correoelectronico mail direcciondecorreo";
    Id = "id": "";
    ExternalId = "externalId": "id idcustomer userid customerid idcliente idusuario externalid uuid";
    Name = "name": "name fullname displayname nombrecompleto nombre rawusermetadatafullname rawusermetadataname";
    FirstName = "firstName": "firstname givenname nombres";
    LastName = "lastName": "lastname familyname surname apellidos apellido";
    PasswordHash = "passwordHash": "passwordhash encryptedpassword hashedpassword passworddigest userpass passwd password hash contrasena clave";
    PasswordCut = "passwordCut": "passwordcut";
    Role = "role": "role rol roles userrole";
    TotpSecret = "totpSecret": "totpsecret twofactorsecret twofactorauthenticationsecret twofasecret 2fasecret mfasecret otpsecret";
    TotpEnabled = "totpEnabled": "totpenabled twofactorenabled istwofactorenabled istwofactorauthenticationenabled twofaenabled 2faenabled mfaenabled twofactorconfirmedat";
    RecoveryCodes = "recoveryCodeHashes": "recoverycodehashes";
    Passkeys = "passkeys": "";
    Identities = "identities": "";
    Ownership = "ownership": "";
    EmailVerified = "emailVerified": "emailverified isemailverified emailverifiedat emailconfirmedat emailconfirmed verified isverified correoverificado verificado";
    Active = "active": "active isactive enabled isenabled activo activa habilitado";
    Status = "status": "status estado";
    Disabled = "disabled": "disabled isdisabled disabledat deleted isdeleted deletedat banned isbanned bannedat blocked isblocked suspended suspendedat inactive spam userstatus bloqueado deshabilitado desactivado inactivo eliminado borrado suspendido";
    BannedUntil = "bannedUntil": "banneduntil";
    CreatedAt = "createdAt": "createdat datejoined userregistered dateadd created createddate creationdate datecreated registeredat fechadecreacion fechacreacion fechaderegistro fecharegistro fechadealta fechaalta creado";
    Language = "language": "language locale idioma";
}

impl Field {
    /// Other systems have columns of these names, which mean something else.
    pub const ONLY_OURS: [Self; 4] = [Self::Id, Self::Ownership, Self::Passkeys, Self::Identities];

    pub fn is_name(self) -> bool {
        matches!(self, Self::Name | Self::FirstName | Self::LastName)
    }

    /// Any one of these columns can keep a user out, so none may be passed over.
    pub fn can_ban(self) -> bool {
        matches!(self, Self::Active | Self::Status | Self::Disabled | Self::BannedUntil)
    }

    /// A user would gain by the move if this field were lost.
    pub fn guards(self) -> bool {
        self.can_ban() || matches!(self, Self::TotpEnabled | Self::TotpSecret)
    }
}
