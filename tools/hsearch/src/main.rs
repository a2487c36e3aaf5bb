//! The `hsearch` command.

mod allocator;

fn main() -> std::process::ExitCode {
    allocator::watch();
    let status = hsearch::run(std::env::args_os());
    // Tables that a time limit did not wait for may be half written.
    std::mem::forget(search_io::abandon_writes());
    status
}
