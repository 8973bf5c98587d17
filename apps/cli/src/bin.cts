#!/usr/bin/env node
// Scripts call these two constantly, so they answer without loading the flag parser or Node's ES module loader.
declare const FLINT_VERSION: string;

const CLI: string = './cli.js';
const words = process.argv.slice(2).join(' ');
if (words === '--version') require('node:fs').writeSync(1, `${FLINT_VERSION}\n`);
else import(CLI);
