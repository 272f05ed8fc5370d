/** Tab completion. The shell's script asks the command itself, so it never falls out of date. @module */
import { Argument, type Command, Option } from 'commander';
import { runs } from '../shell/command.ts';
import { findSubcommand } from '../shell/help.ts';

/** Each script passes the words typed so far to `--suggest`, and completes file names if that prints nothing. */
const SCRIPTS = {
  bash: `_stowage() {
  COMPREPLY=($(stowage completion bash --suggest -- "\${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null))
}
complete -o default -F _stowage stowage`,
  zsh: `_stowage() {
  local -a found
  found=($(stowage completion zsh --suggest -- "\${(@)words[2,CURRENT]}" 2>/dev/null))
  if (( $#found )); then compadd -a found; else compset -P '--*='; _files; fi
}
compdef _stowage stowage`,
  fish: `function __stowage_suggest
  set -l current (commandline -ct)
  set -l found (stowage completion fish --suggest -- (commandline -opc)[2..-1] "$current" 2>/dev/null)
  if set -q found[1]; string join -- \\n $found; else; __fish_complete_path "$current"; end
end
complete -c stowage -f -a '(__stowage_suggest)'`,
};

/** Builds the command tree for the words that have been typed. */
type ProgramFactory = (args: readonly string[]) => Promise<Command>;

export function define(command: Command, createProgram: ProgramFactory): void {
  command
    .addArgument(new Argument('<shell>', 'your shell').choices(Object.keys(SCRIPTS)))
    .addOption(new Option('--suggest').hideHelp())
    .allowExcessArguments();
  runs(command, 'completion bash >> ~/.bashrc', async (_, shell: keyof typeof SCRIPTS) => {
    if (!command.getOptionValue('suggest'))
      return { json: { shell, script: SCRIPTS[shell] }, text: () => [SCRIPTS[shell]], isVerbatim: true };
    const words = await suggest(command.args.slice(1), createProgram);
    return { json: { words }, text: () => words };
  });
}

/** The commands, flags or values that the last of `words` could become. An empty list means a file name or free text. */
export async function suggest(words: readonly string[], createProgram: ProgramFactory): Promise<string[]> {
  const [typed, current] = [words.slice(0, -1), words.at(-1) ?? ''];
  // Zsh and fish pass `--order=keep` as one word. Bash splits it into three.
  const [, flag, value = ''] = /^(--[\w-]+)=(.*)/.exec(current) ?? [];
  if (flag !== undefined)
    return (await suggest([...typed, flag, value], createProgram)).map((choice) => `${flag}=${choice}`);
  if (current === '=') return suggest([...typed, ''], createProgram);
  if (typed.at(-1) === '=') typed.pop();
  let command = await createProgram(typed);
  for (const word of typed) command = findSubcommand(command, word) ?? command;
  return candidates(command, typed.at(-1), current).filter((candidate) => candidate.startsWith(current));
}

function candidates(command: Command, previous: string | undefined, current: string): readonly string[] {
  const help = command.createHelp();
  const options = [...help.visibleOptions(command), ...help.visibleGlobalOptions(command)];
  const awaiting = options.find(
    ({ long, short, required }) => required && previous !== undefined && [long, short].includes(previous),
  );
  if (awaiting !== undefined) return awaiting.argChoices ?? [];
  if (current.startsWith('-')) return options.flatMap(({ long }) => long ?? []);
  if (command.commands.length === 0) return command.registeredArguments[0]?.argChoices ?? [];
  return help.visibleCommands(command).flatMap((child) => [child.name(), ...child.aliases()]);
}
