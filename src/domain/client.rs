use std::net::{IpAddr, Ipv6Addr};

use super::{Language, is_unprintable};

const MAX_USER_AGENT_CHARACTERS: usize = 256;

/// Where a call comes from. The default is the operator's own terminal.
#[derive(Debug, Clone, Default)]
pub struct Client {
    pub ip: Option<IpAddr>,
    pub user_agent: Option<String>,
    pub language: Option<Language>,
}

impl Client {
    pub fn new(ip: Option<IpAddr>, user_agent: Option<&str>, language: Option<Language>) -> Self {
        let printable = |text: &str| {
            text.chars().filter(|c| !is_unprintable(*c)).take(MAX_USER_AGENT_CHARACTERS).collect()
        };
        Self { ip: ip.map(|ip| ip.to_canonical()), user_agent: user_agent.map(printable), language }
    }

    /// What limits count by: the address, or for IPv6 the /64 that one subscriber gets whole.
    pub fn network(&self) -> String {
        match self.ip {
            Some(IpAddr::V4(ip)) => ip.to_string(),
            Some(IpAddr::V6(ip)) => format!("{}/64", Ipv6Addr::from(ip.to_bits() >> 64 << 64)),
            None => "local".to_owned(),
        }
    }

    pub fn ip_text(&self) -> Option<String> {
        self.ip.map(|ip| ip.to_string())
    }
}
