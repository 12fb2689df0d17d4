//! The site behind the proxy, as `--site` names it.

use std::fmt;
use std::str::FromStr;

use url::Url;

use super::address::{Endpoint, FilePath};

/// Debian links this to the socket of the PHP version in use.
const DEFAULT_FPM: &str = "/run/php/php-fpm.sock";

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Site {
    Http(Endpoint),
    Php { root: FilePath, fpm: Fpm },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Fpm {
    Socket(FilePath),
    Tcp(Endpoint),
}

impl Site {
    pub fn local_port(&self) -> Option<u16> {
        self.endpoint().filter(|it| it.loopback().is_some()).map(|it| it.port)
    }

    pub(super) fn endpoint(&self) -> Option<&Endpoint> {
        match self {
            Self::Http(endpoint) | Self::Php { fpm: Fpm::Tcp(endpoint), .. } => Some(endpoint),
            Self::Php { fpm: Fpm::Socket(_), .. } => None,
        }
    }
}

impl FromStr for Site {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // `php:8080` is a host that is called php.
        let php = text.strip_prefix("php:").filter(|rest| rest.parse::<u16>().is_err());
        if let Some(php) = php {
            let (root, fpm) = php.split_once(',').unwrap_or((php, DEFAULT_FPM));
            return Ok(Self::Php { root: root.parse()?, fpm: fpm.parse()? });
        }
        if text.starts_with("https://") {
            return Err("the proxy reaches the site by plain HTTP, as in 127.0.0.1:3000".into());
        }
        let endpoint = if text.starts_with("http://") && !text.contains(char::is_whitespace) {
            Url::parse(text).ok().as_ref().and_then(Endpoint::of)
        } else {
            Endpoint::parse(text)
        };
        endpoint.map(Self::Http).ok_or_else(|| {
            "must be a host and a port, such as 127.0.0.1:3000, or php: and a directory, such as php:/var/www/shop".into()
        })
    }
}

impl FromStr for Fpm {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.starts_with('/') {
            return text.parse().map(Self::Socket);
        }
        Endpoint::parse(text).map(Self::Tcp).ok_or_else(|| {
            format!(
                "after the comma comes php-fpm's socket, such as {DEFAULT_FPM} or 127.0.0.1:9000"
            )
        })
    }
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Http(endpoint) => endpoint.fmt(f),
            Self::Php { root, fpm: Fpm::Tcp(endpoint) } => write!(f, "php:{root},{endpoint}"),
            Self::Php { root, fpm: Fpm::Socket(path) } if path.to_string() == DEFAULT_FPM => {
                write!(f, "php:{root}")
            }
            Self::Php { root, fpm: Fpm::Socket(path) } => write!(f, "php:{root},{path}"),
        }
    }
}
