import { entries } from '../../algebra/matrices.ts';
import { type Calculation, calculationOf, type Formula } from '../../language/formula.ts';
import { namesIn } from '../../language/names.ts';
import { parsed } from '../../language/parse.ts';
import { namesBehind, type Scope } from '../../language/scope.ts';
import type { Expression } from '../../language/tree.ts';
import { quoted } from '../../text/wording.ts';
import { located, mapAll, type Path, pathText, refuse } from '../problems.ts';
import type { Spec } from '../spec.ts';
import { type Flaw, START_OTHERWISE } from './flaws.ts';
import { modelQuantities, optionQuantities, type Quantity, type Values } from './quantities.ts';
import { type Dimension, findFailure, moveTo, pointCount, pointText, type Space, spaceOf } from './space.ts';

/** The work of one spec's checks, in additions: some tenths of a second. It is counted, so all machines agree. */
const BUDGET = 1e7;

/** Of moving to a point. */
const POINT_COST = 6;

/** A quantity under one meaning of the names, with the dimensions along which it varies. */
export interface Check extends Values {
  quantity: Quantity;
  /** The `assume` entry that makes it differ from the truth. */
  assumption?: Path;
  scope: Scope<Formula>;
  calculation: Calculation;
  dimensions: Dimension[];
  /** How many points the budget allows. */
  limit: number;
}

function checkOf(space: Space, scope: Scope<Formula>, quantity: Quantity, assumption?: Path): Check {
  const values = quantity.valuesIn(scope);
  const variables = values.results.reduce((all, result) => all | result.variables, 0);
  const dimensions = [...space.axes, quantity.when === 'start' ? space.start : space.steps].filter(
    ({ variable }) => variable.variables & variables,
  );
  const calculation = calculationOf(values.results);
  return { ...values, quantity, assumption, scope, calculation, dimensions, limit: pointCount(dimensions) };
}

/** Cheap checks are made in full, and the others share what is left. */
function shareBudget(checks: Check[]): void {
  const unitCost = ({ calculation, cost = 0 }: Check): number => POINT_COST + calculation.cost + cost;
  const cost = (check: Check): number => check.limit * unitCost(check);
  let left = BUDGET;
  checks
    .toSorted((a, b) => cost(a) - cost(b))
    .forEach((check, i) => {
      check.limit = Math.min(check.limit, Math.max(1, Math.floor(left / (checks.length - i) / unitCost(check))));
      left -= cost(check);
    });
}

export function planChecks(spec: Spec): Check[] {
  const space = spaceOf(spec);
  const truth = space.scope();
  const quantities = modelQuantities(spec);
  const checks = quantities.map((quantity) => checkOf(space, truth, quantity));
  let names: Set<string>[] | undefined;
  spec.estimators.forEach((estimator, i) => {
    const { assume } = estimator;
    const scope = assume ? space.scope(assume) : truth;
    checks.push(...optionQuantities(estimator, ['estimators', i]).map((option) => checkOf(space, scope, option)));
    if (!assume) return;
    names ??= quantities.map(({ expressions }) => namesBehind(expressions, spec.parameters));
    names.forEach((used, n) => {
      const name = Object.keys(assume).find((assumed) => used.has(assumed));
      if (name) checks.push(checkOf(space, scope, quantities[n], ['estimators', i, 'assume', name]));
    });
  });
  shareBudget(checks);
  return checks;
}

function firstNotFinite(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}

/** The parameter in which some expressions first stop being finite, with its value, unless that happens in themselves. */
function originOf(expressions: Expression[], check: Check, spec: Spec): { name: string; value: number } | undefined {
  if (check.assumption) return undefined;
  for (const name of new Set(expressions.flatMap((expression) => [...namesIn(expression)]))) {
    if (!Object.hasOwn(spec.parameters, name)) continue;
    const values = calculationOf(entries(check.scope.matrix(name))).run();
    const lost = firstNotFinite(values);
    if (lost >= 0) return originOf([parsed(spec.parameters[name])], check, spec) ?? { name, value: values[lost] };
  }
  return undefined;
}

function report({ quantity, assumption }: Check, path: Path, { claim, remedy }: Flaw, where: string): never {
  if (!assumption) refuse(path, `${claim}${where}. ${remedy}`);
  const isDirect = quantity.path.length === 2 && quantity.path[1] === assumption.at(-1);
  refuse(assumption, `${isDirect ? '' : `This assumption spoils ${pathText(path)}. `}${claim}${where}. ${remedy}`);
}

/** Refuses the point that the variables now hold. */
function refusePoint(check: Check, spec: Spec, indices: number[]): never {
  const { quantity, calculation, dimensions } = check;
  const values = calculation.run();
  const index = firstNotFinite(values);
  const flaw = index < 0 && check.requirement?.(values);
  if (flaw && quantity.path[0] === 'sweep' && !check.assumption)
    report(check, [...quantity.path, indices[0]], flaw, '');
  if (flaw) report(check, [...quantity.path, ...(flaw.at ?? [])], flaw, pointText(dimensions));
  const { expressions, isPartial } = quantity;
  const isTable = expressions.length === values.length && !isPartial;
  const origin = originOf(isTable ? [expressions[index]] : expressions, check, spec);
  const value = origin?.value ?? values[index];
  const subject = origin ? quoted(String(spec.parameters[origin.name])) : isTable ? 'It' : 'A part of it';
  const cause = Number.isNaN(value)
    ? 'a root or logarithm of a negative number, or 0/0'
    : 'a division by 0 or overflow';
  report(
    check,
    origin ? ['parameters', origin.name] : [...quantity.path, ...check.placeOf(index)],
    {
      claim: `${subject} is ${value}`,
      remedy: `It must be a finite number: look for ${cause}.`,
    },
    pointText(dimensions),
  );
}

function fails({ calculation, requirement }: Check): boolean {
  const values = calculation.run();
  return firstNotFinite(values) >= 0 || requirement?.(values) !== undefined;
}

function runCheck(check: Check, spec: Spec): void {
  const { quantity, dimensions, limit } = check;
  if (quantity.when === 'constant' && dimensions.at(-1)?.name === 'k') {
    const claim = 'The transition depends on k, so no stationary state exists';
    report(check, quantity.path, { claim, remedy: START_OTHERWISE }, '');
  }
  const failure = findFailure(dimensions, limit, (indices) => {
    moveTo(dimensions, indices);
    return fails(check);
  });
  if (!failure) return;
  moveTo(dimensions, failure);
  refusePoint(check, spec, failure);
}

/** Evaluates every entry over the cells and steps on which it depends, and refuses values that have no meaning. */
export function checkValues(spec: Spec): void {
  const checks = planChecks(spec);
  // A fault in the truth would be found again under each assumption.
  for (const isAssumed of [false, true]) {
    const due = checks.filter(({ assumption }) => isAssumed === Boolean(assumption));
    mapAll(due, (check) => runCheck(check, spec));
  }
}

/** For a spec without axes, whose parameters `names` a recording gives: refuses a step at which the model has no meaning. */
export function stepCheck(spec: Spec, names: string[]): (k: number, values: ArrayLike<number>) => void {
  const parameters = Object.fromEntries(Object.entries(spec.parameters).filter(([name]) => !names.includes(name)));
  const open = { ...spec, parameters, sweep: Object.fromEntries(names.map((name) => [name, [0]])) };
  const checks = planChecks(open).filter(({ quantity, dimensions }) => quantity.when === 'steps' && dimensions.length);
  return (k, values) => {
    for (const check of checks) {
      for (const { name, variable } of check.dimensions)
        variable.value = name === 'k' ? k : values[names.indexOf(name)];
      if (fails(check)) located({}, () => refusePoint(check, open, [0]));
    }
  };
}
