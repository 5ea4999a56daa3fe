import type { LinkView } from '../../console/snapshot.ts';

/** A place in a layer: a module's, or one through which a link passes that skips the layer. */
export interface Slot {
  readonly urn?: string;
  readonly layer: number;
  /** The slots of the layer before that lead here. */
  readonly before: Slot[];
}

export interface Layers {
  readonly layers: Slot[][];
  /** For each link, the slots on its way, with both of its ends. */
  readonly paths: Slot[][];
}

/** Each module comes a layer after the last of those that send to it. A link that closes a loop does not count. */
function depths(urns: readonly string[], links: readonly LinkView[]): Map<string, number> {
  const found = new Map<string, number>();
  const depthOf = (urn: string): number => {
    if (!found.has(urn)) {
      found.set(urn, -1);
      found.set(urn, Math.max(-1, ...links.filter(({ to }) => to === urn).map(({ from }) => depthOf(from))) + 1);
    }
    return found.get(urn)!;
  };
  urns.toReversed().forEach(depthOf);
  return found;
}

export function layOut(urns: readonly string[], links: readonly LinkView[]): Layers {
  const layers: Slot[][] = [];
  const place = (slot: Slot): Slot => ((layers[slot.layer] ??= []).push(slot), slot);
  const depth = depths(urns, links);
  const slots = new Map(urns.map((urn) => [urn, place({ urn, layer: depth.get(urn)!, before: [] })]));
  const paths = links.map(({ from, to }) => {
    const [path, end] = [[slots.get(from)!], slots.get(to)!];
    for (let layer = path[0].layer + 1; layer < end.layer; layer++) path.push(place({ layer, before: path.slice(-1) }));
    if (end.layer > path[0].layer) end.before.push(path.at(-1)!);
    return [...path, end];
  });
  // Fewer links cross when each slot stands near the middle of those that lead to it.
  layers.forEach((layer, index) => {
    const middle = ({ before }: Slot): number =>
      before.reduce((sum, slot) => sum + layers[index - 1].indexOf(slot), 0) / (before.length || 1);
    layer.sort((a, b) => middle(a) - middle(b));
  });
  return { layers, paths };
}
