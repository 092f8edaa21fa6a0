// npm runs this to build a checkout.
//
// For "npm install -g" of a git URL, npm clones it and runs "npm install" in the clone, which inherits --global. So the
// build's tools are not installed, and the package's new folder is replaced by a link to the clone, which npm deletes.
// This mends both.
import { execFileSync } from 'node:child_process';
import { copyFileSync, cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import process from 'node:process';

const { npm_execpath: npmPath, npm_package_name: name, _PACOTE_NO_PREPARE_: insideGitInstall } = process.env;
const isGlobal = process.env.npm_config_global === 'true' || process.env.npm_config_location === 'global';
const isGlobalClone = isGlobal && basename(process.cwd()).startsWith('git-clone');

const npm = (...args) =>
  execFileSync(process.execPath, [npmPath, ...args], { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

const installIn = (folder, which) =>
  npm('ci', which, `--prefix=${folder}`, ...'--global=false --location=project --ignore-scripts --no-audit'.split(' '));

function restoreGlobalFolder() {
  const folder = join(npm('root', '--global').trim(), name);
  if (!existsSync(folder) || realpathSync(folder) !== realpathSync('.')) return;
  unlinkSync(folder);
  mkdirSync(folder, { recursive: true });
  // The dependencies went with the folder. npm may still be unpacking one there, so they are copied over it.
  const staging = mkdtempSync(join(tmpdir(), 'arcsmith-install-'));
  try {
    for (const file of ['package.json', 'package-lock.json']) copyFileSync(file, join(staging, file));
    installIn(staging, '--omit=dev');
    cpSync(join(staging, 'node_modules'), join(folder, 'node_modules'), { recursive: true, verbatimSymlinks: true });
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

// npm runs this script once more when that inner install has ended.
if (!(isGlobalClone && insideGitInstall)) {
  if (isGlobalClone) restoreGlobalFolder();
  if (!existsSync('node_modules/tsx')) installIn('.', '--include=dev');
  execFileSync(process.execPath, ['--import=tsx', 'scripts/build.ts'], { stdio: 'inherit' });
}
