//! Which column holds what, by its header.

use std::str::FromStr;

use super::folding::fold;
use super::{Options, UsedColumn};
use crate::error::{Error, Result};

macro_rules! fields {
    ($($field:ident = $name:literal: $headers:literal;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Field { $($field),* }

        impl Field {
            const ALL: &[Self] = &[$(Self::$field),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$field => $name),* }
            }

            /// Folded. Where several are present, the earliest here is used.
            fn headers(self) -> impl Iterator<Item = &'static str> {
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
    const ONLY_OURS: [Self; 3] = [Self::Id, Self::Passkeys, Self::Identities];

    /// Any one of these columns can keep a user out, so none may be passed over.
    fn reads_every_column(self) -> bool {
        matches!(self, Self::Active | Self::Status | Self::Disabled)
    }
}

/// Each source, by the headers that only it has.
const SOURCES: [(&str, &str); 9] = [
    (OWN_EXPORT, "id externalid totpenabled emailverified disabled"),
    ("Supabase", "encryptedpassword emailconfirmedat"),
    ("WordPress", "useremail userpass"),
    ("Django", "datejoined password"),
    ("PrestaShop", "idcustomer passwd"),
    ("Laravel", "emailverifiedat password"),
    ("NestJS", "twofactorsecret"),
    ("NestJS", "role isactive"),
    ("Auth0", "emailverified passwordhash"),
];
const OWN_EXPORT: &str = "Jocoso";

const BAN_HINTS: &str =
    "delet banned block suspend locked deactiv disabled eliminad bloquead desactiv";

/// `--map FIELD=COLUMN`. An empty column leaves the field out.
#[derive(Clone)]
pub struct ColumnChoice {
    field: Field,
    column: String,
}

impl FromStr for ColumnChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, column) =
            text.split_once('=').ok_or("must be FIELD=COLUMN, such as email=Contacto")?;
        // A field also answers to its usual headers: `password`, and `id` for the source's id.
        let fields =
            || Field::ALL.iter().copied().filter(|field| !Field::ONLY_OURS.contains(field));
        let name = fold(name);
        let field = fields().find(|field| {
            fold(field.name()) == name || field.headers().any(|header| header == name)
        });
        let names = || fields().map(Field::name).collect::<Vec<_>>().join(", ");
        Ok(Self {
            field: field.ok_or_else(|| format!("FIELD must be one of {}", names()))?,
            column: column.to_owned(),
        })
    }
}

/// MongoDB wraps ids and dates in an object of one key.
pub fn unwrapped(header: &str) -> &str {
    header.trim_end_matches(".$numberLong").trim_end_matches(".$oid").trim_end_matches(".$date")
}

fn fold_header(header: &str) -> String {
    fold(unwrapped(header))
}

/// How much a line looks like the header. Zero if it names no email column.
pub fn header_score(cells: &[String], choices: &[ColumnChoice]) -> usize {
    let names = |field: Field, cell: &String| {
        let cell = fold_header(cell);
        let is_chosen = choices
            .iter()
            .any(|it| it.field == field && !cell.is_empty() && fold_header(&it.column) == cell);
        is_chosen || field.headers().any(|header| header == cell)
    };
    if !cells.iter().any(|cell| names(Field::Email, cell)) {
        return 0;
    }
    Field::ALL.iter().filter(|field| cells.iter().any(|cell| names(**field, cell))).count()
}

pub struct Columns {
    headers: Vec<String>,
    folded: Vec<String>,
    /// Each column that is used, by its position.
    used: Vec<(usize, Field)>,
    source: Option<&'static str>,
}

impl Columns {
    pub fn new(headers: Vec<String>, options: &Options) -> Result<Self> {
        let choices = &options.columns;
        let ignored: Vec<_> = options.ignored.iter().map(|header| fold_header(header)).collect();
        // A column whose folded header is empty matches nothing.
        let fold_unless_ignored =
            |header: &String| Some(fold_header(header)).filter(|it| !ignored.contains(it));
        let folded: Vec<_> =
            headers.iter().map(|header| fold_unless_ignored(header).unwrap_or_default()).collect();
        let is_id_chosen = choices.iter().any(|choice| fold_header(&choice.column) == "id");
        let has_all =
            |marks: &str| marks.split(' ').all(|mark| folded.iter().any(|header| header == mark));
        let mut sources =
            SOURCES.into_iter().filter(|(name, _)| *name != OWN_EXPORT || !is_id_chosen);
        let source = sources.find(|(_, marks)| has_all(marks)).map(|(name, _)| name);
        let mut columns = Self { headers, folded, used: Vec::new(), source };
        for choice in choices.iter().filter(|choice| !choice.column.is_empty()) {
            columns.use_choice(choice)?;
        }
        if columns.is_own_export() {
            Field::ONLY_OURS
                .into_iter()
                .try_for_each(|field| columns.use_header(field, field.name()))?;
        }
        for field in Field::ALL.iter().copied() {
            let mut choices = choices.iter().filter(|choice| choice.field == field);
            if !choices.any(|choice| choice.column.is_empty()) {
                field.headers().try_for_each(|header| columns.use_header(field, header))?;
            }
        }
        if columns.name_of(Field::Email).is_none() {
            return Err(Error::Fault(format!(
                "no column is the email; name it with --map email=COLUMN ({})",
                columns.listing()
            )));
        }
        columns.refuse_unread_bans()?;
        Ok(columns)
    }

    /// A column that we do not know may still say that a user is banned, who must not arrive active.
    fn refuse_unread_bans(&self) -> Result<()> {
        let hints_at_ban = |header: &str| BAN_HINTS.split(' ').any(|hint| header.contains(hint));
        let mut unread =
            self.headers.iter().enumerate().filter(|(position, _)| !self.is_used(*position));
        match unread.find(|(position, _)| hints_at_ban(&self.folded[*position])) {
            Some((_, header)) => Err(Error::Fault(format!(
                "the column {header} may say who is banned or deleted; pass --map 'disabled={header}' if so, or else --ignore '{header}'"
            ))),
            None => Ok(()),
        }
    }

    fn use_choice(&mut self, choice: &ColumnChoice) -> Result<()> {
        let exact = self.headers.iter().position(|header| *header == choice.column);
        let position = exact.or_else(|| {
            self.folded.iter().position(|header| *header == fold_header(&choice.column))
        });
        let missing = || {
            Error::Fault(format!(
                "--map names {}, which is not a column ({})",
                choice.column,
                self.listing()
            ))
        };
        self.used.push((position.ok_or_else(missing)?, choice.field));
        Ok(())
    }

    fn use_header(&mut self, field: Field, header: &str) -> Result<()> {
        if self.name_of(field).is_some() && !field.reads_every_column() {
            return Ok(());
        }
        let is_free =
            |position: &usize| self.folded[*position] == header && !self.is_used(*position);
        let found: Vec<_> = (0..self.folded.len()).filter(is_free).collect();
        if let [first, second, ..] = found[..]
            && !field.reads_every_column()
        {
            let (first, second, field) =
                (&self.headers[first], &self.headers[second], field.name());
            return Err(Error::Fault(format!(
                "both {first} and {second} could be the {field}; remove one, or choose with --map {field}=COLUMN"
            )));
        }
        self.used.extend(found.into_iter().map(|position| (position, field)));
        Ok(())
    }

    fn is_used(&self, position: usize) -> bool {
        self.used.iter().any(|(used, _)| *used == position)
    }

    fn listing(&self) -> String {
        format!("the columns are: {}", self.headers.join(", "))
    }

    /// The position and the header of each column of a field.
    pub fn of(&self, field: Field) -> impl Iterator<Item = (usize, &str)> {
        let positions =
            self.used.iter().filter(move |(_, used)| *used == field).map(|(position, _)| *position);
        positions.map(|position| (position, self.headers[position].as_str()))
    }

    pub fn name_of(&self, field: Field) -> Option<&str> {
        self.of(field).next().map(|(_, header)| header)
    }

    /// The columns in which it matters which day a date is.
    pub fn dated(&self) -> impl Iterator<Item = (usize, &str)> {
        self.of(Field::CreatedAt).chain(self.of(Field::BannedUntil))
    }

    pub fn needed_width(&self) -> usize {
        self.used.iter().map(|(position, _)| position + 1).max().unwrap_or(0)
    }

    pub fn is_own_export(&self) -> bool {
        self.source == Some(OWN_EXPORT)
    }

    pub fn source_name(&self) -> &'static str {
        self.source.unwrap_or("unknown")
    }

    /// The columns that are used, and the headers of the others.
    pub fn describe(&self) -> (Vec<UsedColumn>, Vec<String>) {
        let mut used = self.used.clone();
        used.sort_by_key(|(position, _)| *position);
        let describe = |(position, field): (usize, Field)| UsedColumn {
            column: self.headers[position].clone(),
            field: field.name(),
        };
        let ignored = self
            .headers
            .iter()
            .enumerate()
            .filter(|(position, header)| !self.is_used(*position) && !header.is_empty());
        (
            used.into_iter().map(describe).collect(),
            ignored.map(|(_, header)| header.clone()).collect(),
        )
    }

    pub fn cautions(&self) -> Vec<&'static str> {
        let has = |field| self.name_of(field).is_some();
        let cautions = [
            (
                !has(Field::PasswordHash),
                "No column holds password hashes, so every user will need a reset; --map passwordHash=COLUMN names one.",
            ),
            (
                has(Field::TotpSecret) && !has(Field::TotpEnabled),
                "No column says whose TOTP is on, so nobody's will be; --map totpEnabled=COLUMN names one.",
            ),
            (
                has(Field::TotpEnabled) && !has(Field::TotpSecret),
                "No column holds TOTP secrets, so users who had TOTP will have to enrol again; --map totpSecret=COLUMN names one.",
            ),
            (
                self.folded.iter().any(|header| {
                    matches!(
                        header.as_str(),
                        "issuperuser" | "issuperadmin" | "isadmin" | "isstaff"
                    )
                }),
                "Only a role column makes an ADMIN, never a flag; promote with `jocoso user role`.",
            ),
        ];
        cautions.into_iter().filter_map(|(applies, text)| applies.then_some(text)).collect()
    }
}
