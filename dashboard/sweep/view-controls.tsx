import { type ReactNode, useMemo } from 'react';
import { sweptAxis } from '../../shared/charts/axis.ts';
import { metricsOf } from '../../shared/charts/metrics.ts';
import { varyingAxes } from '../../shared/charts/plane.ts';
import { lagLabel, settingLabel, wordsFor } from '../../shared/charts/words.ts';
import { listSeries } from '../../shared/scoring/sums.ts';
import { Select, Slider } from '../controls/fields.tsx';
import { IconButton } from '../controls/icon.tsx';
import { Maths } from '../controls/maths.tsx';
import type { TabProps } from './tab.ts';
import { seriesAt } from './view.ts';

/** A limit means nothing for another metric. */
export function MetricSelect({ spec, view, change }: TabProps): ReactNode {
  const options = metricsOf(spec).map(({ name, label }) => ({ value: name, label }));
  return (
    <Select
      label="Metric"
      value={view.metric}
      options={options}
      onChange={(metric) => change({ metric, limit: undefined })}
    />
  );
}

export function EstimatorSelect({ spec, view, change }: TabProps): ReactNode {
  const { estimator, lag } = listSeries(spec)[view.series];
  return (
    <Select
      label="Estimator"
      value={estimator}
      options={spec.estimators.map(({ name }, value) => ({ value, label: name }))}
      onChange={(chosen) => change({ series: seriesAt(spec, chosen, lag) })}
    />
  );
}

export function LagSelect({ spec, view, change }: TabProps): ReactNode {
  const { estimator, lag } = listSeries(spec)[view.series];
  return (
    <Select
      label="Lag"
      value={lag}
      options={spec.lags.map((value) => ({ value, label: lagLabel(value) }))}
      onChange={(chosen) => change({ series: seriesAt(spec, estimator, chosen) })}
    />
  );
}

function AxisSlider({ spec, view, change, name }: TabProps & { name: string }): ReactNode {
  const { symbol, values, indices } = useMemo(() => sweptAxis(spec, name), [spec, name]);
  const axis = Object.keys(spec.sweep).indexOf(name);
  const place = indices.indexOf(view.cell[axis]);
  return (
    <Slider
      label={wordsFor(spec, name)}
      reading={<Maths>{settingLabel(symbol, values[place])}</Maths>}
      valueText={String(values[place])}
      value={place}
      min={0}
      max={values.length - 1}
      onChange={(chosen) => change({ cell: view.cell.with(axis, indices[chosen]) })}
    />
  );
}

/** A slider for each axis but those named. */
export function AxisSliders({ except = [], ...props }: TabProps & { except?: (string | undefined)[] }): ReactNode {
  return varyingAxes(props.spec)
    .filter((name) => !except.includes(name))
    .map((name) => <AxisSlider key={name} {...props} name={name} />);
}

/** Which two axes the map runs along, and where it cuts the others. */
export function PlaneControls(props: TabProps): ReactNode {
  const { spec, view, change } = props;
  const { x, y } = view;
  if (x === undefined || y === undefined) return null;
  const options = varyingAxes(spec).map((name) => ({ value: name, label: wordsFor(spec, name) }));
  return (
    <>
      <AxisSliders {...props} except={[x, y]} />
      <div className="field-group toolbar-end">
        <Select label="Across" value={x} options={options} onChange={(to) => change({ x: to, y: to === y ? x : y })} />
        <IconButton icon="swap" label="Swap the axes" onClick={() => change({ x: y, y: x })} />
        <Select label="Up" value={y} options={options} onChange={(to) => change({ y: to, x: to === x ? y : x })} />
      </div>
    </>
  );
}
