//! Expressions, which the languages build alike from the operators that each has.

use enumset::enum_set;
use plsc_ir::tokens::TokenKind::{self, *};
use plsc_ir::tree::{ExprId, ExprKind};
use plsc_ir::{
    BinaryOp, Code, Constant, Diagnostic, Input, Language, Lease, Relation, Span, UnaryOp,
};
use thin_vec::ThinVec;

use super::cursor::Nesting;
use super::declared::Known;
use super::{Kinds, Parser};
use crate::wording::swapped;

const SIGNS: Kinds = enum_set!(Plus | Minus);
pub(super) const LITERALS: Kinds =
    enum_set!(IntegerLiteral | RealLiteral | CharLiteral | StringLiteral);
pub(super) const ARITHMETIC: Kinds = enum_set!(Plus | Minus | Star | Slash | Percent);
pub(super) const RELATIONS: Kinds =
    enum_set!(Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual);

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> ExprId {
        (self.grammar.expression)(self)
    }

    /// `simple relation simple`, or with `optional` perhaps just `simple`.
    pub(super) fn comparison(&mut self, optional: bool) -> ExprId {
        let (start, is_assigned) = (self.span(), self.tokens.list[self.last].kind == Becomes);
        let left = self.simple();
        self.comparison_from(start, left, optional, is_assigned)
    }

    /// The rest of a `comparison` whose left side is already parsed.
    pub(super) fn comparison_from(
        &mut self,
        start: Span,
        left: ExprId,
        optional: bool,
        is_assigned: bool,
    ) -> ExprId {
        // A `:=` here is a slip for `=`, except in `x := y := 0`.
        let compares = self.is_at(RELATIONS) || self.is_at(Becomes) && !is_assigned;
        if optional && !compares {
            return left;
        }
        let relation = self.relation();
        let right = self.simple();
        if self.is_at(RELATIONS) {
            self.error(|parser| {
                let message = "one comparison cannot follow another without brackets";
                Diagnostic::new(Code::ChainedComparison, parser.span(), message).help(match parser
                    .language()
                {
                    Language::Pls => "put brackets around each comparison: `(a < b) and (c < d)`",
                    Language::Oberon0 => "put brackets around each comparison: `(a < b) & (c < d)`",
                    _ => "test one thing at a time, with an `if` inside an `if`",
                })
            });
        }
        self.expr(start, ExprKind::Binary(BinaryOp::Compare(relation), left, right))
    }

    fn relation(&mut self) -> Relation {
        let spelling = self.kind().spelling();
        let Some(relation) = Relation::ALL.into_iter().find(|it| it.symbol() == spelling) else {
            match self.kind() {
                Becomes => self.expect(Equal),
                _ => self.expected("a comparison, such as `=` or `<`"),
            }
            return Relation::Equal;
        };
        if self.language() == Language::Pl0 && self.text() == "<>" {
            self.extension(self.span(), "`<>`");
        }
        let first = self.bump();
        if relation == Relation::Equal && self.is_at(Equal | Less | Greater) {
            self.error(|parser| {
                let (both, second) =
                    (Span { end: parser.span().end.max(first.end), ..first }, parser.text());
                let meant = if parser.is_at(Equal) { "=".into() } else { format!("{second}=") };
                let error = Diagnostic::new(
                    Code::WrongEquals,
                    parser.span(),
                    format!("there is no `={second}`"),
                );
                let help = if parser.is_at(Equal) { "write `=`".into() } else { swapped(&meant) };
                error.fix(help, both, &meant)
            });
            self.bump();
        }
        relation
    }

    /// `[ "+" | "-" ] term { ( "+" | "-" | "or" ) term }`
    pub(super) fn simple(&mut self) -> ExprId {
        let (start, sign) = (self.span(), self.kind());
        self.eat(SIGNS);
        let term = self.term();
        let first = if SIGNS.contains(sign) { self.expr(start, signed(sign, term)) } else { term };
        self.chain(start, first, SIGNS | Or, Self::term)
    }

    /// The rest of a `simple` whose first factor is already parsed.
    pub(super) fn simple_from(&mut self, start: Span, factor: ExprId) -> ExprId {
        let term = self.chain(start, factor, Star | Slash | Percent, Self::factor);
        self.chain(start, term, SIGNS, Self::term)
    }

    /// `factor { ( "*" | "/" | "%" | "and" ) factor }`
    fn term(&mut self) -> ExprId {
        let (start, first) = (self.span(), self.factor());
        self.chain(start, first, Star | Slash | Percent | And | Ampersand | Div | Mod, Self::factor)
    }

    /// Joins operands from the left. As a loop, it can take a sum of any length.
    fn chain(
        &mut self,
        start: Span,
        mut left: ExprId,
        operators: Kinds,
        operand: fn(&mut Self) -> ExprId,
    ) -> ExprId {
        while self.is_at(operators) {
            let operator = self.kind();
            if operator == Percent {
                self.extension(self.span(), "`%`");
            }
            self.bump();
            let kind = match (operator, operand(self)) {
                (And | Ampersand, right) => ExprKind::And(left, right),
                (Div, right) => ExprKind::Euclidean(BinaryOp::Divide, left, right),
                (Mod, right) => ExprKind::Euclidean(BinaryOp::Remainder, left, right),
                (Or, right) => ExprKind::Or(left, right),
                (_, right) => ExprKind::Binary(arithmetic(operator), left, right),
            };
            left = self.expr(start, kind);
        }
        left
    }

    fn factor(&mut self) -> ExprId {
        let (start, is_pl0) = (self.span(), self.language() == Language::Pl0);
        let kind = match self.kind() {
            _ if self.is_at_name()
                && matches!(self.language(), Language::Pl22 | Language::Oberon0)
                && self.second_is(LeftParen) =>
            {
                return self.call();
            }
            _ if self.is_at_name() && is_pl0 && self.second_is(LeftParen) => {
                self.extension(start, "a call of a function");
                return self.call();
            }
            sign @ (Plus | Minus) if is_pl0 && !self.second_is(SIGNS) => {
                self.extension(start, "a sign on a factor");
                self.bump();
                let factor = self.factor();
                signed(sign, factor)
            }
            Name if self.is_at_foreign_call() && self.second_is(LeftParen) => {
                self.stumble();
                return self.call();
            }
            _ if self.is_at_name() => return self.variable(),
            IntegerLiteral | RealLiteral | CharLiteral => return self.literal(),
            StringLiteral if self.language() == Language::Pl22 => return self.literal(),
            LeftParen => return self.bracketed(RightParen, Self::expression),
            Not | Tilde if self.eat(Not | Tilde) => {
                ExprKind::Not(self.nested(Nesting::Operators, Self::factor))
            }
            Eof if self.eat(Eof) => ExprKind::Input(Input::Eof),
            Eoln if self.eat(Eoln) => ExprKind::Input(Input::Eoln),
            _ => self.no_factor(),
        };
        self.expr(start, kind)
    }

    fn no_factor(&mut self) -> ExprKind {
        let follows_operator = ARITHMETIC.contains(self.tokens.list[self.last].kind);
        if self.is_at(StringLiteral) {
            self.misplaced_string();
            self.bump();
        } else if self.is_at(ARITHMETIC) && follows_operator && self.foreign_step().is_none() {
            self.error(|parser| {
                let (first, second) = (parser.tokens.text(parser.last), parser.text());
                let message = format!("`{second}` cannot follow `{first}`");
                let error = Diagnostic::new(Code::ConsecutiveOperators, parser.span(), message);
                match parser.is_at(SIGNS) {
                    true => error
                        .help(format!("put the signed operand in brackets: `{first} ({second}x)`")),
                    false => error,
                }
            });
        } else {
            self.expected("an expression");
        }
        ExprKind::Error
    }

    fn misplaced_string(&mut self) {
        // A quote that is never closed has been reported, and swallows what follows it.
        if self.tokens.list[self.at].flaw.is_some() {
            return self.stumble();
        }
        self.error(|parser| {
            let (at, text) = (parser.span(), parser.text());
            let message = "a string can stand only by itself in `write` or `writeln`";
            let error = Diagnostic::new(Code::MisplacedString, at, message);
            // In `writln("a")`, the string is where it should be.
            let callee = parser.last.checked_sub(1).filter(|&it| {
                parser.tokens.list[it].kind == Name
                    && parser.tokens.list[parser.last].kind == LeftParen
            });
            if let Some(mended) = callee.and_then(|it| parser.respelled(it, error.clone())) {
                return mended;
            }
            match parser.language() == Language::Pls && text.len() == 1 && text != "'" {
                true => error.fix("a char takes single quotes", at, &format!("'{text}'")),
                false => error,
            }
        });
    }

    pub(super) fn literal(&mut self) -> ExprId {
        let text = self.text();
        let value = match self.kind() {
            IntegerLiteral => Constant::Integer(text.parse().unwrap_or(0)),
            // Cutting a PL22 number can leave half an exponent.
            RealLiteral => {
                Constant::real(text.trim_end_matches(['e', 'E', '+', '-']).parse().unwrap_or(0.0))
            }
            CharLiteral if self.language() == Language::Oberon0 => {
                Constant::Integer(text.bytes().next().unwrap_or(0).into())
            }
            CharLiteral => Constant::Char(text.bytes().next().unwrap_or(0)),
            _ => Constant::String(self.draft.strings.push_mut(Lease::new(text)).id()),
        };
        let start = self.bump();
        self.expr(start, ExprKind::Literal(value))
    }

    pub(super) fn name_expr(&mut self, what: &str) -> ExprId {
        let start = self.span();
        let kind = self.name(what).map_or(ExprKind::Error, |(name, _)| ExprKind::Name(name));
        self.expr(start, kind)
    }

    /// `ident { "[" expr { "," expr } "]" }`, but in PL22 with at most one subscript.
    pub(super) fn variable(&mut self) -> ExprId {
        if self.language() == Language::Oberon0 {
            return self.designator();
        }
        let (start, many) = (self.span(), self.language() != Language::Pl22);
        let mut array = self.name_expr("a variable");
        while self.is_at(LeftBracket) {
            if self.language() == Language::Pl0 {
                self.extension(self.span(), "a subscript");
            }
            let indices: smallvec::SmallVec<[ExprId; 2]> =
                self.bracketed(RightBracket, |parser| match many {
                    true => parser.commas(RightBracket, Self::expression),
                    false => smallvec::smallvec![parser.expression()],
                });
            for index in indices {
                array = self.expr(start, ExprKind::Index { array, index });
            }
            if !many {
                break;
            }
        }
        array
    }

    /// `ident { "." ident | "[" expr "]" }`
    fn designator(&mut self) -> ExprId {
        let (start, mut whole) = (self.span(), self.name_expr("a variable"));
        while self.is_at(Dot | LeftBracket) {
            let kind = if self.eat(Dot) {
                let name = self.name("the name of a field");
                name.map_or(ExprKind::Error, |(name, _)| ExprKind::Field { record: whole, name })
            } else {
                ExprKind::Index {
                    array: whole,
                    index: self.bracketed(RightBracket, Self::expression),
                }
            };
            whole = self.expr(start, kind);
        }
        whole
    }

    /// A variable to store into. Inside a PL/0 function, its name stands for its value.
    pub(super) fn target(&mut self) -> ExprId {
        if self.draft.is_in_function
            && self.is_at_name()
            && let Some(Known::Result(variable)) = self.look_up()
        {
            let start = self.bump();
            return self.expr(start, ExprKind::Name(variable));
        }
        self.variable()
    }

    /// `ident [ "(" expr { "," expr } ")" ]`, and in PL/0 and Oberon-0 `ident "(" ")"` too.
    pub(super) fn call(&mut self) -> ExprId {
        let (start, name) = (self.span(), self.name_expr("the name of a procedure"));
        let mut arguments = ThinVec::new();
        if self.is_at(LeftParen) {
            arguments = self.bracketed(RightParen, |parser| match parser.is_at(RightParen) {
                true if matches!(parser.language(), Language::Pl0 | Language::Oberon0) => {
                    ThinVec::new()
                }
                _ => parser.commas(RightParen, Self::argument),
            });
        }
        self.expr(start, ExprKind::Apply { name, arguments })
    }

    fn argument(&mut self) -> ExprId {
        let (start, opens_bracket) = (self.span(), self.is_at(LeftParen));
        let value = self.expression();
        match self.draft.exprs[value.index()].kind {
            ExprKind::Name(_) | ExprKind::Index { .. } | ExprKind::Field { .. }
                if opens_bracket =>
            {
                self.expr(start, ExprKind::Bracketed(value))
            }
            _ => value,
        }
    }

    /// Parses `inside` between the opening bracket that comes next and `close`.
    pub(super) fn bracketed<T>(
        &mut self,
        close: TokenKind,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.nested(Nesting::Brackets, |parser| {
            let opening = parser.bump();
            let parsed = inside(parser);
            if !parser.eat(close) {
                parser.error(|it| {
                    if it.is_at(RELATIONS) || it.is_closed_later(close) {
                        return it.unexpected(&format!("`{}`", close.spelling()));
                    }
                    it.missing(close).related(opening, "this is still open")
                });
                parser.make_up_for(close);
            }
            parsed
        })
    }
}

fn signed(sign: TokenKind, operand: ExprId) -> ExprKind {
    if sign == Plus { ExprKind::Plus(operand) } else { ExprKind::Unary(UnaryOp::Negate, operand) }
}

pub(super) fn arithmetic(operator: TokenKind) -> BinaryOp {
    match operator {
        Plus | PlusBecomes => BinaryOp::Add,
        Minus | MinusBecomes => BinaryOp::Subtract,
        Star | StarBecomes => BinaryOp::Multiply,
        Slash | SlashBecomes => BinaryOp::Divide,
        _ => BinaryOp::Remainder,
    }
}
