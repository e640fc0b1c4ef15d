// Follows soft and external links. The library could, but beyond an external link it looks for the strings of
// attributes in the wrong file.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { FockspaceError } from '../../runtime/errors';
import { type Hdf5File, type Link, ObjectType } from './library';
import { childPath, pathOf } from './nodes';

/** In a row, as in HDF5 itself. This ends a circle of links. */
const MOST_LINKS = 16;
const MOST_LISTED_KEYS = 12;

/** An object, by a path that has only hard links. */
export interface Place {
  readonly file: Hdf5File;
  readonly path: string;
}

/** A file, and those that its links lead to. */
export class LinkedFiles {
  readonly root: Place;
  private readonly files = new Map<string, Hdf5File>();

  constructor(
    name: string,
    private readonly open: (name: string) => Hdf5File,
  ) {
    this.root = this.rootOf(name);
  }

  close(): void {
    this.files.forEach((file) => file.close());
  }

  /** Throws, and names what there is instead, unless the path leads to something. */
  require(names: readonly string[]): Place {
    let place = this.root;
    for (const [depth, name] of names.entries()) {
      const missing = (cause: string) =>
        new FockspaceError('INVALID_ARGUMENT', `it has no ${pathOf(names)}. ${cause}`);
      const parent = pathOf(names.slice(0, depth));
      if (place.file.typeOf(place.path) !== ObjectType.Group) throw missing(`${parent} is no group`);
      const keys = place.file.namesIn(place.path);
      if (!keys.includes(name)) throw missing(`${parent} holds ${describeKeys(keys)}`);
      const member = this.member(place, name);
      if (!('path' in member)) throw missing(`${name} is ${describeLink(member)}, which is missing`);
      place = member;
    }
    return place;
  }

  /** Where a name that a group has leads, or else the link that leads nowhere. */
  member({ file, path: parent }: Place, name: string, budget = { links: MOST_LINKS }): Place | Link {
    const link = file.linkAt(childPath(parent, name));
    return link ? this.follow({ file, path: parent }, link, budget) : { file, path: childPath(parent, name) };
  }

  /** Where a link in a group leads, or else the link itself. */
  follow({ file, path: parent }: Place, link: Link, budget = { links: MOST_LINKS }): Place | Link {
    if (budget.links-- <= 0) return link;
    let place =
      link.file === undefined
        ? { file, path: link.target.startsWith('/') ? '/' : parent }
        : this.find(link.file, file);
    for (const step of link.target.split('/').filter((part) => part !== '' && part !== '.')) {
      if (place?.file.typeOf(place.path) !== ObjectType.Group) return link;
      const next = place.file.namesIn(place.path).includes(step) ? this.member(place, step, budget) : link;
      place = 'path' in next ? next : undefined;
    }
    return place ?? link;
  }

  /** Where HDF5 looks: beside the file that has the link, in the current folder, and last by the bare name. */
  private find(name: string, from: Hdf5File): Place | undefined {
    const folder = path.dirname(from.name);
    const found = [
      path.resolve(folder, name),
      path.resolve(name),
      path.join(folder, path.basename(name)),
    ].find((candidate) => fs.existsSync(candidate) && fs.statSync(candidate).isFile());
    return found === undefined ? undefined : this.rootOf(found);
  }

  private rootOf(name: string): Place {
    const real = fs.realpathSync(name);
    const file = this.files.get(real) ?? this.open(real);
    this.files.set(real, file);
    return { file, path: '/' };
  }
}

function describeKeys(keys: readonly string[]): string {
  if (keys.length === 0) return 'nothing';
  return keys.slice(0, MOST_LISTED_KEYS).join(', ') + (keys.length > MOST_LISTED_KEYS ? ', ...' : '');
}

export function describeLink({ target, file }: Link): string {
  return `a link to ${target}${file === undefined ? '' : ` in ${file}`}`;
}
