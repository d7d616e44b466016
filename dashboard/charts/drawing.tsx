import { createElement, type ReactNode } from 'react';
import type { Inks, SvgNode } from '../../shared/charts/svg/node.ts';

export const SCREEN: Inks = { ink: 'var(--ink)', muted: 'var(--muted)', rule: 'var(--rule)', paper: 'var(--card)' };

const camelCased = (name: string): string => name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());

/** A drawing of shared/charts as elements, so that the screen and a downloaded figure come from the same code. */
export function elementOf(content: SvgNode | string): ReactNode {
  if (typeof content === 'string') return content;
  const props = Object.entries(content.attributes).map(([name, value]) => [camelCased(name), value]);
  return createElement(content.tag, Object.fromEntries(props), ...content.children.map(elementOf));
}

export function Drawing({ node, width, height }: { node: SvgNode; width: number; height: number }): ReactNode {
  return (
    <svg className="drawing" width={width} height={height} viewBox={`0 0 ${width} ${height}`} aria-hidden="true">
      {elementOf(node)}
    </svg>
  );
}
