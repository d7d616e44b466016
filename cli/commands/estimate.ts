import { type Command, InvalidArgumentError, Option } from 'commander';
import type { EstimateOptions } from '../estimate/run.ts';
import { assigning, setOption } from '../set-option.ts';

const DESCRIPTION =
  "Filter and smooth recorded observations with a spec's model, and print the estimates and their variances as CSV. " +
  'Standard error says whether the data fit the model.';

const EXAMPLES = `
The data need a column y, or y1, y2, ... for several outputs. A column k and a time column are optional.
An empty cell, NaN, NA or a skipped k is a gap.

Examples:
  filtersweep estimate paper.yaml log.csv --set gamma=0.7 --set lambda=0.3
  filtersweep estimate radar.yaml trial.xlsx --columns range,bearing --out track.csv
  filtersweep estimate cart.yaml log.csv --bind dt=interval --bind u=thrust --smooth --plot cart.pdf
  gzip -dc log.csv.gz | filtersweep estimate radar.yaml - --estimator mixture`;

function columnList(text: string, earlier: string[] = []): string[] {
  const columns = text.split(',').map((column) => column.trim());
  if (columns.includes(''))
    throw new InvalidArgumentError('It must be names or numbers, such as range,bearing or 2,3.');
  return [...earlier, ...columns];
}

async function estimate(spec: string, data: string, options: EstimateOptions): Promise<void> {
  await (await import('../estimate/run.ts')).runEstimate(spec, data, options);
}

export function register(program: Command): void {
  program
    .command('estimate')
    .summary('filter and smooth recorded observations')
    .description(DESCRIPTION)
    .argument('<spec>', 'a YAML or JSON spec')
    .argument('<data>', 'a CSV, TSV or xlsx file, or - for standard input')
    .option('--estimator <name>', "one of the spec's estimators, or a method (default: the spec's first)")
    .addOption(setOption())
    .addOption(
      new Option('--bind <name=column>', 'take a parameter from a column at each step; may be repeated')
        .argParser(assigning('NAME=COLUMN, such as dt=interval', 'bound'))
        .default({}, 'none'),
    )
    .option('--smooth', 'add the estimates from the whole record')
    .option('--plot <path>', 'draw the data, the estimates and their bands, in an .svg or .pdf file')
    .option('--columns <list>', "the observed columns in the model's order, by name or by number from 1", columnList)
    .option('--time <column>', 'the column to copy to the output (default: those named like time or date)')
    .option('--sheet <name>', "a workbook's sheet (default: the one with observations)")
    .addOption(new Option('--decimal <mark>', 'the decimal mark, where 1,234 is unclear').choices(['point', 'comma']))
    .option('--out <path>', 'write to a file, which appears only if all goes well (default: standard output)')
    .addHelpText('after', EXAMPLES)
    .action(estimate);
}
