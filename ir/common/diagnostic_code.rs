//! Every kind of diagnostic, with the rule that it enforces. `docs/diagnostics.md` has examples.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    Error,
    Warning,
}

macro_rules! codes {
    ($($id:ident $name:ident $rule:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code { $($name),* }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The code as users see it, such as `E0301`.
            pub fn id(self) -> &'static str {
                match self { $(Self::$name => stringify!($id)),* }
            }

            pub fn rule(self) -> &'static str {
                match self { $(Self::$name => $rule),* }
            }
        }
    };
}

codes! {
    E0001 NotSource "plsc reads programs and dumps saved as plain text"
    E0002 Limit "plsc has limits on size and nesting, which `plsc explain E0002` lists"
    E0003 DamagedDump "a dump or a `.tac` file must keep to its format"
    E0004 NewerFormat "plsc reads the formats of its own and earlier releases"
    E0005 InvalidIr "loaded code must be as well formed as what plsc itself makes"

    E0006 FaultyListing "a file of P-code, quads or symbols holds only what its machine can run"
    E0007 NotOnMachine "P-code and quads cover only the part of their language that the courses' machines have"
    E0101 StrayCharacter "outside strings, a program has only its language's words and symbols"
    E0102 Lookalike "code takes plain ASCII punctuation, which word processors tend to replace"
    E0103 UnterminatedString "a string ends with its quote, on the line where it starts"
    E0104 UnterminatedComment "a comment ends with the partner of the bracket that starts it"
    E0105 Comment "PLS rule 8: there are no comments"
    E0106 MalformedReal "PLS rule 2: a real constant is digits, a point and more digits"
    E0107 LongNumber "PLS rule 12: a number has at most 10 characters"
    E0108 LargeNumber "integers have 64 bits, so the largest is 9223372036854775807"
    E0109 MalformedChar "a char constant is one ASCII character in single quotes"
    E0110 Backslash "a PL/0 string has no backslash"

    E0201 UnexpectedToken "each token must continue the program as the grammar allows"
    E0202 MissingSemicolon "`;` ends a declaration and separates statements"
    E0203 WrongEquals "`:=` assigns and `=` compares"
    E0204 ConsecutiveOperators "one operator cannot follow another (in PLS, rule 11)"
    E0205 MisplacedString "a string can only be written (in PLS, rule 3)"
    E0206 IoArguments "PLS rule 6: `read` and `write` take one argument, `readln` and `writeln` at most one"
    E0207 HeaderParameter "PLS rule 8: the only files are `input` and `output`"
    E0208 ArrayBounds "an array's size is positive, or in Oberon-0 not negative, and in PLS it starts at 1 (rule 10)"
    E0209 NotInPls "PLS is a small part of Pascal, with only the keywords of rule 9"
    E0210 SemicolonBeforeElse "`if`, `then` and `else` make one statement, and `;` ends it"
    E0211 TextAfterProgram "only blanks and comments may follow a PL/0 program"
    E0212 ChainedComparison "`and` and `or` bind tighter than comparisons, and comparisons do not chain"
    E0213 Extension "`--strict` accepts a language only as it was published"

    E0214 NotInPl0 "plsc takes the extensions of PL/0 that courses agree on, and no others"
    E0215 EndName "in Oberon-0, the name after `END` repeats that of the heading"
    E0216 KeywordCase "in Oberon-0 letter case matters, and keywords are in capitals"
    E0217 MarkedParameters "a command is a procedure without parameters"
    E0301 Undeclared "a name is declared before it is used"
    E0302 Duplicate "a name is declared once in a scope, and parameters share the scope of the locals"
    E0303 SamePrefix "PLS rule 4: only the first 7 characters of a name identify it"
    E0304 WrongKindOfName "a name is used as what it was declared to be"
    E0305 LabelPlacedTwice "a label marks at most one statement"
    E0306 LabelNotPlaced "`GO_TO` needs a label that marks a statement"
    E0307 ForeignLabel "a label belongs to the routine that declares it"

    E0401 OperandType "arithmetic takes numbers, logic takes conditions, and comparisons take two of a kind"
    E0402 ConditionType "a condition is a comparison or another Boolean"
    E0403 NotAnArray "an array takes one subscript for each dimension, and nothing else takes any"
    E0404 SubscriptType "a subscript is an integer"
    E0405 ArgumentCount "a call has one argument for each parameter"
    E0406 Mismatch "a value must suit the place that takes it, and only integers and reals convert"
    E0407 VarArgument "a `var` argument is a variable or an element of exactly the parameter's type"
    E0408 IoType "input and output take one scalar value at a time"
    E0409 Return "`RETURN` has a value in a function, and nowhere else"

    E0410 NoSuchField "a `.` chooses one of the fields of a record"
    E0411 NotConstant "a constant expression has only numbers, constants and operators, and must have a value"
    E0412 WholeStructure "in Oberon-0, only an integer or a Boolean can be assigned or passed by value"
    E0413 ConstantSubscript "in Oberon-0, a constant subscript lies within its array"
    W0001 OperationNumbers "in the P-code of a PL/0 program, a `JPC` follows each test and nothing else"
    W0101 NameCut "a PL22 name has at most 20 characters"
    W0102 NumberCut "a PL22 number has at most 15 characters"
    W0103 CommentToEnd "a comment that is not closed runs to the end of the file"
    W0201 IgnoredText "the program ends at its final dot"
    W0202 SemicolonBeforeEnd "in PL22, `;` stands only between statements"
    W0203 EmptyBody "a loop or a branch governs one statement, and that may be the empty one"
    W0204 CommentForBody "braces make a comment, and only `begin` and `end` group statements"
    W0205 WriteEndsLine "in PL/0 each item is written on a line of its own, unless `--write=pascal` is given"
    W0301 OtherSpelling "PLS rule 4: only the first 7 characters of a name identify it"
    W0302 ImplicitVariable "in PL22, an undeclared variable is an integer of the main program"
    W0303 HiddenByCase "letter case makes no difference to a name, and the innermost declaration wins"
    W0401 RealTruncated "a real stored into an integer is truncated toward zero"
    W0402 CertainFailure "overflow, division by zero and a subscript out of range stop the program"
    W0403 WrongDirection "a `for` loop runs while its counter is at most its limit, or with `DOWNTO` at least"
    W0501 Unassigned "a variable holds zero, or the empty string, until it is assigned"
    W0502 Unused "a declaration that nothing uses has no effect"
    W0503 Unreachable "code that no path reaches never runs"
    W0504 MissingReturn "a function that reaches its end without `RETURN` stops the program"
}

impl Code {
    pub fn from_id(id: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.id().eq_ignore_ascii_case(id))
    }

    pub fn severity(self) -> Severity {
        if self.id().starts_with('W') { Severity::Warning } else { Severity::Error }
    }
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }
}
