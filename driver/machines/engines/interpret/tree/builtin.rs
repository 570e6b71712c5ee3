//! Oberon-0's built-in procedures and functions.

use plsc_ir::tree::ExprId;
use plsc_ir::{Builtin, Constant, Format, Input, Origin};

use super::Walker;
use crate::Failure;

impl Walker<'_, '_> {
    #[inline(never)]
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        arguments: &[ExprId],
        origin: Origin,
    ) -> Result<Option<Constant>, Box<Failure>> {
        if builtin.reads() {
            let address = self.address(arguments[0])?;
            let value = self.machine.read(Input::Integer);
            self.machine.store(address, self.at(origin, value)?);
            return Ok(None);
        }
        let values: Vec<_> =
            arguments.iter().map(|&it| self.value(it)).collect::<Result<_, _>>()?;
        if builtin == Builtin::WriteInt {
            let width = values.get(1).copied().unwrap_or(Constant::Integer(Builtin::USUAL_WIDTH));
            self.print(width, Format::Width, false, origin)?;
        }
        let outcome = match (builtin, builtin.format(), &values[..]) {
            (_, Some(format), _) => self.machine.write(values[0], format).map(|()| None),
            (Builtin::Ord, _, &[Constant::Boolean(truth)]) => {
                Ok(Some(Constant::Integer(truth.into())))
            }
            (Builtin::Ord, ..) => Ok(Some(values[0])),
            (Builtin::Eot, ..) => self.machine.read(Input::Eot).map(Some),
            (Builtin::OpenInput, ..) => self.machine.read(Input::SkipMark).map(|_| None),
            _ => self.machine.world.console.new_line().map(|()| None),
        };
        self.at(origin, outcome)
    }
}
