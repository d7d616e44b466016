import { type ReactNode, useMemo } from 'react';
import type { HeatMap } from '../../shared/charts/heat-map.ts';
import { cellOfPlaneIndex, planeIndexOfCell } from '../../shared/charts/plane.ts';
import { allCaveats } from '../../shared/charts/trust.ts';
import { type CaveatCode, caveatBits } from '../../shared/scoring/caveats.ts';
import { counted } from '../../shared/text/wording.ts';
import { Caveats } from '../charts/caveats.tsx';
import { ChartHeading } from '../charts/chart-heading.tsx';
import { MapPlot } from '../charts/map-plot.tsx';
import { MapTable } from '../charts/map-table.tsx';
import { IconButton } from '../controls/icon.tsx';
import { Maths } from '../controls/maths.tsx';
import { ErrorNotice } from '../controls/notice.tsx';
import type { TabProps } from './tab.ts';

function MapCaveats({ map: { panels } }: { map: HeatMap }): ReactNode {
  return useMemo(() => {
    const cells = panels[0].caveats.map((_, index) => panels.reduce((bits, { caveats }) => bits | caveats[index], 0));
    const about = (code: CaveatCode): string => {
      const bit = caveatBits({ [code]: true });
      return `in ${counted(cells.filter((bits) => bits & bit).length, 'cell')}`;
    };
    return <Caveats bits={allCaveats(panels)} about={about} />;
  }, [panels]);
}

export function MapCard({ spec, view, change, map, error }: TabProps & { map?: HeatMap; error?: Error }): ReactNode {
  if (!map) {
    return (
      <div className="card waiting">
        <ErrorNotice error={error} />
      </div>
    );
  }
  const Body = view.isTable ? MapTable : MapPlot;
  return (
    <section className="card map-card" aria-label="Map">
      <ChartHeading chart={map}>
        <IconButton
          icon="table"
          label="Show as a table"
          pressed={view.isTable}
          onClick={() => change({ isTable: !view.isTable })}
        />
      </ChartHeading>
      <Body
        map={map}
        picked={planeIndexOfCell(spec, map.plane, view.cell)}
        onPick={(index) => change({ cell: cellOfPlaneIndex(spec, map.plane, index) })}
      />
      <p className="note">
        <Maths>{map.note}</Maths>
      </p>
      <MapCaveats map={map} />
    </section>
  );
}
