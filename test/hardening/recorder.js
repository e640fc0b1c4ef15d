// Collects valid calls of the public API by running code that uses it.
const { publicMembers } = require('./public-members');

const CALLS_KEPT = 3;

class Recorder {
  /** By name, such as 'sector' or 'Basis#expand': `{ target, self, args, folder }` of a few calls. */
  calls = new Map();
  /** By name: a call without its arguments, for every public function that was met. */
  known = new Map();
  /** Objects that went into or came out of calls, a few of each class. */
  values = new Map();
  isRecording = true;
  #depth = 0;
  #watched = new Map();

  /** The exports, each of which records its calls. */
  wrap(exports, prefix = '') {
    const wrapped = Object.entries(exports).map(([name, value]) => {
      if (typeof value !== 'function') return [name, value];
      if (!publicMembers.has(name)) return [name, this.#recording(prefix + name, value)];
      for (const key of publicMembers.get(name).statics) {
        value[key] = this.#recording(`${name}.${key}`, value[key], value);
      }
      const make = this.#recording(`new ${name}`, (...args) => new value(...args));
      const construct = (_, args, target) =>
        target === proxy ? make(...args) : Reflect.construct(value, args, target);
      const proxy = new Proxy(value, { construct });
      return [name, proxy];
    });
    return Object.fromEntries(wrapped);
  }

  #recording(name, target, self) {
    const recorder = this;
    this.known.set(name, { target, self, args: [], folder: process.cwd() });
    return function (...args) {
      if (!recorder.isRecording || recorder.#depth > 0) return target.apply(this, args);
      recorder.#depth++;
      try {
        const result = target.apply(this, args);
        const calls = recorder.calls.get(name) ?? [];
        recorder.calls.set(
          name,
          [...calls, { target, self: this, args, folder: process.cwd() }].slice(0, CALLS_KEPT),
        );
        for (const value of [...args, result]) recorder.#meet(value);
        if (!(result instanceof Promise)) return result;
        // What the library calls while it works is no use of the API.
        recorder.#depth++;
        return result.finally(() => recorder.#depth--).then((value) => (recorder.#meet(value), value));
      } finally {
        recorder.#depth--;
      }
    };
  }

  #meet(value, depth = 0) {
    if (typeof value !== 'object' || value === null) return;
    const kind = value.constructor?.name;
    const some = this.values.get(kind) ?? [];
    const isPublic = publicMembers.has(kind) || /^(Object|Map|\w*Array)$/.test(kind);
    if (some.length < CALLS_KEPT && isPublic) this.values.set(kind, [...some, value]);
    for (let type = Object.getPrototypeOf(value); type; type = Object.getPrototypeOf(type))
      this.#watch(type, value);
    if (depth > 1 || ArrayBuffer.isView(value)) return;
    for (const part of Object.values(value).slice(0, 30)) this.#meet(part, depth + 1);
  }

  #watch(prototype, instance) {
    const { name } = prototype.constructor;
    if (this.#watched.has(prototype) || !publicMembers.has(name)) return;
    this.#watched.set(prototype, true);
    for (const key of publicMembers.get(name).methods) {
      if (prototype[key]) prototype[key] = this.#recording(`${name}#${key}`, prototype[key], instance);
    }
  }
}

module.exports = { Recorder };
