// The page comes from app://driftscope/, and may neither leave it nor ask for any of the machine's devices.
import { protocol, session, type WebContents } from 'electron'
import { readPage } from '../files/pages.ts'

export const APP_URL = 'app://driftscope/'
const PERMISSIONS = new Set(['clipboard-sanitized-write'])

/** Node gives a custom scheme's URLs the origin "null", so the parts are compared. */
export function isAppUrl(url: string): boolean {
  const parsed = URL.canParse(url) ? new URL(url) : undefined
  return parsed?.protocol === 'app:' && parsed.host === 'driftscope'
}

/** Only before the app is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: 'app', privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ])
}

/** Only once the app is ready. */
export function servePages(folder: string): void {
  protocol.handle('app', async ({ url }) => {
    const page = isAppUrl(url) ? await readPage(folder, new URL(url).pathname) : undefined
    return page ? new Response(page.body, { headers: page.headers }) : new Response(null, { status: 404 })
  })
  session.defaultSession.setPermissionCheckHandler((_, permission) => PERMISSIONS.has(permission))
  session.defaultSession.setPermissionRequestHandler((_, permission, answer) => answer(PERMISSIONS.has(permission)))
}

export function confine(contents: WebContents): void {
  contents.on('will-navigate', (event) => event.preventDefault())
  contents.setWindowOpenHandler(() => ({ action: 'deny' }))
}
