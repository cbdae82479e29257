// Sets up Node's Windows build under Wine, in a folder of its own.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { run } from './commands.mjs';

const COMPILER = 'x86_64-w64-mingw32-gcc';
const NEEDED = {
  wine: 'the Debian packages wine and wine64',
  [COMPILER]: 'gcc-mingw-w64-x86-64-win32',
  micromamba: 'micromamba',
};

// swc gets its random numbers from this library, which Wine 8 does not have.
const BCRYPT_PRIMITIVES = `#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return SystemFunction036(data, size); }
`;

/** What to install before Wine can be set up. */
export function missingForWine() {
  return Object.keys(NEEDED).flatMap((program) => (spawnSync(program, ['--version']).error ? NEEDED[program] : []));
}

export class Wine {
  constructor(folder) {
    this.folder = folder;
    this.driveC = path.join(folder, 'drive_c');
    // The overrides keep Wine from offering to download Mono and Gecko.
    this.env = {
      WINEPREFIX: folder,
      WINEDEBUG: '-all',
      WINEDLLOVERRIDES: 'mscoree,mshtml=',
      WINEPATH: 'C:\\node',
      LC_ALL: 'C.UTF-8',
    };
  }

  install(nodeVersion) {
    const { folder, driveC, env } = this;
    fs.mkdirSync(folder, { recursive: true });
    run(folder, ['wineboot', '--init'], { env });
    run(folder, ['wine', 'winecfg', '-v', 'win10'], { env });
    const target = ['--prefix', path.join(driveC, 'node'), '--platform', 'win-64', '--no-deps'];
    const channel = ['--override-channels', '--channel', 'conda-forge'];
    run(folder, ['micromamba', 'create', '--yes', '--quiet', ...target, ...channel, `nodejs=${nodeVersion}`]);

    const library = path.join(driveC, 'windows', 'system32', 'bcryptprimitives.dll');
    if (fs.existsSync(library)) return;
    fs.writeFileSync(path.join(folder, 'prng.c'), BCRYPT_PRIMITIVES);
    run(folder, [COMPILER, '-shared', '-o', library, 'prng.c', '-ladvapi32']);
  }

  /** Gives a folder a drive letter, as `subst` does. */
  mapDrive(letter, target) {
    const link = path.join(this.folder, 'dosdevices', `${letter}:`);
    fs.rmSync(link, { force: true });
    fs.symlinkSync(target, link);
  }

  /** Runs Node, prints its output, and returns its exit status. The output goes through a file, since it cannot use a Unix pipe. */
  node(cwd, args, { env, timeout }) {
    const file = path.join(this.folder, 'output.txt');
    const output = fs.openSync(file, 'w');
    const options = { cwd, env: { ...process.env, ...env, ...this.env }, stdio: ['ignore', output, output], timeout };
    const { status } = spawnSync('wine', ['C:\\node\\node.exe', ...args], options);
    fs.closeSync(output);
    process.stdout.write(fs.readFileSync(file));
    return status;
  }

  /** Ends every process of this Wine folder. */
  stop() {
    for (const flag of ['--kill', '--wait']) spawnSync('wineserver', [flag], { env: { ...process.env, ...this.env } });
  }
}
