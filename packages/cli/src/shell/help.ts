/** Help that fits 80 columns. @module */
import type { Command, HelpConfiguration } from 'commander';
import { terminalWidth, wrap } from './format.ts';

/** A longer flag or command has its description on the next line, so that it does not squeeze all the others. */
const MAX_TERM_WIDTH = 24;
const INDENT = '  ';

function helpWidth(): number {
  const width = terminalWidth();
  return Number.isFinite(width) ? Math.max(width, 50) : 80;
}

export const HELP: HelpConfiguration = {
  showGlobalOptions: true,
  // The list of commands leaves out their arguments, which each command's own help shows.
  subcommandTerm: (command) => [command.name(), ...command.aliases()].join(', '),
  formatItem(term, termWidth, description) {
    const width = Math.min(termWidth, MAX_TERM_WIDTH);
    const margin = ' '.repeat(width + 2 * INDENT.length);
    const text = wrap(description, helpWidth() - margin.length).join(`\n${margin}`);
    const start =
      term.length > width ? `${INDENT}${term}\n${margin}` : `${INDENT}${term.padEnd(width)}${INDENT}`;
    return (start + text).trimEnd();
  },
};

/** Ends the help with an example. A long one is broken as a shell allows, so that it can still be pasted. */
export function addExample(command: Command, example: string): Command {
  return command.addHelpText('after', () => {
    const lines = [`${INDENT}stowage`];
    // A flag stays with its value, and quoted text stays whole.
    for (const [part] of example.matchAll(/(?:--?[\w-]+ (?!-))?(?:"[^"]*"|'[^']*'|\S)+/g)) {
      const last = lines.pop() as string;
      if (`${last} ${part} \\`.length <= helpWidth()) lines.push(`${last} ${part}`);
      else lines.push(`${last} \\`, `${INDENT}${INDENT}${part}`);
    }
    return `\nExample:\n${lines.join('\n')}`;
  });
}

/** The subcommand with this name or alias. */
export function findSubcommand(command: Command, name: string): Command | undefined {
  return command.commands.find((child) => child.name() === name || child.aliases().includes(name));
}

/**
 * Turns `help deal build` into `deal build --help`, because commander's own `help` goes only one level down.
 * If a name is unknown, `--help` is left off, so that commander reports that name and suggests another.
 */
export function expandHelp(program: Command, args: readonly string[]): readonly string[] {
  const words = args.filter((arg) => !arg.startsWith('-'));
  const isFamily = (name = ''): boolean => Boolean(findSubcommand(program, name)?.commands.length);
  if (words[0] !== 'help' && !(words[1] === 'help' && isFamily(words[0]))) return args;
  const names = words.filter((word) => word !== 'help');
  let command = program;
  for (const name of names) {
    if (command.commands.length === 0) break;
    const child = findSubcommand(command, name);
    if (child === undefined) return names;
    command = child;
  }
  return [...names, '--help'];
}
