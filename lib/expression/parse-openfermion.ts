// Reads the products that OpenFermion prints in square brackets: [1^ 0] is c†₁ c₀, [X0 Z1] is σˣ₀ σᶻ₁, and [] is 1.
// Its BosonOperator prints like its FermionOperator. They differ only in the first line of a saved file, and in
// that bosons are always sorted by their modes.
import { Sx, Sy } from './factories';
import { makeBoson, makeFermion } from './ladder-generators';
import type { Factor } from './parsed-terms';
import type { Scanner } from './scanner';
import { makeSpin, SpinComponent } from './spin-generator';

/** The first line of a file from OpenFermion's save_operator. */
const HEADER = /(Fermion|Boson|Qubit|Quad)Operator:/y;

const LADDERS = /\[\s*(\d+\^?(?:\s+\d+\^?)*)\s*\]/y;
const PAULIS = /\[\s*([XYZ]\d+(?:\s+[XYZ]\d+)*)\s*\]/y;
const IDENTITY = /\[\s*\]/y;
const QUADRATURES = /\[\s*[qp]\d+[\s\]]/y;
const AFTER_COEFFICIENT = /(?<=[\d.)j]\s+)/y;
const MAJORANA_PAIR = /(?<=[\d)j] )\(\d+, \d+\)/;
/** A letter before a bracket, other than the j of an imaginary number. */
const NAMED_OPERATOR = /(?!(?<=\d)j)[\p{L}_][-+\d†]*\s*\(/u;

export class OpenFermionReader {
  /** What the header says, if there is one. */
  private readonly kind?: string;
  private readonly hasNamedOperators: boolean;
  private firstLadder?: number;
  private couldBeBosons = true;

  /** It takes the header off the text. */
  constructor(private readonly scanner: Scanner) {
    this.kind = scanner.take(HEADER)?.[1];
    this.hasNamedOperators = NAMED_OPERATOR.test(scanner.text);
  }

  /** The factors of the product that stands next, if one does. */
  read(): Factor[] | undefined {
    const { scanner } = this;
    const start = scanner.position;
    if (scanner.take(IDENTITY)) return [];
    if (scanner.peek(QUADRATURES)) {
      throw scanner.error("OpenFermion's q and p depend on its ħ. Convert them with get_boson_operator.");
    }
    const paulis = scanner.take(PAULIS)?.[1].split(/\s+/);
    if (paulis) return scanner.at(start, () => paulis.flatMap(pauliFactors));
    const ladders = scanner.peek(LADDERS)?.[1];
    if (ladders === undefined || this.isNumberInBrackets(ladders)) return undefined;
    scanner.take(LADDERS);
    return [scanner.at(start, () => this.ladderProduct(ladders.split(/\s+/), start))];
  }

  /** To be called at the end of the text. */
  noteAmbiguity(): void {
    const pair = this.hasNamedOperators ? -1 : this.scanner.text.search(MAJORANA_PAIR);
    if (pair >= 0) {
      this.scanner.noteAmbiguity(
        "This pair was read as a complex number. If it is from OpenFermion's MajoranaOperator, convert that with " +
          'get_fermion_operator; if not, put * before it.',
        pair,
      );
    }
    if (this.kind || this.firstLadder === undefined || !this.couldBeBosons) return;
    this.scanner.noteAmbiguity(
      'OpenFermion prints fermions and bosons alike, and these were read as fermions. ' +
        "Begin the text with 'FermionOperator:' or 'BosonOperator:'.",
      this.firstLadder,
    );
  }

  /** Square brackets also group, so [2] is an annihilator only where OpenFermion could have printed it. */
  private isNumberInBrackets(inside: string): boolean {
    if (this.kind || !/^\d+$/.test(inside)) return false;
    return this.hasNamedOperators || !this.scanner.peek(AFTER_COEFFICIENT);
  }

  private ladderProduct(words: readonly string[], start: number): Factor {
    const modes = words.map((word) => parseInt(word, 10));
    this.firstLadder ??= start;
    this.couldBeBosons &&= modes.every((mode, k) => k === 0 || modes[k - 1] <= mode);
    const make = this.kind === 'Boson' ? makeBoson : makeFermion;
    return words.map((word, k) => make(word.endsWith('^'), modes[k]));
  }
}

/** σ = 2S */
function pauliFactors(word: string): Factor[] {
  const qubit = Number(word.slice(1));
  const two = { re: 2, im: 0 };
  if (word[0] === 'Z') return [two, [makeSpin(0.5, SpinComponent.Z, qubit)]];
  return [two, (word[0] === 'X' ? Sx : Sy)(qubit).polynomial()];
}
