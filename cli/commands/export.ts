import { type Command, Option } from 'commander';
import type { TextFormat } from '../../shared/export/formats.ts';
import type { Slice } from '../../shared/export/latex.ts';
import type { Spec } from '../../shared/spec/spec.ts';
import { InputError, SweepError } from '../../shared/text/errors.ts';
import { counted, grouped } from '../../shared/text/wording.ts';
import { addBackendOptions, type BackendOptions, ID_HELP, openBackend, parseText } from '../backend-options.ts';
import { type Assignments, setOption } from '../set-option.ts';

interface ExportOptions extends BackendOptions {
  format: TextFormat | 'latex' | 'site';
  out?: string;
  set: Assignments;
}

const FORMATS = `
Formats:
  csv        one row for each cell, estimator and lag
  steps-csv  the same for each step
  json       all of that, with the spec
  latex      a booktabs table of mean RMSEs, along the first axis that --set leaves free
  site       a read-only dashboard for any static host; --out names its folder

An unfinished sweep gives its finished cells, and exit status 1.`;

async function chooseSlice(spec: Spec, set: Assignments): Promise<Slice> {
  const { chooseIndices } = await import('../figures/choices.ts');
  const { spelled } = await import('../../shared/language/tokens.ts');
  const pinned = Object.keys(set).map(spelled);
  const along = Object.keys(spec.sweep).find((axis) => spec.sweep[axis].length > 1 && !pinned.includes(axis));
  return { cell: chooseIndices(spec, set), along };
}

async function exportSweep(id: string, options: ExportOptions): Promise<void> {
  const { format, out } = options;
  if (format === 'site' && (out === undefined || out === '-')) {
    throw new InputError('--format site writes a folder. Name it with --out.');
  }
  if (format !== 'latex' && Object.keys(options.set).length > 0) {
    throw new InputError(`--set chooses the slice of --format latex. --format ${format} holds every cell.`);
  }
  const { writeFailure, writeOutput } = await import('../output.ts');
  const backend = await openBackend(options);
  const sweep = await backend.open(id);
  const status = await backend.exactStatus(sweep);
  if (format === 'site') {
    const { exportSite } = await import('../server/site.ts');
    await exportSite(backend.results(sweep), status, out as string).catch((error) =>
      Promise.reject(writeFailure(out as string, error)),
    );
  } else if (format === 'latex') {
    const { latexTable } = await import('../../shared/export/latex.ts');
    await writeOutput([await latexTable(backend.results(sweep), await chooseSlice(sweep.spec, options.set))], out);
  } else {
    const { exportText } = await import('../../shared/export/formats.ts');
    await writeOutput(exportText(backend.results(sweep), status, format), out);
  }
  if (status.state !== 'complete') {
    const done = `${grouped(status.cellsDone)} of its ${counted(status.cells, 'cell')}`;
    throw new SweepError(`The export is incomplete: sweep ${sweep.id} is ${status.state}, and had finished ${done}.`);
  }
}

export function register(program: Command): void {
  const format = new Option('--format <format>', 'what to write').choices([
    'csv',
    'steps-csv',
    'json',
    'latex',
    'site',
  ]);
  const command = program
    .command('export')
    .description("write a sweep's results as CSV, JSON, a LaTeX table or a static site")
    .argument('<id>', ID_HELP)
    .addOption(format.default('csv'))
    .option('--out <path>', 'where to write (default: standard output)', parseText)
    .addOption(setOption('with latex, hold an axis at one of its values'));
  addBackendOptions(command).addHelpText('after', FORMATS).action(exportSweep);
}
