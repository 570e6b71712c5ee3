//! Declarations of variables and parameters.

use plsc_ir::tokens::TokenKind::{self, *};
use plsc_ir::{Code, Diagnostic, Scope, Shape, Span, Type, Variable, VariableId};

use super::Parser;
use super::declared::Known;

impl Parser<'_> {
    pub(super) fn declare(
        &mut self,
        (name, span): (plsc_ir::Name, Span),
        shape: Shape,
    ) -> VariableId {
        self.learn(&name, Known::Other);
        let origin = self.draft.origin(span);
        let scope = &mut self.draft.scope;
        scope.variables.alloc(Variable::local(name, scope.path.clone(), shape, origin))
    }

    /// Parses a declaration or a heading, and the `;` that ends it.
    pub(super) fn declaration(&mut self, parse: impl FnOnce(&mut Self)) {
        let stumbles = self.recovery.stumbles;
        parse(self);
        if self.recovery.stumbles > stumbles {
            self.skip_declaration();
        } else if self.is_at(Semicolon) {
            self.bump();
        } else if self.is_at_landmark() {
            self.report(|parser| parser.missing(Semicolon));
        } else {
            self.error(|parser| parser.missing(Semicolon));
            self.skip_declaration();
        }
    }

    /// `decl ";" { decl ";" }`, after `var`.
    pub(super) fn variables(&mut self) {
        loop {
            self.declaration(|parser| _ = parser.group());
            // Without its `begin`, a body looks like more declarations.
            if !self.is_at(Name) || self.is_at_plain_statement() || self.is_at_procedure() {
                return;
            }
        }
    }

    /// Whether a name here could start one more declaration of a `var` section.
    pub(super) fn may_declare_variable(&self) -> bool {
        self.draft.scope.locals().next().is_some() && self.draft.children.is_empty()
    }

    /// Goes on from a token that starts neither a part of a block nor its body.
    pub(super) fn resume_declarations(&mut self) {
        if self.is_at_group() {
            let (var, at) = (self.spelling(Var), self.span());
            let help = format!("declarations of variables start with `{var}`");
            let fix = format!("{var} {}", self.tokens.text(self.at));
            self.error(|parser| parser.unexpected(&format!("`{var}`")).fix(help, at, &fix));
            self.draft.scope.incomplete = true;
        } else {
            self.expected(&format!("a declaration or `{}`", self.spelling(Begin)));
            let is_begin = self.slip_for(Begin).is_some();
            self.skip();
            if is_begin {
                return self.lose_the_way();
            }
            self.skip_declaration();
        }
        if self.is_at_group() {
            self.variables();
        }
    }

    /// `"(" [ "var" ] decl { ";" [ "var" ] decl } ")"`, if it comes next.
    pub(super) fn parameters(&mut self) {
        if !self.eat(LeftParen) {
            return;
        }
        loop {
            let by_reference = self.eat(Var);
            for id in self.group() {
                self.draft.scope.variables[id].by_reference = by_reference;
            }
            if !self.is_at(Semicolon | RightParen) {
                self.error(|parser| match parser.unexpected("`;` or `)`") {
                    error if parser.is_at(Comma) => {
                        error.fix("after a type, write `;`", parser.span(), ";")
                    }
                    error => error,
                });
                self.skip_to(Semicolon | RightParen);
            }
            if !self.eat(Semicolon) {
                break self.expect(RightParen);
            } else if self.is_at(Begin) {
                break self
                    .error(|it| it.unexpected("a parameter").help("close the list with `)`"));
            }
        }
        self.draft.scope.parameters = self.draft.scope.variables.ids().collect();
    }

    pub(super) fn is_at_group(&self) -> bool {
        self.grammar.shape.is_some() && self.is_at(Name) && self.second_is(Colon | Comma)
    }

    /// `ident { "," ident } ":" type`
    fn group(&mut self) -> Vec<VariableId> {
        let stumbles = self.recovery.stumbles;
        let names: Vec<_> = self.commas(Colon, |parser| parser.name("a name"));
        self.expect(Colon);
        let shape = self.grammar.shape.map(|rule| rule(self));
        let shape =
            shape.filter(|it| self.recovery.stumbles == stumbles && it.element != Type::Error);
        let shape = shape.unwrap_or(Shape::scalar(Type::Error));
        names.into_iter().flatten().map(|name| self.declare(name, shape.clone())).collect()
    }

    /// One of these keywords, as the type that it names.
    pub(super) fn scalar(&mut self, types: &[(TokenKind, Type)]) -> Type {
        if let Some(&(_, ty)) = types.iter().find(|(keyword, _)| self.eat(*keyword)) {
            return ty;
        }
        if self.is_at(Name) && self.second_is(Semicolon | RightParen) {
            self.report(|parser| parser.unexpected("a type"));
            self.bump();
        } else {
            self.expected("a type");
        }
        Type::Error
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
