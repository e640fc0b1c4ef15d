import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { FockspaceError } from './errors';

const root = resolve(__dirname, '../..');
const platform = `${process.platform}-${process.arch}`;
const localBuild = join(root, 'build/Release/fockspace.node');
const prebuilds = join(root, 'prebuilds');

/** A checkout loads only its own build: a prebuild there is left from an earlier `npm pack`. */
const isCheckout = existsSync(join(root, 'lib/runtime/load-addon.ts'));

function remedy(): string {
  if (process.platform === 'win32') return 'On Windows, use fockspace inside WSL.';
  if (isCheckout) return `Run \`npm run build\` in ${root}.`;
  const script = join(root, 'scripts/install.js');
  if (existsSync(script))
    return `Build it for this machine, with a C++ compiler: node "${script}" --from-source`;
  return "Reinstall fockspace. If a bundler copied its code here, mark 'fockspace' as external instead.";
}

function whyMissing(): string {
  if (isCheckout) return 'It has not been built yet.';
  const others = existsSync(prebuilds) ? readdirSync(prebuilds).filter((name) => name !== platform) : [];
  if (others.length === 0) return `Its binary is missing from ${root}.`;
  return `It comes prebuilt for ${others.join(', ')}, but this is ${platform}.`;
}

/** Undefined where the C library is not glibc. */
function glibcVersion(): string | undefined {
  const report = process.report.getReport() as { header?: { glibcVersionRuntime?: string } };
  return report.header?.glibcVersionRuntime;
}

function whyRefused(binary: string, complaint: string): string {
  if (process.platform === 'linux') {
    const glibc = glibcVersion();
    const needed = /GLIBC_([\d.]+)' not found/.exec(complaint)?.[1];
    if (needed) return `Its binary needs glibc ${needed} or later, but this system has ${glibc ?? 'none'}.`;
    if (glibc === undefined && binary !== localBuild) {
      return 'Its prebuilt binary needs glibc, but this system has musl, as Alpine Linux does.';
    }
  }
  const library = /([\w.+-]+\.so[\d.]*): cannot open shared object/.exec(complaint)?.[1];
  if (library) return `Its binary needs the library ${library}, which is missing.`;
  return `The system refused ${binary}, which may be damaged or made for another machine (${complaint}).`;
}

function loadFailure(reason: string, options?: { cause: unknown }): FockspaceError {
  const message = `The native core of fockspace could not be loaded. ${reason} ${remedy()}`;
  return new FockspaceError('LOAD_FAILED', message, options);
}

/** The native core: the one built on this machine if there is one, otherwise the prebuilt one. */
export function loadAddon(): object {
  const candidates = isCheckout ? [localBuild] : [localBuild, join(prebuilds, platform, 'fockspace.node')];
  const binary = candidates.find((file) => existsSync(file));
  if (binary === undefined) throw loadFailure(whyMissing());
  try {
    return createRequire(__filename)(binary) as object;
  } catch (cause) {
    throw loadFailure(whyRefused(binary, (cause as Error).message), { cause });
  }
}
