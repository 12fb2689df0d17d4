//! Finds each setting's value: flag, then environment, then file, then default.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use toml::{Table, Value};

use super::values::Parsed;
use super::{Overrides, SETTINGS_FILE, file};
use crate::error::{Context, Error, Result};

/// Shown in place of a secret.
pub const MASK: &str = "********";
const KEPT_QUOTES: &str = "has quotes around it, which count as part of the value; an env file keeps them, so remove them";
const PREFIX: &str = "JOCOSO_";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    Default,
    File,
    Environment,
    Flag,
}

/// A setting as `jocoso config` shows it.
#[derive(Serialize)]
pub struct InForce {
    pub key: String,
    pub value: Option<String>,
    pub source: Origin,
    /// Changes with the value, also where that is masked.
    #[serde(skip)]
    pub fingerprint: String,
}

impl InForce {
    fn new(key: &str, value: String, source: Origin) -> Self {
        // A secret in the environment is meant to leave no trace on the disk.
        let fingerprint = match source {
            Origin::Default | Origin::File => hex::encode(Sha256::digest(&value)),
            Origin::Environment | Origin::Flag => String::new(),
        };
        Self {
            key: key.to_owned(),
            value: Some(value).filter(|it| !it.is_empty()),
            source,
            fingerprint,
        }
    }
}

pub struct Layers {
    /// Values not yet claimed by a setting. What is left at the end is unknown.
    given: BTreeMap<String, (Value, Origin)>,
    /// Our variables that lack the double underscore.
    loose_variables: Vec<String>,
    in_force: Vec<InForce>,
    /// Our variables whose value is in quotes.
    quoted: BTreeSet<String>,
    keys_in_the_file: Vec<String>,
}

impl Layers {
    pub fn new(file: file::Values, overrides: &Overrides) -> Self {
        let keys_in_the_file = file.keys().cloned().collect();
        let mut given: BTreeMap<_, _> =
            file.into_iter().map(|(key, value)| (key, (value, Origin::File))).collect();
        let (mut loose_variables, mut quoted) = (Vec::new(), BTreeSet::new());
        for (name, value) in &overrides.environment {
            match name.strip_prefix(PREFIX).map(str::to_lowercase) {
                Some(key) if key.contains("__") => {
                    quoted.extend(is_quoted(value).then(|| name.to_uppercase()));
                    given.insert(
                        key.replace("__", "."),
                        (value.as_str().into(), Origin::Environment),
                    );
                }
                Some(_) => loose_variables.push(name.clone()),
                None => {}
            }
        }
        for (key, value) in &overrides.flags {
            given.insert((*key).to_owned(), (value.as_str().into(), Origin::Flag));
        }
        Self { given, loose_variables, in_force: Vec::new(), quoted, keys_in_the_file }
    }

    pub fn value<T>(
        &mut self,
        key: &str,
        default: &str,
        parse: impl Fn(&str) -> Parsed<T>,
    ) -> Result<T> {
        let (value, source) = self.given.remove(key).unwrap_or((default.into(), Origin::Default));
        let text = scalar(&value).map_err(|rule| bad_value(key, source, &rule))?;
        let parsed = parse(text.trim()).map_err(|rule| {
            let is_quoted = source == Origin::Environment && is_quoted(&text);
            bad_value(key, source, if is_quoted { KEPT_QUOTES } else { &rule })
        })?;
        self.in_force.push(InForce::new(key, text, source));
        Ok(parsed)
    }

    /// An empty value is no value, so that the environment can unset what the file sets.
    pub fn optional<T>(
        &mut self,
        key: &str,
        parse: impl Fn(&str) -> Parsed<T>,
    ) -> Result<Option<T>> {
        self.value(key, "", |text| (!text.is_empty()).then(|| parse(text)).transpose())
    }

    pub fn secret<T>(&mut self, key: &str, parse: impl Fn(&str) -> Parsed<T>) -> Result<Option<T>> {
        let secret = match self.secret_file(key)? {
            Some(path) => Some(self.secret_from(key, &path, parse)?),
            None => self.optional(key, parse)?,
        };
        if let Some(InForce { value: Some(shown), .. }) = self.in_force.last_mut() {
            *shown = MASK.to_owned();
        }
        Ok(secret)
    }

    /// The file that a secret's variable names with the suffix `_FILE`, as Docker and systemd do it.
    fn secret_file(&mut self, key: &str) -> Result<Option<PathBuf>> {
        let in_variable = |given: &BTreeMap<_, _>, key: &str| match given.get(key) {
            Some((Value::String(text), Origin::Environment)) => Some(text.clone()),
            _ => None,
        };
        let file_key = format!("{key}_file");
        let Some(path) = in_variable(&self.given, &file_key) else { return Ok(None) };
        self.given.remove(&file_key);
        if !path.is_empty() && in_variable(&self.given, key).is_some_and(|it| !it.is_empty()) {
            return Err(Error::Fault(format!(
                "{0} and {0}_FILE are both set; keep one",
                variable(key)
            )));
        }
        Ok((!path.is_empty()).then(|| path.into()))
    }

    fn secret_from<T>(
        &mut self,
        key: &str,
        path: &Path,
        parse: impl Fn(&str) -> Parsed<T>,
    ) -> Result<T> {
        let place = format!("{key} (from {}_FILE)", variable(key));
        if is_quoted(&path.to_string_lossy()) {
            return Err(Error::Fault(format!("{place} {KEPT_QUOTES}")));
        }
        // The path is not shown: the secret itself may have been put in its place.
        let secret = file::read_secret_as(path, &"its file").context(&place)?;
        self.given.remove(key);
        self.in_force.push(InForce::new(key, MASK.to_owned(), Origin::Environment));
        parse(secret.expose()).map_err(|rule| Error::Fault(format!("{place} {rule}")))
    }

    /// A TOML array, or in a variable either that or items between commas.
    pub fn list<T>(&mut self, key: &str, parse: impl Fn(&str) -> Parsed<T>) -> Result<Vec<T>> {
        self.list_or(key, "", parse)
    }

    pub fn list_or<T>(
        &mut self,
        key: &str,
        default: &str,
        parse: impl Fn(&str) -> Parsed<T>,
    ) -> Result<Vec<T>> {
        let (value, source) = self.given.remove(key).unwrap_or((default.into(), Origin::Default));
        // Its items lose their quotes.
        self.quoted.remove(&variable(key));
        let items = items(value).map_err(|rule| bad_value(key, source, &rule))?;
        self.in_force.push(InForce::new(key, format!("{items:?}"), source));
        let parse_item = |item: &String| {
            parse(item)
                .map_err(|rule| bad_value(key, source, &format!("holds {item:?}, which {rule}")))
        };
        items.iter().map(parse_item).collect()
    }

    /// A TOML array of tables, which a variable holds as text.
    pub fn tables<T>(&mut self, key: &str, parse: impl Fn(&Table) -> Parsed<T>) -> Result<Vec<T>> {
        let (value, source) = self.given.remove(key).unwrap_or(("".into(), Origin::Default));
        let tables = tables(value).ok_or_else(|| {
            bad_value(key, source, "must be a list of tables, as in [{ key = \"value\" }]")
        })?;
        self.in_force.push(InForce::new(key, Value::from(tables.clone()).to_string(), source));
        let parse_item = |table: &Table| {
            let shown = Value::from(table.clone());
            parse(table)
                .map_err(|rule| bad_value(key, source, &format!("holds {shown}, which {rule}")))
        };
        tables.iter().map(parse_item).collect()
    }

    /// A text, or a table of them, whose parts are settings of their own.
    pub fn text_or_table<T>(
        &mut self,
        key: &str,
        parse: impl Fn(&Value) -> Parsed<T>,
    ) -> Result<Option<T>> {
        let prefix = format!("{key}.");
        let parts: Vec<_> =
            self.given.keys().filter(|it| it.starts_with(&prefix)).cloned().collect();
        let Some(source) = parts.first().and_then(|it| self.given.get(it)).map(|it| it.1) else {
            return self.optional(key, |text| parse(&text.into()));
        };
        let mut table = Table::new();
        for part in parts {
            let text = self.value(&part, "", |text| Ok(text.to_owned()))?;
            table.insert(part[prefix.len()..].to_owned(), text.into());
        }
        if let Some((_, source)) = self.given.get(key) {
            return Err(bad_value(key, *source, "is both a text and a table; keep one"));
        }
        parse(&table.into()).map(Some).map_err(|rule| bad_value(key, source, &rule))
    }

    /// A list that is still to be read, for a default that follows it.
    pub fn peek_list(&self, key: &str) -> Option<Vec<String>> {
        items(self.given.get(key)?.0.clone()).ok()
    }

    /// The NAME of each `section.NAME.key` that is given.
    pub fn names_under(&self, section: &str) -> BTreeSet<String> {
        let name = |key: &String| {
            Some(key.strip_prefix(section)?.strip_prefix('.')?.split_once('.')?.0.to_owned())
        };
        self.given.keys().filter_map(name).collect()
    }

    /// The same, in the order of the file.
    pub fn names_in_order(&self, section: &str) -> Vec<String> {
        let mut names = Vec::from_iter(self.names_under(section));
        names.sort_by_cached_key(|name| {
            let start = format!("{section}.{name}.");
            self.keys_in_the_file.iter().take_while(|key| !key.starts_with(&start)).count()
        });
        names
    }

    pub fn refuse_unknown_keys(&self, prefix: &str) -> Result<()> {
        match self.given.iter().find(|(key, _)| key.starts_with(prefix)) {
            Some((key, (_, source))) => {
                let section = key.rsplit_once('.').map_or(key.as_str(), |(section, _)| section);
                Err(bad_value(
                    key,
                    *source,
                    &format!("is not a setting; {}", self.suggestion(section)),
                ))
            }
            None => Ok(()),
        }
    }

    /// For each value that was taken with its quotes. Ask once every setting is read.
    pub fn warnings(&self) -> Vec<String> {
        self.quoted.iter().map(|name| format!("{name} {KEPT_QUOTES}")).collect()
    }

    pub fn finish(self) -> Result<Vec<InForce>> {
        self.refuse_unknown_keys("")?;
        // Other tools set variables such as JOCOSO_PORT, so only near misses are refused.
        for name in &self.loose_variables {
            let suffix = if name.ends_with("_FILE") { "_FILE" } else { "" };
            let mut variables = self.in_force.iter().map(|it| variable(&it.key) + suffix);
            if let Some(meant) = variables.find(|it| it.replace("__", "_") == *name) {
                return Err(Error::Fault(format!("{name} is not a setting; write {meant}")));
            }
        }
        Ok(self.in_force)
    }

    fn suggestion(&self, section: &str) -> String {
        let known = || self.in_force.iter().filter_map(|it| it.key.rsplit_once('.'));
        let keys: Vec<_> = known().filter(|it| it.0 == section).map(|it| it.1).collect();
        if keys.is_empty() {
            let mut sections: Vec<_> = known().map(|it| it.0).collect();
            sections.sort_unstable();
            sections.dedup();
            format!(
                "each belongs under one of [{}], or under [providers.NAME] or [fields.NAME]",
                sections.join("], [")
            )
        } else {
            format!("[{section}] has {}", keys.join(", "))
        }
    }
}

pub fn unquoted(text: &str) -> Parsed<&str> {
    if is_quoted(text) { Err(KEPT_QUOTES.into()) } else { Ok(text) }
}

fn is_quoted(text: &str) -> bool {
    ['"', '\'']
        .into_iter()
        .any(|mark| text.trim().strip_prefix(mark).is_some_and(|it| it.ends_with(mark)))
}

fn scalar(value: &Value) -> Parsed<String> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Integer(_) | Value::Boolean(_) => Ok(value.to_string()),
        _ => Err("must be a single text, whole number, true or false".to_owned()),
    }
}

fn items(value: Value) -> Parsed<Vec<String>> {
    let text = match value {
        Value::Array(items) => return items.iter().map(scalar).collect(),
        other => scalar(&other)?,
    };
    let inner = text.trim().strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(&text);
    let items = inner.split(',').map(|item| item.trim().trim_matches(['"', '\'']));
    Ok(items.filter(|item| !item.is_empty()).map(str::to_owned).collect())
}

fn tables(value: Value) -> Option<Vec<Table>> {
    let value = match value {
        Value::String(text) if text.trim().is_empty() => return Some(Vec::new()),
        Value::String(text) => format!("list = {text}").parse::<Table>().ok()?.remove("list")?,
        other => other,
    };
    value.try_into().ok()
}

pub fn variable(key: &str) -> String {
    format!("{PREFIX}{}", key.replace('.', "__").to_uppercase())
}

fn bad_value(key: &str, source: Origin, rule: &str) -> Error {
    let place = match source {
        Origin::Default => "the default".to_owned(),
        Origin::File => format!("in {SETTINGS_FILE}"),
        Origin::Environment => format!("from {}", variable(key)),
        Origin::Flag => "from its flag".to_owned(),
    };
    Error::Fault(format!("{key} ({place}) {rule}"))
}
