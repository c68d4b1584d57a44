//! The `recognize` command.

/// Training frees and takes back large buffers at every step, which the system's allocator does slowly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    recognize::cli::run(std::env::args_os()).into()
}
