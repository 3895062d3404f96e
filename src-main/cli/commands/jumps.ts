import type { Command } from 'commander'

export function addJumpsCommand(program: Command): void {
  void program
}
