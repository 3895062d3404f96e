// The built renderer's files, as both hosts serve them.
import { readFile } from 'node:fs/promises'
import { extname, join, sep } from 'node:path'

const CONTENT_TYPES = new Map([
  ['.html', 'text/html; charset=utf-8'],
  ['.js', 'text/javascript; charset=utf-8'],
  ['.css', 'text/css; charset=utf-8'],
  ['.svg', 'image/svg+xml'],
  ['.png', 'image/png'],
  ['.woff2', 'font/woff2'],
  ['.woff', 'font/woff'],
  ['.ttf', 'font/ttf'],
])

const CONTENT_POLICY = [
  "default-src 'self'",
  // The component library, the editor and the charts all write inline styles.
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ')

export interface Page {
  body: Uint8Array<ArrayBuffer>
  headers: Record<string, string>
}

/** The file at a URL's path, or nothing when there is none inside `folder`. */
export async function readPage(folder: string, urlPath: string): Promise<Page | undefined> {
  try {
    const file = join(folder, urlPath === '/' ? 'index.html' : decodeURIComponent(urlPath))
    if (!file.startsWith(join(folder, sep))) return undefined
    const headers = {
      'Content-Type': CONTENT_TYPES.get(extname(file)) ?? 'application/octet-stream',
      'Content-Security-Policy': CONTENT_POLICY,
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Resource-Policy': 'same-origin',
      'Referrer-Policy': 'same-origin',
      'X-Content-Type-Options': 'nosniff',
      'Cache-Control': 'no-store',
    }
    return { body: await readFile(file), headers }
  } catch {
    return undefined
  }
}
