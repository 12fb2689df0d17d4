//! The ways that databases, spreadsheets and people write yes, no, nothing and a role.

use super::dates;
use super::folding::{fold, is_listed};
use super::options::RoleChoice;
use crate::domain::{Role, is_unprintable};

/// Programs write these for a time that never came.
const UNSET_TIMES: [&str; 2] = ["0001-01-01", "1970-01-01"];

fn is_among(text: &str, words: &str) -> bool {
    is_listed(&fold(text), words)
}

/// The other ways of writing nothing, which only a name could really be.
pub fn is_nothing(text: &str) -> bool {
    let is_zero_date = text.starts_with("0000-00-00");
    is_zero_date
        || ["null", "none", "n/a", "#n/a", "na", "nan", "-"]
            .iter()
            .any(|word| text.eq_ignore_ascii_case(word))
}

/// A date counts as yes: many tables note when a user was verified or deleted, not whether.
pub fn flag(text: &str) -> Result<bool, String> {
    match text {
        "1" | "1.0" => Ok(true),
        "0" | "0.0" => Ok(false),
        _ if is_among(text, "t true y yes s si v verdadero on x") => Ok(true),
        _ if is_among(text, "f false n no falso off") => Ok(false),
        _ if UNSET_TIMES.iter().any(|it| text.starts_with(it)) => Ok(false),
        _ if dates::is_date(text) => Ok(true),
        _ => Err("is not a yes, a no or a date; write true or false".to_owned()),
    }
}

/// Stricter than [`flag`]: in a status column, `S` may mean suspended and `X` expelled.
pub fn is_active_status(text: &str) -> Result<bool, String> {
    const INACTIVE: &str = "false inactive disabled banned blocked deleted suspended inactivo inactiva deshabilitado bloqueado eliminado suspendido";
    if text == "1" || is_among(text, "true active enabled activo activa habilitado") {
        Ok(true)
    } else if text == "0" || is_among(text, INACTIVE) {
        Ok(false)
    } else {
        Err("does not say whether the user is active; write active or inactive, pass --map active=COLUMN for a yes or no, or --ignore a column that means something else".to_owned())
    }
}

pub fn role(text: &str, choices: &[RoleChoice]) -> Result<Role, String> {
    let word = text.to_lowercase();
    if let Some(choice) = choices.iter().find(|choice| choice.0 == word) {
        return Ok(choice.1);
    }
    match word.as_str() {
        "admin" | "administrator" | "administrador" | "administradora" => Ok(Role::Admin),
        "seller" | "vendedor" | "vendedora" => Ok(Role::Seller),
        "customer" | "cliente" | "clienta" | "user" | "usuario" | "authenticated"
        | "subscriber" | "suscriptor" => Ok(Role::Customer),
        // What is not shaped like a role may be a secret in the wrong column.
        _ if text.len() > 30 || !text.chars().all(|c| c.is_alphanumeric() || " _-".contains(c)) => {
            Err("is not a role that we know; map it with --map-role VALUE=ROLE".to_owned())
        }
        _ => Err(format!(
            "\"{text}\" is not a role that we know; map it with --map-role '{text}=CUSTOMER' (or SELLER, or ADMIN)"
        )),
    }
}

/// A spreadsheet rounds a long number, and the link to past orders would be lost with its digits.
pub fn external_id(text: &str) -> Result<String, String> {
    // A column with a gap in it becomes decimals in pandas. A small number loses nothing by that.
    let text = text.strip_suffix(".0").filter(|whole| whole.parse::<u32>().is_ok()).unwrap_or(text);
    let is_numeric = text.chars().all(|c| c.is_ascii_digit() || ".,+Ee".contains(c));
    if is_numeric && text.contains(['.', ',', '+']) {
        return Err(
            "is a number that a spreadsheet has reformatted; export the column as text".to_owned()
        );
    }
    one_line(text)
}

pub fn one_line(text: &str) -> Result<String, String> {
    if text.len() > 255 || text.chars().any(is_unprintable) {
        return Err("must be one line of at most 255 bytes".to_owned());
    }
    Ok(text.to_owned())
}

/// `mysql --batch` writes a backslash before itself, and in place of a tab or a line break.
pub fn without_batch_escapes(text: &str) -> String {
    let unescape = |part: &str| part.replace("\\t", "\t").replace("\\n", "\n");
    text.split("\\\\").map(unescape).collect::<Vec<_>>().join("\\")
}
