// Names the usual slips in a line that TOML's parser has refused, where the parser's own message would not.
import { codePointOf, CURLY_QUOTE, INVISIBLE } from '../expression/typography';
import { QUOTED } from './hamiltonian-file';

const QUOTED_OR_COMMENT = new RegExp(`${QUOTED.source}|#.*`, 'g');
const UNUSUAL_SPACE = /[^\S\t\n\v\f\r \ufeff]/;
/** A value, or an entry of a list, that begins like a word or a path and is not the key of an inline table. */
const BARE_WORD = /[=[,]\s*((?:[\p{L}_/~\\]|\.+[/\\])[^\s,[\]{}=]*)\s*(?=[,\]}]|$|\s[^\s=])/gu;
const KEYWORD = /^(?:true|false|inf|nan)$/;

export function tomlAdvice(line: string): string | undefined {
  const bare = line.replace(QUOTED_OR_COMMENT, (piece) =>
    isClosedString(piece) ? '""' : piece.split('#')[0],
  );
  const quote = CURLY_QUOTE.exec(bare)?.[0];
  if (quote) return `${quote} is a curly quote. Use straight ones, as in "text"`;
  const space = UNUSUAL_SPACE.exec(bare)?.[0];
  if (space) {
    const kind = /[\u00a0\u2007\u202f]/.test(space) ? 'a no-break space' : 'an unusual space';
    return `it has ${kind} (${codePointOf(space)}). Replace it with a plain space`;
  }
  const hidden = INVISIBLE.exec(bare)?.[0];
  if (hidden) return `it has an invisible character (${codePointOf(hidden)}). Retype the line`;
  const dash = /[\u2010-\u2015\u2212]/.exec(bare)?.[0];
  if (dash) return `${dash} is a typographic dash or minus. Use the plain -`;

  // The brackets of a table's heading are no list.
  if (/^\s*\[/.test(bare)) return undefined;
  const values = bare.includes('=') ? bare.slice(bare.indexOf('=')) : '';
  const word = Array.from(values.matchAll(BARE_WORD), ([, found]) => found).find((w) => !KEYWORD.test(w));
  if (word === undefined) return undefined;
  if (/^(?:true|false)$/i.test(word)) return `write ${word} in small letters, as ${word.toLowerCase()}`;
  return `the word ${word} needs quotes, as in "${word}"`;
}

function isClosedString(piece: string): boolean {
  return piece.length > 1 && piece[0] !== '#' && piece.endsWith(piece[0]);
}
