import type { Command } from 'commander'

export function addForecastCommand(program: Command): void {
  void program
}
