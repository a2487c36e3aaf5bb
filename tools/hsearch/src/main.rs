//! The `hsearch` command.

mod allocator;

fn main() -> std::process::ExitCode {
    allocator::watch();
    hsearch::run(std::env::args_os())
}
