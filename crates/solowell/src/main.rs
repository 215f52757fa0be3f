//! The installed `solowell`.

fn main() -> std::process::ExitCode {
    solowell::run(std::env::args_os())
}
