//! The names that one procedure declares or uses.
//!
//! From `resolve` on, a scope also describes the outer variables and the procedures that its body
//! mentions. Each procedure then stands alone, and no later pass needs to see another.

use std::fmt;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::common::arena::{Arena, Id};
use crate::common::form::{Form, Forms};
use crate::common::is_default;
use crate::common::listing::commas;
use crate::common::name::{Name, Path};
use crate::common::record::{NamedType, Records, is_type_name};
use crate::common::source::Origin;
use crate::common::value::{Constant, Shape, Type};
use crate::common::violation::{Validity, ensure, entry};

pub type VariableId = Id<Variable>;
pub type ConstantId = Id<NamedConstant>;
pub type LabelId = Id<NamedLabel>;
pub type CalleeId = Id<Callee>;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Scope {
    pub path: Path,
    pub parameters: Arc<[VariableId]>,
    /// The type of a function's value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub result: Option<Type>,
    pub variables: Arena<Variable>,
    #[serde(default, skip_serializing_if = "Arena::is_empty")]
    pub constants: Arena<NamedConstant>,
    #[serde(default, skip_serializing_if = "Arena::is_empty")]
    pub labels: Arena<NamedLabel>,
    #[serde(default, skip_serializing_if = "Arena::is_empty")]
    pub callees: Arena<Callee>,
    /// The names that it gives to types.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub types: Vec<NamedType>,
    #[serde(default, skip_serializing_if = "Records::is_empty")]
    pub records: Records,
    /// Whether a syntax error may have swallowed some declarations.
    #[serde(default, skip_serializing_if = "is_default")]
    pub incomplete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Variable {
    /// As its declaration spells it.
    pub name: Name,
    /// The procedure that declares it.
    pub owner: Path,
    pub shape: Shape,
    /// Whether it is a `var` parameter, and so another name for some variable of a caller.
    #[serde(default, skip_serializing_if = "is_default")]
    pub by_reference: bool,
    /// Whether it lives in the frame of an enclosing procedure.
    #[serde(default, skip_serializing_if = "is_default")]
    pub outer: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub finding: Option<Finding>,
    #[serde(default)]
    pub origin: Origin,
}

/// What flow analysis found out about a variable from its own procedure's code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub enum Finding {
    ReadUnassigned,
    Unused,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NamedConstant {
    pub name: Name,
    pub owner: Path,
    pub value: i64,
    /// If so, its value is 0 or 1.
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_boolean: bool,
    #[serde(default)]
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NamedLabel {
    pub name: Name,
    #[serde(default)]
    pub origin: Origin,
}

/// A procedure as its callers see it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Callee {
    pub path: Path,
    pub parameters: Arc<[Parameter]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub result: Option<Type>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Parameter {
    pub shape: Shape,
    #[serde(default, skip_serializing_if = "is_default")]
    pub by_reference: bool,
}

impl NamedConstant {
    pub fn constant(&self) -> Constant {
        if self.is_boolean {
            Constant::Boolean(self.value != 0)
        } else {
            Constant::Integer(self.value)
        }
    }
}

impl Variable {
    pub fn local(name: Name, owner: Path, shape: Shape, origin: Origin) -> Self {
        Self { name, owner, shape, by_reference: false, outer: false, finding: None, origin }
    }

    /// This variable as a nested procedure sees it.
    pub fn seen_from_inside(&self) -> Self {
        Self { outer: true, origin: Origin::NAME, ..self.clone() }
    }

    /// Whether its cells are in the frame of the procedure whose scope this is.
    pub fn is_local(&self) -> bool {
        !self.outer && !self.by_reference
    }

    /// What identifies it across procedures.
    pub fn identity(&self) -> (Path, Name) {
        (self.owner.clone(), self.name.clone())
    }
}

impl Scope {
    /// The most room that the variables of one procedure may take.
    pub const MAX_BYTES: u64 = 1 << 30;

    pub fn new(path: Path) -> Self {
        Self {
            path,
            parameters: Arc::default(),
            result: None,
            variables: Arena::default(),
            constants: Arena::default(),
            labels: Arena::default(),
            callees: Arena::default(),
            types: Vec::new(),
            records: Records::default(),
            incomplete: false,
        }
    }

    pub fn signature(&self) -> Callee {
        let parameters = self.parameters.iter().map(|&id| {
            let Variable { shape, by_reference, .. } = &self.variables[id];
            Parameter { shape: shape.clone(), by_reference: *by_reference }
        });
        Callee { path: self.path.clone(), parameters: parameters.collect(), result: self.result }
    }

    /// The types of its variables, of its callees' parameters and of its records' fields, and those that it names.
    pub fn shapes(&self) -> impl Iterator<Item = &Shape> {
        let parameters = self.callees.values().flat_map(|callee| callee.parameters.iter());
        let fields = self.records.0.values().flat_map(|record| record.fields.values());
        (self.variables.values().map(|it| &it.shape))
            .chain(parameters.map(|it| &it.shape))
            .chain(fields.map(|it| &it.shape))
            .chain(self.types.iter().map(|it| &it.shape))
    }

    /// Changes the type of each variable, and of each callee's parameter.
    pub fn reshape(&mut self, new: impl Fn(&Shape) -> Shape) {
        for id in self.variables.ids() {
            self.variables[id].shape = new(&self.variables[id].shape);
        }
        for id in self.callees.ids() {
            let parameters = self.callees[id].parameters.iter();
            self.callees[id].parameters =
                parameters.map(|it| Parameter { shape: new(&it.shape), ..*it }).collect();
        }
    }

    /// The variables that the procedure holds, other than its parameters.
    pub fn locals(&self) -> impl Iterator<Item = (VariableId, &Variable)> {
        let mut parameters = self.parameters.to_vec();
        parameters.sort_unstable();
        let is_parameter = move |id| parameters.binary_search(&id).is_ok();
        self.variables.iter().filter(move |&(id, variable)| !variable.outer && !is_parameter(id))
    }

    /// Declares a variable for a pass's own use. Its name must start with `$`.
    pub fn hidden_variable(&mut self, name: &str, shape: Shape, origin: Origin) -> VariableId {
        self.variables.alloc(Variable::local(Name::new(name), self.path.clone(), shape, origin))
    }

    /// Where this procedure declares each of its names. Of two namesakes, the first counts.
    pub(crate) fn origins(&self) -> FxHashMap<Name, Origin> {
        let variables = self.variables.values().filter(|it| !it.outer);
        let constants = self.constants.values().filter(|it| it.owner == self.path);
        let declarations = (variables.map(|it| (it.name.clone(), it.origin)))
            .chain(constants.map(|it| (it.name.clone(), it.origin)))
            .chain(self.labels.values().map(|it| (it.name.clone(), it.origin)))
            .chain(self.types.iter().map(|it| (it.name.clone(), it.origin)));
        declarations.rev().collect()
    }

    /// The parameter list and the result, as a heading shows them.
    pub fn heading<N: fmt::Display>(&self, name: impl Fn(VariableId) -> N) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let parameter = |&id: &VariableId| {
                let (name, variable) = (name(id), &self.variables[id]);
                let mode = if variable.by_reference { "var " } else { "" };
                fmt::from_fn(move |f| write!(f, "{mode}{name}: {}", variable.shape))
            };
            if !self.parameters.is_empty() {
                write!(f, "({})", commas(|| self.parameters.iter().map(parameter)))?;
            }
            self.result.map_or(Ok(()), |result| write!(f, ": {result}"))
        })
    }

    /// `program`, `procedure` or `function`.
    pub fn keyword(&self) -> &'static str {
        match self.result {
            _ if self.path.is_main() => "program",
            None => "procedure",
            Some(_) => "function",
        }
    }

    pub(crate) fn verify(&self, allowed: Forms) -> Validity {
        ensure!(!self.incomplete, "the declarations have syntax errors");
        let mut parameters = FxHashSet::default();
        for &id in self.parameters.iter() {
            let Variable { name, outer, .. } = entry(&self.variables, id, "variable")?;
            ensure!(!outer && parameters.insert(id), "`{name}` cannot be a parameter");
        }
        let names = (self.variables.values().map(|it| it.name.clone()))
            .chain(self.constants.values().map(|it| it.name.clone()))
            .chain(self.labels.values().map(|it| it.name.clone()))
            .chain(self.types.iter().map(|it| it.name.clone()));
        for name in names {
            ensure!(name.is_well_formed(), "{:?} is not a name", name.as_str());
        }
        self.shapes().try_for_each(|shape| self.verify_shape(shape, allowed))?;
        if !self.records.is_empty() || !self.types.is_empty() {
            Form::DeclaredType.must_be_in(allowed)?;
            self.records.verify()?;
        }
        for (id, Variable { name, owner, shape, by_reference, outer, .. }) in self.variables.iter()
        {
            ensure!(
                !(shape.is_declared() && !by_reference && parameters.contains(&id)),
                "`{name}` must be a `var` parameter"
            );
            if *outer {
                Form::BoundName.must_be_in(allowed)?;
                ensure!(owner.encloses(&self.path), "`{name}` of `{owner}` is not in scope here");
            } else {
                let is_bound = !by_reference || parameters.contains(&id);
                ensure!(is_bound, "`{name}` is a reference, but not a parameter");
            }
        }
        // `typecheck` reports sizes in a friendlier way. The slack is for what passes add.
        if !allowed.contains(Form::UntypedExpression) {
            let sizes = || self.variables.values().map(|it| (it.is_local(), it.shape.bytes()));
            let total = sizes().filter(|it| it.0).fold(0, |sum: u64, it| sum.saturating_add(it.1));
            let fits = total <= 64 * Self::MAX_BYTES && sizes().all(|it| it.1 <= Self::MAX_BYTES);
            ensure!(fits, "the variables take more than the limit of 1 GiB");
        }
        self.signature().verify(allowed)?;
        self.callees.values().try_for_each(|callee| {
            Form::BoundName.must_be_in(allowed)?;
            let is_visible = |parent: Path| parent == self.path || parent.encloses(&self.path);
            let path = callee.path.clone();
            ensure!(path.parent().is_some_and(is_visible), "`{path}` is not in scope here");
            callee.verify(allowed)
        })
    }

    fn verify_shape(&self, shape: &Shape, allowed: Forms) -> Validity {
        let is_record = shape.element == Type::Record;
        ensure!(is_record == (shape.record_cells > 0), "a record has a size, and nothing else has");
        if shape.is_declared() || is_record {
            Form::DeclaredType.must_be_in(allowed)?;
            let levels = shape.lengths.len() + usize::from(is_record);
            let is_named = shape.names.len() == levels && shape.names.iter().all(is_type_name);
            ensure!(is_named && shape.first == 0, "a type's names must match its dimensions");
            let is_known = self.records.of(shape).is_some_and(|it| it.cells == shape.record_cells)
                || allowed.contains(Form::UnresolvedName);
            let is_sound = if is_record {
                is_known
            } else {
                [Type::Integer, Type::Boolean].contains(&shape.element)
            };
            ensure!(is_sound, "there is no such type as `{shape}`");
            return Ok(());
        }
        ensure!(shape.element.is_scalar(), "a variable cannot hold `{}`", shape.element);
        ensure!(!shape.lengths.contains(&0), "an array must have elements");
        ensure!(shape.first <= u8::from(shape.is_array()), "subscripts must start at 0 or 1");
        if shape.lengths.len() > 1 || shape.first != 0 {
            Form::Subscript.must_be_in(allowed)?;
        }
        Ok(())
    }
}

impl Callee {
    fn verify(&self, allowed: Forms) -> Validity {
        ensure!(self.result.is_none_or(Type::is_scalar), "`{}` must give a scalar", self.path);
        if self.parameters.iter().any(|it| it.shape.is_array() && !it.by_reference) {
            Form::ArrayByValue.must_be_in(allowed)?;
        }
        Ok(())
    }
}

impl fmt::Display for Callee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", self.path, commas(|| self.parameters.iter()))?;
        self.result.map_or(Ok(()), |result| write!(f, ": {result}"))
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.by_reference { "var " } else { "" }, self.shape)
    }
}
