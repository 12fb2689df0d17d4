//! Packs the program's relocations where the C library can read them. That saves about a megabyte of memory.

use std::env;
use std::process::Command;

const FIRST_GLIBC_THAT_CAN: (u32, u32) = (2, 36);

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let is_for_this_host = env::var("TARGET") == env::var("HOST");
    if is_for_this_host && glibc().is_some_and(|version| version >= FIRST_GLIBC_THAT_CAN) {
        println!("cargo::rustc-link-arg-bins=-Wl,-z,pack-relative-relocs");
    }
}

fn glibc() -> Option<(u32, u32)> {
    let answer = Command::new("getconf").arg("GNU_LIBC_VERSION").output().ok()?.stdout;
    let mut numbers = str::from_utf8(&answer).ok()?.trim().strip_prefix("glibc ")?.split('.');
    Some((numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?))
}
