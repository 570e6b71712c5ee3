//! A procedure's scalar variables and temporaries as one range of ids, and what each line of its
//! flow graph may do to them. The textbooks' analyses are about both kinds.

use plsc_ir::code::{Access, Operand, Operation, Place, TempId};
use plsc_ir::graph::Graph;
use plsc_ir::{Id, VariableId};

use super::IdSet;
use super::aliasing::Aliasing;
use super::effects::Effects;
use super::locations::AbstractLocation;

#[derive(Clone, Debug, PartialEq)]
pub enum Scalar {}

pub type ScalarId = Id<Scalar>;

pub struct Scalars<'a> {
    graph: &'a Graph,
    aliasing: Aliasing<'a>,
    /// The variables that something other than their name can reach.
    exposed: Vec<VariableId>,
}

impl<'a> Scalars<'a> {
    pub fn new(graph: &'a Graph, effects: &'a Effects) -> Self {
        let (scope, aliasing) = (&graph.frame.scope, Aliasing::new(&graph.frame.scope, effects));
        let is_exposed = |&id: &VariableId| {
            !scope.variables[id].shape.is_array()
                && (!scope.variables[id].is_local()
                    || scope.callees.ids().any(|callee| aliasing.call_may_use(callee, id)))
        };
        let exposed = scope.variables.ids().filter(is_exposed).collect();
        Self { graph, aliasing, exposed }
    }

    /// The variables come first.
    pub fn of(&self, operand: impl Into<Operand>) -> Option<ScalarId> {
        let variables = &self.graph.frame.scope.variables;
        match operand.into() {
            Operand::Variable(id) => (!variables[id].shape.is_array()).then(|| Id::new(id.index())),
            Operand::Temp(id) => Some(self.of_temp(id)),
            Operand::Constant(_) => None,
        }
    }

    pub fn of_temp(&self, temp: TempId) -> ScalarId {
        Id::new(self.graph.frame.scope.variables.len() + temp.index())
    }

    pub fn place(&self, scalar: ScalarId) -> Place {
        match scalar.index().checked_sub(self.graph.frame.scope.variables.len()) {
            Some(temp) => Place::Temp(TempId::new(temp)),
            None => Place::Variable(VariableId::new(scalar.index())),
        }
    }

    /// What a caller can read once the procedure has returned.
    pub fn outliving(&self) -> IdSet<Scalar> {
        self.exposed_if(|id| !self.graph.frame.scope.variables[id].is_local())
    }

    /// What reading an operand may read: itself, and its aliases.
    pub fn read_through(&self, operand: Operand) -> IdSet<Scalar> {
        let mut read: IdSet<Scalar> = self.of(operand).into_iter().collect();
        if let Operand::Variable(id) = operand {
            read.add_all(&self.reached_from(&self.aliasing.accessed(id).collect()));
        }
        read
    }

    pub fn may_read(&self, operation: &Operation) -> IdSet<Scalar> {
        let mut read = IdSet::new();
        operation.for_each_operand(|operand| read.add_all(&self.read_through(operand)));
        operation.for_each_access(|id, access| {
            if access != Access::Write {
                read.add_all(&self.read_through(Operand::Variable(id)));
            }
        });
        if let Operation::Call { callee, .. } = *operation {
            read.add_all(&self.exposed_if(|id| self.aliasing.call_may_use(callee, id)));
        }
        read
    }

    pub fn must_write(&self, operation: &Operation) -> Option<ScalarId> {
        self.of(operation.destination()?)
    }

    /// What it may change besides its destination: by a call, or through an alias.
    pub fn may_also_write(&self, operation: &Operation) -> IdSet<Scalar> {
        let mut locations = IdSet::new();
        self.aliasing.for_each_written(operation, |location| locations.insert(location));
        let mut written = self.reached_from(&locations);
        operation.for_each_access(|id, access| {
            if let (Access::Lend, Some(scalar)) = (access, self.of(Operand::Variable(id))) {
                written.insert(scalar);
            }
        });
        if let Some(destination) = self.must_write(operation) {
            written.remove(destination);
        }
        written
    }

    fn reached_from(&self, locations: &IdSet<AbstractLocation>) -> IdSet<Scalar> {
        self.exposed_if(|id| self.aliasing.may_reach(locations, id))
    }

    fn exposed_if(&self, is_wanted: impl Fn(VariableId) -> bool) -> IdSet<Scalar> {
        self.exposed.iter().filter(|&&id| is_wanted(id)).map(|id| Id::new(id.index())).collect()
    }
}
