// jsonc-parser's own `modify` is not used: it reformats the lines around an edit, and moves or deletes their comments.
import { isDeepStrictEqual } from 'node:util';
import type { Node as JsonNode } from 'jsonc-parser';
import { jsonParser, withoutComments } from './json-document.js';
import type { JsonPath } from './schema-shape.js';

/**
 * Sets the value at `path` in valid JSON or JSONC, or removes that key if `value` is undefined. Missing objects on the
 * way are added, and the index after a list's end appends. Only what differs is written, in the style of the text
 * around it. Every comment stays, unless it is inside a value that goes.
 */
export function editJson(text: string, path: JsonPath, value: unknown): string {
  const { parseTree, getNodeValue } = jsonParser();
  let node = parseTree(text) as JsonNode;
  for (const [depth, key] of path.entries()) {
    const child = childOf(node, key);
    if (!child) {
      const wrap = (inner: unknown, name: string | number) => (typeof name === 'number' ? [inner] : { [name]: inner });
      return value === undefined ? text : append(text, node, key, path.slice(depth + 1).reduceRight(wrap, value));
    }
    node = child;
  }
  if (value === undefined) {
    const rest = remove(text, node);
    // A key may be there twice.
    return node.parent?.type === 'property' ? editJson(rest, path, undefined) : rest;
  }
  const old = getNodeValue(node);
  if (node.type === 'object' && isRecord(value)) {
    const keys = [...new Set([...Object.keys(value), ...Object.keys(old)])];
    const values = new Map(Object.entries(value));
    return keys.reduce((edited, key) => editJson(edited, [...path, key], values.get(key)), text);
  }
  if (node.type === 'array' && Array.isArray(value) && value.length >= old.length)
    return value.reduce((edited, item, index) => editJson(edited, [...path, index], item), text);
  if (isDeepStrictEqual(old, value)) return text;
  return splice(text, node.offset, endOf(node), format(value, text, ownIndent(text, memberOf(node).offset)));
}

/** The value at `path` as it is written, with the comments inside it. */
export function textAt(text: string, path: JsonPath): string | undefined {
  const root = jsonParser().parseTree(text);
  const node = path.reduce((parent: JsonNode | undefined, key) => parent && childOf(parent, key), root);
  return node && text.slice(node.offset, endOf(node));
}

/** Of two equal keys the last counts, as for `JSON.parse`. */
function childOf({ type, children = [] }: JsonNode, key: string | number): JsonNode | undefined {
  if (type === 'array') return children[Number(key)];
  return children.filter((property) => property.children?.[0]?.value === key).at(-1)?.children?.[1];
}

function append(text: string, parent: JsonNode, key: string | number, value: unknown): string {
  const last = parent.children?.at(-1);
  const close = endOf(parent) - 1;
  const [lastKey, lastValue] = last?.type === 'property' ? (last.children ?? []) : [];
  const colon = lastKey && /^ ?: ?$/.exec(text.slice(endOf(lastKey), lastValue?.offset))?.[0];
  const label = parent.type === 'array' ? '' : JSON.stringify(key) + (colon ?? ': ');
  const outer = /^[ \t]*/.exec(text.slice(lineStart(text, parent.offset)))?.[0] ?? '';
  const indent = last ? ownIndent(text, last.offset) : outer + indentUnit(text);
  const member = label + format(value, text, indent);
  if (last && indent === undefined) return splice(text, endOf(last), endOf(last), `, ${member}`);
  // It goes after the comments that follow the last member.
  const end = text.slice(0, close).trimEnd().length;
  const line = newline(text) + indent + member;
  if (!last) return splice(text, end, close, line + newline(text) + outer);
  if (commaAfter(text, last) !== undefined) return splice(text, end, end, `${line},`);
  return splice(splice(text, end, end, line), endOf(last), endOf(last), ',');
}

function remove(text: string, node: JsonNode): string {
  const member = memberOf(node);
  const { offset = 0, length = 0, children = [] } = member.parent ?? {};
  const previous = children[children.indexOf(member) - 1];
  const after = commaAfter(text, member);
  let rest = cut(after === undefined ? text : splice(text, after, after + 1, ''), member);
  const before = after === undefined && previous ? commaAfter(text, previous) : undefined;
  if (before !== undefined) rest = splice(rest, before, before + 1, '');
  const close = offset + length - 1 - (text.length - rest.length);
  return rest.slice(offset + 1, close).trim() === '' ? splice(rest, offset + 1, close, '') : rest;
}

/** Takes out a member with the space beside it, and its line if nothing else is on it. */
function cut(text: string, member: JsonNode): string {
  const [space = '', lineEnd] = /^[ \t]*(\r?\n)?/.exec(text.slice(endOf(member))) ?? [];
  const end = endOf(member) + space.length;
  if (ownIndent(text, member.offset) !== undefined)
    return splice(text, lineEnd ? lineStart(text, member.offset) : member.offset, end, '');
  const start = text.slice(0, member.offset).trimEnd().length;
  return start < member.offset ? splice(text, start, endOf(member), '') : splice(text, start, end, lineEnd ?? '');
}

/** The value as JSON: on several lines that start with `indent`, or on one line if that is undefined. */
function format(value: unknown, text: string, indent: string | undefined): string {
  if (indent === undefined) return JSON.stringify(value, null, 1).replace(/\n */g, ' ');
  return JSON.stringify(value, null, indentUnit(text)).replaceAll('\n', newline(text) + indent);
}

/** The indentation before `offset`, or undefined if that is not the first thing on its line. */
function ownIndent(text: string, offset: number): string | undefined {
  return /^[ \t]*$/.exec(text.slice(lineStart(text, offset), offset))?.[0];
}

function commaAfter(text: string, node: JsonNode): number | undefined {
  const gap = /^\s*(?=,)/.exec(withoutComments(text).slice(endOf(node)))?.[0];
  return gap === undefined ? undefined : endOf(node) + gap.length;
}

function indentUnit(text: string): string {
  return /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
}

function newline(text: string): string {
  return text.includes('\r\n') ? '\r\n' : '\n';
}

function lineStart(text: string, offset: number): number {
  return text.lastIndexOf('\n', offset) + 1;
}

/** A value together with its key, if it has one. */
function memberOf(node: JsonNode): JsonNode {
  return node.parent?.type === 'property' ? node.parent : node;
}

function endOf({ offset, length }: JsonNode): number {
  return offset + length;
}

function splice(text: string, start: number, end: number, inserted: string): string {
  return text.slice(0, start) + inserted + text.slice(end);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
