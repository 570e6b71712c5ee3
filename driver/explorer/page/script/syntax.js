// Colours the text of an IR. The source comes coloured already, by plsc's own lexer.

/** @import { Piece } from './data.js' */

/** A longer line is cut short, since nobody scrolls that far. */
export const MAX_COLUMNS = 2000;

const KEYWORDS = `and array as begin call calls check const copy cut do downto else end eof eoln for
  function goto if ifFalse in label minus new_line no_result not odd of or param phi procedure program
  read readln read_char read_integer read_real read_string repeat return skip_line then to until
  uses var while widen write writeln write_padded write_scientific by case DIV elsif eot let MOD record
  set_width skip_mark type write_ascii write_field write_hex write_spaced LIT OPR LOD STO CAL INT JMP JPC
  select vector RED WRT STOP MUL SUB ADD MOV PRINT READ JZ JP JN JNZ JNP JNN JINDR`;

/** @type {[colour: string, pattern: RegExp][]} */
const LEXEMES = [
  ['fault', /<error[^>]*>/],
  ['string', /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\\w+|\\.)'/],
  ['comment', /(?<!\S)#.*/],
  ['note', /^(?:keyword|name|symbol|integer|real|char|string|comment|stray) (?!:=$)|@[\w.#]+/],
  ['note', /:(?:integer|real|char|boolean|string)\b/],
  ['label', /\.?LC?\d+(?:_\d+)?\b/],
  ['keyword', /(?<=^ {2})[a-z][a-z.]*(?= [%a-z.L][^=]*,| [\w.$]+$| plsc_| main\.)|(?<=^ {2})ret$/],
  ['number', /\d+(?:\.\d+)?(?:e-?\d+)?|(?:true|false)\b/],
  ['keyword', new RegExp(`(?:${KEYWORDS.split(/\s+/).join('|')})(?![\\w.@:[]| :=)`)],
  ['', /[\w$|]+(?:\.[\w$|]+)*|\s+|:=|[<>=]+|[^]/],
];

const LEXEME = new RegExp(LEXEMES.map(([, pattern]) => `(${pattern.source})`).join('|'), 'gu');

/**
 * @param {string} text
 * @returns {Piece[]}
 */
export function colourCode(text, columns = MAX_COLUMNS) {
  const shown = text.length > columns ? `${text.slice(0, columns - 1)}…` : text;
  return [...shown.matchAll(LEXEME)].map(([lexeme, ...groups]) => [
    lexeme,
    LEXEMES[groups.findIndex((group) => group !== undefined)][0],
  ]);
}
