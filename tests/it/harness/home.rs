//! A data directory, and the commands that run on it.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use rusqlite::Connection;
use rusqlite::types::FromSql;
use tempfile::TempDir;

use super::{PASSWORD, Value, assert_contains};

pub struct Home {
    root: TempDir,
}

impl Home {
    /// The data directory does not exist yet.
    pub fn empty() -> Self {
        Self { root: tempfile::tempdir().unwrap() }
    }

    pub fn with(settings: &str) -> Self {
        let home = Self::empty();
        home.configure(settings);
        home
    }

    /// `settings` are dotted keys. Hashing is cheap unless they say otherwise.
    pub fn configure(&self, settings: &str) {
        let cost = if settings.contains("passwords.cost") { "" } else { "passwords.cost = 4\n" };
        self.write_file("jocoso.toml", format!("{cost}{settings}"));
    }

    pub fn write_file(&self, name: &str, contents: impl AsRef<[u8]>) {
        use std::os::unix::fs::PermissionsExt;
        std::fs::create_dir_all(self.dir().join(name).parent().unwrap()).unwrap();
        std::fs::write(self.dir().join(name), contents).unwrap();
        std::fs::set_permissions(self.dir().join(name), PermissionsExt::from_mode(0o600)).unwrap();
    }

    /// Puts in the database and the key of a fixture. Returns what its people and programs hold.
    pub fn copy_released(&self, fixture: &str) -> Value {
        let file = |name: &str| super::project_file(&format!("tests/fixtures/{fixture}/{name}"));
        for name in ["jocoso.db", "jocoso.key"] {
            self.write_file(name, file(&format!("data/{name}")));
        }
        serde_json::from_slice(&file("held.json")).unwrap()
    }

    pub fn read_file(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.dir().join(name)).unwrap()
    }

    pub fn dir(&self) -> PathBuf {
        self.root.path().join("data")
    }

    /// A path outside the data directory.
    pub fn beside(&self, name: &str) -> String {
        self.root.path().join(name).to_str().unwrap().to_owned()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let binary =
            std::env::var("TESTED_BINARY").unwrap_or(env!("CARGO_BIN_EXE_jocoso").to_owned());
        let mut command = Command::new(binary);
        command
            .env_clear()
            .env("JOCOSO_DATA_DIR", self.dir())
            .current_dir(self.root.path())
            .args(arguments);
        command
    }

    pub fn spawn(&self, arguments: &[&str]) -> Child {
        self.command(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    /// Runs a command line that is split at its spaces.
    pub fn run(&self, line: &str) -> Ran {
        self.run_with_input(line, "")
    }

    pub fn run_with_input(&self, line: &str, input: impl AsRef<[u8]>) -> Ran {
        let mut child = self.spawn(&line.split(' ').collect::<Vec<_>>());
        let _ = child.stdin.take().unwrap().write_all(input.as_ref());
        child.wait_with_output().unwrap().into()
    }

    /// Runs with standard output going to a pipe that nobody reads.
    pub fn run_unread(&self, line: &str) -> Ran {
        let (_, writer) = std::io::pipe().unwrap();
        self.command(&line.split(' ').collect::<Vec<_>>()).stdout(writer).output().unwrap().into()
    }

    /// The port is taken, so a server that fails to refuse stops there instead of running on.
    #[track_caller]
    pub fn refuses_to_serve(&self, saying: &str) {
        let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        self.run(&format!("serve --listen {}", taken.local_addr().unwrap())).refused(saying);
    }

    pub fn add_user(&self, email: &str, role: &str) -> Value {
        let added = self.run_with_input(
            &format!("user add {email} --role {role} --password-stdin --json"),
            PASSWORD,
        );
        assert!(!added.err.contains("they have no password"), "{added:?}");
        added.json()
    }

    pub fn api_key(&self, name: &str, scopes: &str) -> String {
        super::text(&self.run(&format!("api-key add {name} --scope {scopes} --json")).json()["key"])
    }

    /// Imports `file` from standard input.
    pub fn import(&self, file: impl AsRef<[u8]>, flags: &str) -> Ran {
        self.run_with_input(format!("user import - {flags}").trim(), file)
    }

    /// Each user as one line: the named fields, between bars.
    pub fn users(&self, fields: &str) -> Vec<String> {
        let cell = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let line = |user: &Value| {
            fields.split(' ').map(|field| cell(&user[field])).collect::<Vec<_>>().join("|")
        };
        self.run("user list --json").json().as_array().unwrap().iter().map(line).collect()
    }

    pub fn db(&self) -> Connection {
        Connection::open(self.dir().join("jocoso.db")).unwrap()
    }

    pub fn sql<T: FromSql>(&self, query: &str) -> T {
        self.db().query_row(query, [], |row| row.get(0)).unwrap()
    }

    /// The log's entries of one event, oldest first.
    pub fn entries(&self, event: &str) -> Vec<Value> {
        serde_json::from_value(self.run(&format!("audit --json --event {event}")).json()).unwrap()
    }

    pub fn count(&self, rows: &str) -> i64 {
        self.sql(&format!("SELECT count(*) FROM {rows}"))
    }

    /// Every byte in the data directory, as text. Closing one of its files in this process would
    /// drop the locks of a server that runs here, so another process reads them.
    pub fn all_bytes(&self) -> String {
        let files = std::fs::read_dir(self.dir()).unwrap().map(|entry| entry.unwrap().path());
        let read = Command::new("cat").args(files).output().unwrap();
        assert!(read.status.success());
        String::from_utf8_lossy(&read.stdout).into_owned()
    }
}

#[derive(Debug)]
#[must_use]
pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Ran {
    /// Returns standard output.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{self:#?}");
        self.out
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    /// Returns standard error.
    #[track_caller]
    pub fn refused(self, saying: &str) -> String {
        assert_eq!(self.status, Some(1), "{self:#?}");
        assert_contains(&self.err, saying);
        self.err
    }
}
