//! The `plsc` command.

use mimalloc::MiMalloc;
use plsc_native::system::Allocator;

#[global_allocator]
static ALLOCATOR: Allocator<MiMalloc> = Allocator(MiMalloc);

fn main() -> std::process::ExitCode {
    plsc::main()
}
