//! Cranelift's IR and machine code as text, for people.

use cranelift_codegen::ir::Function;
use plsc_ir::Program;
use plsc_runtime::Strings;
use rustc_hash::FxHashMap;

use crate::Trust;
use crate::compile::compile;
use crate::support::ROUTINES;
use crate::translate::ListingMark;
use crate::unit::{Deployment, Unit};

/// The two last stages, as text.
#[derive(Clone, Copy, PartialEq)]
pub enum NativeStage {
    Clif,
    Assembly,
}

/// The listing of each procedure, as it would be in an executable.
pub fn listing(program: &Program, trust: Trust, stage: NativeStage) -> Vec<String> {
    let mut unit = Unit::new(program, trust, Deployment::Executable, &mut Strings::default());
    unit.leaves_marks = stage == NativeStage::Assembly;
    unit.each(|index, context, isa| {
        let (path, mut symbols) =
            (&unit.bodies[index].frame.scope.path, symbols(&unit, &context.func));
        if stage == NativeStage::Clif {
            let names = context.func.params.user_named_funcs().iter().map(|(reference, name)| {
                format!(";   {reference} and {name} are {}\n", symbols[&reference.to_string()])
            });
            return format!("; {path}\n{}{}", names.collect::<String>(), context.func.display());
        }
        context.set_disasm(true);
        compile(context, isa);
        let code =
            context.compiled_code().and_then(|code| code.vcode.as_deref()).unwrap_or_default();
        name_blocks(code, &mut symbols);
        format!("; {path}\n{}", readable(code, &symbols, program))
    })
}

/// What each of Cranelift's names, such as `userextname3`, stands for.
type SymbolNames = FxHashMap<String, String>;

fn symbols(unit: &Unit<'_>, function: &Function) -> SymbolNames {
    let mut symbols = SymbolNames::default();
    for (reference, name) in function.params.user_named_funcs().iter() {
        let meaning = match unit.bodies.get(name.index as usize) {
            _ if name.namespace != 0 => "plsc_memory",
            Some(body) => body.frame.scope.path.as_str(),
            None => ROUTINES[name.index as usize - unit.bodies.len()].0,
        };
        symbols.insert(reference.to_string(), meaning.into());
    }
    symbols
}

/// A block takes the name of its label in the three-address code, or of the error that it reports.
/// Any other is numbered from the last label before it.
fn name_blocks(code: &str, names: &mut SymbolNames) {
    let (mut label, mut counts) = (String::from("entry"), FxHashMap::<String, u32>::default());
    for block in code.split("\nblock").skip(1) {
        let number = block.split(':').next().unwrap_or_default();
        if let Some(ListingMark::Label(own)) =
            block.lines().filter_map(mark_on).find(|it| matches!(it, ListingMark::Label(_)))
        {
            label = own.to_string();
        }
        let is_failure = block
            .lines()
            .any(|line| matches!(line.trim_start().split(' ').next(), Some("ud2" | "udf")));
        let callee = words(block).filter_map(|word| names.get(word)?.strip_prefix("plsc_")).last();
        let stem = callee.filter(|_| is_failure).unwrap_or(&label).to_owned();
        let count = counts.entry(stem.clone()).and_modify(|count| *count += 1).or_default();
        let name = if *count == 0 { stem } else { format!("{stem}.{count}") };
        // Cranelift calls a block one thing where it is placed, and another where it is used.
        names.insert(format!("block{number}"), name.clone());
        names.insert(format!("label{number}"), name);
    }
}

fn readable(code: &str, names: &SymbolNames, program: &Program) -> String {
    let mut out = String::new();
    for line in code.lines().filter(|line| line.trim() != "sequence_point") {
        match mark_on(line) {
            Some(ListingMark::Label(_)) => continue,
            Some(ListingMark::Line(number)) => {
                out += &format!("  ; {}", program.source.comment_on(number))
            }
            None => {
                let line = line.split_once("User(").map_or(line.into(), |(start, rest)| {
                    start.to_owned() + &rest.replacen(')', "", 1)
                });
                for piece in line.split_inclusive(|it: char| !it.is_ascii_alphanumeric()) {
                    let word = piece.trim_end_matches(|it: char| !it.is_ascii_alphanumeric());
                    out.extend([
                        names.get(word).map_or(word, String::as_str),
                        &piece[word.len()..],
                    ]);
                }
            }
        }
        out.push('\n');
    }
    out
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_ascii_alphanumeric())
}

/// Cranelift prints a tag as `; ^-- debug @ Pre: [User(7)]`.
fn mark_on(line: &str) -> Option<ListingMark> {
    let (_, tags) = line.split_once("debug @")?;
    words(tags).find_map(|word| word.parse().ok()).map(ListingMark::from_tag)
}
