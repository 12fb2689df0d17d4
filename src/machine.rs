//! What the system knows of its users, disks and memory. Only Linux tells of the last, and where
//! nothing is known, nothing is held back.

use std::fs;
use std::path::Path;

use crate::error::{Context, Result};

pub fn free_bytes(place: &Path) -> Result<u64> {
    let space = rustix::fs::statvfs(place).context("cannot measure the disk")?;
    Ok(space.f_bavail.saturating_mul(space.f_frsize))
}

/// As `sudo -u` takes it.
pub fn user_name(uid: u32) -> String {
    let (users, uid) = (fs::read_to_string("/etc/passwd").unwrap_or_default(), uid.to_string());
    let line = users.lines().find(|line| line.split(':').nth(2) == Some(&uid));
    line.and_then(|it| it.split(':').next()).map_or_else(|| format!("'#{uid}'"), str::to_owned)
}

/// Whether this process could use `bytes` more. A limit of its own refuses the allocation; the
/// system's or a container's lets it through, and kills the process later.
pub fn has_memory_for(bytes: u64) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_granted = usize::try_from(bytes).is_ok_and(|size| trial.try_reserve_exact(size).is_ok());
    std::hint::black_box(&trial);
    is_granted && [free_memory(), free_in_groups()].into_iter().flatten().all(|free| bytes <= free)
}

fn free_memory() -> Option<u64> {
    let text = fs::read_to_string("/proc/meminfo").ok()?;
    Some((figure(&text, "MemAvailable:")? + figure(&text, "SwapFree:")?) << 10)
}

fn free_in_groups() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let own = groups.lines().find_map(|line| line.strip_prefix("0::/"))?;
    let free_in = |group: &Path| {
        let read =
            |name| fs::read_to_string(Path::new("/sys/fs/cgroup").join(group).join(name)).ok();
        let most: u64 = read("memory.max")?.trim().parse().ok()?;
        // The rest is cache, which gives way.
        Some(most.saturating_sub(figure(&read("memory.stat")?, "anon ")?))
    };
    Path::new(own).ancestors().filter_map(free_in).min()
}

fn figure(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_memory_than_the_system_has_is_refused_and_a_little_is_not() {
        assert_eq!(figure("anon_thp 7\nanon 4096\nfile 1", "anon "), Some(4096));
        assert!(has_memory_for(1 << 20));
        assert!(free_memory().is_none_or(|free| !has_memory_for(free + (1 << 30))));
    }
}
