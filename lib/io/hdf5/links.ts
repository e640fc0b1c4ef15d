// We follow links ourselves. Beyond an external link, the library looks for the strings of attributes in the wrong file.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { FockspaceError } from '../../runtime/errors';
import { type Hdf5File, type Link, ObjectType } from './library';
import { childPath, pathOf } from './nodes';

const MOST_LINKS = 16;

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
    return names.reduce((parent: Place, name, depth) => {
      const isGroup = parent.file.typeOf(parent.path) === ObjectType.Group;
      const keys = isGroup ? parent.file.namesIn(parent.path) : [];
      const member = keys.includes(name) ? this.member(parent, name) : undefined;
      if (member && 'path' in member) return member;
      const listed = [...keys.slice(0, 12), ...(keys.length > 12 ? ['...'] : [])].join(', ');
      const cause = member
        ? `${name} is ${describeLink(member)}, which is missing`
        : `${pathOf(names.slice(0, depth))} ${isGroup ? `holds ${listed || 'nothing'}` : 'is no group'}`;
      throw new FockspaceError('INVALID_ARGUMENT', `it has no ${pathOf(names)}. ${cause}`);
    }, this.root);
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

export function describeLink({ target, file }: Link): string {
  return `a link to ${target}${file === undefined ? '' : ` in ${file}`}`;
}
