//! The `cornu` command.

/// Long formulas are millions of small, short-lived nodes.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cornu::cli::run(&std::env::args_os().collect::<Vec<_>>()).into()
}
