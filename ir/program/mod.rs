//! A whole program at one stage of the pipeline.

mod addresses;
mod link;
mod linkage;

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::code::{Frame, Inlined};
use crate::common::diagnostic::Site;
use crate::common::form::Forms;
use crate::common::listing::{Listing, Style};
use crate::common::name::{Name, Path};
use crate::common::scope::Scope;
use crate::common::source::{Origin, Positions, Source, Span};
use crate::common::string::Lease;
use crate::common::violation::Violation;
use crate::graph::Graph;
use crate::linear::Linear;
use crate::pcode::Pcode;
use crate::quads::Quads;
use crate::riscv::Riscv;
use crate::tree::Tree;

/// The kinds of IR.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Text,
    Tokens,
    Tree,
    Linear,
    Graph,
    Pcode,
    Quads,
    Riscv,
}

/// One procedure in whichever IR its stage has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ir {
    Tree(Arc<Tree>),
    Linear(Arc<Linear>),
    Graph(Arc<Graph>),
    Pcode(Arc<Pcode>),
    Quads(Arc<Quads>),
    Riscv(Arc<Riscv>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Procedure {
    pub ir: Ir,
    pub positions: Positions,
    /// For the string constants of a procedure that was parsed.
    pub strings: Arc<[Lease]>,
}

#[derive(Clone, Debug)]
pub struct Program {
    pub source: Arc<Source>,
    /// In source order, so the main program is first and each comes after the one around it.
    pub procedures: Vec<Procedure>,
    indices: OnceLock<FxHashMap<Path, usize>>,
    /// For each procedure, where it declares its names, once a diagnostic has asked.
    origins: OnceLock<Vec<OnceLock<FxHashMap<Name, Origin>>>>,
}

impl Level {
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Tokens => "tokens",
            Self::Tree => "tree",
            Self::Linear => "linear code",
            Self::Graph => "flow graph",
            Self::Pcode => "P-code",
            Self::Quads => "quads",
            Self::Riscv => "RISC-V",
        }
    }
}

impl Ir {
    pub fn scope(&self) -> &Scope {
        match self {
            Self::Tree(tree) => &tree.scope,
            Self::Linear(linear) => &linear.frame.scope,
            Self::Graph(graph) => &graph.frame.scope,
            Self::Pcode(pcode) => &pcode.scope,
            Self::Quads(quads) => &quads.scope,
            Self::Riscv(riscv) => &riscv.scope,
        }
    }

    pub fn path(&self) -> &Path {
        &self.scope().path
    }

    pub fn frame(&self) -> Option<&Frame> {
        match self {
            Self::Tree(_) | Self::Pcode(_) | Self::Quads(_) | Self::Riscv(_) => None,
            Self::Linear(linear) => Some(&linear.frame),
            Self::Graph(graph) => Some(&graph.frame),
        }
    }

    pub fn as_tree(&self) -> Option<&Arc<Tree>> {
        if let Self::Tree(tree) = self { Some(tree) } else { None }
    }

    pub fn as_linear(&self) -> Option<&Arc<Linear>> {
        if let Self::Linear(linear) = self { Some(linear) } else { None }
    }

    pub fn as_graph(&self) -> Option<&Arc<Graph>> {
        if let Self::Graph(graph) = self { Some(graph) } else { None }
    }

    pub fn as_pcode(&self) -> Option<&Arc<Pcode>> {
        if let Self::Pcode(pcode) = self { Some(pcode) } else { None }
    }

    pub fn as_quads(&self) -> Option<&Arc<Quads>> {
        if let Self::Quads(quads) = self { Some(quads) } else { None }
    }

    pub fn as_riscv(&self) -> Option<&Arc<Riscv>> {
        if let Self::Riscv(riscv) = self { Some(riscv) } else { None }
    }

    fn inlined(&self) -> &[Inlined] {
        match self {
            Self::Riscv(riscv) => &riscv.inlined,
            _ => self.frame().map_or(&[], |frame| &frame.inlined),
        }
    }

    pub fn listing(&self, style: Style) -> Listing {
        match self {
            Self::Tree(tree) => tree.listing(style),
            Self::Linear(linear) => linear.listing(style),
            Self::Graph(graph) => graph.listing(),
            Self::Pcode(pcode) => pcode.listing(),
            Self::Quads(quads) => quads.listing(),
            Self::Riscv(riscv) => riscv.listing(),
        }
    }

    /// Checks all that can be checked of one procedure by itself.
    fn verify(&self, allowed: Forms) -> Result<(), Violation> {
        self.scope().verify(allowed)?;
        match self {
            Self::Tree(tree) => tree.verify(allowed),
            Self::Linear(linear) => linear.verify(allowed),
            Self::Graph(graph) => graph.verify(allowed),
            Self::Pcode(pcode) => pcode.verify(allowed),
            Self::Quads(quads) => quads.verify(allowed),
            Self::Riscv(riscv) => riscv.verify(allowed),
        }
    }
}

/// The path alone tells procedures apart, and only a few versions of one are ever alive.
impl Hash for Ir {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.path().hash(state);
    }
}

impl Program {
    pub fn new(source: Arc<Source>, procedures: Vec<Procedure>) -> Self {
        Self { source, procedures, indices: OnceLock::new(), origins: OnceLock::new() }
    }

    pub fn index_of(&self, path: &Path) -> Option<usize> {
        let paths = self.procedures.iter().map(|procedure| procedure.ir.path().clone());
        self.indices.get_or_init(|| paths.zip(0..).collect()).get(path).copied()
    }

    /// The code of each procedure, at a stage whose IR is linear code.
    pub fn linear_bodies(&self) -> Vec<&Linear> {
        self.procedures.iter().filter_map(|it| it.ir.as_linear().map(Arc::as_ref)).collect()
    }

    /// The source of a node of one procedure, which may have been inlined from another.
    pub fn span(&self, procedure: usize, origin: Origin) -> Span {
        let Procedure { ir, positions, .. } = &self.procedures[procedure];
        let found = Inlined::source_of(ir.inlined(), origin).and_then(|(path, origin)| {
            Some(self.procedures[self.index_of(path)?].positions.span(origin))
        });
        found.unwrap_or_else(|| positions.span(origin))
    }

    /// Finds what a diagnostic of one procedure points at.
    pub fn locate(&self, procedure: usize, site: Site) -> Span {
        let (path, name) = match site {
            Site::Node(origin) => return self.span(procedure, origin),
            Site::Declaration(path, name) => (path, Some(name)),
            Site::Heading(path) => (path, None),
        };
        let owner = self.index_of(&path).unwrap_or(procedure);
        let origin = name.and_then(|name| {
            let all = self.origins.get_or_init(|| vec![OnceLock::new(); self.procedures.len()]);
            all[owner]
                .get_or_init(|| self.procedures[owner].ir.scope().origins())
                .get(&name)
                .copied()
        });
        self.span(owner, origin.unwrap_or(Origin::NAME))
    }

    /// Checks every procedure, and that they agree about each other.
    ///
    /// # Errors
    /// The index of the first procedure at fault, with the rule that it breaks.
    pub fn verify(&self, allowed: Forms) -> Result<(), (usize, Violation)> {
        link::verify_nesting(self)?;
        for (index, procedure) in self.procedures.iter().enumerate() {
            procedure.ir.verify(allowed).map_err(|violation| (index, violation))?;
        }
        addresses::verify(self)?;
        link::verify_imports(self, allowed)?;
        linkage::verify(self)
    }
}
