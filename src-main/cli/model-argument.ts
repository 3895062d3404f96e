import type { ModelRequest } from '../../src-core/model/request.ts'
import { readModelFile } from '../files/model-file.ts'

/** The request for a command's MODEL argument and its `--set` option. */
export async function modelRequestFrom(
  path: string,
  { set }: { set?: Record<string, number> } = {},
): Promise<ModelRequest> {
  return { text: (await readModelFile(path)).text, file: path, set }
}
