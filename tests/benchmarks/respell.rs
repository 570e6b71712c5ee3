//! The large program in Oberon-0, line for line. Its reals become integers.

pub fn in_oberon0(pls: &str) -> String {
    let (mut text, mut procedure) = (String::new(), "");
    for line in pls.lines() {
        if let Some(heading) = line.strip_prefix("procedure ") {
            procedure = heading.split(['(', ';']).next().unwrap();
        }
        text += &match line {
            "end;" => format!("END {procedure};"),
            "end." => "END big.".into(),
            _ if line.starts_with(' ') && line.trim() == "begin" => String::new(),
            _ if line.starts_with("  else") => respell(line) + " END",
            _ => respell(line),
        };
        text += "\n";
    }
    text
}

fn respell(line: &str) -> String {
    let line =
        line.replace("* 0.5", "DIV 2").replace(".5", "").replace("<>", "#").replace("[64]", "65");
    let respell_word = |piece: &str| {
        let word = piece.trim_end_matches(|it: char| !it.is_alphanumeric());
        let new = match word {
            "program" => "MODULE".into(),
            "real" => "INTEGER".into(),
            "and" => "&".into(),
            "read" => "Read".into(),
            "writeln" => "Write".into(),
            "procedure" | "var" | "integer" | "array" | "of" | "begin" | "end" | "while" | "do"
            | "if" | "then" | "else" | "or" => word.to_uppercase(),
            _ => word.into(),
        };
        new + &piece[word.len()..]
    };
    line.split_inclusive(|it: char| !it.is_alphanumeric()).map(respell_word).collect()
}
