//! What the editor can ask about a program.

use super::*;

#[test]
fn a_suggestion_is_a_quick_fix() {
    let can = json!({ "textDocument": { "codeAction": { "codeActionLiteralSupport": {} } } });
    let mut session = Session::with(&[], can, "a.pl0", "var total;\ntotl := 1.");
    let actions = session.ask("codeAction", "totl");
    assert_eq!((list(&actions).len(), &actions[0]["kind"]), (1, &json!("quickfix")));
    assert_eq!(session.applied(&actions[0]["edit"]), "var total;\ntotal := 1.");
}

#[test]
fn hover_gives_the_type_and_the_three_address_name() {
    let cases = [
        ("a.pls", PLS, "counter1 end", "counter1: integer", "`P01COUNTER`"),
        ("a.pls", PLS, "total := amount", "total: real", "`P02TOTAL`"),
        ("a.pls", PLS, "prices[1]", "array [1..3] of real", "`P01PRICES`"),
        ("a.pls", PLS, "add(1", "procedure add(amount: integer, var sum: integer)", "`P01ADD`"),
        ("a.pl0", PL0, "top do", "const top = 9", "constant of `main`"),
        ("a.pl22", PL22, "EXTRA", "extra: integer", "`P01EXTRA`"),
        ("a.pl22", PL22, "Twice(E", "function Twice(n: integer): integer", "`P01TWICE`"),
    ];
    for (name, text, words, declaration, spelling) in cases {
        let hover = Session::new(name, text).hover(words);
        assert!(hover.contains(declaration) && hover.contains(spelling), "{hover}");
    }
    assert_eq!(Session::new("a.pls", PLS).ask("hover", "begin"), Value::Null);
}

#[test]
fn definitions_and_references_respect_scopes() {
    let mut pls = Session::new("a.pls", PLS);
    assert_eq!(pls.ask("definition", "total := amount")["range"], range(3, 6, 11));
    assert_eq!(pls.ask("definition", "note; sum")["range"], range(4, 12, 16));
    assert_eq!(pls.references("total := 0"), [(1, 4), (7, 37), (7, 56)]);
    let mut pl22 = Session::new("a.pl22", PL22);
    assert_eq!(pl22.references("Done:"), [(1, 6), (4, 24), (4, 30)]);
    assert_eq!(pl22.ask("definition", "EXTRA")["range"], range(3, 21, 26));
    // The `p` that is declared further down does not hide the outer one.
    let text = "procedure p;;\nprocedure q;\nprocedure r; call p;\nprocedure p;;;\ncall q.";
    assert_eq!(Session::new("a.pl0", text).references("p;;"), [(0, 10), (2, 18)]);
}

#[test]
fn rename_changes_one_symbol_in_all_its_spellings() {
    let renamed = Session::new("a.pls", PLS).rename("total: real", "part").unwrap();
    let expected = PLS.replace("total: real", "part: real").replace("total := a", "part := a");
    assert_eq!(renamed, expected.replace("writeln(total)", "writeln(part)"));
    let text = "program n; var counter1: integer; begin COUNTER2 := counter end.";
    let renamed = Session::new("a.pls", text).rename("counter1", "n");
    assert_eq!(renamed.unwrap(), "program n; var n: integer; begin n := n end.");

    let mut pl0 = Session::new("a.pl0", PL0);
    let renamed = pl0.rename("step,", "by").unwrap();
    assert_eq!(renamed, PL0.replace("step", "by").replace("by by", "step by"));
    let renamed = pl0.rename("write,", "w").unwrap();
    assert_eq!(renamed, PL0.replace("write", "w").replace("w w", "write w"));
    let renamed = Session::new("a.pl22", PL22).rename("extra", "more").unwrap();
    assert_eq!(renamed, PL22.replace("extra", "more").replace("EXTRA", "more"));
}

#[test]
fn rename_refuses_what_would_change_the_meaning() {
    let mut session = Session::new("a.pls", PLS);
    for (words, name, reason) in [
        ("prices", "TOTAL", "this scope has `total` already, on line 2"),
        ("prices", "counter2", "only the first 7 characters"),
        ("counter1", "amount", "on line 7, `amount` would mean the `amount` of line 3"),
        ("sum", "counter9", "the `counter1` on line 7 would change its meaning: only the first 7"),
        ("prices", "While", "keyword"),
        ("prices", "a_b", "not a name"),
        ("prices", "", "not a name"),
        ("begin", "x", "no declared name"),
    ] {
        let refusal = session.rename(words, name).unwrap_err();
        assert!(refusal.contains(reason), "{refusal}");
    }
    assert!(session.rename("prices", "amount").is_ok());
    assert!(Session::new("a.pl22", PL22).rename("n: ", "extra").is_err());
}

#[test]
fn rename_cures_a_clash_of_prefixes() {
    let text = "program p; var counter1, counter2: real; begin counter1 := counter2 end.";
    let renamed = Session::new("a.pls", text).rename("counter2", "other");
    assert_eq!(renamed.unwrap(), text.replace("counter2", "other"));
}

#[test]
fn symbols_nest_if_the_editor_can_take_that() {
    let names =
        |symbols: &Value| Value::from_iter(list(symbols).iter().map(|it| it["name"].clone()));
    let nests = json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
    let symbols = Session::with(&[], nests, "a.pls", PLS).ask("documentSymbol", "");
    assert_eq!(names(&symbols), json!(["total", "counter1", "prices", "add"]));
    assert_eq!(names(&symbols[3]["children"]), json!(["amount", "sum", "total", "note"]));
    assert_eq!(symbols[3]["range"]["end"]["line"], 6);
    let symbols = Session::new("a.pl22", PL22).ask("documentSymbol", "");
    assert_eq!(names(&symbols), json!(["Done", "Twice", "n"]));
    assert_eq!(symbols[2]["containerName"], "Twice");
}

#[test]
fn completion_offers_just_the_names_in_scope() {
    let mut session = Session::new("a.pls", PLS);
    assert_eq!(session.completions("total := 0"), ["total", "counter1", "prices", "add"]);
    let inner = ["amount", "sum", "total", "note", "counter1", "prices", "add"];
    assert_eq!(session.completions("total := amount"), inner);
    assert_eq!(Session::new("a.pl22", PL22).completions("RETURN"), ["n", "Twice", "extra"]);
    let unfinished = "procedure p; var own; own := o;.";
    assert_eq!(Session::new("a.pl0", unfinished).completions(";."), ["own", "p"]);
    assert_eq!(Session::new("a.pl0", "var x; { note } .").ask("completion", "te }"), json!([]));
}

#[test]
fn highlighting_tells_names_apart_and_cuts_comments_at_line_ends() {
    let text = "var write; { a\n\nb } procedure p(n); write write + n + 1; call p(2).";
    let expected = "var=keyword write=variable { a=comment b }=comment procedure=keyword \
        p=function n=parameter write=keyword write=variable n=parameter 1=number call=keyword \
        p=function 2=number";
    assert_eq!(Session::new("a.pl0", text).highlights().join(" "), expected);
}

#[test]
fn the_ir_of_the_procedure_under_the_cursor_is_shown_after_any_pass() {
    let mut session = Session::new("a.pls", PLS);
    let actions = session.ask("codeAction", "total := amount");
    assert!(list(&actions).len() > 20);
    for action in list(&actions) {
        let reply = session.editor.request("workspace/executeCommand", action.clone());
        let text = reply["result"].as_str().unwrap_or_else(|| panic!("{reply}")).to_lowercase();
        assert!(text.contains("note") && !text.contains("prices"), "{text}");
    }
    assert!(session.show_ir("sum + ", "tac")["result"].to_string().contains("P02SUM := "));
    assert!(session.show_ir("sum + ", "tak")["error"].to_string().contains("did you mean `tac`"));
}

#[test]
fn an_editor_that_can_open_files_is_asked_to_open_the_ir() {
    let can = json!({ "window": { "showDocument": { "support": true } } });
    let mut session = Session::with(&[], can, "a.pl0", "! 1 + 2 * 3.");
    let command = session.ask("codeAction", "1")[1].take();
    session.editor.write(frame(
        json!({ "id": "a", "method": "workspace/executeCommand", "params": command }),
    ));
    let request = session.editor.until(|it| it["method"] == "window/showDocument");
    let path = request["params"]["uri"].as_str().unwrap().strip_prefix("file://").unwrap();
    assert!(std::fs::read_to_string(path).unwrap().contains("1 + (2 * 3)"));
    drop(session);
    assert!(!std::path::Path::new(path).exists());
}

#[test]
fn broken_code_still_has_its_names() {
    let text = "program p;\nvar total: integer;\nprocedure q(n: intger);\nvar m: real;\n\
        begin m := ) total n;\nq(total + ";
    let mut session = Session::new("a.pls", text);
    assert_eq!(session.references("total"), [(1, 4), (4, 13), (5, 2)]);
    assert_eq!(session.ask("definition", "q(total")["range"], range(2, 10, 11));
    assert!(session.hover("m :=").contains("`P02M`"));
    assert_eq!(session.completions("+ "), ["n", "m", "total", "q"]);
    assert_eq!(session.rename("total", "sum").unwrap(), text.replace("total", "sum"));
    assert!(session.show_ir("m :=", "resolve")["result"].to_string().contains("<error>"));
    assert!(session.show_ir("m :=", "cfg")["error"].to_string().contains("error[E02"));
}

#[test]
fn rename_keeps_off_a_name_in_a_broken_declaration() {
    let programs = [
        ("a.pl0", "var total; procedure p(const total); total := 1; begin total := 1 end."),
        (
            "a.pls",
            "program p; var total: integer;\nprocedure f(n: integer, total: integer);\nbegin n := total end;\nbegin total := 1 end.",
        ),
    ];
    for (name, text) in programs {
        let reason = Session::new(name, text).rename("total", "sum").unwrap_err();
        assert!(reason.contains("may declare another `total`"), "{reason}");
    }
}

#[test]
fn no_request_fails_anywhere_in_a_damaged_program() {
    let mut rng = fastrand::Rng::with_seed(5);
    for (name, text) in [("a.pls", PLS), ("a.pl0", PL0), ("a.pl22", PL22)] {
        let mut session = Session::new(name, text);
        for _ in 0..60 {
            let (line, column) = (rng.usize(..9), rng.usize(..40));
            let key = *rng.choice(&["", "procedure ", "😀", "{", "\"", "end", ";\n", "."]).unwrap();
            session.editor.edit(&Value::Null, text);
            session.editor.edit(&range(line, column, column + rng.usize(..9)), key);
            let mut params = session.cursor("");
            params["position"] = range(line, rng.usize(..40), 0)["start"].take();
            params["newName"] = "total".into();
            let methods = "hover definition references prepareRename rename documentSymbol \
                completion codeAction semanticTokens/full semanticTokens/range";
            for method in methods.split(' ') {
                let reply =
                    session.editor.request(&format!("textDocument/{method}"), params.clone());
                let is_refused_rename = method == "rename" && reply["error"]["code"] == -32803;
                assert!(reply["error"].is_null() || is_refused_rename, "{method}: {reply}");
            }
        }
    }
}

#[test]
fn fields_and_types_are_names_too() {
    let text = "MODULE M;\nTYPE Point = RECORD x, y: INTEGER END;\nVAR x: INTEGER; p: ARRAY 2 OF Point; q: RECORD x: Point END;
PROCEDURE P; VAR P: Point; BEGIN P.x := x END P;\nBEGIN p[q.x.x].y := p[1].x; P END M.";
    let mut session = Session::new("a.ob0", text);
    assert!(session.hover("y := p").contains("offset 1"));
    assert!(session.hover("Point;").contains("type Point = record x: integer; y: integer; end"));
    assert_eq!(session.completions("y := p"), ["x", "y"]);
    assert_eq!(session.rename("Point =", "Spot").unwrap(), text.replace("Point", "Spot"));
    let uses = [("x, y", "u, y"), ("P.x", "P.u"), ("x.x", "x.u"), ("].x", "].u")];
    let expected = uses.iter().fold(text.to_owned(), |text, (old, new)| text.replace(old, new));
    assert_eq!(session.rename("x, y", "u").unwrap(), expected);
    assert!(session.rename("x, y", "y").unwrap_err().contains("already"));
    let expected =
        text.replace("P; VAR", "R; VAR").replace("END P", "END R").replace("; P END", "; R END");
    assert_eq!(session.rename("P; VAR", "R").unwrap(), expected);
    let unfinished = text.replace("p[1].x; P", "p[1].; P");
    assert_eq!(Session::new("a.ob0", &unfinished).completions("; P END"), ["x", "y"]);
}
