//! The `hsearch` command.

fn main() -> std::process::ExitCode {
    hsearch::run(std::env::args_os())
}
