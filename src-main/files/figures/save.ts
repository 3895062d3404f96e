import writeFileAtomic from 'write-file-atomic'

/** Writes all or nothing, so that a failed export leaves the last one as it was. */
export async function saveFile(path: string, contents: string | Uint8Array): Promise<void> {
  try {
    await writeFileAtomic(path, typeof contents === 'string' ? contents : Buffer.from(contents))
  } catch (error) {
    // The system's error names the temporary file, which the user never chose.
    throw Object.assign(error as Error, { path })
  }
}
