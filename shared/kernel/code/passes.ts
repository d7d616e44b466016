import { indices } from '../../algebra/matrices.ts';
import { isRepairable, type Node, type Operation } from '../graph.ts';
import { type Address, isShared, operands, type Space } from '../schedule/instructions.ts';
import type { Pass } from '../schedule/passes.ts';
import { WIDEST_TURN } from '../schedule/strips.ts';
import { increase } from './dialect.ts';
import { POINTERS, Statements, type Target } from './operations.ts';

/**
 * A short pass is mostly one chain, so it takes several vectors at a time, which also share their constants. A longer
 * one has parallel work enough, and would run out of registers.
 */
const vectorsAbreast = ({ instructions: { length } }: Pass): number => (length <= 32 ? 4 : length <= 48 ? 2 : 1);

/** The values that need a name. Each of the rest is written where it is used, which leaves less to assemble. */
function reused({ instructions, stores, angles }: Pass): Set<Node> {
  const [named, seen] = [new Set([...stores.keys(), ...angles.keys()]), new Set<Node>()];
  for (const operand of instructions.flatMap(operands)) (seen.has(operand) ? named : seen).add(operand);
  return named;
}

/** One turn of a pass's loop, over `vectors` vectors. The vector `v0` holds the widest angle so far. */
function loopBody(pass: Pass, target: Target, vectors: number): { code: Statements; moving: Set<Space> } {
  const { d } = target;
  const code = new Statements(target);
  code.vectors = 1;
  const moving = new Set<Space>(['scratch']);
  const named = reused(pass);
  const known = indices(vectors).map(() => new Map<Node, string>());
  const locate = ({ space, offset }: Address, vector: number): [pointer: string, offset: number] => {
    if (!isShared(space)) moving.add(space);
    return [space === 'shared' ? d.integer(0) : d.get(space), offset + 8 * d.width * vector];
  };
  const use = (node: Node, vector: number): string => {
    const address = pass.loads.get(node) as Address;
    const own = address && isShared(address.space) ? 0 : vector;
    const name = known[own].get(node) ?? code.load(address.space, ...locate(address, own));
    known[own].set(node, name);
    return name;
  };
  const compute = (node: Node, vector: number): string => {
    const args = node.args.map((arg) => use(arg, vector));
    const value = code.operation(node.op as Operation, args, node.args);
    const name = named.has(node) ? code.define(value) : value;
    known[vector].set(node, name);
    return name;
  };
  for (const instruction of pass.instructions) {
    const address = instruction.op === 'write' ? instruction.target : pass.stores.get(instruction);
    for (const vector of known.keys()) {
      const value = instruction.op === 'write' ? use(instruction.value, vector) : compute(instruction, vector);
      if (address) code.store(...locate(address, vector), value);
    }
  }
  for (const [angle, address] of pass.angles) {
    for (const vector of known.keys()) {
      code.store(...locate(address, vector), use(angle, vector));
      code.lines.push(d.set('v0', code.widen(d.get('v0'), use(angle, vector))));
    }
  }
  return { code, moving };
}

/** One pass as a procedure of the bytes that it takes of each row, and of the pointers. */
export function writePass(name: string, pass: Pass, target: Target): string {
  const { d, homes, lanes } = target;
  const vectors = Math.min(vectorsAbreast(pass), Math.ceil(Math.min(lanes, WIDEST_TURN) / d.width));
  const { code, moving } = loopBody(pass, target, vectors);
  const steps = [...moving].map((pointer) => increase(d, pointer, 8 * d.width * vectors));
  const body =
    lanes > 1 ? [d.repeat([...code.lines, ...steps], d.below(d.get('scratch'), d.get('bytes')))] : code.lines;
  const after = new Statements(target);
  after.vectors = code.vectors;
  const repairs = [...pass.stores]
    .filter(([node]) => isRepairable(node))
    .map(([{ op, args }, values]) => {
      const addresses = [pass.angles.get(args[0]) as Address, values].map(({ offset }) => d.integer(offset));
      return d.call(`repair_${op}`, [...addresses, d.get('bytes')]);
    });
  if (repairs.length > 0) {
    body.unshift(d.set('v0', d.splat(d.integer(0), homes.pattern(0).offset)));
    after.repair(d.get('v0'), repairs);
  }
  return d.procedure({
    name,
    parameters: ['bytes', ...POINTERS],
    locals: ['scratch'],
    vectors: after.vectors,
    body: [...body, ...after.lines],
  });
}
