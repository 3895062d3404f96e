import writeFileAtomic from 'write-file-atomic'
import { z } from 'zod'
import { readModelFile } from '../../files/model-file.ts'
import { defineEndpoint } from '../frame/endpoint.ts'

const path = z.string().min(1)

export const modelEndpoints = {
  'model.open': defineEndpoint({ input: z.object({ path }), handle: (input) => readModelFile(input.path) }),
  'model.save': defineEndpoint({
    input: z.object({ path, text: z.string() }),
    async handle(input) {
      await writeFileAtomic(input.path, input.text)
      return { path: input.path }
    },
  }),
}
