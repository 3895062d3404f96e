import { homedir } from 'node:os'
import { join, resolve } from 'node:path'

/** Where preferences, recent files and unsaved work are kept: the same folder for every host. */
export function userDataFolder(): string {
  const { DRIFTSCOPE_USER_DATA, APPDATA, XDG_CONFIG_HOME } = process.env
  if (DRIFTSCOPE_USER_DATA) return resolve(DRIFTSCOPE_USER_DATA)
  if (process.platform === 'win32') return join(APPDATA || join(homedir(), 'AppData/Roaming'), 'Driftscope')
  if (process.platform === 'darwin') return join(homedir(), 'Library/Application Support/Driftscope')
  return join(XDG_CONFIG_HOME || join(homedir(), '.config'), 'Driftscope')
}
