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

/** A new folder that holds these texts, by file name. */
function folderWith(files = {}) {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), text);
  return folder;
}

module.exports = { folderWith, temporaryFolder };
