const { plotCurves, plotLevels, plotSpectralMap } = require('fockspace/plot');
const { expectNoWarning, expectWarning } = require('../support/warnings');
const { texts } = require('./svg');

const line = { x: [0, 1, 3], y: [2, 1, 4] };
const map = {
  x: [0, 1],
  y: [0, 1],
  values: [
    [0, 1],
    [1, 0],
  ],
};

test.each(['__proto__', 'constructor', 'toString', '{a|b} {value}', '$& <style>'])(
  '%j is text in every place',
  (label) => {
    const plain = plotCurves({ curve: line }, { title: 'plain' }).svg;
    const count = (figure) => texts(figure).filter((text) => text === label).length;
    const options = { title: label, xLabel: label, yLabel: label, xTicks: [[1, label]] };
    expect(count(plotCurves({ [label]: line }, options))).toBe(5);
    expect(count(plotSpectralMap(map, { ...options, colorLabel: label }))).toBe(5);
    expect(count(plotLevels(new Map([[label, [0, 1]]])))).toBe(1);
    expect([Object.keys(Object.prototype), Object.keys(Object)]).toEqual([[], []]);
    expect(plotCurves({ curve: line }, { title: 'plain' }).svg).toBe(plain);
  },
);

test('so is a name in the legend that is cut down to __proto__', () => {
  for (let width = 320; width < 400; width += 8) {
    const { svg } = plotCurves({ [`__proto__${'W'.repeat(30)}`]: line }, { width });
    expect(svg).not.toMatch(/NaN|[^\P{Cc}\n]/u);
  }
  expect(Object.keys(Object.prototype)).toEqual([]);
});

test('options that leave nothing to see warn', async () => {
  await expectWarning(() => plotCurves(line, { xTicks: [[50, 'X']] }), 'NO_EFFECT', /xTicks/);
  await expectWarning(() => plotCurves(line, { xRange: [10, 20] }), 'DROPPED_ELEMENTS', /from 0 to 3/);
  await expectWarning(() => plotSpectralMap(map, { colorRange: [5, 6] }), 'DROPPED_ELEMENTS', /\[5, 6\]/);
  const curves = { line, below: { x: [0, 1], y: [-1, -2] } };
  await expectWarning(() => plotCurves(curves, { yScale: 'log' }), 'DROPPED_ELEMENTS', /'below'/);
  await expectNoWarning(() => plotCurves({ line, zero: { x: [1], y: [0] } }, { yScale: 'log' }));
  await expectNoWarning(() =>
    plotCurves(curves, {
      xRange: [1.5, 2],
      xTicks: [
        [0, 'Γ'],
        [2, 'X'],
      ],
    }),
  );
});
