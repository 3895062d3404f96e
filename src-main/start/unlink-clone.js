// To build a git dependency, npm installs inside a temporary clone. With --global that step is global too, and links the
// package's final place to the clone, which is then deleted. Putting the empty folder back lets the installation finish.
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs'
import { basename, join } from 'node:path'

const { npm_config_global: global, npm_config_global_prefix: prefix = '' } = process.env
const here = realpathSync('.')
const place = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/driftscope')

if (global && basename(here).startsWith('git-clone') && existsSync(place) && realpathSync(place) === here) {
  unlinkSync(place)
  mkdirSync(place)
}
