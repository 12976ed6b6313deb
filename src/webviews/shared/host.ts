import type { PageData, PageMessage, PageName } from '../../reports/pages';

declare const acquireVsCodeApi: (() => { postMessage(message: PageMessage): void }) | undefined;

/** Undefined in the HTML report, which has no editor to ask. */
export const editor = typeof acquireVsCodeApi === 'function' ? acquireVsCodeApi() : undefined;

/** Starts a page in its element. The report holds the data; the editor sends it, and again when it changes. */
export function mount<Name extends PageName>(
  name: Name,
  create: (root: HTMLElement) => { show(data: PageData[Name]): void },
): void {
  const page = create(document.getElementById(name)!);
  if (!editor) {
    const embedded = document.getElementById(`${name}-data`);
    if (embedded) page.show(JSON.parse(embedded.textContent));
    return;
  }
  window.addEventListener('message', ({ origin, data }) => origin === window.origin && page.show(data));
  editor.postMessage({ type: 'ready' });
}
