//! Printing a proxy's file from its template.

use url::Host;

use super::address::host_of;
use super::checks::public_endpoint;
use super::site::Fpm;
use super::template::Blanks;
use super::{Certificate, Endpoint, Kind, Proxy, Relay, Site, paths, skipping};
use crate::config::Server;
use crate::crypto::Digest;
use crate::error::{Error, Result};

impl Proxy {
    /// The shop's own file.
    pub fn file(&self, server: &Server) -> Result<String> {
        self.blanks(server)?.fill(match self.kind {
            Kind::Caddy => include_str!("templates/Caddyfile.in"),
            Kind::Nginx => include_str!("templates/nginx.conf.in"),
            Kind::Traefik => include_str!("templates/traefik.yml.in"),
        })
    }

    /// What the proxy takes only once, for all of its sites.
    pub fn global_file(&self, server: &Server) -> Result<String> {
        let template = match self.kind {
            Kind::Caddy => return Ok(include_str!("templates/Caddyfile-global.in").to_owned()),
            Kind::Traefik => include_str!("templates/traefik-global.yml.in"),
            Kind::Nginx => {
                return Err(Error::fault("nginx needs no global options; leave out --global"));
            }
        };
        self.blanks(server)?.fill(template)
    }

    fn blanks(&self, server: &Server) -> Result<Blanks> {
        let public = public_endpoint(server)?;
        let jocoso = self.jocoso.clone().unwrap_or_else(|| server.reached_at().into());
        self.check(server, &public, &jocoso)?;
        // A container's own loopback is out of every visitor's reach.
        let loopback = public.loopback().filter(|_| !self.is_apart());
        let mut blanks = Blanks {
            flags: vec![
                ("https", server.is_https()),
                ("local", loopback.is_some()),
                ("own_certificate", self.certificate.is_some()),
                ("acme", server.is_https() && self.certificate.is_none()),
                ("site", self.site.is_some()),
                ("php", matches!(self.site, Some(Site::Php { .. }))),
                ("http_site", matches!(self.site, Some(Site::Http(_)))),
                ("plain_assets", self.plain_assets),
                ("also", !self.also.is_empty()),
                ("behind", self.behind.is_some()),
                ("cloudflare", self.behind == Some(Relay::Cloudflare)),
            ],
            values: vec![
                // Keeps this file's names apart from those of the host's other shops.
                ("id", format!("jocoso_{:06x}", Digest::of(&server.public_url).short() >> 8)),
                ("command", format!("jocoso {}", self.arguments(true).join(" "))),
                ("jocoso", jocoso.to_string()),
                (
                    "visitor",
                    if self.behind.is_some() { "{vars.visitor}" } else { "{remote_host}" }.into(),
                ),
            ],
        };
        let values = &mut blanks.values;
        values.extend(self.host_names(server, &public));
        values.extend(self.site.iter().flat_map(|site| self.site_values(site)));
        values.extend(self.behind.iter().flat_map(|relay| self.relay_values(relay)));
        values.extend(self.traefiks_listening(server));
        values.push(("loopback", loopback.map(|ip| host_of(ip).to_string()).unwrap_or_default()));
        if let Some([chain, key]) = self.certificate_files(server, &public)? {
            values.extend([("certificate", chain), ("key", key)]);
        }
        Ok(blanks)
    }

    fn host_names(&self, server: &Server, public: &Endpoint) -> Vec<(&'static str, String)> {
        let (scheme, authority) = server.public_url.split_once("://").unwrap_or_default();
        let others: Vec<_> = self.also.iter().map(|it| it.0.clone()).collect();
        let all = [std::slice::from_ref(&public.host), &others].concat();
        let listed = |hosts: &[Host], scheme: &str, port: &str| match self.kind {
            Kind::Caddy => joined(hosts, ", ", |host| format!("{scheme}://{host}{port}")),
            Kind::Nginx => joined(hosts, " ", Host::to_string),
            Kind::Traefik => joined(hosts, " || ", |host| {
                format!("Host(`{}`)", host.to_string().trim_matches(['[', ']']))
            }),
        };
        let port = authority.strip_prefix(&public.host.to_string()).unwrap_or_default();
        vec![
            ("origin", server.public_url.clone()),
            ("scheme", scheme.to_owned()),
            ("authority", authority.to_owned()),
            ("port", public.port.to_string()),
            ("listen", format!("{}{}", public.port, if server.is_https() { " ssl" } else { "" })),
            ("host", listed(std::slice::from_ref(&public.host), scheme, port)),
            ("other_hosts", listed(&others, scheme, port)),
            ("plain_hosts", listed(&all, "http", "")),
        ]
    }

    fn traefiks_listening(&self, server: &Server) -> [(&'static str, String); 2] {
        let (entry_point, tls) = match (server.is_https(), &self.certificate) {
            (false, _) => ("web", ""),
            (true, Some(_)) => ("websecure", "tls: {}"),
            (true, None) => ("websecure", "tls: { certResolver: letsencrypt }"),
        };
        [
            ("entry_point", entry_point.into()),
            ("router", format!("entryPoints: [{entry_point}]\n{tls}")),
        ]
    }

    fn site_values(&self, site: &Site) -> Vec<(&'static str, String)> {
        let upstream = match site {
            Site::Http(endpoint) | Site::Php { fpm: Fpm::Tcp(endpoint), .. } => {
                endpoint.to_string()
            }
            Site::Php { fpm: Fpm::Socket(path), .. } if self.kind == Kind::Caddy => {
                format!("unix/{path}")
            }
            Site::Php { fpm: Fpm::Socket(path), .. } => format!("unix:{path}"),
        };
        let mut values = vec![
            ("site", upstream),
            ("guards", joined(self.guards.list(), "&", |guard| format!("guard={guard}"))),
            ("doubtful", skipping::doubtful(&self.guards, self.kind)),
            ("asset", skipping::ASSET.into()),
            ("jocosos_paths", [&paths::account(), paths::AUTH, paths::WELL_KNOWN].join("|")),
            ("account_paths", paths::account()),
            ("auth_paths", paths::AUTH.into()),
            ("well_known_paths", paths::WELL_KNOWN.into()),
            ("withheld_paths", paths::WITHHELD.into()),
        ];
        if let Site::Php { root, .. } = site {
            values.push(("root", root.to_string()));
        }
        values
    }

    fn relay_values(&self, relay: &Relay) -> [(&'static str, String); 2] {
        let ranges = joined(&relay.ranges(), "\n", |range| match self.kind {
            Kind::Caddy => format!("remote_ip {range}"),
            Kind::Nginx => format!("set_real_ip_from {range};"),
            Kind::Traefik => format!("- '{range}'"),
        });
        [("relay_ranges", ranges), ("relay_header", relay.header().to_owned())]
    }

    fn certificate_files(&self, server: &Server, public: &Endpoint) -> Result<Option<[String; 2]>> {
        let (url, host) = (&server.public_url, &public.host);
        match (&self.certificate, server.is_https()) {
            (Some(Certificate { chain, key }), true) => {
                Ok(Some([chain, key].map(|it| it.to_string())))
            }
            (Some(_), false) => Err(Error::Fault(format!(
                "server.public_url is {url}, which uses no certificate; make it https, or leave out --cert"
            ))),
            (None, true) if self.kind == Kind::Nginx => {
                if public.loopback().is_some() || !matches!(host, Host::Domain(_)) {
                    return Err(Error::Fault(format!(
                        "nginx needs a certificate for {host}; give one to `jocoso proxy nginx` with --cert and --key, or for a trial set server.public_url to http://localhost:8080"
                    )));
                }
                let certbots = |name| format!("/etc/letsencrypt/live/{host}/{name}.pem");
                Ok(Some(["fullchain", "privkey"].map(certbots)))
            }
            (None, _) => Ok(None),
        }
    }
}

fn joined<T>(items: &[T], between: &str, spell: impl Fn(&T) -> String) -> String {
    items.iter().map(spell).collect::<Vec<_>>().join(between)
}
