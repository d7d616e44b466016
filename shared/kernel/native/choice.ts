import { type BackEnd, webAssembly } from '../back-ends.ts';
import type { InstructionSet } from '../code/c.ts';
import { nativeBackEnd } from './back-end.ts';
import { cacheFolder } from './builds.ts';
import { type Compiler, findCompiler } from './compiler.ts';

export type KernelChoice = 'auto' | 'wasm' | 'native';

/** The time of a sweep's work on native code over that on WebAssembly, without start-up and builds. */
const TIME_RATIOS: Record<InstructionSet, number> = { avx512: 0.35, avx2: 0.55, generic: 0.85 };
/** What the builds of a usual sweep take. No shorter sweep looks for a compiler unasked. */
const BUILD_SECONDS = 0.6;

let search: { compiler?: Compiler } | undefined;
const backEnds = new Map<number, BackEnd>();
const noted = new Set<string>();
const notes: string[] = [];

function note(reason: string): void {
  if (!noted.has(reason)) notes.push(`Running on WebAssembly, with the same results, since ${reason}.`);
  noted.add(reason);
}

function compilerFor(choice: KernelChoice, seconds: number): Compiler | undefined {
  if (choice === 'wasm' || (choice === 'auto' && seconds < BUILD_SECONDS)) return undefined;
  search ??= { compiler: findCompiler() };
  return search.compiler;
}

/** The back end for a sweep that the planner puts at `seconds` on one core. Equal choices give the same function. */
export function chooseBackEnd(choice: KernelChoice, seconds: number): BackEnd {
  const compiler = compilerFor(choice, seconds);
  if (!compiler && choice === 'native') note('no C compiler was found (gcc or clang, on Linux or macOS)');
  if (!compiler) return webAssembly;
  // Rounded, so that sweeps of about the same length share what is compiled.
  const rounded = 2 ** Math.round(Math.log2(seconds * (1 - TIME_RATIOS[compiler.instructions])));
  const saving = choice === 'native' ? Number.POSITIVE_INFINITY : rounded;
  const backEnd = backEnds.get(saving) ?? nativeBackEnd({ compiler, folder: cacheFolder(), saving, note });
  backEnds.set(saving, backEnd);
  return backEnd;
}

/** Why this thread has fallen back to WebAssembly, each reason once. */
export const takeKernelNotes = (): string[] => notes.splice(0);

/** The time from a sweep's start to its end on `cores` cores, with compiling. */
export function expectedSeconds(choice: KernelChoice, seconds: number, cores: number): number {
  const compiler = compilerFor(choice, seconds);
  if (!compiler) return seconds / cores;
  const native = (BUILD_SECONDS + seconds * TIME_RATIOS[compiler.instructions]) / cores;
  return choice === 'native' ? native : Math.min(native, seconds / cores);
}
