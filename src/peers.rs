//! Who is connected to this host. Only Linux tells, and where nothing is known, nothing is held back.

use std::collections::HashSet;
use std::fs;
use std::net::{IpAddr, SocketAddr};

/// The far ends of the open TCP connections. Rocket does not tell a handler that its client has gone.
pub fn connected_peers() -> Option<HashSet<SocketAddr>> {
    let first = fs::read_to_string("/proc/self/net/tcp").ok()?;
    let tables = first + &fs::read_to_string("/proc/self/net/tcp6").unwrap_or_default();
    // Without even our own listening socket, this is a sandbox's stand-in.
    rows(&tables, LISTENING).next()?;
    Some(rows(&tables, ESTABLISHED).filter_map(address).collect())
}

const ESTABLISHED: &str = "01";
const LISTENING: &str = "0A";

fn rows<'a>(tables: &'a str, state: &'a str) -> impl Iterator<Item = &'a str> {
    tables.lines().filter_map(move |line| {
        let mut columns = line.split_whitespace().skip(2);
        columns.next().filter(|_| columns.next() == Some(state))
    })
}

/// The address is written as words of 32 bits, each in the machine's byte order.
fn address(text: &str) -> Option<SocketAddr> {
    let (ip, port) = text.split_once(':')?;
    let words = hex::decode(ip).ok()?;
    let bytes: Vec<_> = words
        .as_chunks()
        .0
        .iter()
        .flat_map(|word| u32::from_be_bytes(*word).to_ne_bytes())
        .collect();
    let ip = match <[u8; 4]>::try_from(bytes) {
        Ok(short) => IpAddr::from(short),
        Err(bytes) => IpAddr::from(<[u8; 16]>::try_from(bytes).ok()?),
    };
    Some(SocketAddr::new(ip.to_canonical(), u16::from_str_radix(port, 16).ok()?))
}

#[cfg(test)]
mod tests {
    use std::net::{TcpListener, TcpStream};

    use super::*;

    #[test]
    fn a_peer_is_connected_until_it_hangs_up() {
        for listener in ["127.0.0.1:0", "[::1]:0"].into_iter().flat_map(TcpListener::bind) {
            let client = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
            let (mut accepted, peer) = listener.accept().unwrap();
            assert!(connected_peers().is_none_or(|peers| peers.contains(&peer)));
            drop(client);
            std::io::copy(&mut accepted, &mut std::io::sink()).unwrap();
            assert!(!connected_peers().unwrap_or_default().contains(&peer));
        }
    }
}
