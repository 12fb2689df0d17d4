//! NestJS has no table of its own. These are the columns that its usual guides give one.

use super::source::Source;

pub const SOURCE: Source =
    Source { name: "NestJS", marks: &["twofactorsecret", "role isactive"], ..Source::UNKNOWN };
