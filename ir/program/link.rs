//! Checks that the procedures of a program agree about each other.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::common::form::{Form, Forms};
use crate::common::name::{Name, Path};
use crate::common::scope::Scope;
use crate::common::violation::{Validity, Violation, ensure};
use crate::program::Program;

type Linked = Result<(), (usize, Violation)>;

fn each_scope(program: &Program, mut check: impl FnMut(usize, &Scope) -> Validity) -> Linked {
    let mut scopes = program.procedures.iter().map(|it| it.ir.scope()).enumerate();
    scopes
        .try_for_each(|(index, scope)| check(index, scope).map_err(|violation| (index, violation)))
}

/// The main program comes first, and every other procedure after the one that declares it.
pub(crate) fn verify_nesting(program: &Program) -> Linked {
    let mut seen = FxHashSet::default();
    each_scope(program, |index, Scope { path, parameters, result, .. }| {
        let shown = path.as_str().escape_debug();
        if index == 0 {
            ensure!(path.is_main(), "the first procedure must be `main`, not `{shown}`");
            ensure!(parameters.is_empty() && result.is_none(), "`main` takes and gives nothing");
        } else {
            let parent = path.parent().filter(|parent| seen.contains(parent));
            let is_named = |parent: Path| {
                Name::new(path.name()).is_well_formed() && parent.child(path.name(), 0) == *path
            };
            ensure!(
                parent.is_some_and(is_named),
                "`{shown}` is not declared in an earlier procedure"
            );
            ensure!(path.depth() <= Path::MAX_DEPTH, "procedures nest past the limit of 255");
        }
        ensure!(seen.insert(path.clone()), "`{shown}` is declared twice");
        Ok(())
    })
}

/// What a scope says of outer variables and of callees is what their declarations say.
pub(crate) fn verify_imports(program: &Program, allowed: Forms) -> Linked {
    let declared = program.declared_variables();
    let signatures: Vec<_> =
        program.procedures.iter().map(|it| it.ir.scope().signature()).collect();
    let mut numbers = FxHashMap::default();
    let mut paths = FxHashMap::default();
    each_scope(program, |index, scope| {
        let mut imported = FxHashSet::default();
        for variable in scope.variables.values() {
            let (owner, name) = variable.identity();
            if !variable.outer {
                // `inline` brings in the variables of procedures that are not around this one. In
                // three-address text, a copy of an outer variable keeps that one's designator too.
                let is_inlined = !allowed.contains(Form::Undesignated)
                    || !allowed.contains(Form::UnresolvedName) && !owner.encloses(&scope.path);
                let exists = program.index_of(&owner).is_some();
                ensure!(
                    owner == scope.path || is_inlined && exists,
                    "`{name}` has the wrong owner"
                );
                continue;
            }
            let found = declared.get(&(owner.clone(), name.clone())).map(|&(procedure, id)| {
                program.procedures[procedure].ir.scope().variables[id].seen_from_inside()
            });
            let agrees = found.is_some_and(|it| {
                (&it.shape, it.by_reference) == (&variable.shape, variable.by_reference)
            });
            ensure!(agrees, "`{owner}` declares no `{name}` of type {}", variable.shape);
            ensure!(
                imported.insert((owner.clone(), name.clone())),
                "`{name}` of `{owner}` is listed twice"
            );
        }
        for callee in scope.callees.values() {
            let found = program.index_of(&callee.path).map(|index| &signatures[index]);
            ensure!(
                found == Some(callee),
                "there is no procedure `{}`",
                callee.to_string().escape_debug()
            );
        }
        let designators =
            program.procedures[index].ir.frame().and_then(|it| it.designators.as_ref());
        for &(ref path, number) in designators.map_or(&[][..], |it| &it.numbers) {
            let agrees = *numbers.entry(path).or_insert(number) == number
                && *paths.entry(number).or_insert(path) == path;
            ensure!(agrees, "the designator P{number:02} is not the same everywhere");
        }
        Ok(())
    })
}

impl Program {
    /// Finds, from its identity, the procedure and the entry that declare an outer variable.
    pub fn declared_variables(
        &self,
    ) -> FxHashMap<(Path, Name), (usize, crate::common::scope::VariableId)> {
        let mut declared = FxHashMap::default();
        for (index, scope) in self.procedures.iter().map(|it| it.ir.scope()).enumerate() {
            for (id, variable) in scope.variables.iter().filter(|it| it.1.owner == scope.path) {
                declared.entry(variable.identity()).or_insert((index, id));
            }
        }
        declared
    }
}
