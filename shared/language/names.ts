import type { Expression, ExpressionOf } from './tree.ts';

export function operandsOf(e: Expression): Expression[] {
  if (e.kind === 'binary') return [e.left, e.right];
  if (e.kind === 'matrix') return e.rows.flat();
  if (e.kind === 'index') return [e.target, ...e.args];
  if ('operand' in e) return [e.operand];
  return 'args' in e ? e.args : [];
}

export const isPrevious = (e: Expression): e is ExpressionOf<'call'> => e.kind === 'call' && e.callee === 'prev';

/** An expression and all its parts, outermost first. */
export function partsOf(expression: Expression): Expression[] {
  const nodes = new Set([expression]);
  for (const node of nodes) for (const operand of operandsOf(node)) nodes.add(operand);
  return [...nodes];
}

/** The names that an expression reads. */
export const namesIn = (expression: Expression): Set<string> =>
  new Set(partsOf(expression).flatMap((node) => (node.kind === 'name' ? [node.name] : [])));

/** The same for two expressions that differ only in their spaces, their parentheses and where they stand. */
export const keyOf = (expression: Expression): string =>
  JSON.stringify(expression, (key, value) => (key === 'text' || key === 'at' ? undefined : value));

/** A typed number under any minus signs, and NaN for anything else. */
export function numberIn(e: Expression): number {
  if (e.kind === 'negate') return -numberIn(e.operand);
  return e.kind === 'number' ? e.value : Number.NaN;
}
