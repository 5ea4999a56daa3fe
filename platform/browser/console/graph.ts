import type { ModuleView, Snapshot } from '../../console/snapshot.ts';
import { html, svg } from '../common/dom.ts';
import { actionButton } from './actions.ts';
import { layOut, type Slot } from './layers.ts';
import { linkKey, type Rates } from './rates.ts';

const [NODE_HEIGHT, STRATEGY_HEIGHT, PASSAGE, GAP] = [66, 98, 4, 14];
const [MIN_WIDTH, MAX_WIDTH] = [168, 220];
const [ACROSS_GAP, DOWN_GAP] = [76, 40];

/** `along` runs from layer to layer, and `across` within one. */
interface Box {
  readonly along: number;
  readonly length: number;
  readonly across: number;
  readonly breadth: number;
}

function controls({ urn, name, state }: ModuleView): HTMLElement {
  const [label, action] = state === 'running' ? (['Stop', 'stop'] as const) : (['Start', 'start'] as const);
  return html('footer', {}, actionButton(label, action, urn, name), actionButton('Reload', 'reload', urn, name));
}

function nodeView(module: ModuleView, rate: string, style: string): HTMLElement {
  const { urn, name, type, provider, state, status, killSwitch } = module;
  const title = name !== 'single' ? name : provider === 'system' ? type : provider;
  const words = [state === 'running' && status ? '' : state, status].filter(Boolean).join(', ');
  return html(
    'div',
    { class: 'node', style, role: 'group', 'aria-label': urn, 'data-state': killSwitch ? 'killed' : state },
    html('header', { title: urn }, html('b', {}, title), html('span', {}, rate)),
    html('p', {}, type === 'strategy' ? type : `${type}:${provider}`),
    html('p', { class: 'state', title: words }, words),
    type === 'strategy' && controls(module),
  );
}

/** The modules from left to right, or from top to bottom if `width` is too little for that. */
export function graphView({ modules, links }: Snapshot, rates: Rates, width: number): HTMLElement {
  const byUrn = new Map(modules.map((module) => [module.urn, module]));
  const { layers, paths } = layOut([...byUrn.keys()], links);
  const roomEach = (width + ACROSS_GAP) / layers.length - ACROSS_GAP;
  const isDown = roomEach < MIN_WIDTH && width < 700;
  const mostInLayer = Math.max(...layers.map((layer) => layer.length));
  const room = isDown ? (width + GAP) / mostInLayer - GAP : roomEach;
  const nodeWidth = Math.floor(Math.max(isDown ? 140 : MIN_WIDTH, Math.min(MAX_WIDTH, room)));
  const heightOf = ({ urn = '' }: Slot): number =>
    byUrn.get(urn)?.type === 'strategy' ? STRATEGY_HEIGHT : NODE_HEIGHT;
  const breadthOf = (slot: Slot): number => (slot.urn === undefined ? PASSAGE : isDown ? nodeWidth : heightOf(slot));
  const layerBreadth = (layer: Slot[]): number => layer.reduce((sum, slot) => sum + breadthOf(slot) + GAP, -GAP);

  const breadth = Math.max(0, ...layers.map(layerBreadth));
  const gap = isDown ? DOWN_GAP : ACROSS_GAP;
  const boxes = new Map<Slot, Box>();
  let along = 0;
  for (const layer of layers) {
    const length = isDown ? Math.max(...layer.map(heightOf)) : nodeWidth;
    let across = (breadth - layerBreadth(layer)) / 2;
    for (const slot of layer) {
      boxes.set(slot, { along, length, across, breadth: breadthOf(slot) });
      across += breadthOf(slot) + GAP;
    }
    along += length + gap;
  }

  const turned = (a: number, b: number): number[] => (isDown ? [b, a] : [a, b]);
  const point = (a: number, b: number): string => turned(a, b).join(' ');
  const middle = (box: Box): number => box.across + box.breadth / 2;
  const drawn = links.flatMap((link, index) => {
    const way = paths[index].map((slot) => boxes.get(slot)!);
    const hops = way.slice(1).map((to, hop) => {
      const from = way[hop];
      const [start, end] = [from.along + from.length, to.along];
      const bends = `${point(start + gap / 2, middle(from))} ${point(end - gap / 2, middle(to))}`;
      return `${hop === 0 ? 'M' : 'L'}${point(start, middle(from))}C${bends} ${point(end, middle(to))}`;
    });
    const [before, last] = way.slice(-2);
    const [x, y] = turned(last.along - gap / 2, (middle(before) + middle(last)) / 2);
    const tip = `M${point(last.along - 6, middle(last) - 4)}L${point(last.along - 1, middle(last))}L${point(last.along - 6, middle(last) + 4)}`;
    return [
      svg('path', { d: hops.join('') + tip, class: rates.of(linkKey(link)) ? 'busy' : undefined }),
      svg('text', isDown ? { x: x + 26, y: y + 3 } : { x, y: y - 7 }, rates.text(linkKey(link))),
    ];
  });
  const place = (box: Pick<Box, 'length' | 'breadth'>): string => {
    const [wide, high] = turned(box.length, box.breadth);
    return `width:${wide}px;height:${high}px`;
  };
  const nodes = [...boxes].flatMap(([{ urn }, box]) => {
    const [left, top] = turned(box.along, box.across);
    return urn === undefined
      ? []
      : nodeView(
          byUrn.get(urn)!,
          byUrn.get(urn)!.count > 0 ? rates.text(urn) : '',
          `left:${left}px;top:${top}px;${place(box)}`,
        );
  });
  const size = place({ length: Math.max(0, along - gap), breadth });
  return html('div', { class: 'graph', style: size }, svg('svg', { 'aria-hidden': 'true' }, ...drawn), ...nodes);
}
