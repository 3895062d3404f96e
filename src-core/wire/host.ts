import type { ClientMessage, ServiceMessage } from './protocol.ts'

export interface FileFilter {
  name: string
  /** Without dots. */
  extensions: string[]
}

export interface OpenDialog {
  title: string
  filters?: FileFilter[]
  multiple?: boolean
}

export interface SaveDialog {
  title: string
  /** The suggested name, with its extension. */
  name: string
  filters?: FileFilter[]
}

/** Carries messages to the service and back. */
export interface Transport {
  send(message: ClientMessage): void
  onMessage(listener: (message: ServiceMessage) => void): void
}

/** What the Electron shell's preload gives the page, as `window.driftscope`. */
export interface ShellBridge extends Transport {
  pickFiles(dialog: OpenDialog): Promise<string[]>
  pickSavePath(dialog: SaveDialog): Promise<string | undefined>
  pathOf(file: File): string
}
