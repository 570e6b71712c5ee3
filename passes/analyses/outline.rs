//! The declarations of a whole program, without its bodies.
//!
//! `resolve` never sees another procedure. It is handed its [`Surroundings`]: what the names that
//! it uses but does not declare stand for. An edit elsewhere leaves those equal, and so reruns nothing.

use plsc_ir::tree::{ExprKind, StmtKind, Target, Tree};
use plsc_ir::{
    Callee, Name, NamedConstant, Origin, Path, Records, Rules, Scope, Shape, Site, Type, Variable,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::universe::{self, Predeclared};
use crate::wording::nearest;

/// What a name stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    Variable(Variable),
    /// A PL22 variable that nothing declares. With `warn`, the program declares others.
    Implicit {
        variable: Variable,
        warn: bool,
        similar: Option<Name>,
    },
    Constant(NamedConstant),
    Procedure(Callee),
    Label(Path, Name),
    Type(Path, Name),
    Predeclared(Predeclared),
    /// A procedure that is declared further down, in a language that can call it all the same.
    Ahead(Callee),
    /// A procedure that is declared further down.
    Later(Path),
    /// A syntax error may have damaged or swallowed its declaration.
    Unsure,
    Undeclared {
        similar: Option<Name>,
    },
}

/// All that `resolve` knows of the rest of the program.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Surroundings {
    /// By [key](Rules::key).
    pub meanings: Vec<(Name, Meaning)>,
    /// The outer declarations that a use spells exactly, though one spelled otherwise hides them.
    pub hidden: Vec<(Name, Site)>,
    /// An earlier declaration with the same name as this procedure.
    pub namesake: Option<(Name, Site)>,
    /// For the main program, the variables that it holds without declaring them.
    pub implicit: Vec<Name>,
    /// The records that its own types and those of the meanings hold.
    pub records: Records,
    pub traces_stores: bool,
}

pub struct Outline {
    rules: Rules,
    /// In source order.
    entries: Vec<Entry>,
    indices: FxHashMap<Path, usize>,
    declares_variables: bool,
    /// Of the whole program.
    pub records: Records,
}

struct Entry {
    scope: Scope,
    /// Of the procedure's own name.
    key: Name,
    parent: Option<usize>,
    /// By key. Of two namesakes, the first counts.
    names: FxHashMap<Name, Declared>,
    children: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Declared {
    Variable(plsc_ir::VariableId),
    Constant(plsc_ir::ConstantId),
    Label(plsc_ir::LabelId),
    Type(usize),
    Procedure(usize),
}

impl Meaning {
    fn shapes(&self) -> impl Iterator<Item = &Shape> {
        let (variable, parameters) = match self {
            Self::Variable(variable) => (Some(&variable.shape), &[][..]),
            Self::Procedure(callee) | Self::Ahead(callee) => (None, &*callee.parameters),
            _ => (None, &[][..]),
        };
        parameters.iter().map(|parameter| &parameter.shape).chain(variable)
    }
}

impl Outline {
    pub fn new(scopes: &[&Scope], rules: Rules) -> Self {
        let mut entries = Vec::<Entry>::with_capacity(scopes.len());
        for (index, &scope) in scopes.iter().enumerate() {
            let mut names = FxHashMap::default();
            names.reserve(scope.variables.len());
            for (name, declared) in declarations(scope) {
                names.entry(rules.key(name)).or_insert(declared);
            }
            let key = rules.key(&Name::new(scope.path.name()));
            // The parent is the procedure just before, or one of those around that.
            let parent = std::iter::successors(index.checked_sub(1), |&it| entries[it].parent)
                .find(|&it| scopes[it].path.encloses(&scope.path));
            if let Some(Entry { names, children, .. }) = parent.map(|parent| &mut entries[parent]) {
                names.entry(key.clone()).or_insert(Declared::Procedure(index));
                children.push(index);
            }
            entries.push(Entry { scope: scope.clone(), key, parent, names, children: Vec::new() });
        }
        let indices = scopes.iter().map(|scope| scope.path.clone()).zip(0..).collect();
        let declares_variables = scopes.iter().any(|scope| scope.locals().next().is_some());
        let records = Records(scopes.iter().flat_map(|scope| scope.records.0.clone()).collect());
        Self { rules, entries, indices, declares_variables, records }
    }

    /// What a name means in the body of one procedure, if a declaration in scope has it.
    pub fn look_up(&self, from: &Path, name: &Name) -> Option<Meaning> {
        self.look_up_key(self.indices[from], &self.rules.key(name))
    }

    fn look_up_key(&self, asker: usize, key: &Name) -> Option<Meaning> {
        let mut later = None;
        for (index, entry) in self.outward(asker) {
            match entry.names.get(key) {
                Some(&Declared::Procedure(it)) if index != asker && it > asker => {
                    later = later.or(Some(&self.entries[it].scope));
                }
                Some(&declared) => return Some(self.meaning(entry, declared)),
                None => {}
            }
        }
        if self.outward(asker).any(|(_, entry)| entry.scope.incomplete) {
            return Some(Meaning::Unsure);
        }
        if let Some(predeclared) = self.rules.has_universe.then(|| universe::find(key)).flatten() {
            return Some(Meaning::Predeclared(predeclared));
        }
        later.map(|scope| match self.rules.calls_ahead {
            true if scope.incomplete => Meaning::Unsure,
            true => Meaning::Ahead(scope.signature()),
            false => Meaning::Later(scope.path.clone()),
        })
    }

    /// The names that a procedure's body can use, innermost first, hidden ones included.
    pub fn visible(&self, from: &Path) -> impl Iterator<Item = &str> {
        let asker = self.indices[from];
        let predeclared = universe::names().filter(|_| self.rules.has_universe);
        let declared =
            self.outward(asker).flat_map(move |(index, Entry { scope, children, .. })| {
                let before = children.partition_point(|&child| index == asker || child <= asker);
                (scope.variables.values().map(|it| it.name.as_str()))
                    .chain(scope.constants.values().map(|it| it.name.as_str()))
                    .chain(scope.labels.values().map(|it| it.name.as_str()))
                    .chain(scope.types.iter().map(|it| it.name.as_str()))
                    .chain(
                        children[..before]
                            .iter()
                            .rev()
                            .map(|&it| self.entries[it].scope.path.name()),
                    )
            });
        declared.chain(predeclared.map(|name| -> &str { name }))
    }

    /// The names that a tree uses as plain variables, though nothing declares them.
    pub(crate) fn undeclared(&self, tree: &Tree) -> Vec<Name> {
        let mut not_plain = FxHashSet::default();
        for expr in tree.exprs.values() {
            if let ExprKind::Apply { name, .. } | ExprKind::Index { array: name, .. } = expr.kind {
                not_plain.insert(name);
            }
        }
        let names = tree.expressions().into_iter().filter_map(|id| match &tree[id].kind {
            ExprKind::Name(name) if !not_plain.contains(&id) => Some(name),
            _ => None,
        });
        names.filter(|name| self.look_up(&tree.scope.path, name).is_none()).cloned().collect()
    }

    /// `implicit` holds the first spelling of each undeclared variable in the program, by key.
    pub(crate) fn surroundings(
        &self,
        path: &Path,
        free_names: &[Name],
        implicit: &FxHashMap<Name, Name>,
    ) -> Surroundings {
        let (asker, mut hidden) = (self.indices[path], Vec::new());
        let (mut meanings, mut searches) = (Vec::with_capacity(free_names.len()), 0..100);
        for name in free_names {
            let key = self.rules.key(name);
            // The bounds keep a file full of mistakes from taking quadratic time.
            let mut similar = || {
                searches.next()?;
                nearest(name, self.visible(path).take(300)).map(Name::new)
            };
            let meaning =
                self.look_up_key(asker, &key).unwrap_or_else(|| match implicit.get(&key) {
                    Some(name) => {
                        let (integer, warn) =
                            (Shape::scalar(Type::Integer), self.declares_variables);
                        let variable =
                            Variable::local(name.clone(), Path::main(), integer, Origin::NAME);
                        Meaning::Implicit { variable, warn, similar: warn.then(similar).flatten() }
                    }
                    None => Meaning::Undeclared { similar: similar() },
                });
            hidden.extend(self.hidden(asker, name, &key));
            meanings.push((key, meaning));
        }
        let mut implicit: Vec<Name> =
            implicit.values().cloned().take_while(|_| path.is_main()).collect();
        implicit.sort_unstable();
        let namesake = self.namesake(asker);
        let shapes = meanings.iter().flat_map(|(_, meaning)| meaning.shapes());
        let records = self.records.within(shapes.chain(self.entries[asker].scope.shapes()));
        Surroundings { meanings, hidden, namesake, implicit, records, traces_stores: false }
    }

    /// The declaration that is spelled exactly like `name`, if an inner one hides it.
    fn hidden(&self, asker: usize, name: &Name, key: &Name) -> Option<(Name, Site)> {
        let mut in_scope =
            self.outward(asker).filter_map(|(index, entry)| match *entry.names.get(key)? {
                Declared::Procedure(it) if index != asker && it > asker => None,
                declared => Some((entry, declared)),
            });
        let is_exact = |&(entry, declared): &_| self.spelling(entry, declared) == name.as_str();
        if is_exact(&in_scope.next()?) {
            return None;
        }
        in_scope.find(is_exact).map(|(entry, declared)| self.declaration(entry, declared))
    }

    fn namesake(&self, index: usize) -> Option<(Name, Site)> {
        let entry = &self.entries[index];
        let parent = &self.entries[entry.parent?];
        let first = parent.names[&entry.key];
        let is_repeated = first != Declared::Procedure(index) && !parent.scope.incomplete;
        is_repeated.then(|| self.declaration(parent, first))
    }

    fn spelling<'a>(&'a self, Entry { scope, .. }: &'a Entry, declared: Declared) -> &'a str {
        match declared {
            Declared::Variable(id) => &scope.variables[id].name,
            Declared::Constant(id) => &scope.constants[id].name,
            Declared::Label(id) => &scope.labels[id].name,
            Declared::Type(index) => &scope.types[index].name,
            Declared::Procedure(index) => self.entries[index].scope.path.name(),
        }
    }

    /// A name as it is declared, and where.
    fn declaration(&self, entry: &Entry, declared: Declared) -> (Name, Site) {
        let name = Name::new(self.spelling(entry, declared));
        let site = match declared {
            Declared::Procedure(index) => Site::Heading(self.entries[index].scope.path.clone()),
            _ => Site::Declaration(entry.scope.path.clone(), name.clone()),
        };
        (name, site)
    }

    fn outward(&self, index: usize) -> impl Iterator<Item = (usize, &Entry)> {
        std::iter::successors(Some(index), |&it| self.entries[it].parent)
            .map(|it| (it, &self.entries[it]))
    }

    fn meaning(&self, Entry { scope, .. }: &Entry, declared: Declared) -> Meaning {
        match declared {
            Declared::Variable(id) if scope.variables[id].shape.element == Type::Error => {
                Meaning::Unsure
            }
            Declared::Label(_) if scope.incomplete => Meaning::Unsure,
            Declared::Type(index) => {
                Meaning::Type(scope.path.clone(), scope.types[index].name.clone())
            }
            Declared::Variable(id) => Meaning::Variable(scope.variables[id].seen_from_inside()),
            Declared::Constant(id) => Meaning::Constant(NamedConstant {
                origin: Origin::NAME,
                ..scope.constants[id].clone()
            }),
            Declared::Label(id) => {
                Meaning::Label(scope.path.clone(), scope.labels[id].name.clone())
            }
            Declared::Procedure(index) if self.entries[index].scope.incomplete => Meaning::Unsure,
            Declared::Procedure(index) => Meaning::Procedure(self.entries[index].scope.signature()),
        }
    }
}

/// Each spelling that a body uses, other than those of its own variables, constants and labels.
pub(crate) fn free_names(tree: &Tree) -> Vec<Name> {
    let mut seen: FxHashSet<&Name> = declarations(&tree.scope).map(|(name, _)| name).collect();
    mentioned(tree).filter(|name| seen.insert(name)).cloned().collect()
}

fn declarations(scope: &Scope) -> impl Iterator<Item = (&Name, Declared)> {
    (scope.constants.iter().map(|(id, it)| (&it.name, Declared::Constant(id))))
        .chain(scope.variables.iter().map(|(id, it)| (&it.name, Declared::Variable(id))))
        .chain(scope.labels.iter().map(|(id, it)| (&it.name, Declared::Label(id))))
        .chain(scope.types.iter().enumerate().map(|(index, it)| (&it.name, Declared::Type(index))))
}

/// Every name in a body, with repeats.
fn mentioned(tree: &Tree) -> impl Iterator<Item = &Name> {
    let in_exprs = tree.exprs.values().filter_map(|expr| match expr.kind {
        ExprKind::Name(ref name) => Some(name),
        _ => None,
    });
    in_exprs.chain(tree.stmts.values().filter_map(|stmt| match stmt.kind {
        StmtKind::Label(Target::Name(ref name)) | StmtKind::Goto(Target::Name(ref name)) => {
            Some(name)
        }
        _ => None,
    }))
}
