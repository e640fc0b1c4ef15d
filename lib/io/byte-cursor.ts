// A position in UTF-8 text. Plain decimal numbers, nearly all of a large file, are read without making strings.
const [TAB, LF, CR, SPACE, PLUS, MINUS, POINT, ZERO, LOWER_D, LOWER_E] = Buffer.from('\t\n\r +-.0de');
const [LOWER_A, LOWER_Z] = Buffer.from('az');
const LOWER_CASE_BIT = 32;

// The kinds of byte.
const [OTHER, BLANK, LINE_END] = [0, 1, 2];

// An integer below 2^53 and these powers are exact, so that their product or quotient is correctly rounded.
const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const LONGEST_NUMBER = 100;

export class ByteCursor {
  position = 0;
  /** The line that `position` is in, from 1. */
  lineNumber = 1;
  private readonly kinds = new Uint8Array(256);

  constructor(public bytes: Buffer) {
    this.kinds[SPACE] = this.kinds[TAB] = BLANK;
    this.kinds[LF] = this.kinds[CR] = LINE_END;
  }

  get isAtEnd(): boolean {
    return this.position >= this.bytes.length;
  }

  get isAtLineFeed(): boolean {
    return this.bytes[this.position] === LF;
  }

  /** At a digit, a sign or a small letter, none of which opens a comment. */
  get isAtValue(): boolean {
    const code = this.bytes[this.position];
    return (code >= ZERO && code <= ZERO + 9) || code === MINUS || code === PLUS || isSmallLetter(code);
  }

  addBlank(character: string): void {
    this.kinds[character.charCodeAt(0)] = BLANK;
  }

  /** Moves past blanks. Returns whether the line goes on. */
  skipBlanks(): boolean {
    const { bytes, kinds } = this;
    let at = this.position;
    while (at < bytes.length && kinds[bytes[at]] === BLANK) at++;
    this.position = at;
    return at < bytes.length && kinds[bytes[at]] === OTHER;
  }

  /** Moves past a word of small letters that a blank follows. For any other, it gives false and does not move. */
  skipLabel(): boolean {
    const { bytes, position } = this;
    let at = position;
    while (isSmallLetter(bytes[at])) at++;
    if (at === position || this.kinds[bytes[at]] !== BLANK) return false;
    this.position = at;
    return true;
  }

  /** Moves to the end of the line. */
  skipText(): void {
    const { bytes, kinds } = this;
    let at = this.position;
    while (at < bytes.length && kinds[bytes[at]] !== LINE_END) at++;
    this.position = at;
  }

  /** From the end of a line to the start of the next: past LF, CR, CRLF or CRCRLF. */
  skipLineEnd(): void {
    const { bytes, position } = this;
    let at = position;
    while (at < position + 2 && at < bytes.length && bytes[at] === CR) at++;
    this.position = at < bytes.length && bytes[at] === LF ? at + 1 : position + 1;
    this.lineNumber++;
  }

  /** Reads a word such as -1.5D-3. For any other, it gives NaN and does not move. */
  plainNumber(): number {
    const { bytes, position } = this;
    const end = Math.min(bytes.length, position + LONGEST_NUMBER);
    const isNegative = bytes[position] === MINUS;
    const first = isNegative || bytes[position] === PLUS ? position + 1 : position;
    let at = first;
    let digits = 0;
    let point = -1;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
      else if (bytes[at] === POINT && point < 0) point = at;
      else break;
    }
    if (at === (point < 0 ? first : first + 1)) return NaN;
    const mantissaEnd = at;
    const letter = at < end ? bytes[at] | LOWER_CASE_BIT : 0;
    let exponent = 0;
    if (letter === LOWER_E || letter === LOWER_D) {
      const sign = bytes[++at];
      if (sign === MINUS || sign === PLUS) at++;
      const exponentStart = at;
      for (; at < end && bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) {
        exponent = 10 * exponent + bytes[at] - ZERO;
      }
      if (at === exponentStart || exponent > 999) return NaN;
      if (sign === MINUS) exponent = -exponent;
    }
    if (at < bytes.length && this.kinds[bytes[at]] === OTHER) return NaN;
    const power = point < 0 ? exponent : exponent - (mantissaEnd - point - 1);
    let value: number;
    if (digits <= Number.MAX_SAFE_INTEGER / 2 && Math.abs(power) < POWERS.length) {
      value = power < 0 ? digits / POWERS[-power] : digits * POWERS[power];
    } else {
      value = Number(`${bytes.toString('latin1', first, mantissaEnd)}e${exponent}`);
      if (value === Infinity) return NaN;
    }
    this.position = at;
    return isNegative ? -value : value;
  }
}

function isSmallLetter(code: number): boolean {
  return code >= LOWER_A && code <= LOWER_Z;
}
