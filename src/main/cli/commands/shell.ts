import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { Connection, type ConnectionFlags, withConnectionFlags } from '../connection';
import { printOutput, runLine } from '../lines';
import { isExit, promptUntilExit } from '../prompt';
import { onStopSignal } from '../stop-signals';

/** As `exec` does, it stops at the first failure. */
async function runPiped({ call }: Connection, stopped: Promise<void>): Promise<void> {
  const lines = createInterface({ input: process.stdin, crlfDelay: Infinity });
  let ended = false;
  void stopped.then(() => {
    ended = true;
    process.exitCode = 1;
    lines.close();
  });
  try {
    for await (const line of lines) {
      if (ended || isExit(line)) break;
      printOutput((await runLine(call, line)).text);
    }
  } finally {
    process.stdin.destroy();
  }
}

async function shell(flags: ConnectionFlags): Promise<void> {
  const stopped = new Promise<void>((resolve) => onStopSignal(resolve));
  const connection = await Connection.open(flags);
  try {
    await (process.stdin.isTTY ? promptUntilExit : runPiped)(connection, stopped);
  } finally {
    await connection.close();
  }
}

export function register(program: Command): void {
  withConnectionFlags(program.command('shell'))
    .description('type shell lines to a runtime, with history and completion; or pipe them in')
    .action(shell);
}
