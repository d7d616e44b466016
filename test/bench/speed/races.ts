import { join } from 'node:path';
import { gaussianSum } from '../../../shared/estimator/moments/quadrature.ts';
import { simulatedSteps } from '../../../shared/scoring/programs.ts';
import { cellCount } from '../../../shared/spec/grid.ts';
import { fixtureSpec, largestGap, paperModel } from '../../support/engine.ts';
import { sampleCells, simulateWorlds, writeJob } from '../peers/job.ts';
import { figure, printTable } from '../table.ts';
import { clipping, DENSE_SIZES, denseModel, threeSensors } from './models.ts';
import { fastest, probeEngine, runCommand, runTwiceAtOnce, scratch, timedNode } from './ours.ts';
import { c, javascript, python } from './peers.ts';

const AGREEMENT = 1e-9;

function grid(count) {
  const axis = { from: 0.1, to: 0.9, count };
  return { gamma: axis, lambda: axis };
}

const nanoseconds = (seconds, spec, cells = cellCount(spec)) =>
  (1e9 * seconds) / (cells * spec.runs * simulatedSteps(spec));

/** Our mean RMSE and consistency in these cells, in the order in which a peer prints them. */
function figuresOf(rows, spec, cells) {
  const lags = spec.lags.length;
  return cells
    .flatMap((cell) => rows.slice(cell * lags, (cell + 1) * lags))
    .flatMap((row) => [row.mean_rmse, row.consistency]);
}

function agreement(name, theirs, ours, tolerance = AGREEMENT) {
  const gap = largestGap(theirs, ours);
  if (gap > tolerance) throw new Error(`${name} is ${gap} from our figures, and may be ${tolerance} at most.`);
  return gap.toExponential(0);
}

const OURS = { auto: 'Ours, native', wasm: 'Ours, WebAssembly' };
const bothKernels = (spec) => Object.keys(OURS).map((kernel) => () => runCommand(spec, 1, kernel));

/** Each line is a name, the seconds, the nanoseconds for a cell-step, and the gap from our figures. Ours come first. */
function printRace(title, spec, ours, peers) {
  const lines = [
    ...Object.values(OURS).map((name, i) => [name, ours[i].seconds, nanoseconds(ours[i].seconds, spec), '']),
    ...peers,
  ];
  printTable(
    title,
    ['Contender', 'Seconds', 'ns per cell-step', 'Time ÷ native', 'Time ÷ WebAssembly', 'Largest gap'],
    lines.map(([name, seconds, time, gap]) => [
      name,
      ...[seconds, time, time / lines[0][2], time / lines[1][2]].map(figure),
      gap,
    ]),
  );
}

/**
 * The whole `run` command against peers, each given as its name, the number of cells that it takes, and its program.
 * The numbers make every turn about as long, since a short turn is likelier to find a shared machine quiet.
 */
function race(title, spec, peers, tolerance = AGREEMENT) {
  const worlds = simulateWorlds(spec);
  const samples = peers.map(([, count]) => sampleCells(spec, count));
  const jobs = samples.map((cells, i) => {
    const job = join(scratch, `job-${i}`);
    writeJob(job, spec, cells, worlds);
    return () => peers[i][2](job);
  });
  const [native, wasm, ...theirs] = fastest([...bothKernels(spec), ...jobs]);
  const rows = wasm.rows();
  const lines = theirs.map(({ seconds, figures }, i) => [
    peers[i][0],
    seconds,
    nanoseconds(seconds, spec, samples[i].length),
    agreement(peers[i][0], figures, figuresOf(rows, spec, samples[i]), tolerance),
  ]);
  printRace(title, spec, [native, wasm], lines);
}

export function largeGrid() {
  const avx2 = ['-O3', '-DVECTOR', '-mavx2', '-mfma', '-fopenmp-simd', '-fno-trapping-math'];
  const peers = [
    ...(process.arch === 'x64' ? [['C, AVX2 and FMA', 10_201, c('paper.c', avx2)]] : []),
    ['C, `-O2` and libm', 1800, c('paper.c', ['-O2'])],
    ['Numba', 1300, python('numba_paper.py')],
    ['NumPy, written out in scalars', 400, python('numpy_scalars.py')],
    ['NumPy, batched matrices', 150, python('numpy_batched.py')],
  ];
  race("The paper's model, 101×101 cells × 1,000 runs", paperModel({ sweep: grid(101) }), peers);
}

/** Two separate commands at once show what the machine's second core is worth. */
export function twoWorkers() {
  const spec = paperModel({ sweep: grid(101) });
  const [one, two, apart] = fastest([() => runCommand(spec), () => runCommand(spec, 2), () => runTwiceAtOnce(spec)]);
  printTable(
    'The same on two cores',
    ['Contender', 'Seconds', 'Throughput ÷ one worker'],
    [
      ['`run --workers 1`', figure(one.seconds), 1],
      ['`run --workers 2`', figure(two.seconds), figure(one.seconds / two.seconds)],
      ['Two commands at once, one worker each', figure(apart.seconds), figure((2 * one.seconds) / apart.seconds)],
    ],
  );
}

export function tracking() {
  const spec = fixtureSpec('cases/range-bearing/spec.yaml', { sweep: grid(51), estimators: ['published'] });
  race('Range and bearing, 51×51 cells × 1,000 runs', spec, [['Numba', 600, python('numba_range_bearing.py')]]);
}

export function mixture() {
  const spec = paperModel({ sweep: grid(21), estimators: [{ method: 'mixture', autocovariance: 'exact' }] });
  const peer = python('numba_mixture.py', JSON.stringify(gaussianSum(24, 1)));
  race("`mixture` on the paper's model, 21×21 cells × 1,000 runs", spec, [['Numba', 110, peer]]);
}

/** Numba's particles have draws of their own, so the two agree only to a few per cent. */
export function particle() {
  const spec = paperModel({ sweep: grid(3), runs: 400, estimators: ['particle'] });
  race(
    "`particle` on the paper's model, 3×3 cells × 400 runs",
    spec,
    [['Numba', 3, python('numba_particle.py')]],
    0.05,
  );
}

export function sensors() {
  race('Three sensors, 51×51 cells × 4,000 runs', threeSensors(51), [['Numba', 1300, python('numba_sensors.py')]]);
}

export function typed() {
  race('A typed estimator, 51×51 cells × 4,000 runs', clipping(51), [['Numba', 1300, python('numba_clipping.py')]]);
}

export function dense() {
  for (const [states, outputs, lag, runs] of DENSE_SIZES) {
    const { spec, matrices } = denseModel(states, outputs, lag, runs);
    const title = `Dense, ${states} states, ${outputs} outputs, lags 0 and ${lag}, ${figure(runs)} runs`;
    race(title, spec, [['NumPy, batched matrices', 1, python('numpy_dense.py', JSON.stringify(matrices))]]);
  }
}

/** Here Numba makes its own draws, so the two agree only within Monte Carlo error. */
export function oneCell() {
  const spec = paperModel({ parameters: { gamma: 0.7, lambda: 0.3 }, runs: 1e6 });
  const peer = python('numba_paper.py', '0.7', '0.3', String(spec.runs));
  const [native, wasm, numba] = fastest([...bothKernels(spec), () => peer('--one-cell')]);
  const rows = wasm.rows();
  const rmse = numba.figures.filter((_, i) => i % 2 === 0);
  const expected = rows.map((row) => row.mean_rmse);
  const gap = agreement('Numba', rmse, expected, 4 * Math.SQRT2 * rows[0].mean_rmse_se);
  const line = ['Numba', numba.seconds, nanoseconds(numba.seconds, spec), gap];
  printRace('One cell × 1,000,000 runs, with the simulation', spec, [native, wasm], [line]);
}

export function paperSweep() {
  const [spec, short] = [paperModel(), paperModel({ runs: 12 })];
  const job = join(scratch, 'job');
  writeJob(job, spec, sampleCells(spec, cellCount(spec)), simulateWorlds(spec));
  const [kernel, byHand, library, command, node] = fastest(
    [
      () => probeEngine(spec, 'kernel'),
      () => javascript('paper.js')(job),
      () => probeEngine(short, 'ml-matrix'),
      () => runCommand(spec),
      () => timedNode(['-e', '0']),
    ],
    7,
  );
  const ours = nanoseconds(kernel.seconds, spec);
  const line = (name, time, gap) => [name, figure(time), figure(time / ours), gap];
  const gaps = [
    agreement('JavaScript', byHand.figures, kernel.figures),
    agreement('ml-matrix', library.figures, probeEngine(short, 'kernel').figures),
  ];
  printTable(
    "The paper's 9×9 sweep, in process",
    ['Contender', 'ns per cell-step', 'Time ÷ ours', 'Largest gap'],
    [
      line('WebAssembly, with the simulation', ours, ''),
      line('JavaScript, by hand', nanoseconds(byHand.seconds, spec), gaps[0]),
      line('ml-matrix path, with the simulation', nanoseconds(library.seconds, short), gaps[1]),
    ],
  );
  const overhead = (command.seconds - kernel.seconds) / node.seconds;
  printTable(
    "The paper's 9×9 sweep, from process start to exit",
    ['`run`, s', 'Kernel, s', '`node -e 0`, s', 'Overhead ÷ `node -e 0`'],
    [[command.seconds, kernel.seconds, node.seconds, overhead].map(figure)],
  );
}
