//! What machine code calls for all that it does not do itself: a C face on the run-time library.
//!
//! It is compiled twice: into plsc for `plsc run`, and by `build.rs` for executables.
#![allow(unsafe_code)]

use std::alloc::Layout;
use std::ptr::NonNull;
use std::sync::atomic::AtomicBool;

use plsc_runtime::memory::fallibly;
use plsc_runtime::{Console, FRAME_BUDGET, Fault, Strings};

/// The sizes to try for a program's stack, largest first.
///
/// Under a cap on memory a small one is better than none. All but the last are tried only if
/// `fits` finds room for them and for the heap, where the large frames take `heap_bytes` a call.
pub fn stack_sizes(heap_bytes: usize, fits: fn(usize) -> bool) -> impl Iterator<Item = usize> {
    let with_heap = move |size| if heap_bytes == 0 { size } else { 3 * size + heap_bytes };
    let sizes = (0..5).map(|halvings| 320 << 20 >> halvings);
    sizes.filter(move |&size| fits(with_heap(size))).chain([10 << 20])
}

/// The start of a program's static memory. Its display and its main frame follow.
#[repr(C)]
pub struct StaticHeader {
    pub machine: *mut (),
    /// A procedure that finds the stack below this reports runaway recursion.
    pub stack_limit: usize,
    pub alarm: *const AtomicBool,
    /// The operands of a failed check, on their way to its routine.
    pub culprits: [u64; 2],
}

/// Leaves an eighth of a stack spare, for the frame that passes the limit and for the library.
pub fn stack_limit(top: usize, size: usize) -> usize {
    top - (size - size / 8)
}

/// Where in the source a call comes from, in whichever form [`Host::stop`] expects.
type SourceTag = u64;

pub struct Host<'a, 'c> {
    pub console: &'a mut Console<'c>,
    pub strings: Strings,
    /// The frames that are too large for the stack.
    pub frames: Vec<Zeros>,
    pub frame_bytes: usize,
    /// Ends the program, and so never returns.
    pub stop: &'a dyn Fn(&mut Console<'c>, Fault, SourceTag),
}

impl Host<'_, '_> {
    #[cold]
    fn fail(&mut self, place: SourceTag, fault: Fault) -> ! {
        // They may have taken all the memory, and the report needs a little.
        self.frames.clear();
        (self.stop)(self.console, fault, place);
        std::process::abort()
    }

    /// As `fail`, with the type that a routine's result needs.
    fn stop_with(&mut self, place: SourceTag, fault: Fault) {
        self.fail(place, fault)
    }

    #[inline]
    fn io<T>(
        &mut self,
        place: SourceTag,
        action: impl FnOnce(&mut Console<'_>, &mut Strings) -> Result<T, Box<Fault>>,
    ) -> T {
        // Unboxed first, since nothing that is left in this frame will be dropped.
        action(self.console, &mut self.strings)
            .map_err(|fault| *fault)
            .unwrap_or_else(|fault| self.fail(place, fault))
    }

    fn push_frame(&mut self, place: SourceTag, bytes: usize) -> u64 {
        self.frame_bytes += bytes;
        if self.frame_bytes > FRAME_BUDGET {
            self.fail(place, Fault::RunawayRecursion);
        }
        let listed = fallibly(|| self.frames.try_reserve(1));
        let Some(frame) = listed.ok().and_then(|()| Zeros::new(bytes)) else {
            self.fail(place, Fault::no_room(bytes, self.frame_bytes))
        };
        self.frames.push_mut(frame).start() as u64
    }
}

/// Memory that starts as zeros, and costs nothing until it is touched.
pub struct Zeros(NonNull<u8>, Layout);

impl Zeros {
    pub fn new(bytes: usize) -> Option<Self> {
        let layout = Layout::from_size_align(bytes.max(1), 16).ok()?;
        // SAFETY: the layout's size is not zero.
        let start = fallibly(|| unsafe { std::alloc::alloc_zeroed(layout) });
        NonNull::new(start).map(|start| Self(start, layout))
    }

    pub fn start(&self) -> *mut u8 {
        self.0.as_ptr()
    }
}

impl Drop for Zeros {
    fn drop(&mut self) {
        // SAFETY: `new` allocated this block with this layout.
        unsafe { std::alloc::dealloc(self.start(), self.1) }
    }
}

/// Every routine takes the machine, a place and two words, and gives a word.
macro_rules! routines {
    (|$machine:ident, $place:ident, $a:ident, $b:ident| $($variant:ident $name:ident => $body:expr;)*) => {
        #[cfg(not(standalone))]
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Routine { $($variant),* }

        /// The symbol and the address of each routine.
        #[cfg(not(standalone))]
        pub const ROUTINES: &[(&str, extern "C" fn(&mut Host<'_, '_>, SourceTag, u64, u64) -> u64)] = &[$((stringify!($name), $name)),*];

        $(
            // SAFETY: no other symbol starts with `plsc_`.
            #[cfg_attr(standalone, unsafe(no_mangle))]
            #[allow(unused_variables)]
            extern "C" fn $name($machine: &mut Host<'_, '_>, $place: SourceTag, $a: u64, $b: u64) -> u64 {
                Word::from($body).0
            }
        )*
    };
}

routines! {
    |machine, place, a, b|
    AddOverflow plsc_add_overflow => machine.stop_with(place, overflow(a, '+', b));
    SubtractOverflow plsc_subtract_overflow => machine.stop_with(place, overflow(a, '-', b));
    MultiplyOverflow plsc_multiply_overflow => machine.stop_with(place, overflow(a, '*', b));
    DivideOverflow plsc_divide_overflow => machine.stop_with(place, overflow(a, '/', b));
    NegationOverflow plsc_negation_overflow => machine.stop_with(place, Fault::NegationOverflow);
    DivisionByZero plsc_division_by_zero => machine.stop_with(place, Fault::DivisionByZero { left: a as i64, operator: b as u8 as char });
    RealDivisionByZero plsc_real_division_by_zero => machine.stop_with(place, Fault::RealDivisionByZero { left: f64::from_bits(a) });
    BadSubscript plsc_bad_subscript => machine.stop_with(place, Fault::Subscript { index: a as i64, low: (b >> 32) as u32, high: b as u32 });
    BadOffset plsc_bad_offset => machine.stop_with(place, Fault::Offset { offset: a as i64, last: b as u32 });
    RealTooLarge plsc_real_too_large => machine.stop_with(place, Fault::RealTooLarge(f64::from_bits(a)));
    NoResult plsc_no_result => machine.stop_with(place, Fault::NoResult);
    RunawayRecursion plsc_runaway_recursion => machine.stop_with(place, Fault::RunawayRecursion);
    Timeout plsc_timeout => machine.stop_with(place, Fault::Timeout);

    ReadInteger plsc_read_integer => machine.io(place, |console, _| console.read_integer()) as u64;
    ReadReal plsc_read_real => machine.io(place, |console, _| console.read_real()).to_bits();
    ReadChar plsc_read_char => u64::from(machine.io(place, |console, _| console.read_char()));
    ReadString plsc_read_string => machine.io(place, |console, strings| strings.admit(&console.read_string()?));
    Eof plsc_eof => u64::from(machine.io(place, |console, _| console.eof()));
    Eoln plsc_eoln => u64::from(machine.io(place, |console, _| console.eoln()));
    SkipLine plsc_skip_line => machine.io(place, |console, _| console.skip_line());
    WriteInteger plsc_write_integer => machine.io(place, |console, _| console.write_integer(a as i64));
    WritePadded plsc_write_padded => machine.io(place, |console, _| console.write_padded(a as i64));
    WriteReal plsc_write_real => machine.io(place, |console, _| console.write_real(f64::from_bits(a)));
    WriteScientific plsc_write_scientific => machine.io(place, |console, _| console.write_scientific(f64::from_bits(a)));
    WriteChar plsc_write_char => machine.io(place, |console, _| console.write(&[a as u8]));
    WriteBoolean plsc_write_boolean => machine.io(place, |console, _| console.write_boolean(a != 0));
    WriteString plsc_write_string => machine.io(place, |console, strings| console.write(strings.text(a).as_bytes()));
    NewLine plsc_new_line => machine.io(place, |console, _| console.new_line());

    CompareStrings plsc_compare_strings => machine.strings.text(a).cmp(machine.strings.text(b)) as i64 as u64;
    PushFrame plsc_push_frame => machine.push_frame(place, a as usize);
    PopFrame plsc_pop_frame => machine.frame_bytes -= machine.frames.pop().map_or(0, |frame| frame.1.size());
    CheckRemoved plsc_check_removed => machine.stop_with(place, Fault::CheckRemoved { offset: a as i64, last: b as u32 });

    Eot plsc_eot => u64::from(machine.io(place, |console, _| console.eot()));
    SkipMark plsc_skip_mark => u64::from(machine.io(place, |console, _| console.skip_mark()));
    WriteSpaced plsc_write_spaced => machine.io(place, |console, _| console.write_spaced(a as i64));
    WriteHex plsc_write_hex => machine.io(place, |console, _| console.write_hex(a as i64));
    WriteAscii plsc_write_ascii => machine.io(place, |console, _| console.write_ascii(a as i64));
    SetWidth plsc_set_width => machine.io(place, |console, _| console.set_width(a as i64));
    WriteField plsc_write_field => machine.io(place, |console, _| console.write_field(a as i64));
}

fn overflow(left: u64, operator: char, right: u64) -> Fault {
    Fault::Overflow { left: left as i64, operator, right: right as i64 }
}

/// What a routine gives back, which for some is nothing.
struct Word(u64);

impl From<u64> for Word {
    fn from(bits: u64) -> Self {
        Self(bits)
    }
}

impl From<()> for Word {
    fn from((): ()) -> Self {
        Self(0)
    }
}
