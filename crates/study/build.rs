//! Finds the configs and data to embed.
//!
//! In this crate they are symbolic links to the top of the repository, which `cargo package`
//! follows. A checkout without symbolic links has small text files there instead.

use std::path::PathBuf;

fn main() {
    let here = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").expect("cargo sets this"));
    let root = if here.join("configs").is_dir() {
        ""
    } else {
        "/../.."
    };
    println!("cargo::rustc-env=SOLOWELL_ROOT={root}");
    println!("cargo::rerun-if-changed=build.rs");
}
