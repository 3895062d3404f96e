import type { Command } from 'commander'

export function addVariationCommand(program: Command): void {
  void program
}
