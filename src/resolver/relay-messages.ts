import { toText } from '../language/bytes.js';
import { currentLogLevel } from '../language/commands/core/message.js';
import { LOG_LEVELS } from '../language/diagnostics.js';
import type { Interpreter } from '../language/interpreter.js';
import { redact } from '../support/credentials.js';
import type { ResolveOptions } from './types.js';

/** Passes on the project's messages from the round that counts. */
export function relayMessages(cm: Interpreter, { onMessage }: Pick<ResolveOptions, 'onMessage'>): void {
  const limit = LOG_LEVELS.indexOf(currentLogLevel(cm));
  for (const { level, text } of cm.diagnostics.log) {
    if (LOG_LEVELS.indexOf(level) <= limit) onMessage?.({ level, text: redact(toText(text)) });
  }
}
