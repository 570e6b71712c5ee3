//! An open file, with the compilation that follows its text.
//!
//! A change touches only the text. The compilation catches up when something is asked of it, so
//! the versions that nobody asks about are never compiled.

use std::cell::OnceCell;

use lsp_types::{
    Location, TextDocumentContentChangeEvent, TextDocumentItem, TextDocumentPositionParams,
    TextEdit, Uri, WorkspaceEdit,
};
use plsc_ir::{Code, Span};
use plsc_passes::{Extras, Grain};

use super::client::Client;
use super::symbols::{Occurrence, Symbols};
use super::text::Text;
use super::{Settings, uri};
use crate::library::compilation::Compilation;
use crate::library::error::Cause;
use crate::library::options::{Language, Options};
use crate::library::report::Report;

pub(super) struct Document {
    pub uri: Uri,
    pub version: i32,
    pub text: Text,
    /// Whether the editor has the diagnostics of this version.
    pub is_published: bool,
    /// The editor's word for the language.
    language_id: String,
    /// Of this version or an earlier one, or the reason that it could not be had.
    compilation: Option<Result<Compilation, Report>>,
    is_compiled: bool,
    symbols: OnceCell<Symbols>,
}

/// A source program that is compiled up to date: what each feature works from.
pub(super) struct Compiled<'a> {
    pub uri: &'a Uri,
    pub text: &'a Text,
    pub compilation: &'a Compilation,
    pub settings: &'a Settings<'a>,
    pub client: &'a Client,
    symbols: &'a OnceCell<Symbols>,
}

impl Document {
    pub fn new(item: TextDocumentItem, client: &Client) -> Self {
        Self {
            uri: item.uri,
            version: item.version,
            text: Text::new(item.text, client.encoding),
            is_published: false,
            language_id: item.language_id,
            compilation: None,
            is_compiled: false,
            symbols: OnceCell::new(),
        }
    }

    pub fn change(&mut self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        changes.into_iter().for_each(|change| self.text.replace(change.range, change.text));
        (self.version, self.is_published, self.is_compiled) = (version, false, false);
    }

    /// Drops all but the text.
    pub fn forget(&mut self) {
        (self.compilation, self.is_compiled) = (None, false);
    }

    pub fn report(&mut self, settings: &Settings<'_>) -> Report {
        match self.compile(settings) {
            Ok(compilation) => report(compilation, settings),
            Err(refusal) => refusal.clone(),
        }
    }

    pub fn snapshot<'a>(
        &'a mut self,
        settings: &'a Settings<'a>,
        client: &'a Client,
    ) -> Option<Compiled<'a>> {
        self.compile(settings);
        let compilation = self.compilation.as_ref()?.as_ref().ok().filter(|it| !it.is_loaded())?;
        let Self { uri, text, symbols, .. } = &*self;
        Some(Compiled { uri, text, compilation, settings, client, symbols })
    }

    fn compile(&mut self, settings: &Settings<'_>) -> &Result<Compilation, Report> {
        let compilation = match self.compilation.take() {
            Some(current) if self.is_compiled => current,
            earlier => self.follow(earlier.and_then(Result::ok), settings),
        };
        self.is_compiled = true;
        self.compilation.insert(compilation)
    }

    fn follow(
        &mut self,
        earlier: Option<Compilation>,
        settings: &Settings<'_>,
    ) -> Result<Compilation, Report> {
        self.symbols.take();
        let (name, text) = (&uri::name(&self.uri), self.text.as_str().to_owned());
        let compiled = match earlier {
            Some(mut compilation) => compilation.replace(text).map(|()| compilation),
            None => {
                let extras = Extras { grain: Grain::Checkpoint, ..Extras::default() };
                Compilation::new(name, text, &self.options(settings), extras)
            }
        };
        compiled.map_err(|error| match *error.0 {
            Cause::Rejected(report) => report,
            other => Report::refusal(name, Code::NotSource, crate::Error::from(other).to_string()),
        })
    }

    /// The editor's word counts after `--lang` and the extension, and before a guess from the text.
    fn options(&self, settings: &Settings<'_>) -> Options {
        let named = |word: &str| {
            let all = [Language::Pls, Language::Pl0, Language::Pl22, Language::Oberon0];
            all.into_iter()
                .find(|it| Some(it.internal()) == plsc_ir::Language::from_extension(word))
        };
        let by_extension = uri::extensions(&self.uri).iter().find_map(|it| named(it));
        let language = settings.options.language.or(by_extension).or(named(&self.language_id));
        Options { language, ..settings.options.clone() }
    }
}

impl Compiled<'_> {
    pub fn report(&self) -> Report {
        report(self.compilation, self.settings)
    }

    pub fn symbols(&self) -> &Symbols {
        self.symbols.get_or_init(|| Symbols::new(&self.compilation.compiler))
    }

    /// The name under the cursor.
    pub fn name_at(&self, at: &TextDocumentPositionParams) -> Option<Occurrence> {
        self.symbols().at(self.text.offset(at.position))
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.text.range(span))
    }

    /// An edit that puts one text in the place of each span.
    pub fn edit(&self, spans: impl IntoIterator<Item = Span>, replacement: &str) -> WorkspaceEdit {
        let edit = |span| TextEdit::new(self.text.range(span), replacement.into());
        WorkspaceEdit::new([(self.uri.clone(), spans.into_iter().map(edit).collect())].into())
    }
}

fn report(compilation: &Compilation, settings: &Settings<'_>) -> Report {
    (settings.adjust)(compilation.report(compilation.plan().last()))
}
