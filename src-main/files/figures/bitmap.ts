// The little of the PNG format that figures need: heat maps inside vector files, and the resolution of a whole picture.
import { crc32, deflateSync } from 'node:zlib'
import type { Bitmap } from '../../../src-core/figures/chart/surface.ts'

const SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex')
const END_OF_HEADER = 33
const EIGHT_BIT_RGBA = [8, 6, 0, 0, 0]
const NO_FILTER = Buffer.of(0)
const PER_METRE = 1

function integers(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length)
  values.forEach((value, index) => bytes.writeUInt32BE(value, 4 * index))
  return bytes
}

function chunk(type: string, ...data: Uint8Array[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...data])
  return Buffer.concat([integers(body.length - 4), body, integers(crc32(body))])
}

export function encodePng({ width, height, pixels }: Bitmap): Buffer {
  const rows = Array.from({ length: height }, (_, row) => [
    NO_FILTER,
    Buffer.from(pixels.buffer, 4 * width * row, 4 * width),
  ])
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', integers(width, height), Buffer.from(EIGHT_BIT_RGBA)),
    chunk('IDAT', deflateSync(Buffer.concat(rows.flat()))),
    chunk('IEND'),
  ])
}

/** Records dots per inch, so that a word processor places the picture at its true size. */
export function withResolution(png: Uint8Array, resolution: number): Buffer {
  const perMetre = Math.round(resolution / 0.0254)
  const density = chunk('pHYs', integers(perMetre, perMetre), Buffer.of(PER_METRE))
  return Buffer.concat([png.subarray(0, END_OF_HEADER), density, png.subarray(END_OF_HEADER)])
}
