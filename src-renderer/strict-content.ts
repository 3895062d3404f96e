// Imported before any schema is made: zod would otherwise try `new Function`, which the content policy forbids.
import { z } from 'zod'

z.config({ jitless: true })
