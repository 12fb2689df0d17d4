//! Where the server listens, how it is reached, and whom it trusts.

use super::layers::Layers;
use super::values;
use crate::domain::SharedSecret;
use crate::error::Result;
use ipnet::IpNet;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

const HSTS: [(&str, Option<&str>); 3] = [
    ("subdomains", Some("max-age=31536000; includeSubDomains")),
    ("host", Some("max-age=31536000")),
    ("off", None),
];

pub struct Server {
    pub listen: SocketAddr,
    /// An origin, such as `https://example.cl`: no path and no trailing slash.
    pub public_url: String,
    pub cors_origins: Vec<String>,
    pub trusted_proxies: Vec<IpNet>,
    /// The value of `Strict-Transport-Security`, if it is sent.
    pub hsts: Option<&'static str>,
    pub service_token: Option<SharedSecret>,
}

impl Server {
    /// Under `/auth`, which every proxy in front of us already passes on.
    pub fn openid_issuer(&self) -> String {
        format!("{}/auth", self.public_url)
    }

    pub(super) fn read(from: &mut Layers) -> Result<Self> {
        Ok(Self {
            listen: from.value("server.listen", "127.0.0.1:8000", values::listen_address)?,
            public_url: from.value("server.public_url", "http://localhost:8000", values::origin)?,
            cors_origins: from.list("server.cors_origins", values::site_or_app_origin)?,
            trusted_proxies: from.list("server.trusted_proxies", values::networks)?.concat(),
            hsts: from.value("server.hsts", "subdomains", values::one_of(HSTS))?,
            service_token: from.secret("server.service_token", values::service_token)?,
        })
    }

    /// Where a program on this machine finds the server.
    pub fn reached_at(&self) -> SocketAddr {
        let ip = match self.listen.ip().to_canonical() {
            IpAddr::V4(Ipv4Addr::UNSPECIFIED) => Ipv4Addr::LOCALHOST.into(),
            IpAddr::V6(Ipv6Addr::UNSPECIFIED) => Ipv6Addr::LOCALHOST.into(),
            ip => ip,
        };
        SocketAddr::new(ip, self.listen.port())
    }

    pub fn is_https(&self) -> bool {
        self.public_url.starts_with("https:")
    }

    /// Our own origin, or a listed one.
    pub fn trusts_origin(&self, origin: &str) -> bool {
        origin == self.public_url || self.cors_origins.iter().any(|listed| listed == origin)
    }
}
