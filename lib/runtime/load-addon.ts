import { createRequire } from 'node:module';

export function loadAddon(): object {
  return createRequire(__filename)('../../build/Release/fockspace.node') as object;
}
