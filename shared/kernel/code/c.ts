import { indices } from '../../algebra/matrices.ts';
import { KEY_INCREMENTS, MULTIPLIERS, ROUNDS } from '../../algebra/philox.ts';
import type { Layout } from '../schedule/layout.ts';
import type { Unit } from '../unit.ts';
import type { Combine, Dialect, Primitive } from './dialect.ts';

/** What a compiler may use. Each instruction set has vectors of its own width. */
export const VECTOR_WIDTHS = { avx512: 8, avx2: 4, generic: 2 } as const;
export type InstructionSet = keyof typeof VECTOR_WIDTHS;

/** In each function, `V` is a vector of doubles and `U` the same bits as integers. `m` is the arena. */
const types = (width: number): string =>
  `typedef double V __attribute__((vector_size(${8 * width}), aligned(8)));
  typedef unsigned long U __attribute__((vector_size(${8 * width}), aligned(8)));`;

/** Vector extensions have no words for these. Headers would, but reading them takes longer than all the rest. */
const MACROS = {
  x86: `
#define X86(T, name, a, b) ({ T r; __asm__(name " %2, %1, %0" : "=v"(r) : "v"(a), "v"(b)); r; })
#define MIN(a, b) X86(V, "vminpd", b, a)
#define MAX(a, b) X86(V, "vmaxpd", b, a)
#define WIDE_PRODUCT(a, b) X86(U, "vpmuludq", a, b)
#define SQRT(a) ({ V r; __asm__("vsqrtpd %1, %0" : "=v"(r) : "v"(a)); r; })`,
  generic: `
#define MIN(a, b) SELECT(b, a, (b) < (a))
#define MAX(a, b) SELECT(b, a, (a) < (b))
#define WIDE_PRODUCT(a, b) (((a) & 0xffffffff) * (b))
#define SQRT(a) ((V){__builtin_sqrt((a)[0]), __builtin_sqrt((a)[1])})`,
};

const bitwise = (a: string, operator: string, b: string): string => `(V)((U)${a} ${operator} (U)${b})`;

const EXPRESSIONS: Record<Primitive, (...vectors: string[]) => string> = {
  add: (a, b) => `(${a} + ${b})`,
  sub: (a, b) => `(${a} - ${b})`,
  mul: (a, b) => `(${a} * ${b})`,
  div: (a, b) => `(${a} / ${b})`,
  sqrt: (a) => `SQRT(${a})`,
  min: (a, b) => `MIN(${a}, ${b})`,
  max: (a, b) => `MAX(${a}, ${b})`,
  less: (a, b) => `(V)(${a} < ${b})`,
  equal: (a, b) => `(V)(${a} == ${b})`,
  equalBits: (a, b) => bitwise(a, '==', b),
  select: (a, b, mask) => `SELECT(${a}, ${b}, ${mask})`,
  and: (a, b) => bitwise(a, '&', b),
  andNot: (a, b) => bitwise(a, '& ~', b),
  or: (a, b) => bitwise(a, '|', b),
  orNot: (a, b) => bitwise(a, '| ~', b),
  xor: (a, b) => bitwise(a, '^', b),
  up52: (a) => `(V)((U)${a} << 52)`,
  down52: (a) => `(V)((U)${a} >> 52)`,
};

const at = (type: string, pointer: string, offset: number): string => `*(${type} *)(m + ${pointer} + ${offset})`;
const block = (lines: string[]): string => `{\n${lines.join('\n')}\n}`;

/** A block that leaves in `h1` the combination of the `width` lanes of the variable of that number. */
function halving(width: number, by: Combine): string {
  if (width === 1) return '';
  const half = width / 2;
  const [low, high] = [0, 1].map((side) => `((H${half} *)&h${width})[${side}]`);
  const type = `typedef double H${half}${half > 1 ? ` __attribute__((vector_size(${8 * half})))` : ''};`;
  const larger = `{${indices(half).map((i) => `h${width}[${i}] < h${width}[${half + i}] ? h${width}[${half + i}] : h${width}[${i}]`)}}`;
  return `${type} H${half} h${half} = ${by === 'add' ? `${low} + ${high}` : larger}; ${halving(half, by)}`;
}

const dialect = (width: number, accumulators: number): Dialect => ({
  width,
  accumulators,
  zeros: '(V){0}',
  integer: String,
  get: (name) => name,
  set: (name, value) => `${name} = ${value};`,
  plus: (a, b) => `${a} + ${b}`,
  below: (a, b) => `${a} < ${b}`,
  word: (pointer, offset) => at('int', pointer, offset),
  setWord: (pointer, offset, value) => `${at('int', pointer, offset)} = ${value};`,
  load: (pointer, offset) => at('V', pointer, offset),
  store: (pointer, offset, vector) => `${at('V', pointer, offset)} = ${vector};`,
  splat: (pointer, offset) => `({ double x = ${at('double', pointer, offset)}; (V){${Array(width).fill('x')}}; })`,
  storeAcross: (pointer, by, vector) =>
    `{ V h${width} = ${vector}; ${halving(width, by)} ${at('double', pointer, 0)} = h1; }`,
  apply: (primitive, ...vectors) => EXPRESSIONS[primitive](...vectors),
  repeat: (body, condition) => `do ${block(body)} while (${condition});`,
  when: (condition, body) => `if (${condition}) ${block(body)}`,
  ifAny: (mask, body) =>
    `{ U any = (U)${mask}; if (${indices(width)
      .map((i) => `any[${i}]`)
      .join(' | ')}) ${block(body)} }`,
  choose: (index, cases) =>
    `switch (${index}) ${block([...cases.map((body, i) => `case ${i}: ${block(body)} break;`), 'default: __builtin_unreachable();'])}`,
  call: (name, args) => `${name}(${['m', ...args].join(', ')});`,
  procedure({ name, parameters, locals, vectors, body }) {
    const declared = [...locals.map((one) => `long ${one} = 0;`), ...indices(vectors).map((n) => `V v${n};`)];
    const signature = ['char *m', ...parameters.map((one) => `long ${one}`)].join(', ');
    return `static __attribute__((noinline)) void ${name}(${signature}) ${block([types(width), ...declared, ...body])}`;
  },
  drawing: (layout) => (layout.advance.lanes.draws.length > 0 ? [philox(layout, width)] : []),
  draws: (blocks) => blocks.map(({ block, slots }) => `philox(m, lane, bytes, ${[block, ...slots].join(', ')});`),
});

/** `philox.ts` with each word in the low half of a lane. The rounds are one chain, so `abreast` vectors share them. */
function philox({ controls, strips }: Layout, width: number): string {
  const abreast = Math.min(2, strips.lanes / width);
  const word = (name: keyof typeof controls): string => `(unsigned long)${at('unsigned', '0', controls[name])}`;
  const each = (code: (i: number) => string): string => indices(abreast).map(code).join('\n');
  const round = (i: number): string => `p0 = WIDE_PRODUCT(a${i}, m0), p1 = WIDE_PRODUCT(c${i}, m1);
    a${i} = (p1 >> 32) ^ b${i} ^ k0, c${i} = (p0 >> 32) ^ d${i} ^ k1, b${i} = p1, d${i} = p0;`;
  // 52 bits make a double in [1, 2), and subtracting 1 − 2⁻⁵³ centres it within (0, 1).
  const uniform = (slot: string, i: number, low: string, high: string): string =>
    `${at('V', `${slot} + at`, 8 * width * i)} =
      (V)((${high}${i} << 32 | (${low}${i} & 0xffffffff)) >> 12 | 0x3ffUL << 52) - 0x1.fffffffffffffp-1;`;
  return `static __attribute__((noinline)) void philox(char *m, long lane, long bytes, long block, long first, long second) {
  ${types(width)}
  U none = {0}, m0 = none + ${MULTIPLIERS[0]}, m1 = none + ${MULTIPLIERS[1]}, p0, p1;
  for (long at = 0; at < bytes; at += ${8 * width * abreast}) {
    U k0 = none + ${word('key0')}, k1 = none + ${word('key1')};
    ${each((i) => `U a${i} = (U){${indices(width, i * width)}} + (${word('index')} + (lane + at) / 8);`)}
    ${each((i) => `U b${i} = none + ${word('k')}, c${i} = none + block, d${i} = none + ${word('family')};`)}
    ${`${each(round)} k0 += ${KEY_INCREMENTS[0]}, k1 += ${KEY_INCREMENTS[1]};\n`.repeat(ROUNDS)}
    ${each((i) => uniform('first', i, 'a', 'b') + uniform('second', i, 'c', 'd'))}
  }
}`;
}

/**
 * Node-API, declared here so that no headers are needed. The module is one function, of the arena's doubles and of a
 * callback that repairs large angles.
 */
const BINDING = {
  before: `typedef void *Handle;
int napi_get_cb_info(Handle, Handle, unsigned long *, Handle *, Handle *, void **);
int napi_get_typedarray_info(Handle, Handle, int *, unsigned long *, void **, Handle *, unsigned long *);
int napi_create_function(Handle, const char *, unsigned long, Handle (*)(Handle, Handle), void *, Handle *);
int napi_create_int32(Handle, int, Handle *);
int napi_call_function(Handle, Handle, Handle, unsigned long, const Handle *, Handle *);
static __thread Handle host, callback;
static void repair(int remainder, int angles, int values, int bytes) {
  int numbers[] = {remainder, angles, values, bytes};
  Handle args[4];
  for (int i = 0; i < 4; i++) napi_create_int32(host, numbers[i], args + i);
  napi_call_function(host, callback, callback, 4, args, 0);
}
#define repair_turns(m, ...) repair(0, __VA_ARGS__)
#define repair_remainder(m, ...) repair(1, __VA_ARGS__)
#define SELECT(a, b, mask) ({ U k = (U)(mask); (V)(((U)(a) & k) | ((U)(b) & ~k)); })`,
  after: `static Handle run(Handle env, Handle info) {
  unsigned long count = 2;
  Handle args[2];
  void *memory;
  if (napi_get_cb_info(env, info, &count, args, 0, 0) || napi_get_typedarray_info(env, args[0], 0, 0, &memory, 0, 0)) return 0;
  host = env, callback = args[1];
  advance(memory);
  return 0;
}
Handle napi_register_module_v1(Handle env, Handle exports) {
  napi_create_function(env, "", 0, run, 0, &exports);
  return exports;
}`,
};

/** A unit's `advance` as a Node add-on in C with vector extensions. It holds only integers and names made here. */
export function writeC({ lanes, write }: Unit, instructions: InstructionSet): string {
  const width = Math.min(VECTOR_WIDTHS[instructions], lanes);
  const dialects = { shared: dialect(2, 8), lanes: dialect(width, width === 8 ? 16 : 8) };
  return [
    BINDING.before,
    MACROS[instructions === 'generic' ? 'generic' : 'x86'],
    ...write(dialects, ['advance']),
    BINDING.after,
  ].join('\n');
}
