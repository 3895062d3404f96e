import type { Command } from 'commander'

export function addFilterCommand(program: Command): void {
  void program
}
