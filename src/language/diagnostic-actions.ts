import { SettingsStack } from './settings-stack.js';

/** In order of severity, mildest first. */
export const ACTIONS = ['IGNORE', 'WARN', 'SEND_ERROR', 'FATAL_ERROR'] as const;
export type Action = (typeof ACTIONS)[number];

const DEFAULTS = {
  CMD_AUTHOR: 'WARN',
  CMD_DEPRECATED: 'WARN',
  CMD_EXPERIMENTAL: 'WARN',
  CMD_INSTALL_ABSOLUTE_DESTINATION: 'IGNORE',
  CMD_POLICY: 'WARN',
  CMD_UNINITIALIZED: 'IGNORE',
  CMD_UNUSED_CLI: 'WARN',
} as const;

export type Category = keyof typeof DEFAULTS;
export type ActionSettings = Readonly<Record<Category, Action>>;
/** As the sub-commands of `cmake_diagnostic`. */
export type Alteration = 'SET' | 'PROMOTE' | 'DEMOTE';

const BELOW_AUTHOR: Category[] = [
  'CMD_DEPRECATED',
  'CMD_EXPERIMENTAL',
  'CMD_INSTALL_ABSOLUTE_DESTINATION',
  'CMD_POLICY',
];

/** What CMake does about each category of warning, since 4.4. The manual is `cmake-diagnostics(7)`. */
export class DiagnosticActions extends SettingsStack<ActionSettings> {
  constructor() {
    super(DEFAULTS);
  }

  alter(how: Alteration, category: Category, action: Action, recurse: boolean): void {
    const categories = recurse && category === 'CMD_AUTHOR' ? [category, ...BELOW_AUTHOR] : [category];
    const altered = categories.filter((each) => {
      const rise = ACTIONS.indexOf(action) - ACTIONS.indexOf(this.settings[each]);
      return how === 'SET' || (how === 'PROMOTE' ? rise > 0 : rise < 0);
    });
    this.change((settings) => ({ ...settings, ...Object.fromEntries(altered.map((each) => [each, action])) }));
  }
}

export function isCategory(name: string): name is Category {
  return Object.hasOwn(DEFAULTS, name);
}

export function isAction(name: string): name is Action {
  return ACTIONS.some((action) => action === name);
}
