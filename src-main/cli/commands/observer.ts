import type { Command } from 'commander'

export function addObserverCommands(program: Command): void {
  void program
}
