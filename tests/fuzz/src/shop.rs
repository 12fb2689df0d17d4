//! A real server in this process. It listens nowhere, and has nobody to send anything to.

use std::cell::RefCell;

use jocoso::testing::{Clock, Server};
use rocket::http::{ContentType, Header, Status};
use rocket::local::blocking::Client;
use serde_json::{Value, json};
use tempfile::TempDir;

pub const ORIGIN: &str = "http://localhost:8000";
pub const PASSWORD: &str = "Tres-Tristes-Tigres-73";
pub const SETTINGS: &str = r#"
passwords.cost = 4
limits.enabled = false
fields.phone = { country = "CL" }
fields.rut = { kind = "rut" }
fields.street = { kind = "text" }
fields.offers = { kind = "consent", label = "Send me offers" }
"#;

pub struct Shop {
    pub client: Client,
    session: RefCell<Session>,
    dir: TempDir,
}

#[derive(Clone, Default)]
pub struct Session {
    pub user: String,
    pub access: String,
    pub refresh: String,
}

thread_local!(pub static SHOP: Shop = Shop::open());

impl Shop {
    fn open() -> Self {
        let dir = tempfile::tempdir().expect("a directory");
        std::fs::write(dir.path().join("jocoso.toml"), SETTINGS).expect("the settings");
        let server = Server::open(dir.path(), Clock::stopped()).expect("a shop");
        let client = Client::untracked(server.rocket().expect("routes")).expect("a client");
        Self { client, session: RefCell::default(), dir }
    }

    /// A live session of an admin. Where an input has ended the last, a new admin is made.
    pub fn session(&self) -> Session {
        let mut session = self.session.borrow_mut();
        let bearer = Header::new("Authorization", format!("Bearer {}", session.access));
        let check = self.client.get("/auth/verify?roles=ADMIN").header(bearer).dispatch();
        if check.status() != Status::Ok {
            *session = self.new_admin();
        }
        session.clone()
    }

    fn new_admin(&self) -> Session {
        let database = self.dir.path().join("jocoso.db");
        let db = rusqlite::Connection::open(database).expect("the database");
        let number: i64 =
            db.query_row("SELECT abs(random() / 2)", [], |row| row.get(0)).expect("a number");
        let email = format!("admin{number}@example.com");
        let post = |path| -> Value {
            let body = json!({ "email": email, "password": PASSWORD }).to_string();
            let request = self.client.post(path).header(ContentType::JSON).body(body);
            request.dispatch().into_json().expect("JSON")
        };
        post("/auth/register");
        db.execute("UPDATE users SET role = 'ADMIN' WHERE email = ?", [&email]).expect("a role");
        let answer = post("/auth/login");
        let text = |value: &Value| value.as_str().expect("a session").to_owned();
        Session {
            user: text(&answer["user"]["id"]),
            access: text(&answer["accessToken"]),
            refresh: text(&answer["refreshToken"]),
        }
    }
}

impl Session {
    /// Puts in what no fuzzer could guess.
    pub fn filled(&self, text: &str) -> String {
        text.replace("$U", &self.user)
            .replace("$A", &self.access)
            .replace("$R", &self.refresh)
            .replace("$P", PASSWORD)
    }
}
