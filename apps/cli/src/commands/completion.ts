// Each script follows the words typed so far down the tree, offers what comes next, and else completes file names.
import { Argument, type Command } from 'commander';
import { PATH_FLAG, PATH_HELP } from '../declare.ts';
import { printText } from '../output.ts';

const SCRIPTS = { bash, zsh, fish, powershell };
const EXAMPLES = `
Examples:
  eval "$(flint completion bash)"    # in ~/.bashrc
  eval "$(flint completion zsh)"     # in ~/.zshrc, after compinit
  flint completion fish | source     # in ~/.config/fish/config.fish
  flint completion powershell | Out-String | Invoke-Expression    # in $PROFILE`;

export function addCommands(program: Command): void {
  program
    .command('completion')
    .description('Print a script that completes commands and flags in your shell')
    .option(PATH_FLAG, PATH_HELP)
    .addHelpText('after', EXAMPLES)
    .addArgument(new Argument('<shell>').choices(Object.keys(SCRIPTS)))
    .action((shell: keyof typeof SCRIPTS) => printText(SCRIPTS[shell](completionTree(program))));
}

interface Candidate {
  word: string;
  description: string;
}

/** What may follow one command. */
interface CompletionNode {
  /** "flint workspace add" */
  path: string;
  words: Candidate[];
  flags: Candidate[];
}

function completionTree(command: Command, path = command.name()): CompletionNode[] {
  const help = command.createHelp();
  const children = help.visibleCommands(command);
  const choices = command.registeredArguments[0]?.argChoices ?? [];
  const words = [
    ...children.map((child) => ({ word: child.name(), description: child.description() })),
    ...choices.map((word) => ({ word, description: '' })),
  ];
  const flags = help.visibleOptions(command).map(({ long, short, description }) => ({
    word: long ?? short ?? '',
    description,
  }));
  return [{ path, words, flags }, ...children.flatMap((child) => completionTree(child, `${path} ${child.name()}`))];
}

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** The part that bash and zsh share. It leaves the candidates in `next` and `flags`. */
function walk(tree: CompletionNode[], typedWords: string, item: (candidate: Candidate) => string): string {
  const list = (candidates: Candidate[]): string => `(${candidates.map((each) => quoted(item(each))).join(' ')})`;
  return `  local at=flint word
  local -a next flags
  for word in ${typedWords}; do
    case "$at $word" in ${tree.map(({ path }) => quoted(path)).join('|')}) at="$at $word" ;; esac
  done
  case $at in
${tree.map(({ path, words, flags }) => `    ${quoted(path)}) next=${list(words)}; flags=${list(flags)} ;;`).join('\n')}
  esac`;
}

function bash(tree: CompletionNode[]): string {
  return `_flint() {
${walk(tree, `"\${COMP_WORDS[@]:1:COMP_CWORD-1}"`, ({ word }) => word)}
  word=\${COMP_WORDS[COMP_CWORD]}
  [[ $word == -* ]] && next=("\${flags[@]}")
  COMPREPLY=($(compgen -W "\${next[*]}" -- "$word"))
}
complete -o default -F _flint flint`;
}

function zsh(tree: CompletionNode[]): string {
  return `#compdef flint
_flint() {
${walk(tree, `"\${(@)words[2,CURRENT-1]}"`, ({ word, description }) => `${word}:${description}`)}
  [[ $PREFIX == -* ]] && next=("\${flags[@]}")
  if (( $#next )); then _describe flint next; else _files; fi
}
if [[ $funcstack[1] == _flint ]]; then _flint "$@"; else compdef _flint flint; fi`;
}

function fish(tree: CompletionNode[]): string {
  const lines = tree.flatMap(({ path, words, flags }) => {
    const when = `complete -c flint -n "__flint_at ${quoted(path)}"`;
    return [
      ...words.map(({ word, description }) => `${when} -f -a ${word} -d ${quoted(description)}`),
      ...flags.map(({ word, description }) => {
        const flag = word.startsWith('--') ? `-l ${word.slice(2)}` : `-s ${word.slice(1)}`;
        return `${when} ${flag} -d ${quoted(description)}`;
      }),
    ];
  });
  return `function __flint_at
  set -l at flint
  for word in (commandline -opc)[2..-1]
    contains -- "$at $word" ${tree.map(({ path }) => quoted(path)).join(' ')}; and set at "$at $word"
  end
  test "$at" = $argv[1]
end
${lines.join('\n')}`;
}

function powershell(tree: CompletionNode[]): string {
  // PowerShell takes curly quotes for quotes, and reads our output in a legacy code page.
  const text = (words: string): string => `'${words.replace(/[^ -~]/g, ' ').replaceAll("'", "''")}'`;
  const entries = tree.map(({ path, words, flags }) => {
    const candidates = [...words, ...flags].map(({ word, description }) => text(`${word} ${description || word}`));
    return `    ${text(path)} = @(${candidates.join(', ')})`;
  });
  return `Register-ArgumentCompleter -Native -CommandName flint, flint.cmd, flint.ps1 -ScriptBlock {
  param($typed, $command, $cursor)
  $tree = @{
${entries.join('\n')}
  }
  $at = 'flint'
  foreach ($element in $command.CommandElements | Select-Object -Skip 1) {
    if ($element.Extent.EndOffset -lt $cursor -and $tree.ContainsKey("$at $element")) { $at = "$at $element" }
  }
  foreach ($candidate in $tree[$at]) {
    $word, $description = $candidate -split ' ', 2
    if ($word.StartsWith($typed) -and $word.StartsWith('-') -eq $typed.StartsWith('-')) {
      [System.Management.Automation.CompletionResult]::new($word, $word, 'ParameterValue', $description)
    }
  }
}`;
}
