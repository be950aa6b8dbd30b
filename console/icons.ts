import { svg } from './dom.js';

const PATHS = {
  bucket: 'M4 6c0-1.5 3.6-2.5 8-2.5s8 1 8 2.5-3.6 2.5-8 2.5S4 7.5 4 6l2 12.5c.2 1.2 3 2 6 2s5.8-.8 6-2L20 6',
  chart: 'M5 20v-8M12 20V4M19 20V9',
  copy: 'M9 9h11v11H9zM5 15H4V4h11v1',
  download: 'M12 4v11M7 11l5 5 5-5M5 20h14',
  file: 'M6 3h8l5 5v13H6zM14 3v5h5',
  folder: 'M3 5h6l2 3h10v11H3z',
  history: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM12 7v5l3.5 2',
  key: 'M12 12a4.5 4.5 0 1 0-9 0 4.5 4.5 0 0 0 9 0h9v4M17 12v3',
  play: 'M7 5v14l12-7z',
  profile: 'M4 6h5M4 12h5M4 18h5M13 6h7M13 12h3M13 18h5',
  refresh: 'M20 12a8 8 0 1 1-2.6-5.9L20 8.5M20 4v4.5h-4.5',
  stop: 'M6 6h12v12H6z',
  table: 'M4 5h16v14H4zM4 10h16M10 5v14',
  theme: 'M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5z',
  upload: 'M12 16V5M7 9l5-5 5 5M5 20h14',
  warning: 'M12 4l9 16H3zM12 10v4M12 17v.1',
} as const;

type IconName = keyof typeof PATHS;

export function icon(name: IconName): SVGElement {
  return svg('svg', { class: 'icon', viewBox: '0 0 24 24', 'aria-hidden': 'true' }, svg('path', { d: PATHS[name] }));
}

/** Draws the icon of every element that names one in `data-icon`. */
export function drawIcons(): void {
  for (const node of document.querySelectorAll<HTMLElement>('[data-icon]')) {
    node.prepend(icon(node.dataset.icon as IconName));
  }
}
