//! Runs machine code in this process.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::sync::Arc;

use corosensei::stack::{DefaultStack, Stack};
use corosensei::{Coroutine, Yielder};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Linkage, Module};
use plsc_engines::{Failure, World};
use plsc_ir::{Origin, Program, Span};
use plsc_runtime::{Fault, Strings};

use crate::Trust;
use crate::support::{Host, ROUTINES, StaticHeader, Zeros, stack_limit, stack_sizes};
use crate::unit::{Deployment, Unit};

/// Compiles verified three-address code and runs it.
pub fn run(program: &Program, trust: Trust, world: &mut World<'_>) -> Result<(), Failure> {
    let mut strings = Strings::default();
    let unit = Unit::new(
        program,
        trust,
        Deployment::Process { timed: world.alarm.is_some() },
        &mut strings,
    );
    let out_of_memory = || Failure { fault: Fault::OutOfMemory, at: program.span(0, Origin::NAME) };
    let memory = Zeros::new(unit.storage.static_bytes()).ok_or_else(out_of_memory)?;

    let mut builder =
        JITBuilder::with_isa(unit.isa.clone(), cranelift_module::default_libcall_names());
    builder.symbols(ROUTINES.iter().map(|&(name, routine)| (name, routine as *const u8)));
    builder.symbol("plsc_memory", memory.start());
    let mut module = JITModule::new(builder);
    module.declare_data("plsc_memory", Linkage::Import, true, false).expect("the module is empty");
    let main = unit.define(&mut module);
    let mut sizes = stack_sizes(unit.storage.heap_bytes(), crate::system::has_address_space);
    let stack = sizes.find_map(|size| DefaultStack::new(size).ok());
    let outcome = match (module.finalize_definitions(), stack) {
        (Ok(()), Some(stack)) => {
            enter(module.get_finalized_function(main), &memory, stack, strings, world)
        }
        _ => Err(out_of_memory()),
    };
    // SAFETY: the program has ended, and nothing points into its code any more.
    unsafe { module.free_memory() };
    world.finish(outcome)
}

/// Runs the code as a coroutine on its own stack. To stop it is to suspend it and never resume.
fn enter(
    main: *const u8,
    memory: &Zeros,
    stack: DefaultStack,
    strings: Strings,
    world: &mut World<'_>,
) -> Result<(), Failure> {
    let way_out = Cell::new(std::ptr::null::<Yielder<(), Failure>>());
    let mut machine = Host {
        console: &mut world.console,
        strings,
        frames: Vec::new(),
        frame_bytes: 0,
        stop: &|_, fault, place| {
            // SAFETY: only the coroutine calls this, and its first act is to set `way_out`.
            unsafe { &*way_out.get() }
                .suspend(Failure { fault, at: Span::new(place as usize, place as usize) });
        },
    };
    let (top, bottom) = (stack.base().get(), stack.limit().get());
    let alarm = world.alarm.as_ref().map_or(std::ptr::null(), Arc::as_ptr);
    let header = StaticHeader {
        culprits: [0; 2],
        machine: (&raw mut machine).cast(),
        stack_limit: stack_limit(top, top - bottom),
        alarm,
    };
    let body = |yielder: &Yielder<(), Failure>, ()| {
        way_out.set(yielder);
        // SAFETY: static memory starts with room for a header, and `main` is a finished function
        // that takes nothing. What it does is safe as the crate's documentation explains.
        unsafe {
            memory.start().cast::<StaticHeader>().write(header);
            std::mem::transmute::<*const u8, extern "C" fn()>(main)();
        }
    };
    // SAFETY: the coroutine is finished or reset below, before anything that it borrows is gone.
    let mut coroutine = unsafe { Coroutine::with_stack_unchecked(stack, body) };
    let failure = coroutine.resume(()).as_yield();
    // SAFETY: the frames that this abandons are machine code and routines, which own nothing.
    unsafe { coroutine.force_reset() };
    failure.map_or(Ok(()), Err)
}
