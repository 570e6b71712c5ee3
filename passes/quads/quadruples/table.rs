//! The symbol table, as it grows while the quads are made.

use plsc_ir::quads::{Datum, EntryId, TableEntry};
use plsc_ir::{
    Arena, Constant, IdMap, LabelId, NamedLabel, Origin, Scope, Type, Variable, VariableId,
};

pub(super) struct SymbolTable<'a> {
    pub entries: Arena<TableEntry>,
    scope: &'a Scope,
    labels: IdMap<NamedLabel, EntryId>,
    variables: IdMap<Variable, Option<EntryId>>,
    temporaries: usize,
}

impl<'a> SymbolTable<'a> {
    /// Enters -1 and 1, the program's name, and what the program declares.
    pub fn new(scope: &'a Scope) -> Self {
        let (entries, labels, variables) =
            (Arena::default(), IdMap::new(), scope.variables.table(None));
        let mut table = Self { entries, scope, labels, variables, temporaries: 0 };
        table.constant(Constant::Integer(-1), Origin::NAME);
        table.constant(Constant::Integer(1), Origin::NAME);
        table.enter(scope.path.name(), TableEntry::PROGRAM, Constant::Integer(0), Origin::NAME);
        for label in scope.labels.values() {
            let entry =
                table.enter(&label.name, TableEntry::LABEL, Constant::Integer(0), label.origin);
            table.labels.push(entry);
        }
        // One that is not declared is entered where it is first used.
        for (id, variable) in
            scope.variables.iter().filter(|(_, variable)| variable.origin != Origin::NAME)
        {
            table.variable(id, variable.origin);
        }
        table
    }

    pub fn label(&self, label: LabelId) -> EntryId {
        self.labels[label]
    }

    pub fn variable(&mut self, id: VariableId, origin: Origin) -> EntryId {
        if let Some(entry) = self.variables[id] {
            return entry;
        }
        let variable = &self.scope.variables[id];
        let entry = self.enter(
            &variable.name,
            TableEntry::VARIABLE,
            Constant::zero(variable.shape.element),
            origin,
        );
        *self.variables[id].insert(entry)
    }

    /// Each use gets an entry of its own, until `symbol-order` finds those that are spelled alike.
    pub fn constant(&mut self, value: Constant, origin: Origin) -> EntryId {
        self.enter(&value.to_string(), TableEntry::CONSTANT, value, origin)
    }

    pub fn temporary(&mut self, ty: Type, origin: Origin) -> EntryId {
        self.temporaries += 1;
        self.enter(
            &format!("@{}", self.temporaries - 1),
            TableEntry::VARIABLE,
            Constant::zero(ty),
            origin,
        )
    }

    pub fn is_float(&self, entry: EntryId) -> bool {
        matches!(self.entries[entry].value, Datum::Float(_))
    }

    pub fn is_declared_variable(&self, entry: EntryId) -> bool {
        self.entries[entry].usage == TableEntry::VARIABLE && !self.entries[entry].is_temporary()
    }

    fn enter(&mut self, name: &str, usage: char, value: Constant, origin: Origin) -> EntryId {
        let value = match value {
            Constant::Integer(value) => Datum::Integer(value),
            Constant::Real(value) => Datum::Float(value),
            Constant::String(id) => Datum::String((*id.text()).into()),
            // PL22 has neither, but an edited dump may.
            Constant::Char(byte) => Datum::String(char::from(byte).to_string().into()),
            Constant::Boolean(truth) => Datum::Integer(truth.into()),
        };
        self.entries.alloc(TableEntry { name: name.into(), usage, value, origin })
    }
}
