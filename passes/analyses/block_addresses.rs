//! Where each block of a PL/0 program lies in its P-code: a jump, the blocks inside it, and its body.

use plsc_ir::Path;
use plsc_ir::pcode::Pcode;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlockAddresses {
    pub jump: u32,
    pub body: u32,
}

/// Takes the procedures in source order, before they are assembled.
pub fn of_program(procedures: &[&Pcode]) -> FxHashMap<Path, BlockAddresses> {
    let (mut addresses, mut next) = (FxHashMap::default(), 0);
    let mut open: Vec<(&Pcode, u32)> = Vec::new();
    for (index, &procedure) in procedures.iter().enumerate() {
        open.push((procedure, next));
        next += 1;
        // A block ends once the next procedure is not inside it.
        let following = procedures.get(index + 1).map(|it| &it.scope.path);
        let has_ended =
            |block: &Pcode| !following.is_some_and(|path| block.scope.path.encloses(path));
        while let Some((block, jump)) = open.pop_if(|(block, _)| has_ended(block)) {
            addresses.insert(block.scope.path.clone(), BlockAddresses { jump, body: next });
            next += block.code.iter().filter(|it| !it.function.is_label()).count() as u32;
        }
    }
    addresses
}
