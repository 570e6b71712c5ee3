//! The `plsc` command.

#[cfg(not(target_family = "wasm"))]
#[global_allocator]
static ALLOCATOR: plsc_native::system::Allocator<mimalloc::MiMalloc> =
    plsc_native::system::Allocator(mimalloc::MiMalloc);

fn main() -> std::process::ExitCode {
    plsc::main()
}
