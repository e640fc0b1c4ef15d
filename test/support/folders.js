const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const folders = [];
afterAll(() => folders.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** A new folder, removed after the last test of the file. */
function temporaryFolder() {
  folders.push(fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-')));
  return folders.at(-1);
}

module.exports = { temporaryFolder };
