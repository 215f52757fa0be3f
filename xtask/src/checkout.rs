//! Where the repository is, and how to start a build in it.

use std::path::{Path, PathBuf};
use std::process::Command;

pub fn root() -> PathBuf {
    let own = Path::new(env!("CARGO_MANIFEST_DIR"));
    own.parent().unwrap_or(own).to_owned()
}

/// Prepares a command that runs cargo, directly or not. It hides the variables in which `cargo run`
/// describes this package: ring's build script watches them, so they would cause a rebuild.
pub fn building_command(program: &str) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            command.env_remove(&name);
        }
    }
    command
}
