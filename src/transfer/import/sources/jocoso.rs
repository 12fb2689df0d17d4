//! Our own export, each of whose cells means just what it says.

use super::source::Source;

pub const SOURCE: Source = Source {
    name: "Jocoso",
    marks: &["id externalid totpenabled emailverified disabled"],
    is_own: true,
    ..Source::UNKNOWN
};
