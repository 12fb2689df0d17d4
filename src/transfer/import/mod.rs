//! Reading another system's users from a file, however it was saved.
//!
//! A file is read several times and never held in memory: [`input`] makes text of it,
//! [`delimited`] and [`json`] make records of that, [`columns`] says what each cell is, and
//! [`account`] makes a user of them, by the rules of one of the [`sources`].

mod account;
mod cells;
mod columns;
mod credentials;
mod dates;
mod delimited;
mod field;
mod folding;
mod hints;
mod input;
mod json;
mod json_objects;
mod options;
mod record;
mod repeats;
mod report;
mod shape;
mod shop_fields;
mod sources;
mod user_file;
mod values;

pub use account::{Account, Entry};
pub use dates::DateOrder;
pub use field::Field;
pub use input::Input;
pub use options::{Mapping, Options, RoleChoice};
pub use report::{Reading, RowProblem};
pub use sources::{Source, named as source_named};
pub use user_file::UserFile;
