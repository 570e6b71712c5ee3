//! The parts of a stand-alone executable, ready for a linker.

use cranelift_module::{DataDescription, Linkage, Module};
use cranelift_object::{ObjectBuilder, ObjectModule};
use plsc_ir::Program;
use plsc_runtime::Strings;

use crate::Trust;
use crate::unit::{Deployment, Unit};

/// The run-time library and `main`, as a static library.
pub const LIBRARY: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/library.a"));
/// The linker's options for the system libraries that it needs.
pub const SYSTEM_LIBRARIES: &str = include_str!(concat!(env!("OUT_DIR"), "/system-libraries"));

/// Compiles verified three-address code. Its run-time errors will call the source `file`.
pub fn object_file(program: &Program, trust: Trust, file: &str) -> Vec<u8> {
    let mut strings = Strings::default();
    let unit = Unit::new(program, trust, Deployment::Executable, &mut strings);
    let builder =
        ObjectBuilder::new(unit.isa.clone(), "program", cranelift_module::default_libcall_names());
    let mut module = ObjectModule::new(builder.expect("this system has an object format"));

    let (mut memory, mut texts) = (DataDescription::new(), DataDescription::new());
    memory.define_zeroinit(unit.storage.static_bytes());
    let joined = std::iter::once(file)
        .chain(strings.texts())
        .map(str::as_bytes)
        .collect::<Vec<_>>()
        .join(&0xff);
    texts.define([&(joined.len() as u64).to_ne_bytes()[..], &joined].concat().into());
    for (name, mut data, is_writable) in
        [("plsc_memory", memory, true), ("plsc_texts", texts, false)]
    {
        data.set_align(16);
        let id = module
            .declare_data(name, Linkage::Export, is_writable, false)
            .expect("the module is empty");
        module.define_data(id, &data).expect("it is defined once");
    }
    unit.define(&mut module);
    module.finish().emit().expect("an object file can be written to memory")
}
