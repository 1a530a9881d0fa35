// src/explain: analyses an evaluated project, for `why`, `tree`, `find --explain` and the other commands' problems.
//
// `analyzeProject` evaluates a project and returns its graph, diagnoses and warnings. `explain` turns one package of an
// `ExplainedProject` into an `Explanation` (types.ts); a `Recorder` must have observed that evaluation.
// - diagnose/ (diagnose.ts): why a package is missing, and its other installed copies. New causes go there.
// - remedy/ (with-remedy.ts): the system packages that would supply a missing one.
// - warnings/ (silent-mistakes.ts): mistakes that CMake accepts silently. New warnings go there.
// - format/ (diagram.ts): text, DOT, Mermaid and HTML output.
import { type DependencyGraph, isDependency } from '../evaluation/graph.js';
import { isRetried, lastWord } from '../find/last-word.js';
import type { PackageRequest } from '../find/package-request.js';
import type { Call } from '../language/syntax/tree.js';
import { declaredSource } from '../sources/declared-source.js';
import type { Content } from '../sources/fetch-content.js';
import { callersOf } from '../sources/request-site.js';
import { type Bytes, lowerCase, type Text, toBytes, toText } from '../support/bytes.js';
import { redact } from '../support/credentials.js';
import type { StackEntry } from '../support/problem.js';
import { explainModule } from './explain-module.js';
import { explainSearch, NO_SEARCH } from './explain-search.js';
import type { ExplainedProject } from './subject.js';
import type { ContentDeclaration, ExplainedRequest, Explanation, Outcome } from './types.js';

/** Explains a package of the graph, or content that was only declared. */
export async function explain(name: Text, project: ExplainedProject): Promise<Explanation> {
  const { graph, contents, recorder } = project;
  const entry = graph.packages.find((each) => each.name === name);
  const content = contents.get(lowerCase(toBytes(name)));
  const requests = requestsFor(toBytes(name), content, project);
  const isFromSource = entry?.status === 'built' || entry?.status === 'fetched';
  // For a package from source, the very first request shows why no installed copy was used.
  const decisive = isFromSource ? requests[0] : lastWord(requests);
  const searching = requests.find((request) => hasSameFind(request, decisive)) ?? decisive;
  const watched = recorder.attempts.find(({ request }) => request === searching);
  const search = searching?.pkgConfig
    ? explainModule(searching, project)
    : watched && (await explainSearch(watched, project, isFromSource));
  const calls = requests
    .filter((request) => !isFromSource || !isRetried(request, requests))
    .sort((a, b) => Number(b === decisive) - Number(a === decisive));
  const modules = project.requests.filter((request) => !isDependency(request) && request.parent === searching);
  return {
    ...(entry ?? { name, status: 'declared', requestedBy: [], dependencies: [] }),
    chain: chainTo(name, graph),
    requests: unique([...calls.map((request) => requestOf(request, project)), ...usesOf(content, project)]),
    modules: modules
      .filter(({ pkgConfig }) => pkgConfig)
      .map((module) => ({ name: toText(module.name), ...outcomeOf(module) })),
    ...(search ?? NO_SEARCH),
    declarations: declarationsOf(content, project),
  };
}

function requestsFor(name: Bytes, content: Content | undefined, { requests }: ExplainedProject): PackageRequest[] {
  const isSame = (other: string) =>
    other === name || (content?.sourceDir !== undefined && lowerCase(other) === lowerCase(name));
  const isInside = ({ parent }: PackageRequest): boolean =>
    parent !== undefined && (isSame(parent.name) || isInside(parent));
  return requests.filter((request) => isSame(request.name) && !isInside(request) && isDependency(request));
}

/** A repeated request takes its result from the cache, so the first with that result shows what led to it. */
function hasSameFind(request: PackageRequest, other: PackageRequest | undefined): boolean {
  return request.found && other?.found === true && request.file === other.file && request.version === other.version;
}

function unique(requests: readonly ExplainedRequest[]): ExplainedRequest[] {
  return [...new Map(requests.map((request) => [JSON.stringify(request), request])).values()];
}

function requestOf(request: PackageRequest, project: ExplainedProject): ExplainedRequest {
  const { args, stack, pkgConfig } = request;
  return {
    command: toText(pkgConfig?.command ?? 'find_package'),
    arguments: args.map((arg) => redact(toText(arg))),
    ...outcomeOf(request),
    stack: stackOf(stack, project),
  };
}

function outcomeOf({ found, version, file }: PackageRequest): Outcome {
  return found ? { found, version: version && toText(version), file: file && toText(file) } : { found };
}

/** The calls that made content available, as opposed to declaring it. CPM does both in one. */
function usesOf(content: Content | undefined, project: ExplainedProject): ExplainedRequest[] {
  const uses = content?.stacks.filter((stack) => stack.at(-1)?.name !== 'fetchcontent_declare') ?? [];
  return uses.map((stack) => ({ stack: stackOf(stack, project) }));
}

function declarationsOf(content: Content | undefined, project: ExplainedProject): ContentDeclaration[] {
  return (content?.declarations ?? []).map((declaration, index) => {
    const { address, ref } = declaredSource(declaration);
    const [site] = stackOf(declaration.stack, project);
    return {
      file: site?.file,
      line: site?.line,
      address: address && toText(address),
      ref: ref && toText(ref),
      won: index === 0,
    };
  });
}

function stackOf(stack: readonly Call[], { placeOf }: ExplainedProject): StackEntry[] {
  return callersOf(stack).flatMap((call) => {
    const place = placeOf(call);
    return place ? { ...place, command: toText(call.name) } : [];
  });
}

function chainTo(name: string, { packages, direct }: DependencyGraph): string[] {
  const dependencies = new Map(packages.map((entry) => [entry.name, entry.dependencies]));
  const chains = new Map(direct.map((each) => [each, [each]]));
  // Iterating a map also visits the entries added meanwhile, so this is a breadth-first search.
  for (const [current, chain] of chains) {
    for (const next of dependencies.get(current) ?? []) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return chains.get(name) ?? [name];
}
