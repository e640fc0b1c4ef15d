// A Hamiltonian in a text file: the syntax of parseExpression, with comments from # to the end of the line, or
// a FCIDUMP file.
import { addAbortSignal } from 'node:stream';
import { text as textOf } from 'node:stream/consumers';
import { type Expression, parseExpression } from '../expression';
import { withPlainSigns } from '../expression/typography';
import { readText } from '../io/read-text';
import { TextReader } from '../io/text-reader';
import type { Basis } from '../loperator';
import { isFcidump } from '../models/fcidump/header';
import { parseFcidump } from '../models/fcidump/read-fcidump';
import { FockspaceError } from '../runtime/errors';

/** An unclosed quote runs to the end of its line, so that no line is searched twice. */
export const QUOTED = /'(?:[^'\\\n]|\\.)*'?|"(?:[^"\\\n]|\\.)*"?/;
const QUOTED_OR_COMMENT = new RegExp(`(${QUOTED.source})|#.*`, 'g');

/** `file` is '-' for standard input. Only a FCIDUMP file has a basis. */
export async function readHamiltonian(
  file: string,
  { maxTerms, irrep }: { readonly maxTerms?: number; readonly irrep?: number },
  signal: AbortSignal,
): Promise<{ hamiltonian: Expression; basis?: Basis }> {
  const raw = file === '-' ? await textOf(addAbortSignal(signal, process.stdin)) : await readText(file);
  const name = file === '-' ? 'Standard input' : file;
  if (isFcidump(raw)) return parseFcidump(new TextReader(raw, name), { irrep, signal });
  if (irrep !== undefined) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `--irrep is for FCIDUMP files, but ${name} does not open with &FCI.`,
    );
  }
  const text = withPlainSigns(raw.replace(/\r\n?/g, '\n').replace(QUOTED_OR_COMMENT, '$1')).trimEnd();
  try {
    if (text === '') throw new FockspaceError('PARSE_ERROR', 'There is no Hamiltonian in it.');
    requireOperatorsBetweenLines(text);
    const hamiltonian = parseExpression(`${text}\n`, { maxTerms });
    if (hamiltonian.polynomial().modes.length > 0) return { hamiltonian };
    throw new FockspaceError(
      'PARSE_ERROR',
      `There are no operators in it: it comes to the number ${hamiltonian.toString()}. ` +
        "Write them as in cDag(0, 'up') * c(1, 'up') or Sz(0).",
    );
  } catch (cause) {
    if (!(cause instanceof FockspaceError)) throw cause;
    throw new FockspaceError(cause.code, `${name}: ${cause.message}`, {
      cause,
    });
  }
}

// The syntax lets a product go without *, so a list with a term on each line would be read as their product.
function requireOperatorsBetweenLines(text: string): void {
  let isOpen = true;
  text.split('\n').forEach((untrimmed, k) => {
    const line = untrimmed.trim();
    if (line === '') return;
    if (!isOpen && /^[\w.([]/.test(line)) {
      throw new FockspaceError(
        'PARSE_ERROR',
        `At line ${k + 1}: Put +, - or * between this line and the one before.`,
      );
    }
    isOpen = /[-+*/^,([:]$/.test(line);
  });
}
