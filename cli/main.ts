#!/usr/bin/env node
// Finding and loading hundreds of modules takes longer than making a core, so the build also bundles the program.
// Users' TypeScript must share its modules with the program, and the sources have no bundle.
const isBuilt = import.meta.url.endsWith('.js');
const loadsTypeScript = process.argv.slice(2).some((word) => word === 'build' || /\.m?ts$/.test(word));

await import(isBuilt && !loadsTypeScript ? './bundle/program.js' : './program.js');
