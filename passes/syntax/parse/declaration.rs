//! Declarations of variables and parameters.

use plsc_ir::tokens::TokenKind::{self, *};
use plsc_ir::{Code, Diagnostic, Scope, Shape, Span, Type, Variable, VariableId};

use super::Parser;

type ShapeRule = fn(&mut Parser<'_>) -> Shape;

impl Parser<'_> {
    pub(super) fn declare(
        &mut self,
        (name, span): (plsc_ir::Name, Span),
        shape: Shape,
    ) -> VariableId {
        let origin = self.draft.origin(span);
        let scope = &mut self.draft.scope;
        scope.variables.alloc(Variable::local(name, scope.path, shape, origin))
    }

    /// Parses declarations, and notes whether a mistake in them may have lost a name.
    pub(super) fn declarations(&mut self, parse: impl FnOnce(&mut Self)) {
        let stumbles = self.recovery.stumbles;
        parse(self);
        self.draft.scope.incomplete |= self.recovery.stumbles > stumbles;
    }

    /// Takes the `;` that ends a declaration, passing over anything wrong before it.
    pub(super) fn end_declaration(&mut self) {
        if !self.is_at(Semicolon) {
            self.error(|parser| parser.missing(Semicolon));
            while !self.is_at(Semicolon | Begin | EndOfFile) && !self.starts_line() {
                self.bump();
                self.stumble();
            }
        }
        self.eat(Semicolon);
    }

    /// `decl ";" { decl ";" }`, after `var`.
    pub(super) fn variables(&mut self, shape: ShapeRule) {
        loop {
            self.group(shape);
            self.end_declaration();
            // Without its `begin`, a body looks like more declarations.
            if !self.is_at(Name) || self.second_is(Becomes | LeftBracket | LeftParen) {
                return;
            }
        }
    }

    /// `"(" [ "var" ] decl { ";" [ "var" ] decl } ")"`, if it comes next.
    pub(super) fn parameters(&mut self, shape: ShapeRule) {
        let mut separator = LeftParen;
        while self.eat(separator) {
            let by_reference = self.eat(Var);
            for id in self.group(shape) {
                self.draft.scope.variables[id].by_reference = by_reference;
            }
            separator = Semicolon;
            if !self.is_at(Semicolon) || self.second_is(Begin) {
                self.expect(RightParen);
                break;
            }
        }
        self.draft.scope.parameters = self.draft.scope.variables.ids().collect();
    }

    /// `ident { "," ident } ":" type`
    fn group(&mut self, shape: ShapeRule) -> Vec<VariableId> {
        let stumbles = self.recovery.stumbles;
        let names: Vec<_> = self.commas(|parser| parser.name("a name"));
        self.expect(Colon);
        let shape = Some(shape(self)).filter(|_| self.recovery.stumbles == stumbles);
        let shape = shape.unwrap_or(Shape::scalar(Type::Error));
        names.into_iter().flatten().map(|name| self.declare(name, shape.clone())).collect()
    }

    /// One of these keywords, as the type that it names.
    pub(super) fn scalar(&mut self, types: &[(TokenKind, Type)]) -> Type {
        let found = types.iter().find(|(keyword, _)| self.eat(*keyword));
        found.map(|(_, ty)| *ty).unwrap_or_else(|| {
            self.expected("a type");
            self.eat(Name);
            Type::Error
        })
    }

    /// The number of elements in one dimension of an array.
    pub(super) fn length(&mut self) -> u32 {
        if !self.is_at(IntegerLiteral) {
            self.expected("the size of the array, as a number");
            return 1;
        }
        let length = self.text().parse().unwrap_or(u64::MAX);
        let mistake = match length {
            0 => Some((Code::ArrayBounds, "this array has no elements")),
            _ if length > Scope::MAX_BYTES => {
                Some((Code::Limit, "this array is larger than the limit of 1 GiB"))
            }
            _ => None,
        };
        if let Some((code, message)) = mistake {
            self.error(|parser| Diagnostic::new(code, parser.span(), message));
        }
        self.bump();
        length as u32
    }
}
