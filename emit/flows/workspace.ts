import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { OutputFile } from '../verilog/index.js';
import { orExplain } from '../write-files.js';
import type { Subject } from './figures.js';
import { runTool } from './tools.js';

/** A temporary folder for a tool. Files are copied in under fixed names, so no user's path reaches a script. */
export class Workspace {
  private constructor(readonly folder: string) {}

  /** The caller must `remove` it. */
  static open(files: readonly OutputFile[]): Workspace {
    const workspace = new Workspace(
      orExplain(`make a folder in ${tmpdir()}`, () => mkdtempSync(join(tmpdir(), 'arcsmith-'))),
    );
    try {
      for (const { name, text } of files) workspace.write(name, text);
      return workspace;
    } catch (error) {
      workspace.remove();
      throw error;
    }
  }

  static async with<T>(files: readonly OutputFile[], use: (workspace: Workspace) => T | Promise<T>): Promise<T> {
    const workspace = Workspace.open(files);
    try {
      return await use(workspace);
    } finally {
      workspace.remove();
    }
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  read(name: string): string {
    return readFileSync(join(this.folder, name), 'utf8');
  }

  write(name: string, text: string): void {
    writeFileSync(join(this.folder, name), text);
  }

  run(program: string, ...args: string[]): Promise<string> {
    return runTool(program, args, this.folder);
  }

  yosys({ rtl }: Pick<Subject, 'rtl'>, commands: readonly string[]): Promise<string> {
    return this.run('yosys', '-q', '-f', 'verilog -sv', '-p', commands.join('; '), ...rtl.map(({ name }) => name));
  }
}
