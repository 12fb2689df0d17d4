//! The shop's own fields: phones, RUTs, texts and consents.

mod consents;
mod owner;
mod pages;
mod privacy;
mod programs;

use crate::harness::*;

pub const FIELDS: &str = r#"
[fields.terms]
kind = "consent"
label = "I accept the terms"
required = true

[fields.phone]
kind = "phone"
label = { en = "Mobile", es = "Celular" }
required = true
country = "CL"

[fields.rut]
kind = "rut"

[fields.street]
kind = "text"
autocomplete = "address-line1"

[fields.newsletter]
kind = "consent"
label = { es = "Quiero recibir ofertas", en = "Send me offers" }
"#;

pub const PHONE: &str = "+56912345678";
pub const RUT: &str = "10000013-K";
pub const ASKING: &str = "/account/login/fields";
const SAVING: &str = "/account/data/fields";

/// A customer who has given everything.
fn register(shop: &Shop, email: &str) -> Member {
    let fields = json!({"phone": "9 1234 5678", "rut": "10.000.013-k", "street": "Los Olmos 12", "terms": true, "newsletter": true});
    let body = json!({"email": email, "password": PASSWORD, "fields": fields});
    shop.post("/auth/register", body).send().is(201).into()
}

fn nothing() -> Value {
    json!({"phone": null, "rut": null, "street": null, "terms": false, "newsletter": false})
}

fn fields_of(shop: &Shop, who: &str) -> Value {
    shop.run(&format!("user show {who} --json")).json()["fields"].clone()
}

/// Each record of a consent in the download, between bars.
fn records_of(shop: &Shop, who: &str) -> Vec<String> {
    let line = |it: &Value| {
        ["field", "act", "way", "language", "words"]
            .map(|key| it[key].as_str().unwrap_or("-"))
            .join("|")
    };
    shop.run(&format!("user data {who}")).json()["consents"]
        .as_array()
        .unwrap()
        .iter()
        .map(line)
        .collect()
}

/// The rest of the tag that has this name.
fn input<'a>(page: &'a Reply, field: &str) -> &'a str {
    between(&page.body, &format!("name=\"fields.{field}\""), ">")
}

/// What a ticked box sends.
pub fn tick<'a>(page: &'a Reply, field: &str) -> &'a str {
    between(input(page, field), "value=\"", "\"")
}
