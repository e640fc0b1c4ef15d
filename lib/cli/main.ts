#!/usr/bin/env node
// The `fockspace` command.
import { fail, watchPipes, watchWarnings } from './outcome';

watchPipes();
watchWarnings();
// Imported late, so that an addon which fails to load is reported like any other error.
import('./program.js').then(({ runProgram }) => runProgram(process.argv.slice(2))).catch(fail);
