import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** Without it, each WebAssembly memory reserves 10 GB of addresses, and MPFR has one. */
const FLAG = '--disable-wasm-trap-handler';

/** Whether `ulimit -v` is set, and this process was started with no regard to it. */
export function lacksAddressSpace(): boolean {
  if (process.platform !== 'linux' || process.execArgv.includes(FLAG)) return false;
  try {
    return /^Max address space +\d/m.test(readFileSync('/proc/self/limits', 'utf8'));
  } catch {
    return false;
  }
}

/** Runs the command again with the flag, which Node reads only as it starts, and ends as that run does. */
export function restartWithinLimit(): void {
  const child = spawn(process.execPath, [FLAG, ...process.execArgv, ...process.argv.slice(1)], { stdio: 'inherit' });
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  for (const signal of signals) process.on(signal, () => child.kill(signal));
  child.on('exit', (status, signal) => {
    for (const each of signals) process.removeAllListeners(each);
    if (signal) process.kill(process.pid, signal);
    process.exitCode = status ?? undefined;
  });
}
