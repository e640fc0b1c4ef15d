// The values of flags. A wrong one is an error of usage.
import { InvalidArgumentError, Option } from 'commander';

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Also a fraction, such as 1/2. */
export function parseNumber(text: string): number {
  const parts = text.split('/').map((part) => (NUMBER.test(part.trim()) ? Number(part) : NaN));
  const value = parts[0] / (parts[1] ?? 1);
  if (parts.length <= 2 && Number.isFinite(value)) return value;
  throw new InvalidArgumentError('Expected a number.');
}

export function parsePositive(text: string): number {
  if (parseNumber(text) > 0) return parseNumber(text);
  throw new InvalidArgumentError('Expected a positive number.');
}

export function parseCount(text: string): number {
  if (/^\d{1,15}$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Expected a positive integer.');
}

/** "8,8,4", "8 8 4" or "8x8x4". */
export function parseTriple(text: string, parse: (part: string) => number): number[] {
  const parts = text.trim().split(/[\s,x]+/);
  if (parts.length === 3) return parts.map(parse);
  throw new InvalidArgumentError('Expected three numbers, separated by commas.');
}

/** "Γ=0,0,0 X=1/2,0,0"; the labels may be left out. */
export function parseCorners(text: string): { k: number[]; label: string }[] {
  const corners = text
    .trim()
    .replace(/\s*([,=])\s*/g, '$1')
    .split(/[\s;]+/);
  if (corners.length < 2)
    throw new InvalidArgumentError('Expected at least two corners, separated by spaces.');
  return corners.map((corner) => {
    const end = corner.indexOf('=');
    return { k: parseTriple(corner.slice(end + 1), parseNumber), label: corner.slice(0, Math.max(0, end)) };
  });
}

function parseBytes(text: string): number {
  const match = /^([\d.e+]+)\s*(?:([kmgt])(i?))?b?$/i.exec(text);
  if (!match) throw new InvalidArgumentError('Expected a size such as 500MB or 4GiB.');
  const [, number, prefix = ' ', binary] = match;
  return parsePositive(number) * (binary ? 1024 : 1000) ** ' kmgt'.indexOf(prefix.toLowerCase());
}

export function threadsFlag(): Option {
  return new Option('--threads <n>', 'the most threads to use (default: all cores)').argParser(parseCount);
}

export function memoryLimitFlag(): Option {
  return new Option('--memory-limit <size>', 'the most memory to use, such as 4GB').argParser(parseBytes);
}
