//! The symbol table of one procedure.

use std::collections::hash_map::Entry;

use plsc_ir::{
    CalleeId, Code, ConstantId, Diagnostic, LabelId, Name, Origin, Path, Scope, Shape, Site, Type,
    Variable, VariableId,
};
use rustc_hash::FxHashMap;

use crate::analyses::outline::Meaning;
use crate::analyses::universe::Predeclared;
use crate::context::Context;
use crate::wording::nearest;

/// What those who know Pascal expect to find declared already.
#[rustfmt::skip]
const PASCAL_NAMES: &[&str] = &[
    "true", "false", "maxint", "abs", "sqr", "sqrt", "trunc", "round", "inc", "dec", "halt", "read",
];

/// What other languages print with.
const PRINT_NAMES: &[&str] = &["write", "writeln", "print", "println", "printf"];

#[derive(Clone)]
pub(super) enum Binding {
    Variable(VariableId),
    Constant(ConstantId),
    Procedure(CalleeId),
    Label(LabelId),
    OuterLabel(Path, Name),
    Type(Path, Name),
    Predeclared(Predeclared),
}

pub(super) struct Names {
    /// By key. `None` is a name that has been reported once already.
    bindings: FxHashMap<Name, Option<Binding>>,
    /// The same by spelling, which spares working out the key at every use.
    spellings: FxHashMap<Name, Option<Binding>>,
    /// By key, the index of each outside name among the meanings in the surroundings.
    outside: FxHashMap<Name, usize>,
    /// By spelling, the hidden declarations that nothing has been said about yet.
    hidden: FxHashMap<Name, Site>,
}

impl Names {
    /// Enters a procedure's own declarations, and reports those that clash.
    pub(super) fn declare(scope: &mut Scope, cx: &mut Context<'_>) -> Self {
        let surroundings = &cx.facts.surroundings;
        if let Some(earlier) = &surroundings.namesake {
            cx.report(clash(&Name::new(scope.path.name()), Origin::NAME, earlier));
        }
        let mut declarations = Vec::new();
        for (id, variable) in scope.variables.iter() {
            declarations.push((variable.origin, &variable.name, Binding::Variable(id)));
        }
        for (id, constant) in scope.constants.iter() {
            declarations.push((constant.origin, &constant.name, Binding::Constant(id)));
        }
        for (id, label) in scope.labels.iter() {
            declarations.push((label.origin, &label.name, Binding::Label(id)));
        }
        for named in &scope.types {
            declarations.push((
                named.origin,
                &named.name,
                Binding::Type(scope.path.clone(), named.name.clone()),
            ));
        }
        declarations.sort_by_key(|&(origin, ..)| origin);
        let (mut first, mut bindings) = (FxHashMap::default(), FxHashMap::default());
        for (origin, name, binding) in declarations {
            let key = cx.rules.key(name);
            match first.entry(key.clone()) {
                Entry::Vacant(entry) => _ = entry.insert((name.clone(), Site::Node(origin))),
                Entry::Occupied(entry) if !scope.incomplete => {
                    cx.report(clash(name, origin, entry.get()))
                }
                Entry::Occupied(_) => {}
            }
            // What a use of a damaged declaration means, or of one of two, is anyone's guess.
            let is_damaged = matches!(binding, Binding::Variable(id) if scope.variables[id].shape.element == Type::Error);
            let binding = (!is_damaged).then_some(binding);
            bindings.entry(key).and_modify(|it| *it = None).or_insert(binding);
        }
        let outside = surroundings.meanings.iter().map(|(key, _)| key.clone()).zip(0..).collect();
        for name in &surroundings.implicit {
            let variable = Variable::local(
                name.clone(),
                scope.path.clone(),
                Shape::scalar(Type::Integer),
                Origin::NAME,
            );
            scope.variables.alloc(variable);
        }
        scope.records.0.extend(surroundings.records.0.clone());
        let hidden = surroundings.hidden.iter().cloned().collect();
        Self { bindings, spellings: FxHashMap::default(), outside, hidden }
    }

    /// What a name is bound to. The first use of an outside name copies it into the scope.
    pub(super) fn find(
        &mut self,
        scope: &mut Scope,
        name: &Name,
        at: Origin,
        cx: &mut Context<'_>,
    ) -> Option<Binding> {
        if let Some(known) = self.spellings.get(name) {
            return known.clone();
        }
        let key = cx.rules.key(name);
        let binding = self.bindings.entry(key).or_insert_with_key(|key| {
            let (_, meaning) = &cx.facts.surroundings.meanings[*self.outside.get(key)?];
            import(meaning, scope, name, at, cx)
        });
        if let Some((declared, site)) = binding.as_ref().and_then(|it| it.declaration(scope))
            && !declared.eq_ignore_ascii_case(name)
        {
            let warning = Diagnostic::new(
                Code::OtherSpelling,
                at,
                format!("`{name}` is taken for `{declared}`"),
            );
            cx.report(warning.related(site, "declared here").help(format!("write `{declared}`")));
        }
        self.spellings.insert(name.clone(), binding.clone());
        binding.clone()
    }

    /// Warns, once, of a use that is spelled like an outer declaration but finds an inner one.
    pub(super) fn warn_if_hidden(
        &mut self,
        scope: &Scope,
        name: &Name,
        binding: &Binding,
        at: Origin,
        cx: &mut Context<'_>,
    ) {
        if !self.hidden.contains_key(name) {
            return;
        }
        let Some((declared, site)) = binding.declaration(scope) else { return };
        if declared.eq_ignore_ascii_case(name) {
            let message = format!("`{name}` means the inner `{declared}`, not the outer `{name}`");
            let warning = Diagnostic::new(Code::HiddenByCase, at, message);
            cx.report(self.explain_case(warning.related(site, "it means this"), name, &declared));
        }
    }

    /// Adds that a name is the same as the declared one, if only letter case sets them apart.
    pub(super) fn explain_case(
        &mut self,
        diagnostic: Diagnostic<Site>,
        name: &Name,
        declared: &Name,
    ) -> Diagnostic<Site> {
        let Some(help) = one_name(name, declared) else { return diagnostic };
        match self.hidden.remove(name) {
            Some(site) => diagnostic.related(site, "this one is hidden").help(help),
            None if diagnostic.help.is_none() => diagnostic.help(help),
            None => diagnostic,
        }
    }
}

fn one_name(one: &Name, other: &Name) -> Option<String> {
    (one != other && one.eq_ignore_ascii_case(other))
        .then(|| format!("`{one}` and `{other}` are one name, as letter case makes no difference"))
}

fn import(
    meaning: &Meaning,
    scope: &mut Scope,
    name: &Name,
    at: Origin,
    cx: &mut Context<'_>,
) -> Option<Binding> {
    let error = match meaning {
        Meaning::Variable(variable) => {
            cx.remark(at, || format!("`{name}` is a variable of `{}`", variable.owner));
            if cx.options.strict && cx.rules.strictly_two_levels && !variable.owner.is_main() {
                cx.report(extension(at, "a variable of an enclosing procedure"));
            }
            return Some(Binding::Variable(scope.variables.alloc(variable.clone())));
        }
        Meaning::Implicit { variable, warn, similar } => {
            if *warn {
                let warning = undeclared(Code::ImplicitVariable, name, at, similar.as_ref(), cx);
                cx.report(warning.label("taken as an integer of the main program"));
            }
            cx.remark(at, || {
                format!("`{name}` is not declared, so it is an integer of the main program")
            });
            // The main program holds them all already, last and in the same order.
            let implicit = &cx.facts.surroundings.implicit;
            return Some(Binding::Variable(match implicit.binary_search(&variable.name) {
                Ok(index) => VariableId::new(scope.variables.len() - implicit.len() + index),
                Err(_) => scope.variables.alloc(variable.seen_from_inside()),
            }));
        }
        Meaning::Constant(constant) => {
            return Some(Binding::Constant(scope.constants.alloc(constant.clone())));
        }
        Meaning::Type(owner, name) => return Some(Binding::Type(owner.clone(), name.clone())),
        Meaning::Predeclared(predeclared) => return Some(Binding::Predeclared(*predeclared)),
        Meaning::Procedure(callee) | Meaning::Ahead(callee) => {
            if cx.options.strict && matches!(meaning, Meaning::Ahead(_)) {
                cx.report(extension(at, "a call before the declaration"));
            }
            cx.remark(at, || format!("`{name}` is `{callee}`"));
            return Some(Binding::Procedure(scope.callees.alloc(callee.clone())));
        }
        Meaning::Label(owner, name) => {
            return Some(Binding::OuterLabel(owner.clone(), name.clone()));
        }
        Meaning::Unsure => return None,
        Meaning::Later(path) => {
            Diagnostic::new(Code::Undeclared, at, format!("`{name}` is not declared yet"))
                .related(Site::Heading(path.clone()), "it is declared here, further down")
                .help("move it above the procedure that uses it")
        }
        Meaning::Undeclared { similar } => {
            undeclared(Code::Undeclared, name, at, similar.as_ref(), cx)
                .label("not found in this scope")
        }
    };
    cx.report(error);
    None
}

fn extension(at: Origin, what: &str) -> Diagnostic<Site> {
    Diagnostic::new(Code::Extension, at, format!("{what} is an extension of Oberon-0"))
}

fn undeclared(
    code: Code,
    name: &Name,
    at: Origin,
    similar: Option<&Name>,
    cx: &Context<'_>,
) -> Diagnostic<Site> {
    let diagnostic = Diagnostic::new(code, at, format!("`{name}` is not declared"));
    let is_like_print = PRINT_NAMES.iter().any(|it| it.eq_ignore_ascii_case(name))
        || nearest(name, [cx.rules.print]).is_some();
    let prints = is_like_print && code == Code::Undeclared;
    match similar.map(Name::as_str).or(prints.then_some(cx.rules.print)) {
        Some(similar) if similar.eq_ignore_ascii_case(name) && cx.rules.is_case_sensitive => {
            diagnostic.fix(format!("letter case matters: did you mean `{similar}`?"), at, similar)
        }
        // PL/0 does not reserve the word, so it can stand where a name belongs.
        Some(similar) if similar.eq_ignore_ascii_case(name) => {
            diagnostic.help(format!("`{name}` starts a statement, and has no value"))
        }
        Some(similar) => diagnostic.fix(format!("did you mean `{similar}`?"), at, similar),
        None if PASCAL_NAMES.iter().any(|it| it.eq_ignore_ascii_case(name)) => {
            diagnostic.help(format!("Pascal has `{name}` built in, but this language does not"))
        }
        None => diagnostic,
    }
}

fn clash(name: &Name, at: Origin, (earlier, site): &(Name, Site)) -> Diagnostic<Site> {
    let error = match name.eq_ignore_ascii_case(earlier) {
        true => Diagnostic {
            help: one_name(name, earlier),
            ..Diagnostic::new(Code::Duplicate, at, format!("`{name}` is declared twice"))
        },
        false => Diagnostic::new(
            Code::SamePrefix,
            at,
            format!("`{name}` and `{earlier}` are the same name"),
        )
        .help("make them differ within their first 7 characters"),
    };
    error.related(site.clone(), "first declared here")
}

impl Binding {
    pub(super) fn kind(&self, scope: &Scope) -> &'static str {
        match *self {
            Self::Variable(_) => "a variable",
            Self::Constant(_) | Self::Predeclared(Predeclared::Truth(_)) => "a constant",
            Self::Type(..) | Self::Predeclared(Predeclared::Type(_)) => "a type",
            Self::Predeclared(Predeclared::Builtin(it)) if it.result() == Type::Nothing => {
                "a procedure"
            }
            Self::Predeclared(Predeclared::Builtin(_)) => "a function that needs its brackets",
            Self::Procedure(id) if scope.callees[id].result.is_some() => "a function",
            Self::Procedure(_) => "a procedure",
            Self::Label(_) | Self::OuterLabel(..) => "a label",
        }
    }

    /// The name as the program declares it, and where.
    pub(super) fn declaration(&self, scope: &Scope) -> Option<(Name, Site)> {
        let (owner, name) = match *self {
            Self::Variable(id) => scope.variables[id].identity(),
            Self::Constant(id) => {
                (scope.constants[id].owner.clone(), scope.constants[id].name.clone())
            }
            Self::Label(id) => (scope.path.clone(), scope.labels[id].name.clone()),
            Self::Predeclared(_) => return None,
            Self::OuterLabel(ref owner, ref name) | Self::Type(ref owner, ref name) => {
                (owner.clone(), name.clone())
            }
            Self::Procedure(id) => {
                let path = scope.callees[id].path.clone();
                return Some((Name::new(path.name()), Site::Heading(path)));
            }
        };
        Some((name.clone(), Site::Declaration(owner, name)))
    }
}
