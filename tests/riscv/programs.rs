//! Programs that reach the corners of a back end.

pub struct Case {
    pub name: &'static str,
    pub text: String,
    pub inputs: Vec<Vec<u8>>,
}

fn case(name: &'static str, text: impl Into<String>, inputs: &[&str]) -> Case {
    Case { name, text: text.into(), inputs: inputs.iter().map(|it| it.as_bytes().into()).collect() }
}

fn list(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (1..=count).map(item).collect::<Vec<_>>().join(separator)
}

pub fn all() -> Vec<Case> {
    vec![
        many_arguments(),
        large_frames(),
        deep_nesting(),
        errors(),
        reals(),
        strings(),
        edge_names(),
    ]
}

/// Each call turns the arguments round, so that registers and the stack must swap their values.
fn many_arguments() -> Case {
    let parameters = list(11, "; ", |i| format!("i{i}: integer; r{i}: real"));
    let turned = list(11, ", ", |i| format!("i{0}, r{0}", i % 11 + 1));
    let written = list(11, "; ", |i| format!("write(i{i}); write(r{i})"));
    let given = list(11, ", ", |i| format!("{i}, {i}.5"));
    let text = format!(
        "program p; var total: integer;
         procedure turn(n: integer; {parameters}; c: char; var v: integer);
         begin if n > 0 then turn(n - 1, {turned}, c, v); {written}; writeln(c); v := v + i11 end;
         begin turn(3, {given}, 'x', total); writeln(total) end."
    );
    case("arguments.pls", text, &[""])
}

fn large_frames() -> Case {
    let text = "program p; var n: integer; g: array [70000] of real;
        procedure outer(k: integer); var a, b: array [100000] of integer; c: array [5001] of char; x: integer;
          procedure copy(v: array [100000] of integer; var w: integer); begin v[1] := 5; w := v[100000] + v[1] end;
          procedure inner; begin b[100000] := b[k] + k; c[5001] := 'z' end;
        begin inner; a[99999] := 3; copy(b, x); copy(b, a[70000]); if k > 1 then outer(k - 1);
          g[70000] := g[70000] + x; write(a[99999]); write(a[70000]); write(c[5001]); writeln(g[70000]) end;
        begin read(n); outer(n) end.";
    case("frames.pls", text, &["3", "100001"])
}

fn deep_nesting() -> Case {
    let headings = list(254, " ", |i| format!("procedure p{i}; var v{i};"));
    let bodies: String = (1..254)
        .rev()
        .map(|i| format!("begin v{i} := {i} + n; call p{}; ! v{i} end;", i + 1))
        .collect();
    let innermost = "begin v1 := v1 + v2 + v200 + v253; n := n - 1; if n > 0 then call p3 end;";
    case(
        "nesting.pl0",
        format!("var n; {headings} {innermost} {bodies} begin ? n; call p1 end."),
        &["2"],
    )
}

fn errors() -> Case {
    let text = "PROGRAM p; VAR k, a, b: INTEGER; x: FLOAT; v: ARRAY [4] OF INTEGER;
        FUNCTION f(n: INTEGER): INTEGER; BEGIN IF n > 0 THEN RETURN n END;
        BEGIN READLN(k); READLN(a); READLN(b); x := a;
          IF k = 1 THEN PRINTLN(a + b); IF k = 2 THEN PRINTLN(a - b); IF k = 3 THEN PRINTLN(a * b);
          IF k = 4 THEN PRINTLN(a / b); IF k = 5 THEN PRINTLN(-a); IF k = 6 THEN PRINTLN(x / b);
          IF k = 7 THEN PRINTLN(v[a]); IF k = 8 THEN PRINTLN(f(a)); IF k = 9 THEN BEGIN a := x * x; PRINTLN(a) END;
          IF k = 10 THEN PRINTLN(1 + a); IF k = 11 THEN PRINTLN(a - 2048); IF k = 12 THEN PRINTLN(a / 8)
        END.";
    let mut inputs = vec![
        "1\n2".into(),
        "1\nx\"\\\u{1}é 2".into(),
        "1\n99999999999999999999x".into(),
        "1\n-".into(),
    ];
    for kind in 1..=12 {
        for (a, b) in [(i64::MAX, 2), (i64::MIN, -1), (i64::MIN, 1), (-9, 0), (3, -2)] {
            inputs.push(format!("{kind}\n{a}\n{b}\n").into_bytes());
        }
    }
    Case { name: "errors.pl22", text: text.into(), inputs }
}

fn reals() -> Case {
    let text = "PROGRAM p; VAR n, i: INTEGER; x: FLOAT;
        BEGIN READLN(n); FOR i := 1 TO n DO BEGIN READLN(x); PRINTLN(x); PRINTLN(x * x - x * x);
          IF x * x - x * x <= 0 THEN PRINTLN(1) ELSE PRINTLN(0) END END.";
    let mut rng = fastrand::Rng::with_seed(1);
    let mut values = vec![0.0, -0.0, 1e15, 1e16, 1e-5, 9.9e-6, 123.456, 5e-324, f64::MAX, 1e23];
    values.extend((-1022..1024).map(|exponent| 2_f64.powi(exponent)));
    values.extend((0..500).map(|_| f64::from_bits(rng.u64(..))).filter(|it| it.is_finite()));
    values.extend((0..500).map(|_| (rng.f64() - 0.5) * 10_f64.powi(rng.i32(-7..18))));
    let input = format!(
        "{}\n{}",
        values.len(),
        list(values.len(), "\n", |i| format!("{:e}", values[i - 1]))
    );
    case("reals.pl22", text, &[&input, "3\n.5\n5.e\n.e1"])
}

/// The same lines, as different systems save them.
fn strings() -> Case {
    let text = "PROGRAM p; VAR s, t, u: STRING;
        BEGIN PRINTLN(u); READLN(s); READLN(t); PRINTLN(s); PRINTLN(t); PRINTLN(\"é \\ # ; /* %s\");
          IF s < t THEN PRINTLN(1); IF s = \"a\" THEN PRINTLN(2); IF u >= t THEN PRINTLN(3); READLN(u) END.";
    let mut case = case("strings.pl22", text, &["a\nab\n", "b\0c\r\n\r\nz", "\u{feff}é😀\rà\r\n"]);
    let units = || "\u{feff}é😀\r\nz\r\n".encode_utf16();
    case.inputs.push(units().flat_map(u16::to_le_bytes).collect());
    case.inputs.push(units().flat_map(u16::to_be_bytes).collect());
    case.inputs.push(b"\xe9\x80\n\xed\xa0\x80\xc0\x80\n".into());
    case
}

/// Names that an assembler could take for its own.
fn edge_names() -> Case {
    let text = "PROGRAM p; VAR a|b, a_b, a|_b, sp: ARRAY [2] OF INTEGER;
        PROCEDURE x|y; BEGIN a|b[0] := 1; a_b[0] := 2; a|_b[0] := 3; sp[0] := 4 END;
        BEGIN x|y; PRINTLN(a|b[0]); PRINTLN(a_b[0]); PRINTLN(a|_b[0]); PRINTLN(sp[0]) END.";
    case("names.pl22", text, &[""])
}

/// A loop whose body takes more than the 1 MiB that `j` reaches.
pub fn far_branches() -> Case {
    let body = list(16_000, "\n", |i| format!("a := a * {} / b;", i % 2 + 2));
    let text = format!(
        "var n, a, b; begin ? n; ? b; while n > 0 do begin a := 1; {body} n := n - 1; ! a end end."
    );
    case("far.pl0", text, &["2 3", "1 0"])
}

pub fn runaway_recursion() -> Case {
    let text = "program p; var n: integer;
        procedure small(k: integer); begin if k <> n then small(k + 1) else writeln(k) end;
        begin read(n); small(0) end.";
    case("deep.pls", text, &["150000", "-1"])
}
