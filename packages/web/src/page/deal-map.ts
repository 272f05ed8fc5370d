/** Draws a deal to scale. @module */

import { formatSize } from '@x/primitives';
import type { DealPicture } from '../jobs/deal-picture.ts';
import { element } from './dom.ts';

const SVG = 'http://www.w3.org/2000/svg';
const LABELS = {
  payload: 'data',
  padding: 'padding',
  gaps: 'unused',
  damaged: 'damaged',
  index: 'index',
} as const;

export function dealMap({ size, areas, edges, totals }: DealPicture): HTMLElement {
  const legend = Object.entries(totals)
    .filter(([, bytes]) => bytes > 0)
    .map(([kind, bytes]) =>
      element('span', { className: kind }, `${LABELS[kind as keyof typeof LABELS]} ${formatSize(bytes)}`),
    );
  const drawing = document.createElementNS(SVG, 'svg');
  drawing.role = 'img';
  drawing.ariaLabel = `A deal of ${formatSize(size)}: ${legend.map(({ textContent }) => textContent).join(', ')}`;

  function draw(kind: string, offset: number, width: string, shift = 0): void {
    const rectangle = document.createElementNS(SVG, 'rect');
    const x = `${(100 * offset) / size}%`;
    const attributes = { class: kind, x, width, height: '100%', transform: `translate(${shift})` };
    for (const [name, value] of Object.entries(attributes)) rectangle.setAttribute(name, value);
    drawing.append(rectangle);
  }

  for (const area of areas) draw(area.kind, area.offset, `${(100 * area.size) / size}%`);
  for (const offset of edges) draw('edge', offset, '1');
  // The index is 1/2048 of a large deal, which would be less than a pixel.
  draw('index', size, '3', -3);
  return element('figure', {}, drawing, element('figcaption', {}, ...legend));
}
