import mermaid from 'mermaid';
import type { MermaidDiagram } from '../../reports/mermaidEr';
import { html } from '../shared/dom';

let rendered = 0;

/** Lays the diagram out in the page's colours. Each table's box is a button with `data-table`. */
export async function render({ source, tables }: MermaidDiagram, focus?: string): Promise<SVGSVGElement> {
  const colours = readColours();
  mermaid.initialize({
    startOnLoad: false,
    securityLevel: 'strict',
    suppressErrorRendering: true,
    // Labels as SVG text, which every viewer of the saved file can draw.
    htmlLabels: false,
    theme: 'base',
    fontFamily: getComputedStyle(document.body).fontFamily,
    fontSize: 14,
    themeVariables: {
      fontSize: '14px',
      primaryColor: colours.header,
      mainBkg: colours.header,
      nodeBorder: colours.border,
      lineColor: colours.line,
      textColor: colours.text,
      primaryTextColor: colours.text,
      edgeLabelBackground: colours.background,
      rowOdd: colours.background,
      rowEven: colours.background,
    },
    themeCSS: `
      .name tspan { font-weight: 600; }
      .relationshipLine { stroke-width: 1.3px; }
      .edge-pattern-dashed { stroke-dasharray: 6 4; }
      .attribute-type text, .attribute-comment text { fill: ${colours.line}; }
      .attribute-keys text { fill: ${colours.accent}; }
      .divider { display: none; }
      .edgeLabel .label { font-size: 12px; }
      .edgeLabel .label rect { opacity: 0.9; }
      .marker circle { fill: ${colours.background}; }
      .focused .outer-path path, .focused [class^=row-rect] path, .focused > rect { stroke: ${colours.accent}; stroke-width: 1.6px; }`,
    er: { useMaxWidth: false, nodeSpacing: 46, rankSpacing: 84, entityPadding: 5, diagramPadding: 8 },
    flowchart: { wrappingWidth: 600 },
  });
  const { svg: markup } = await mermaid.render(`diagram${++rendered}`, source);
  const picture = new DOMParser().parseFromString(markup, 'text/html').querySelector('svg')!;
  picture.style.backgroundColor = colours.background;
  decodeEntityCodes(picture);
  restoreCommas(picture);
  for (const box of picture.querySelectorAll<SVGGElement>('g.node')) {
    const table = tables.get(/entity-(\w+)-\d+$/.exec(box.id)?.[1] ?? '');
    if (table === undefined) continue;
    box.dataset.table = table;
    box.classList.toggle('focused', table === focus);
    Object.assign(box, { tabIndex: 0, role: 'button', ariaLabel: table });
  }
  return picture;
}

/** Mermaid decodes its entity codes only in HTML labels. */
function decodeEntityCodes(picture: SVGSVGElement): void {
  for (const word of picture.querySelectorAll('tspan.text-inner-tspan'))
    word.textContent = word.textContent.replace(/&#(\d+);/g, (_, code) => String.fromCodePoint(Number(code)));
}

/** Mermaid's source cannot hold the comma of `numeric(10,2)`, but the picture can. */
function restoreCommas(picture: SVGSVGElement): void {
  for (const type of picture.querySelectorAll('.attribute-type tspan.text-inner-tspan'))
    type.textContent = type.textContent.replace(/(?<=\(\d+)_(?=\d+\))/, ',');
}

/** Mermaid computes with colours, and takes only plain ones; a canvas gives them. */
function readColours(): Record<'background' | 'text' | 'line' | 'border' | 'header' | 'accent', string> {
  const probe = document.body.appendChild(html('span'));
  const canvas = html('canvas').getContext('2d', { willReadFrequently: true })!;
  const plain = (colour: string): string => {
    probe.style.color = colour;
    canvas.fillStyle = getComputedStyle(probe).color;
    canvas.fillRect(0, 0, 1, 1);
    return `rgb(${canvas.getImageData(0, 0, 1, 1).data.slice(0, 3).join(', ')})`;
  };
  const colours = {
    background: plain('var(--background)'),
    text: plain('var(--text)'),
    line: plain('var(--muted)'),
    border: plain('var(--vscode-contrastBorder, color-mix(in srgb, var(--accent) 35%, var(--line)))'),
    header: plain('color-mix(in srgb, var(--accent) 18%, var(--background))'),
    accent: plain('var(--accent)'),
  };
  probe.remove();
  return colours;
}
