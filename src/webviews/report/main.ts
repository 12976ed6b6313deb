import type { PageMessage } from '../../reports/pages';
import { button, html } from '../shared/dom';
import { editor, mount } from '../shared/host';

const ACTIONS: [string, PageMessage][] = [
  ['Heatmap', { type: 'show', page: 'heatmap' }],
  ['Relationship graph', { type: 'show', page: 'graph' }],
  ['Save as HTML', { type: 'saveReport' }],
];

mount('report', (root) => {
  root.addEventListener('click', follow);
  if (!editor) addControls(root);
  return {
    show(data) {
      // The extension wrote this, with every name escaped.
      root.innerHTML = data.html;
      addControls(root);
    },
  };
});

function addControls(root: HTMLElement): void {
  const sections = [...root.querySelectorAll('h2')].map((title) =>
    button(title.textContent, () => title.scrollIntoView()),
  );
  const actions = ACTIONS.map(([text, message]) => button(text, () => editor?.postMessage(message)));
  root
    .querySelector('.figures')
    ?.after(html('nav', { 'aria-label': 'Report' }, ...sections, ...(editor ? actions : [])));
  for (const title of root.querySelectorAll('th')) {
    const text = title.textContent;
    title.replaceChildren(button(text, () => sortBy(title), `${text}: sort`));
  }
  // Without an editor, there is nothing to open a file in.
  if (!editor) for (const link of root.querySelectorAll('a[data-file]')) link.replaceWith(link.textContent);
}

function follow(event: MouseEvent): void {
  const link = (event.target as Element).closest('a');
  if (!link) return;
  event.preventDefault();
  const { table, file, line, column } = link.dataset;
  if (file !== undefined)
    editor?.postMessage({ type: 'openPlace', file, line: Number(line), column: Number(column) });
  else if (editor && table !== undefined) editor.postMessage({ type: 'revealTable', table });
  else if (table !== undefined) focusDiagramOn(table);
}

function focusDiagramOn(table: string): void {
  const input = document.querySelector<HTMLInputElement>('#graph input')!;
  input.value = table;
  input.dispatchEvent(new Event('input'));
  document.getElementById('graph')?.scrollIntoView({ block: 'center' });
}

function sortBy(title: HTMLTableCellElement): void {
  const isNumeric = title.classList.contains('number');
  const descends = title.ariaSort ? title.ariaSort === 'ascending' : isNumeric;
  const table = title.closest('table')!;
  for (const other of table.querySelectorAll('th')) other.ariaSort = null;
  title.ariaSort = descends ? 'descending' : 'ascending';
  const textOf = (row: HTMLTableRowElement): string => row.cells[title.cellIndex].textContent;
  const numberOf = (row: HTMLTableRowElement): number => Number(textOf(row).replaceAll(',', ''));
  const rows = [...table.tBodies[0].rows].sort(
    (a, b) =>
      (descends ? -1 : 1) * (isNumeric ? numberOf(a) - numberOf(b) : textOf(a).localeCompare(textOf(b))),
  );
  for (const row of rows) table.tBodies[0].append(row);
}
