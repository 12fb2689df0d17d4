//! What is left to do after `setup`, as commands that can be pasted.

use std::os::unix::fs::MetadataExt;

use url::Url;

use crate::app::App;
use crate::cli::package;
use crate::cli::text::printable;
use crate::domain::User;
use crate::proxy::{Kind, Site};

pub struct Step {
    purpose: String,
    pub commands: Vec<String>,
}

pub fn of(app: &App, front: Option<&(Kind, Site)>, admin: Option<&User>) -> Vec<Step> {
    let (dir, server) = (app.data_dir(), &app.settings().server);
    let jocoso = if std::path::absolute(package::default_data_dir()).is_ok_and(|it| it == dir) {
        "jocoso".to_owned()
    } else {
        format!("jocoso --data-dir {}", quoted(&dir.display().to_string()))
    };
    let mut steps = Vec::new();
    let mut step = |purpose: &str, commands: &[&str]| {
        steps.push(Step {
            purpose: purpose.to_owned(),
            commands: commands.iter().map(|it| (*it).to_owned()).collect(),
        });
    };
    match admin {
        None => {
            step("Add the first admin:", &[&format!("{jocoso} user add EMAIL --role ADMIN --totp")])
        }
        Some(admin) if !admin.totp_enabled => step(
            "Enrol the admin's authenticator app:",
            &[&format!("{jocoso} user totp {}", quoted(admin.email.as_str()))],
        ),
        Some(_) => {}
    }
    if package::has_service_for(dir) {
        step("Start Jocoso:", &["systemctl enable --now jocoso"]);
    } else {
        let owner = dir
            .metadata()
            .map(|it| it.uid())
            .ok()
            .filter(|it| *it != rustix::process::geteuid().as_raw());
        let as_owner = owner.map(|id| format!("sudo -u '#{id}' ")).unwrap_or_default();
        step("Start Jocoso, and leave it running:", &[&format!("{as_owner}{jocoso} serve")]);
    }
    let print = front.map(|(kind, site)| {
        (kind, format!("{jocoso} proxy {kind} --site {}", quoted(&site.to_string())))
    });
    match (print, server.is_https()) {
        (Some((Kind::Caddy, print)), false) => step(
            "Put Caddy in front of your site:",
            &[
                &format!("{print} > jocoso.caddy"),
                "caddy run --adapter caddyfile --config jocoso.caddy",
            ],
        ),
        (Some((Kind::Caddy, print)), true) => step(
            "Put Caddy in front of your site. It gets its own certificate:",
            &[
                &format!("{print} > /etc/caddy/jocoso.caddy"),
                "grep -qx 'import jocoso.caddy' /etc/caddy/Caddyfile || echo 'import jocoso.caddy' >> /etc/caddy/Caddyfile",
                "systemctl reload caddy",
            ],
        ),
        (Some((Kind::Nginx, print)), is_https) => {
            if let Some(host) = Url::parse(&server.public_url)
                .ok()
                .as_ref()
                .and_then(Url::domain)
                .filter(|_| is_https)
            {
                step(
                    "Get a certificate, unless certbot has one:",
                    &[&format!("certbot certonly --nginx -d {host}")],
                );
            }
            step(
                "Put nginx in front of your site:",
                &[
                    &format!("{print} > /etc/nginx/conf.d/jocoso.conf"),
                    "nginx -t && systemctl reload nginx",
                ],
            );
        }
        (None, true) => step(
            &format!(
                "Have your own proxy end TLS, and pass /account and /auth to {}.",
                server.listen
            ),
            &[],
        ),
        (None, false) => {}
    }
    step(&format!("Then sign in at {}/account", server.public_url), &[]);
    steps
}

pub fn describe(steps: &[Step]) -> String {
    let describe = |Step { purpose, commands }: &Step| {
        let commands: String = commands.iter().map(|it| format!("  {}\n", printable(it))).collect();
        format!("\n{purpose}\n{commands}")
    };
    steps.iter().map(describe).collect()
}

/// As one word for a shell.
fn quoted(text: &str) -> String {
    if text.chars().all(|c| c.is_ascii_alphanumeric() || "/._-:@,+".contains(c)) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
