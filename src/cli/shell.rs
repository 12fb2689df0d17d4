//! What every command starts from: the data directory, its settings, and the console.

use super::args::Command;
use super::console::Console;
use super::package::ShopName;
use super::{Outcome, finding, package, refuse, text};
use crate::app::{self, App, Opening};
use crate::clock::Clock;
use crate::config::{self, Overrides, Settings};
use crate::domain::{User, UserRef};
use std::path::{Path, PathBuf};

pub(super) struct Shell {
    pub data_dir: PathBuf,
    pub shop: Option<ShopName>,
    pub console: Console,
    pub is_urgent: bool,
}

impl Shell {
    pub fn overrides() -> Overrides {
        let text = |value: std::ffi::OsString| value.to_string_lossy().into_owned();
        Overrides {
            environment: std::env::vars_os()
                .map(|(name, value)| (text(name), text(value)))
                .collect(),
            flags: Vec::new(),
        }
    }

    /// How a command for this same shop begins, to be pasted.
    pub fn as_typed(&self) -> String {
        let [dir, usual] = [self.data_dir.as_path(), package::default_data_dir().as_ref()]
            .map(|it| std::path::absolute(it).unwrap_or_else(|_| it.to_owned()));
        match &self.shop {
            Some(name) => format!("jocoso --shop {name}"),
            None if dir == usual => "jocoso".to_owned(),
            None => format!("jocoso --data-dir {}", text::quoted(&dir.display().to_string())),
        }
    }

    pub fn open(&self) -> Outcome<App> {
        self.open_as(Opening::Command)
    }

    /// Otherwise it would be created, or its settings taken to be the defaults: another shop's.
    pub fn refuse_a_mistaken_directory(&self, command: &Command) -> Outcome {
        if !matches!(self.data_dir.try_exists(), Ok(false)) {
            return Ok(());
        }
        config::unquoted(&self.data_dir.to_string_lossy())
            .map_err(|rule| refuse(format_args!("the data directory's name {rule}")))?;
        match &self.shop {
            Some(name) if !matches!(command, Command::Setup(_) | Command::Restore { .. }) => {
                Err(refuse(format_args!(
                    "this host has no shop called {name}; check the name, or run `jocoso --shop {name} setup`"
                )))
            }
            _ => Ok(()),
        }
    }

    pub fn say_created(&self, dir: &Path) {
        let shown = dir.display();
        self.console.say(format_args!("Created a new data directory at {shown}"));
        if app::is_roots_in_a_shared_place(dir) {
            self.console.say(format_args!(
                "Only root can use it. If the server runs as another user, run `chown -R USER {shown}`."
            ));
        }
    }

    pub fn settings(&self) -> Outcome<Settings> {
        match Settings::load(&self.data_dir, &Self::overrides()) {
            Err(error) if self.is_urgent => {
                let (settings, how) = Settings::salvage(&self.data_dir, &Self::overrides())?;
                self.console.say(format_args!("warning: {error}"));
                self.console.say(format_args!(
                    "Going on {how}. The server will not start again until that is mended."
                ));
                Ok(settings)
            }
            loaded => Ok(loaded?),
        }
    }

    pub fn open_as(&self, opening: Opening) -> Outcome<App> {
        let app = App::open(&self.data_dir, self.settings()?, Clock::system(), opening)?;
        if app.is_new() {
            self.say_created(app.data_dir());
        }
        Ok(app)
    }

    pub async fn open_to_read(&self, typed: &str) -> Outcome<(App, User)> {
        let app = self.open()?;
        finding::by_any_part(&self.console, &app, typed).await.map(|user| (app, user))
    }

    pub fn open_for(&self, who: &UserRef) -> Outcome<(App, User)> {
        let app = self.open()?;
        finding::exactly(&app, who).map(|user| (app, user))
    }
}
