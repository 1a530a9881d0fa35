import type { Interpreter } from '../language/index.js';

export function isBeforeProject(cm: Interpreter): boolean {
  return cm.peek('PROJECT_NAME') === undefined;
}

/** The first `project()` runs the toolchain file before it loads a provider. */
export function isInToolchainFile(cm: Interpreter): boolean {
  return !isBeforeProject(cm) && cm.peek('CMAKE_SYSTEM_LOADED') === undefined;
}

/** Whether real CMake has loaded no provider yet. */
export function isBeforeProvider(cm: Interpreter): boolean {
  return isBeforeProject(cm) || isInToolchainFile(cm);
}
