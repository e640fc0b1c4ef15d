// What word processors, PDF files and web pages put in place of plain characters.

const DASHES = '\u2010-\u2013\u2212\ufe63\uff0d';
/** ·, ×, invisible times, ∗, ∙ and ⋅ */
const TIMES = '\u00b7\u00d7\u2062\u2217\u2219\u22c5';

/** Characters without a width. Invisible times, comma and plus have a meaning, and are not among them. */
export const INVISIBLE = /(?![\u2062-\u2064])\p{Default_Ignorable_Code_Point}/u;
export const CURLY_QUOTE = /[\u2018-\u201f«»´`]/;

const QUOTED = String.raw`'[^'\\]*(?:\\[^][^'\\]*)*'?|"[^"\\]*(?:\\[^][^"\\]*)*"?`;
/** Outside a word, a soft hyphen may be a minus that a PDF file has spoilt. It stays, to be refused. */
const LONE_SOFT_HYPHEN = String.raw`(?<!\p{L})\u00ad|\u00ad(?!\p{L})`;
const PIECE = new RegExp(
  `(${QUOTED}|${LONE_SOFT_HYPHEN})|([${DASHES}])|([${TIMES}])|${INVISIBLE.source}`,
  'gu',
);

/** The text with - for each dash, * for each sign of multiplication and no invisible characters, outside quotes. */
export function withPlainSigns(text: string): string {
  if (!/[^\t-~]/.test(text)) return text;
  return text.replace(PIECE, (_, kept?: string, dash?: string, times?: string) => {
    if (dash) return '-';
    return times ? '*' : (kept ?? '');
  });
}

/** As in U+00A0. */
export function codePointOf(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
}

const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [CURLY_QUOTE, "Use straight quotes, as in 'up'."],
  [/[⁰¹²³⁴-⁹]/, 'Write a power as in n(0)^2.'],
  [/[₀-₉]/, 'Write indices in brackets, as in c(0).'],
  [/[↑↓]/, "Write spins as 'up' and 'dn'."],
  [/[—―\u00ad]/, 'Write a minus as -.'],
  [/[¼-¾⅐-⅞]/, 'Write a fraction as in 1/2.'],
];

/** How to spell a character that the syntax lacks, as a sentence to append; '' for a plain one. */
export function spellingAdvice(character: string): string {
  const advice = SPELLINGS.find(([pattern]) => pattern.test(character))?.[1];
  if (advice) return ` ${advice}`;
  return /[^ -~]/.test(character) ? ` That is ${codePointOf(character)}: retype it in plain characters.` : '';
}
