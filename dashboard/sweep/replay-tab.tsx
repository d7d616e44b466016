import { type ReactNode, useMemo } from 'react';
import { outputCharts, replayWords, signalCharts, timeline, track } from '../../shared/charts/replay-charts.ts';
import { caption, sectionLabel, wordsFor } from '../../shared/charts/words.ts';
import type { Replay } from '../../shared/scoring/replay.ts';
import { cellAt } from '../../shared/spec/grid.ts';
import { grouped } from '../../shared/text/wording.ts';
import { LineCard } from '../charts/line-card.tsx';
import { TimelineCard, TrackCard } from '../charts/replay-cards.tsx';
import { useHeightLeft } from '../charts/use-size.ts';
import { Segments, Select, Slider, TextField } from '../controls/fields.tsx';
import { IconButton } from '../controls/icon.tsx';
import { ErrorNotice, Notice } from '../controls/notice.tsx';
import type { Source } from '../data/source.ts';
import { useLoaded } from '../data/use-loaded.ts';
import type { TabProps } from './tab.ts';
import { clampedWhole } from './view.ts';
import { AxisSliders, EstimatorSelect, LagSelect } from './view-controls.tsx';

/** With more steps than this on screen, single faults could not be told apart. */
const WINDOW = 120;

const SHOWN = [
  { value: 'values', label: 'Values' },
  { value: 'errors', label: 'Errors' },
];

interface RunChoice {
  cell: number;
  run: number;
  label: string;
}

interface Run {
  replay: Replay;
  label: string;
}

async function loadRun({ cell, run, label }: RunChoice, source: Source): Promise<Run> {
  return { replay: await source.replay(cell, run), label };
}

function RunControls({ spec, view: { run }, change }: TabProps): ReactNode {
  return (
    <div className="field-group">
      <TextField
        label={`Run, of ${grouped(spec.runs)}`}
        className="run"
        inputMode="numeric"
        value={String(run)}
        onChange={(text) => Number(text) >= 1 && change({ run: clampedWhole(Number(text), spec.runs) })}
      />
      <IconButton icon="left" label="Previous run" disabled={run === 1} onClick={() => change({ run: run - 1 })} />
      <IconButton icon="right" label="Next run" disabled={run === spec.runs} onClick={() => change({ run: run + 1 })} />
    </div>
  );
}

function StepSlider({ spec, change, first }: TabProps & { first: number }): ReactNode {
  const reading = `Steps ${grouped(first)} to ${grouped(first + WINDOW - 1)}`;
  const range = { value: first, min: 1, max: spec.steps - WINDOW + 1 };
  return (
    <Slider label="First step" {...range} reading={reading} valueText={reading} onChange={(step) => change({ step })} />
  );
}

function TrackControls({ spec, view: { track }, change }: TabProps): ReactNode {
  const options = spec.model.signal.output.map((_, value) => ({
    value,
    label: wordsFor(spec, `x${value + 1}`),
  }));
  const [across, up] = track;
  return (
    <div className="field-group">
      <Select
        label="Across"
        value={across}
        options={options}
        onChange={(to) => change({ track: [to, to === up ? across : up] })}
      />
      <IconButton icon="swap" label="Swap the components" onClick={() => change({ track: [up, across] })} />
      <Select
        label="Up"
        value={up}
        options={options}
        onChange={(to) => change({ track: [to === across ? up : across, to] })}
      />
    </div>
  );
}

function SeriesNotice({ replay, series }: { replay: Replay; series: number }): ReactNode {
  const { estimator, diverged, divergence, estimates } = replay.series[series];
  if (!diverged) {
    return (
      estimates.every(([first]) => Number.isNaN(first)) && (
        <Notice tone="info">{estimator} gives no estimate at this lag.</Notice>
      )
    );
  }
  return (
    <Notice tone="warning">
      {estimator} diverged {divergence && `at step ${grouped(divergence.k)} `}in this run, which its means leave out.
      {divergence?.cause && <samp>{divergence.cause}</samp>}
    </Notice>
  );
}

function RunCharts({ replay, label, first, ...props }: TabProps & Run & { first: number }): ReactNode {
  const { spec, view } = props;
  const {
    series,
    asErrors,
    track: [across, up],
  } = view;
  const charts = useMemo(() => {
    const shown = { label, series, start: first - 1, count: WINDOW, asErrors };
    return {
      signals: signalCharts(spec, replay, shown),
      events: timeline(spec, replay, shown),
      outputs: outputCharts(spec, replay, shown),
      track: spec.model.signal.output.length > 1 && track(spec, replay, shown, [across, up]),
    };
  }, [spec, replay, label, series, asErrors, first, across, up]);
  const height = useHeightLeft(624, 220, 420);
  return (
    <div className={charts.track ? 'columns' : 'rows'}>
      <div className="rows">
        {charts.signals.map((chart) => (
          <LineCard key={chart.name} chart={chart} height={charts.track ? 220 : height} />
        ))}
        {charts.events && <TimelineCard chart={charts.events} />}
        {charts.outputs.map((chart) => (
          <LineCard key={chart.name} chart={chart} height={170} />
        ))}
      </div>
      {charts.track && (
        <TrackCard chart={charts.track}>
          <TrackControls {...props} />
        </TrackCard>
      )}
    </div>
  );
}

export function ReplayTab(props: TabProps): ReactNode {
  const { spec, view, source } = props;
  const label = caption(`run ${grouped(view.run)}`, sectionLabel(spec, view.cell));
  const { value, error, isStale } = useLoaded(loadRun, { cell: cellAt(spec, view.cell), run: view.run, label }, source);
  const first = clampedWhole(view.step, Math.max(spec.steps - WINDOW + 1, 1));
  return (
    <>
      <div className="toolbar">
        <RunControls {...props} />
        <EstimatorSelect {...props} />
        <LagSelect {...props} />
        <Segments
          label="Show"
          value={view.asErrors ? 'errors' : 'values'}
          options={SHOWN}
          onChange={(shown) => props.change({ asErrors: shown === 'errors' })}
        />
        <AxisSliders {...props} />
        {spec.steps > WINDOW && <StepSlider {...props} first={first} />}
        <p className="toolbar-end toolbar-text">
          {value ? replayWords(spec, value.replay) : !error && 'Simulating the run…'}
        </p>
      </div>
      <ErrorNotice error={error} />
      {value && <SeriesNotice replay={value.replay} series={view.series} />}
      <div aria-busy={isStale}>{value && <RunCharts {...props} {...value} first={first} />}</div>
    </>
  );
}
