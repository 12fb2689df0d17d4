//! Who may enter where, and the patterns by which a proxy tells.

use std::cmp::Reverse;
use std::fmt;
use std::str::FromStr;

use crate::domain::Role;
use crate::error::{Error, Result};

/// What may stand before a guard's segment, between two, and after the last, and still lead some
/// backend to the same page. No group repeats: nginx takes a search that is too deep for no match.
const BEFORE: &str = r"(/index\.php)?/+";
const BETWEEN: &str = "(;[^/]*)?";
const AFTER: &str = r"([^\w-]|$)";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Guard {
    /// With no slash at its end, so the whole site's is empty.
    path: String,
    roles: Vec<Role>,
}

/// A row of the proxy's table, in which the first match counts.
pub struct Rule {
    /// A regular expression that PCRE and RE2 read alike.
    pub pattern: String,
    /// With none, nobody enters.
    pub roles: Vec<Role>,
}

impl Guard {
    pub fn defaults() -> Vec<Self> {
        vec![
            Self { path: "/admin".into(), roles: vec![Role::Admin] },
            Self { path: "/seller".into(), roles: vec![Role::Seller, Role::Admin] },
        ]
    }

    fn covers(&self, other: &Self) -> bool {
        let (outer, inner) = (self.path.to_lowercase(), other.path.to_lowercase());
        inner.strip_prefix(&outer).is_some_and(|rest| !rest.starts_with(continues_a_name))
    }

    fn as_spelt(&self) -> String {
        format!("^{}(/|$)", escaped(&self.path))
    }

    fn in_any_spelling(&self) -> String {
        let segments: Vec<_> =
            self.path.split('/').skip(1).map(|name| BEFORE.to_owned() + &escaped(name)).collect();
        format!("(?i)^{}{AFTER}", segments.join(BETWEEN))
    }
}

/// The longest path wins. But an odd spelling of it may also be a page of a guard around it, as
/// `/admin/Reports.php` may, so there a role must be admitted by both.
pub fn rules(guards: &[Guard]) -> Result<Vec<Rule>> {
    let mut longest_first: Vec<_> = guards.iter().collect();
    longest_first.sort_by_key(|guard| Reverse(guard.path.len()));
    let mut rules = Vec::new();
    for guard in longest_first {
        let covering: Vec<_> = guards.iter().filter(|outer| outer.covers(guard)).collect();
        if covering.iter().filter(|outer| guard.covers(outer)).count() > 1 {
            return Err(Error::Fault(format!(
                "{guard} repeats the path of another guard; list all of its roles in one"
            )));
        }
        let mut shared = guard.roles.clone();
        shared.retain(|role| covering.iter().all(|outer| outer.roles.contains(role)));
        if shared != guard.roles {
            rules.push(Rule { pattern: guard.as_spelt(), roles: guard.roles.clone() });
        }
        rules.push(Rule { pattern: guard.in_any_spelling(), roles: shared });
    }
    Ok(rules)
}

pub fn listed(roles: &[Role]) -> String {
    roles.iter().map(|role| role.as_str()).collect::<Vec<_>>().join(",")
}

fn continues_a_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || "-_".contains(c)
}

fn escaped(path: &str) -> String {
    path.replace('.', r"\.")
}

impl FromStr for Guard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (path, names) = text
            .split_once('=')
            .filter(|(path, _)| path.starts_with('/'))
            .ok_or("must be a path and its roles, such as /seller=SELLER,ADMIN")?;
        let path = path.strip_suffix('/').unwrap_or(path);
        for name in path.split('/').skip(1) {
            if !name.chars().all(|c| continues_a_name(c) || c == '.') {
                return Err("the path may hold only a-z, digits and / . _ -; it covers all that is below it, with no wildcard".into());
            }
            if matches!(name, "" | "." | "..") {
                return Err("the path must have no //, /./ or /../".into());
            }
            if ["index.php", "index.html"].contains(&name.to_lowercase().as_str()) {
                return Err(format!("leave {name} out: the same page is reached without it"));
            }
        }
        if super::paths::is_jocosos(path) {
            return Err(
                "that path is Jocoso's, which makes its own checks; guard only your site's paths"
                    .into(),
            );
        }
        let mut roles = Vec::new();
        for name in names.split(',') {
            let role = name.parse().map_err(|rule| format!("each role {rule}"))?;
            if !roles.contains(&role) {
                roles.push(role);
            }
        }
        Ok(Self { path: path.to_owned(), roles })
    }
}

impl fmt::Display for Guard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = if self.path.is_empty() { "/" } else { &self.path };
        write!(f, "{path}={}", listed(&self.roles))
    }
}
