//! Our own rules, as SQL functions. No table, index or stored trigger uses them, so
//! other programs can still open the database.

use std::net::IpAddr;

use ipnet::IpNet;
use rusqlite::Connection;
use rusqlite::functions::{Context, FunctionFlags};
use serde_json::{Map, Value, json};

use crate::domain::{Email, search};

pub(super) fn register(connection: &Connection) -> rusqlite::Result<()> {
    let pure = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC;
    // The migration to format 2 gives it no fields.
    connection.create_scalar_function("terms_of", -1, pure, |call| {
        let (email, name) = person(call)?;
        let fields = if call.len() > 2 { call.get_raw(2).as_str_or_null()? } else { None };
        let values: Map<String, Value> =
            fields.and_then(|it| serde_json::from_str(it).ok()).unwrap_or_default();
        let numbers = values.values().filter_map(|it| search::number_term(it.as_str()?));
        Ok(json!(search::terms(email, name).into_iter().chain(numbers).collect::<Vec<_>>())
            .to_string())
    })?;
    connection
        .create_scalar_function("erased_email", 1, pure, |call| Ok(Email::erased(call.get(0)?)))?;
    connection.create_scalar_function("is_within", 2, pure, |call| {
        let ip = call.get_raw(0).as_str_or_null()?.and_then(|it| it.parse::<IpAddr>().ok());
        let range =
            call.get_or_create_aux(1, |text| text.as_str().map(|it| it.parse::<IpNet>().ok()))?;
        Ok(range.zip(ip).is_some_and(|(range, ip)| range.contains(&ip)))
    })?;
    connection.create_scalar_function("holds", 3, pure, |call| {
        let (email, name) = person(call)?;
        Ok(search::is_inside(call.get_raw(2).as_str()?, email, name))
    })?;
    connection.create_scalar_function("begins_with", 3, pure, |call| {
        let (email, name) = person(call)?;
        Ok(search::first_begun(call.get_raw(2).as_str()?, email, name).is_some())
    })
}

fn person<'a>(call: &'a Context) -> rusqlite::Result<(&'a str, Option<&'a str>)> {
    Ok((call.get_raw(0).as_str()?, call.get_raw(1).as_str_or_null()?))
}
