//! Fills in a template. `<<name>>` is a value; `<<if name>>`, `<<else>>` and `<<end>>` stand on
//! lines of their own. Nothing is escaped, so each value must have been checked.

use crate::error::{Error, Result};

pub struct Blanks {
    pub flags: Vec<(&'static str, bool)>,
    pub values: Vec<(&'static str, String)>,
}

impl Blanks {
    pub fn fill(&self, template: &str) -> Result<String> {
        let (mut text, mut conditions) = (String::new(), Vec::new());
        for line in template.lines() {
            let word = line.trim().strip_prefix("<<").and_then(|rest| rest.strip_suffix(">>"));
            if let Some(flag) = word.and_then(|word| word.strip_prefix("if ")) {
                conditions.push(*find(&self.flags, flag)?);
            } else if let Some(word @ ("else" | "end")) = word {
                let condition = conditions.pop().ok_or_else(|| broken(word))?;
                conditions.extend((word == "else").then_some(!condition));
            } else if !conditions.contains(&false) {
                match word {
                    Some(name) => text += &self.block(line, name)?,
                    None => text += &self.line(line)?,
                }
            }
        }
        if conditions.is_empty() { Ok(text) } else { Err(broken("if")) }
    }

    /// A value alone on its line may have any number of lines, and each gets the indentation.
    fn block(&self, line: &str, name: &str) -> Result<String> {
        let indentation = line.strip_suffix(line.trim_start()).unwrap_or_default();
        let lines = find(&self.values, name)?.lines();
        Ok(lines.flat_map(|line| [indentation, line, "\n"]).collect())
    }

    fn line(&self, mut rest: &str) -> Result<String> {
        let mut line = String::new();
        while let Some((before, after)) = rest.split_once("<<") {
            let (name, after) = after.split_once(">>").ok_or_else(|| broken(after))?;
            line.extend([before, find(&self.values, name)?.as_str()]);
            rest = after;
        }
        Ok(line + rest + "\n")
    }
}

fn find<'a, T>(entries: &'a [(&str, T)], name: &str) -> Result<&'a T> {
    let entry = entries.iter().find(|(key, _)| *key == name);
    entry.map(|(_, value)| value).ok_or_else(|| broken(name))
}

fn broken(word: &str) -> Error {
    Error::Fault(format!("the proxy's template is broken at <<{word}>>"))
}
