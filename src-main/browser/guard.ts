import { timingSafeEqual } from 'node:crypto'
import type { IncomingMessage } from 'node:http'

/** Any port, because an SSH tunnel may arrive from another one. Any other name could be DNS rebinding. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost)(:\d{1,5})?$/

function isToken(given: string, token: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(token)]
  return a.length === b.length && timingSafeEqual(a, b)
}

/**
 * The request's path below the token, when it may be answered. The token is the first part of every path rather than a
 * cookie, because browsers send a cookie to every port of a host, other users' servers included.
 */
export function admit({ headers, method, url = '' }: IncomingMessage, token: string): string | undefined {
  if (!LOOPBACK_HOST.test(headers.host ?? '')) return undefined
  const onlyReads = (method === 'GET' || method === 'HEAD') && headers.upgrade === undefined
  if (headers.origin === undefined ? !onlyReads : headers.origin !== `http://${headers.host}`) return undefined
  const [, given = '', path] = /^\/([^/?]*)([^?]*)/.exec(url) ?? []
  return isToken(given, token) ? path : undefined
}
