import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

/** A firewall may drop the connection rather than refuse it. */
const DOWNLOAD_TIMEOUT_MS = 5 * 60_000

export const electronPackage = (): string => dirname(createRequire(import.meta.url).resolve('electron/package.json'))

/** Importing `electron` would give the same path, but would start a download when there is none. */
export function findElectron(folder: string): string | undefined {
  const pointer = join(folder, 'path.txt')
  const binary = existsSync(pointer) ? join(folder, 'dist', readFileSync(pointer, 'utf8')) : undefined
  return binary && existsSync(binary) ? binary : undefined
}

export function downloadElectron(folder: string): string | undefined {
  spawnSync(process.execPath, [join(folder, 'install.js')], { stdio: 'ignore', timeout: DOWNLOAD_TIMEOUT_MS })
  return findElectron(folder)
}

export const hasDisplay = (env: NodeJS.ProcessEnv): boolean =>
  process.platform !== 'linux' || Boolean(env.DISPLAY || env.WAYLAND_DISPLAY)
