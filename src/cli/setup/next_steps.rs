//! What is left to do after `setup`, as commands that can be pasted.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use url::Url;

use super::front::Front;
use crate::app::App;
use crate::cli::Shell;
use crate::cli::package::{self, ShopName};
use crate::cli::text::{printable, quoted};
use crate::config::Server;
use crate::domain::{Address, User};
use crate::proxy::{Kind, Proxy};

const CADDYFILE: &str = "/etc/caddy/Caddyfile";
const TRAEFIKS_OWN: [&str; 3] =
    ["/etc/traefik/traefik.yml", "/etc/traefik/traefik.yaml", "/etc/traefik/traefik.toml"];

pub struct Step {
    purpose: String,
    pub commands: Vec<String>,
}

fn step<const N: usize>(purpose: &str, commands: [String; N]) -> Step {
    Step { purpose: purpose.to_owned(), commands: commands.into() }
}

pub fn of(app: &App, shell: &Shell, front: &Front, admin: Option<&User>) -> Vec<Step> {
    let (shop, server) = (shell.shop.as_ref(), &app.settings().server);
    let jocoso = match front {
        Front::Compose => "docker compose exec jocoso jocoso".to_owned(),
        _ => shell.as_typed(),
    };
    let for_admin = match admin {
        None => Some(step(
            "Add the first admin:",
            [format!("{jocoso} user add EMAIL --role ADMIN --totp")],
        )),
        Some(admin) => (!admin.totp_enabled).then(|| {
            let enrol = format!("{jocoso} user totp {}", quoted(admin.email.as_str()));
            step("Enrol the admin's authenticator app:", [enrol])
        }),
    };
    let mut steps = Vec::from_iter(for_admin);
    match front {
        Front::Compose => {
            steps.insert(0, step("Start Jocoso and Caddy:", ["docker compose up -d".into()]))
        }
        _ => steps.push(start(app, shop, &jocoso)),
    }
    match front {
        // The proxy's own arguments name the shop.
        Front::Printed(proxy) => steps.extend(put_in_front(
            proxy,
            server,
            if shop.is_some() { "jocoso" } else { &jocoso },
        )),
        Front::None if server.is_https() => steps.push(step(
            &format!(
                "Have your own proxy end TLS, and pass /account and /auth to {}.",
                server.listen
            ),
            [],
        )),
        Front::None | Front::Compose => {}
    }
    steps.push(step(&format!("Then sign in at {}{}", server.public_url, Address::Account), []));
    steps
}

fn start(app: &App, shop: Option<&ShopName>, jocoso: &str) -> Step {
    let dir = app.data_dir();
    let unit = match shop {
        Some(name) => name.has_service().then(|| format!("jocoso@{name}")),
        None => package::has_service_for(dir).then(|| "jocoso".to_owned()),
    };
    if let Some(unit) = unit {
        return step("Start Jocoso:", [format!("systemctl enable --now {unit}")]);
    }
    let owner = app.database().metadata().map(|it| it.uid()).ok();
    let other = owner.filter(|it| *it != rustix::process::geteuid().as_raw());
    let as_owner = other.map(|id| format!("sudo -u '#{id}' ")).unwrap_or_default();
    step("Start Jocoso, and leave it running:", [format!("{as_owner}{jocoso} serve")])
}

fn put_in_front(proxy: &Proxy, server: &Server, jocoso: &str) -> Vec<Step> {
    let words: Vec<_> = proxy.arguments(false).iter().map(|word| quoted(word)).collect();
    let print = format!("{jocoso} {}", words.join(" "));
    let name = proxy.shop.as_ref().map_or("jocoso".to_owned(), |shop| format!("jocoso-{shop}"));
    if proxy.is_apart() {
        let purpose = "Print the proxy's file, and load it where the proxy runs:";
        let global = (proxy.kind != Kind::Nginx).then(|| {
            step("Give the proxy these global options too:", [format!("{print} --global")])
        });
        return [step(purpose, [print])].into_iter().chain(global).collect();
    }
    match proxy.kind {
        Kind::Caddy if !server.is_https() => vec![step(
            "Put Caddy in front:",
            [
                format!("{print} > {name}.caddy"),
                format!("caddy run --adapter caddyfile --config {name}.caddy"),
            ],
        )],
        Kind::Caddy => for_caddy(&print, jocoso, &name),
        Kind::Nginx => {
            let host =
                Url::parse(&server.public_url).ok().and_then(|url| Some(url.domain()?.to_owned()));
            let certificate = host.filter(|_| server.is_https()).map(|host| {
                let others: String = proxy.also.iter().map(|it| format!(" -d {it}")).collect();
                let ask = format!("certbot certonly --nginx -d {host}{others}");
                step("Get a certificate, unless certbot has one:", [ask])
            });
            let load = step(
                "Put nginx in front:",
                [
                    format!("{print} > /etc/nginx/conf.d/{name}.conf"),
                    "nginx -t && systemctl reload nginx".into(),
                ],
            );
            certificate.into_iter().chain([load]).collect()
        }
        Kind::Traefik => for_traefik(&print, &name),
    }
}

/// A Caddyfile has one block of global options, at its top.
fn for_caddy(print: &str, jocoso: &str, name: &str) -> Vec<Step> {
    let global = format!("{jocoso} proxy caddy --global");
    let has_its_own = fs::read_to_string(CADDYFILE)
        .is_ok_and(|text| text.lines().any(|line| line.starts_with('{')));
    let options = if has_its_own {
        step(&format!("Merge these into the global options at the top of {CADDYFILE}:"), [global])
    } else {
        step(
            "Have Caddy drop slow clients, and keep mailed tokens out of its log:",
            [
                format!("{global} > /etc/caddy/jocoso.global"),
                format!(
                    "grep -qx 'import jocoso.global' {CADDYFILE} || sed -i '1i import jocoso.global' {CADDYFILE}"
                ),
            ],
        )
    };
    let site = step(
        "Put Caddy in front. It gets its own certificate:",
        [
            format!("{print} > /etc/caddy/{name}.caddy"),
            format!(
                "grep -qx 'import {name}.caddy' {CADDYFILE} || printf '\\nimport {name}.caddy\\n' >> {CADDYFILE}"
            ),
            "systemctl reload caddy".into(),
        ],
    );
    vec![options, site]
}

fn for_traefik(print: &str, name: &str) -> Vec<Step> {
    let file = step(
        "Write the shop's file where Traefik looks for it:",
        [
            "mkdir -p /etc/traefik/dynamic".into(),
            format!("{print} > /etc/traefik/dynamic/{name}.yml"),
        ],
    );
    let options = match TRAEFIKS_OWN.iter().find(|path| Path::new(path).exists()) {
        Some(own) => step(
            &format!("Merge these into {own}, and restart Traefik:"),
            [format!("{print} --global")],
        ),
        None => step(
            "Write Traefik's own options, and start it:",
            [format!("{print} --global > {}", TRAEFIKS_OWN[0]), "traefik".into()],
        ),
    };
    vec![file, options]
}

pub fn describe(steps: &[Step]) -> String {
    let describe = |Step { purpose, commands }: &Step| {
        let commands: String = commands.iter().map(|it| format!("  {}\n", printable(it))).collect();
        format!("\n{purpose}\n{commands}")
    };
    steps.iter().map(describe).collect()
}
