//! Puts the markup, the styles, the scripts and the data together in one file.

macro_rules! texts {
    ($folder:literal: $($file:literal),+) => { &[$(include_str!(concat!($folder, "/", $file))),+] };
}

const MARKUP: &str = include_str!("page/index.html");

const STYLES: &[&str] = texts!("page/style":
    "theme.css", "layout.css", "pipeline.css", "code.css", "views.css", "picture.css", "run.css", "lecture.css");

/// Each comes after those that it imports.
const MODULES: &[&str] = texts!("page/script":
    "data.js", "dom.js", "state.js", "spans.js", "syntax.js", "align.js", "rows.js", "values.js",
    "listing.js", "views.js", "source.js", "diagnostics.js", "pipeline.js", "heading.js",
    "changes.js", "trace.js", "tidy.js", "layout.js", "figures.js", "drawing.js", "camera.js",
    "rounds.js", "picture.js", "assembly.js", "replay.js", "links.js", "run.js", "lecture.js",
    "keys.js", "page.js", "main.js");

/// Each licence with its library.
const LIBRARIES: &[&[&str]] = &[
    texts!("vendor/dagre": "LICENSE", "dagre.min.js"),
    texts!("vendor/jsdiff": "LICENSE", "diff.min.js"),
];

/// `json` is the only part that holds any of the user's text.
pub(super) fn assemble(json: &str) -> String {
    let libraries =
        LIBRARIES.iter().map(|it| format!("<script>/*\n{}*/\n{}</script>\n", it[0], it[1]));
    let parts = [
        format!("<style>\n{}</style>\n", STYLES.concat()),
        // Only `<` can end a script element, or change where it ends.
        format!(
            "<script id=data type=application/json>{}</script>\n",
            json.replace('<', "\\u003c")
        ),
        libraries.collect(),
        format!("<script type=module>\n{}</script>\n", bundle(MODULES)),
    ];
    let (head, rest) = MARKUP.split_once("</head>").expect("the page has a head");
    [head, &parts.concat(), "</head>", rest].concat()
}

/// Joins modules into one by dropping their imports, so no two may declare the same name.
fn bundle(modules: &[&str]) -> String {
    let statements = modules.iter().flat_map(|module| module.split_inclusive(";\n"));
    let without_import = |statement: &'_ str| match statement.split_once("\nimport {") {
        Some((comment, _)) => format!("{comment}\n"),
        None if statement.starts_with("import {") => String::new(),
        None => statement.into(),
    };
    statements.map(without_import).collect()
}
