// Loaded before an example. Keeps the last values of each statement that shows some, and saves them at exit.
const fs = require('node:fs');
const path = require('node:path');
const v8 = require('node:v8');
const { ComplexArray } = require('fockspace');

/** Matrices and vectors become arrays, and an object of any other class its text. */
function plain(value) {
  if (value === null || typeof value !== 'object') return value;
  if (typeof value.toArray === 'function') return plain(value.toArray());
  if (Array.isArray(value) || ArrayBuffer.isView(value) || value instanceof ComplexArray)
    return Array.from(value, plain);
  if (![Object.prototype, null].includes(Object.getPrototypeOf(value))) return String(value);
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, plain(field)]));
}

const recorded = {};
const file = path.resolve('recorded-values');

globalThis.recordShown = (place, ...values) => {
  recorded[place] = plain(values);
};
process.on('exit', () => fs.writeFileSync(file, v8.serialize(recorded)));
