import type { GlobalThemeOverrides } from 'naive-ui'
import type { Colours } from './colours.ts'

const status = (name: string, colour: string, hover = colour): Record<string, string> => ({
  [`${name}Color`]: colour,
  [`${name}ColorHover`]: hover,
  [`${name}ColorPressed`]: colour,
  [`${name}ColorSuppl`]: colour,
})

/** Makes naive-ui's controls compact at their default size, in the interface's colours. */
export function controlTheme(colours: Colours): GlobalThemeOverrides {
  const field = { color: colours.surface, border: `1px solid ${colours.borderStrong}` }
  return {
    common: {
      ...status('primary', colours.accent, colours.accentHover),
      ...status('info', colours.accent, colours.accentHover),
      ...status('success', colours.good),
      ...status('warning', colours.warning),
      ...status('error', colours.danger),
      fontFamily: 'var(--font)',
      fontFamilyMono: 'var(--font-mono)',
      fontSize: '13px',
      fontSizeMedium: '13px',
      fontSizeSmall: '12px',
      lineHeight: '1.4',
      heightMedium: '28px',
      heightSmall: '24px',
      heightTiny: '20px',
      borderRadius: '4px',
      textColor1: colours.text,
      textColor2: colours.text,
      textColor3: colours.textMuted,
      placeholderColor: colours.textMuted,
      borderColor: colours.borderStrong,
      dividerColor: colours.border,
      hoverColor: colours.hover,
      bodyColor: colours.background,
      cardColor: colours.surface,
      modalColor: colours.surface,
      popoverColor: colours.surface,
      tableColor: colours.surface,
      tableHeaderColor: colours.surfaceSunken,
    },
    // A shadow alone does not part a menu from the dark theme's panels.
    Popover: { boxShadow: `0 0 0 1px ${colours.borderStrong}, 0 4px 12px rgb(0 0 0 / 20%)` },
    Button: { paddingMedium: '0 11px', paddingSmall: '0 8px', iconSizeMedium: '15px', iconSizeSmall: '14px' },
    Input: { ...field, paddingMedium: '0 8px', paddingSmall: '0 6px' },
    InternalSelection: { ...field, paddingSingle: '0 24px 0 8px' },
  }
}
