//! `jocoso proxy`, which reads the settings and nothing else.

use clap::Args;
use serde_json::json;

use super::{Outcome, Shell};
use crate::config::Settings;
use crate::proxy::{self, Certificate, FilePath, Guard, Kind, Proxy, Site};

#[derive(Args)]
#[command(after_help = "\
The file is for server.public_url and server.listen, as the settings have them.

Examples:
  jocoso proxy caddy --site 127.0.0.1:3000 > /etc/caddy/jocoso.caddy
  jocoso proxy nginx --site php:/var/www/shop > /etc/nginx/conf.d/jocoso.conf
  jocoso proxy caddy --site 127.0.0.1:3000 --guard /admin=ADMIN --guard /pay=CUSTOMER,ADMIN")]
pub struct Arguments {
    /// The proxy to write it for
    #[arg(value_name = "PROXY", ignore_case = true)]
    kind: Kind,
    /// Your site: HOST:PORT, or php:DIR for php-fpm, or php:DIR,SOCKET for another pool
    #[arg(long, value_name = "ADDR")]
    site: Site,
    /// Admit only these roles to a path; repeat it for more. Giving one drops both defaults [default: /admin=ADMIN and /seller=SELLER,ADMIN]
    #[arg(long, value_name = "/PATH=ROLE,ROLE")]
    guard: Vec<Guard>,
    /// Leave the whole site public
    #[arg(long, conflicts_with = "guard")]
    no_guards: bool,
    /// Your own certificate, with its chain [default: Caddy gets one; nginx takes certbot's]
    #[arg(long, value_name = "FILE", requires = "key")]
    cert: Option<FilePath>,
    /// That certificate's private key
    #[arg(long, value_name = "FILE", requires = "cert")]
    key: Option<FilePath>,
}

pub fn run(shell: &Shell, arguments: Arguments) -> Outcome {
    let Arguments { kind, site, guard, no_guards, cert, key } = arguments;
    let server = Settings::load(&shell.data_dir, &Shell::overrides())?.server;
    let guards = if guard.is_empty() && !no_guards { Guard::defaults() } else { guard };
    let certificate = cert.zip(key).map(|(chain, key)| Certificate { chain, key });
    let text = Proxy { kind, site, guards, certificate }.file(&server)?;
    for warning in proxy::warnings(&server) {
        shell.console.say(format_args!("warning: {warning}"));
    }
    if shell.console.json {
        shell.console.print_json(&json!({ "text": text }))
    } else {
        shell.console.print(text)
    }
}
