// A section of the benchmark returns { rows, targets }. A target is a measured figure with its bound.

const atLeast = (name, value, bound) => ({ name, value, bound: `≥ ${bound}`, met: value >= bound });
const atMost = (name, value, bound) => ({ name, value, bound: `≤ ${bound}`, met: value <= bound });

const geometricMean = (ratios) => ratios.reduce((all, ratio) => all * ratio) ** (1 / ratios.length);

function formatCell(value) {
  if (typeof value !== 'number') return String(value ?? '');
  return Number.isInteger(value) || value >= 100 ? String(Math.round(value)) : value.toPrecision(3);
}

function formatTable(rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))].filter((column) =>
    rows.some((row) => row[column] !== undefined),
  );
  const cells = [columns, ...rows.map((row) => columns.map((column) => formatCell(row[column])))];
  const widths = columns.map((_, k) => Math.max(...cells.map((line) => line[k].length)));
  return cells
    .map((line) => line.map((cell, k) => (k ? cell.padStart(widths[k]) : cell.padEnd(widths[k]))).join('  '))
    .join('\n');
}

function printSection(title, { rows = [], targets = [] }) {
  console.log(`\n## ${title}\n`);
  if (rows.length > 0) console.log(`${formatTable(rows)}\n`);
  for (const { name, value, bound, met } of targets)
    console.log(`${met ? 'met   ' : 'MISSED'} ${name}: ${formatCell(value)} (${bound})`);
}

module.exports = { atLeast, atMost, geometricMean, printSection };
