//! The command that shows the IR, after any pass, of the procedure under the cursor.

use lsp_server::ErrorCode;
use lsp_types::notification::ShowMessage;
use lsp_types::request::{Request as _, ShowDocument};
use lsp_types::{Command, MessageType, ShowMessageParams, TextDocumentPositionParams};
use plsc_ir::Origin;
use plsc_ir::tokens::Tokens;
use plsc_passes::{Extras, PASSES, Plan};
use serde::{Deserialize, Serialize};
use serde_json::json;
use tempfile::TempDir;

use super::document::Compiled;
use super::{Answer, cursor, refusal, transport, uri};
use crate::library::compilation::{Compilation, Selection};
use crate::library::error::{Cause, Error};
use crate::library::files;
use crate::library::options::{DumpFormat, pass_named};

pub(super) const COMMAND: &str = "plsc.showIr";

/// The command's one argument.
#[derive(Serialize, Deserialize)]
pub(super) struct Wish {
    #[serde(flatten)]
    pub at: TextDocumentPositionParams,
    pass: String,
}

/// The command for each pass, ready for a menu.
pub(super) fn commands(file: &Compiled<'_>, at: TextDocumentPositionParams) -> Vec<Command> {
    let compiler = &file.compilation.compiler;
    let procedure = cursor::procedure_at(compiler, file.text.offset(at.position));
    let path = compiler.given().procedures[procedure].ir.path();
    let command = |pass: &str| {
        let wish = json!(Wish { at: at.clone(), pass: pass.into() });
        Command::new(format!("Show `{path}` after {pass}"), COMMAND.into(), Some(vec![wish]))
    };
    PASSES.iter().map(|pass| command(pass.name)).collect()
}

/// Shows the IR in the editor, and gives it too.
pub(super) fn show(file: &Compiled<'_>, wish: &Wish, viewer: &mut Viewer) -> Answer<String> {
    let procedure =
        cursor::procedure_at(&file.compilation.compiler, file.text.offset(wish.at.position));
    let text = dump(file, procedure, &wish.pass)
        .map_err(|error| refusal(ErrorCode::RequestFailed, error))?;
    if !file.client.shows_documents || viewer.open(&wish.pass, &text).is_none() {
        let message = text.clone();
        transport::notify::<ShowMessage>(ShowMessageParams { typ: MessageType::INFO, message });
    }
    Ok(text)
}

fn dump(file: &Compiled<'_>, procedure: usize, pass: &str) -> Result<String, Error> {
    // As on the command line, naming an optimising pass turns them on.
    let (named, options) = (pass_named(pass)?, file.compilation.options());
    let level = options.level().raised_for([named]);
    let compilation = if level == options.level() {
        file.compilation
    } else {
        let (source, options) = (file.compilation.source(), options.clone().at(level));
        &Compilation::new(&source.name, source.text.clone(), &options, Extras::default())?
    };
    let pass = compilation.pass(pass)?;
    let report = compilation.report(pass);
    match pass {
        Plan::LEX => Ok(tokens_of(compilation, procedure).listing().text),
        _ if pass <= compilation.reach(&report) => {
            compilation.render(pass, DumpFormat::Text, &Selection(vec![procedure]))
        }
        _ => Err(Cause::Rejected(report).into()),
    }
}

fn tokens_of(compilation: &Compilation, procedure: usize) -> Tokens {
    let whole = compilation.compiler.given().span(procedure, Origin::WHOLE);
    let mut tokens = cursor::tokens(&compilation.compiler).clone();
    tokens.list.retain(|token| (whole.start..whole.end).contains(&token.span.start));
    tokens
}

/// Holds the files that the editor is asked to open, until the server ends.
#[derive(Default)]
pub(super) struct Viewer {
    folder: Option<TempDir>,
    shown: i32,
}

impl Viewer {
    /// Each dump gets a new file, since an editor would go on showing its own copy of an old one.
    fn open(&mut self, pass: &str, text: &str) -> Option<()> {
        self.folder = self.folder.take().or_else(|| TempDir::with_prefix("plsc-").ok());
        self.shown += 1;
        let path = self.folder.as_ref()?.path().join(format!("{}-after-{pass}.txt", self.shown));
        files::write(&path, text.as_bytes()).ok()?;
        let params = json!({ "uri": uri::of_file(path.to_str()?), "takeFocus": true });
        transport::request(ShowDocument::METHOD, params);
        Some(())
    }
}
