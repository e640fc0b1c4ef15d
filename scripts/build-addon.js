// Called by binding.gyp: builds the addon into the folder given as the argument.
const path = require('node:path');
const { buildAddon } = require('./setup/addon');
const { main } = require('./setup/commands');

main(() => buildAddon(path.resolve(process.argv[2])));
