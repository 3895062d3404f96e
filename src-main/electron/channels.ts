/** Every IPC channel between the preload and the shell. */
export const CHANNELS = {
  service: 'driftscope:service',
  pickFiles: 'driftscope:pick-files',
  pickSavePath: 'driftscope:pick-save-path',
  state: 'driftscope:state',
  event: 'driftscope:event',
  close: 'driftscope:close',
} as const
