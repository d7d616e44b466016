import { type BackEnd, compilingWith } from '../back-ends.ts';
import { writeC } from '../code/c.ts';
import { repair, wasmCode } from '../compile.ts';
import type { Code, Unit } from '../unit.ts';
import { type AddOn, Build } from './builds.ts';
import { type Compiler, NativeFailure } from './compiler.ts';
import { advancesAlike } from './trial.ts';

export interface NativeOptions {
  compiler: Compiler;
  folder: string;
  /** The seconds that native code would save if one kernel did all the work. Infinity builds every kernel at once. */
  saving: number;
  /** Told why a kernel stays on WebAssembly. */
  note(reason: string): void;
}

/** A kernel's case for a build is heard each time that it has run for this long. */
const REVIEW_MS = 25;
/** The C holds addresses as signed 32-bit integers. */
const MOST_BYTES = 2 ** 31;

const secondsToBuild = ({ source }: Build): number => 0.1 + source.length * 4e-6;

/** Begins on WebAssembly, and goes over to native code once that is built. Both keep their state in the same places. */
class Upgrading implements Code {
  readonly start: () => void;
  advance: () => void = this.whileWaiting;
  private readonly unit: Unit;
  private readonly options: NativeOptions;
  private readonly wasm: Code;
  private build?: Build;
  private began?: number;
  private busyMs = 0;
  private reviewAt: number;

  constructor(unit: Unit, options: NativeOptions) {
    this.unit = unit;
    this.options = options;
    this.wasm = wasmCode(unit);
    this.start = this.wasm.start;
    this.reviewAt = Number.isFinite(options.saving) ? REVIEW_MS : 0;
  }

  private fallBack(reason: string): void {
    this.advance = this.wasm.advance;
    this.options.note(reason);
  }

  /** `share` is the kernel's part of all the time so far. */
  private review(share: number): void {
    const { compiler, folder, saving } = this.options;
    this.reviewAt = this.busyMs + REVIEW_MS;
    try {
      if (this.unit.arena.top > MOST_BYTES) throw new NativeFailure('the model needs over 2 GB');
      this.build ??= new Build(writeC(this.unit, compiler.instructions), compiler, folder);
      const repays = share * saving > secondsToBuild(this.build);
      if (this.build.isMade() || (repays && this.build.make())) this.advance = this.onTrial(this.build.load());
    } catch (error) {
      this.fallBack((error as Error).message);
    }
  }

  private whileWaiting(): void {
    const now = performance.now();
    this.began ??= now;
    if (this.busyMs >= this.reviewAt) {
      this.review(this.busyMs > 0 ? this.busyMs / (now - this.began) : 1);
      this.advance();
      return;
    }
    this.wasm.advance();
    this.busyMs += performance.now() - now;
  }

  private onTrial(addOn: AddOn): () => void {
    const { arena } = this.unit;
    const mend: Parameters<AddOn>[1] = (remainder, ...where) =>
      repair(arena, remainder ? 'remainder' : 'turns', ...where);
    const native = (): void => addOn(arena.doubles, mend);
    let tried = 0;
    return () => {
      const next = this.unit.nextAdvance();
      tried += next.share;
      if (!advancesAlike(arena, next, native, this.wasm.advance)) {
        this.fallBack(`the code from ${this.options.compiler.path} gave other numbers`);
      } else if (tried >= 1) this.advance = native;
    };
  }
}

/** C compiled for this machine, wherever that works and repays the time; otherwise WebAssembly. */
export const nativeBackEnd = (options: NativeOptions): BackEnd => compilingWith((unit) => new Upgrading(unit, options));
