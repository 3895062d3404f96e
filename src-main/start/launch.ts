import { spawnSync } from 'node:child_process'
import { downloadElectron, findElectron, hasDisplay } from './electron-binary.ts'

/** A failure this early means that Electron cannot run here, as without its sandbox's privileges. */
const START_MS = 10_000

export interface Launch {
  /** The built package. */
  root: string
  /** The folder of the `electron` package. */
  electron: string
  files: string[]
  env: NodeJS.ProcessEnv
  say(line: string): void
  /** Runs the browser host, and gives its exit status. */
  serve(): number
}

/** Electron's exit status, or why it cannot be used. */
function runElectron({ root, electron, files, env, say }: Launch): number | string {
  if (!hasDisplay(env)) return 'Electron needs a display'
  let binary = findElectron(electron)
  if (!binary && env.ELECTRON_SKIP_BINARY_DOWNLOAD) return "Electron's binary is not installed"
  if (!binary) say("Fetching Electron's binary…")
  binary ??= downloadElectron(electron)
  if (!binary) return "Electron's binary could not be downloaded"
  const started = performance.now()
  // Editors' terminals set this, and it would make the binary a plain Node.
  const { status, signal } = spawnSync(binary, [root, ...files], {
    stdio: 'inherit',
    env: { ...env, ELECTRON_RUN_AS_NODE: undefined },
  })
  const failed = status !== 0 && signal !== 'SIGINT' && signal !== 'SIGTERM'
  return failed && performance.now() - started < START_MS ? 'Electron could not start' : (status ?? 1)
}

/** Runs the app in Electron, or else in the browser, and gives the exit status. */
export function launch(options: Launch): number {
  const outcome = runElectron(options)
  if (typeof outcome === 'number') return outcome
  options.say(`${outcome}, so Driftscope opens in your browser instead.`)
  return options.serve()
}
