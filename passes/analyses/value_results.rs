//! Which `var` parameter of a recursive procedure can be copied in and out, with no one the wiser.

use plsc_ir::VariableId;
use plsc_ir::graph::Graph;

use super::aliasing::Aliasing;
use super::effects::Effects;

/// The position of the last scalar `var` parameter whose cell nothing else can reach during a call.
pub fn parameter_of(graph: &Graph, effects: &Effects) -> Option<usize> {
    let (scope, aliasing) = (&graph.frame.scope, Aliasing::new(&graph.frame.scope, effects));
    let mut is_used = scope.variables.table(false);
    graph.for_each_access(|_, id, _| is_used[id] = true);
    let is_alone = |id: VariableId| {
        let mut others = scope.variables.ids().filter(|&other| other != id && is_used[other]);
        !others.any(|other| aliasing.may_reach(&aliasing.accessed(other).collect(), id))
            && !scope.callees.ids().any(|callee| aliasing.call_may_use(callee, id))
    };
    scope.parameters.iter().rposition(|&id| {
        let variable = &scope.variables[id];
        variable.by_reference
            && !variable.shape.is_array()
            && scope.result.is_none()
            && is_alone(id)
    })
}
