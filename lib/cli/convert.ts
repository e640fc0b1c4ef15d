import { type Command, InvalidArgumentError, Option } from 'commander';
import { type DftData, type KPath, readHk, readVasp, readWannier90, readWien2k, writeDftData } from '../dft';
import { stemOf } from '../dft/converters/wannier90/seed-files';
import { GROUPS, PARTS } from '../dft/data/schema';
import {
  memoryLimitFlag,
  parseCorners,
  parseCount,
  parseNumber,
  parsePositive,
  parseTriple,
  threadsFlag,
} from './flags';
import type { Report } from './outcome';
import { runSession } from './session';

/** Each flag is the option of the same name. */
type Reader = (name: string, options: object) => Promise<DftData>;

export function addConvert(program: Command): void {
  const convert = program.command('convert').description('the files of a DFT calculation to an HDF5 archive');

  const wien2k = addConverter(
    convert,
    'wien2k',
    'Wien2k and dmftproj: <name>.ctqmcout and <name>.symqmc',
    readWien2k,
  );
  const parts = {
    parproj: '.parproj and .sympar',
    bands: '.outband',
    misc: '.oubwin, .struct and .outputs',
    transport: '.pmat',
  };
  for (const [part, files] of Object.entries(parts)) {
    wien2k
      .option(`--${part}`, `demand ${files} (default: read if there)`)
      .option(`--no-${part}`, `skip ${files}`);
  }

  addConverter(
    convert,
    'vasp',
    'VASP: <name>.ctrl and <name>.pg1, from fockspace plovasp',
    readVasp,
  ).addOption(
    new Option(
      '--proj-or-hk <kind>',
      'keep bands and projectors, or take H(k) from <name>.hk1 (default: proj)',
    ).choices(['proj', 'hk']),
  );

  addConverter(convert, 'hk', 'H(k) in the file <name>, in the layout of TRIQS or of w2dynamics', readHk)
    .option('--no-first-real-part-matrix', 'the file has pairs (re, im), not all real parts first')
    .option('--only-upper-triangle', 'the file has only the elements with j >= i')
    .option('--weights-in-file', 'a weight for each k-point follows the header')
    .option('--density <electrons>', 'in all orbitals (default: that of the header)', parseNumber)
    .option(
      '--shells <list>',
      'w2dynamics: the correlated shells, as in "l=2,dim=3 l=2,dim=3,offset=6"',
      parseShells,
    )
    .option('--spin-orbit', 'w2dynamics: the file has all spins up and then all down');

  addConverter(
    convert,
    'wannier90',
    'Wannier90: <name>_hr.dat or <name>_tb.dat, and <name>.inp',
    readWannier90WithPath,
  )
    .option('--k-mesh <n1,n2,n3>', 'the mesh (default: that of <name>.inp)', (text) =>
      parseTriple(text, parseCount),
    )
    .option('--k-path <corners>', 'also the bands along a path, as in "G=0,0,0 X=1/2,0,0"', parseCorners)
    .option('--points-per-segment <n>', 'of --k-path (default: 50)', parseCount)
    .option('--fermi-energy <eV>', 'subtracted from the diagonal (default: that of <name>.inp)', parseNumber)
    .addOption(
      new Option('--rot-mat-type <type>', 'the local frames (default: hloc_diag)').choices([
        'hloc_diag',
        'wannier',
        'none',
      ]),
    )
    .option('--no-align-phases', 'leave the phases of the local frames as LAPACK gives them')
    .option(
      '--w90zero <eV>',
      'how far H may be from Hermitian, and equivalent levels apart (default: 2e-6)',
      parsePositive,
    )
    .option('--add-lambda <x,y,z>', 'add spin, and this spin-orbit coupling on t2g shells', (text) =>
      parseTriple(text, parseNumber),
    )
    .addOption(
      new Option('--spin-order <order>', 'in a file with SO = 1 (default: interleaved)').choices([
        'interleaved',
        'blocks',
      ]),
    )
    .option('--wsvec', 'demand <name>_wsvec.dat (default: read if there)')
    .option('--no-wsvec', 'skip <name>_wsvec.dat')
    .hook('preAction', (command) => {
      const { kPath, pointsPerSegment } = command.opts();
      if (pointsPerSegment && !kPath) command.error('--points-per-segment needs --k-path');
    });
}

function addConverter(convert: Command, code: string, description: string, read: Reader): Command {
  return convert
    .command(code)
    .description(description)
    .argument('<name>')
    .option('-o, --output <file.h5>', 'the archive, which keeps all else in it (default: <name>.h5)')
    .addOption(threadsFlag())
    .addOption(memoryLimitFlag())
    .action((name: string, { output, ...flags }: { output?: string }, command: Command) =>
      runSession(command, async ({ run, status }) => {
        const archive = output ?? `${stemOf(name).replace(/\.(ctqmcout|ctrl|pg1|hk)$/, '')}.h5`;
        status(`reading ${name}`);
        const data = await read(name, { ...flags, ...run });
        status(`writing ${archive}`);
        await writeDftData(archive, data, { signal: run.signal, memoryLimit: run.memoryLimit });
        return reportOf(data, archive);
      }),
    );
}

function readWannier90WithPath(seed: string, flags: { kPath?: KPath['points']; pointsPerSegment?: number }) {
  const { kPath: points, pointsPerSegment, ...options } = flags;
  return readWannier90(seed, { ...options, kPath: points && { points, pointsPerSegment } });
}

/** "l=2,dim=3 l=2,dim=3,sort=1". The reader checks the names. */
function parseShells(text: string): object[] {
  const shells = text
    .trim()
    .replace(/\s*([,=])\s*/g, '$1')
    .split(/[\s;]+/);
  return shells.map((shell) => {
    const fields = shell.split(',').map((field) => field.split('='));
    if (fields.some(({ length }) => length !== 2)) {
      throw new InvalidArgumentError('Expected shells such as l=2,dim=3, separated by spaces.');
    }
    return Object.fromEntries(fields.map(([name, value]) => [name, parseNumber(value)]));
  });
}

function reportOf(data: DftData, output: string): Report {
  const { nK, SP, SO, corrShells, inequivToCorr, densityRequired, chargeBelow, hopping } = data.input;
  const groups = PARTS.filter((part) => data[part]).map((part) => GROUPS[part].name);
  const [bands, electrons] = [hopping.shape[2], densityRequired - chargeBelow];
  const spin = SO ? 'spin-orbit coupling' : SP ? 'spin-polarized' : 'not spin-polarized';
  const lines = [
    `Wrote ${groups.join(', ')} to ${output}.`,
    `k-points: ${nK}; most bands: ${bands}; electrons in them: ${Number(electrons.toFixed(5))}; ${spin}`,
    ...inequivToCorr.map((first, k) => {
      const atoms = corrShells.filter((_, c) => data.input.corrToInequiv[c] === k).map(({ atom }) => atom);
      return `correlated shell ${k}: l = ${corrShells[first].l}, dim = ${corrShells[first].dim}, atoms ${atoms.join(', ')}`;
    }),
  ];
  return {
    data: { output, groups, nK, bands, electrons, SP, SO, corrShells, inequivToCorr },
    text: lines.join('\n'),
  };
}
