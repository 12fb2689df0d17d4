//! How our types are written in columns.

use rusqlite::Row;
use rusqlite::types::{Assign, FromSql, FromSqlError, FromSqlResult, ToSql, ValueRef};
use uuid::Uuid;

use crate::crypto::passkey::PublicKey;
use crate::crypto::{Digest, Sealed};
use crate::domain::{
    ApiKeyId, Choice, ClientId, ConsentWay, Email, EventType, Fields, IdentityId, KeyId, Language,
    Methods, Name, PasskeyId, PasswordHash, Role, SessionId, Set, Timestamp, Transport, Update,
    UserId, WebhookId,
};

/// `Type as Stored: how to write it, how to read it;`
macro_rules! columns {
    ($($type:ty as $stored:ty: |$value:ident| $write:expr, $read:expr;)*) => {$(
        impl ToSql for $type {
            fn to_sql(&self, slot: Assign) -> rusqlite::Result<()> {
                let $value = self;
                $write.to_sql(slot)
            }
        }

        impl FromSql for $type {
            fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
                let read: fn($stored) -> Option<Self> = $read;
                read(<$stored>::column_result(value)?).ok_or(FromSqlError::InvalidType)
            }
        }
    )*};
}

macro_rules! id_columns {
    ($($id:ty),*) => {
        columns! {
            $($id as [u8; 16]: |id| id.as_bytes().as_slice(), |bytes| Some(Uuid::from_bytes(bytes).into());)*
        }
    };
}

id_columns!(UserId, SessionId, KeyId, PasskeyId, IdentityId, ApiKeyId, WebhookId, ClientId);

columns! {
    PublicKey as String: |key| serde_json::json!(key).to_string(), |json| serde_json::from_str(&json).ok();
    Update as String: |update| serde_json::json!(update).to_string(), |json| serde_json::from_str(&json).ok();
    ConsentWay as String: |it| it.name(), |name| Self::named(&name);
    EventType as String: |it| it.name(), |name| Self::named(&name);
    Digest as [u8; 32]: |digest| digest.0.as_slice(), |bytes| Some(Self(bytes));
    Sealed as Vec<u8>: |sealed| sealed.0.as_slice(), |bytes| Some(Self(bytes));
    Timestamp as i64: |time| time.millis(), |millis| Some(Self::from_millis(millis));
    Email as String: |email| email.as_str(), |text| Some(Self::from_stored(text));
    Name as String: |name| name.as_str(), |text| Some(Self::from_stored(text));
    PasswordHash as String: |hash| hash.expose(), |text| Some(text.into());
    Role as String: |role| role.as_str(), |text| text.parse().ok();
    Language as String: |language| language.to_string(), |tag| Self::from_tag(&tag);
    Methods as u8: |methods| methods.bits(), |bits| Some(Self::from_bits(bits));
    Transport as bool: |transport| (*transport == Self::Cookies),
        |in_cookies| Some(if in_cookies { Self::Cookies } else { Self::Body });
}

impl<T: Choice> ToSql for Set<T> {
    fn to_sql(&self, slot: Assign) -> rusqlite::Result<()> {
        self.to_string().to_sql(slot)
    }
}

impl<T: Choice> FromSql for Set<T> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        value.as_str().map(Self::of_known)
    }
}

impl ToSql for Fields {
    fn to_sql(&self, slot: Assign) -> rusqlite::Result<()> {
        self.stored().map(|values| serde_json::json!(values).to_string()).to_sql(slot)
    }
}

pub(super) fn fields_at(db: &super::Db, row: &Row, index: usize) -> rusqlite::Result<Fields> {
    let values = row.get_ref(index)?.as_str_or_null()?.map(serde_json::from_str).transpose();
    let values = values.map_err(|cause| FromSqlError::Other(cause.into()))?;
    Ok(Fields::new(db.fields.clone(), values.unwrap_or_default()))
}
