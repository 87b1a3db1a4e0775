// Keeps the keyboard's place when the focused element is removed or disabled, which a browser answers with no focus.

/** An element and its ancestors, innermost first, each with its position among its siblings. */
type Place = readonly { element: Element; index: number }[];

const CONTROLS = 'a[href], button, input, select, textarea, [tabindex]';
const LISTS = '[role=grid], [role=tree]';
const OVERLAYS = '[role=dialog], [role=menu]';

/** The last one outside the dialogs and menus. */
let placeInPage: Place = [];

function placeOf(target: Element): Place {
  const place = [];
  for (let element = target; element.parentElement; element = element.parentElement)
    place.push({ element, index: [...element.parentElement.children].indexOf(element) });
  return place;
}

const takesFocus = (element: Element): element is HTMLElement =>
  element instanceof HTMLElement && element.tabIndex >= 0 && !element.matches(':disabled') && element.checkVisibility();

const controlsIn = (elements: readonly Element[]): HTMLElement[] =>
  elements
    .flatMap((element) => [element, ...element.querySelectorAll(CONTROLS)])
    .filter((element) => element.matches(CONTROLS))
    .filter(takesFocus);

/** Within the nearest ancestor that is left: its table, else the control that took the place, else the one before. */
function heirOf(place: Place): HTMLElement | null {
  const own = place[0]?.element;
  if (own && takesFocus(own)) return own;
  for (const [depth, { index }] of place.entries()) {
    const parent = place[depth + 1]?.element;
    if (!parent?.isConnected) continue;
    if (!parent.parentElement?.closest(`main, ${OVERLAYS}`)) break;
    const children = [...parent.children];
    const heir =
      parent.querySelector<HTMLElement>(LISTS) ??
      controlsIn(children.slice(index))[0] ??
      controlsIn(children.slice(0, index)).at(-1);
    if (heir) return heir;
  }
  return document.querySelector<HTMLElement>('[role=dialog]') ?? document.querySelector('main');
}

const isLost = (): boolean => document.activeElement?.matches('body, :disabled') ?? true;

/** For a dialog or a pane that has closed: back to what opened it, or to the nearest thing if that has gone. */
export function returnFocus(opener: Element | null): void {
  if (isLost()) (opener && takesFocus(opener) ? opener : heirOf(placeInPage))?.focus();
}

export function startFocusKeeper(): void {
  let place: Place = [];
  let byKeyboard = false;
  let pressed: EventTarget | null = null;
  // The wait lets a menu or a dialog return the focus first.
  const check = (): void =>
    void setTimeout(() => {
      const own = place[0]?.element;
      if (!byKeyboard || !own || !isLost() || (own.isConnected && !own.matches(':disabled'))) return;
      const inDialog = place.some(({ element }) => element.isConnected && element.matches('[role=dialog]'));
      if (inDialog || place === placeInPage) heirOf(place)?.focus();
    });
  function onKeyDown(event: KeyboardEvent): void {
    byKeyboard = true;
    // A key that is held down is meant for the control where it began, and not for its heir.
    if (!event.repeat) pressed = event.target;
    else if (event.target !== pressed && ['Enter', ' '].includes(event.key)) event.preventDefault();
  }
  // Only the ancestors are watched, so that a table or a chart that redraws costs nothing.
  const observer = new MutationObserver(check);
  addEventListener('keydown', onKeyDown, true);
  addEventListener('pointerdown', () => (byKeyboard = false), true);
  addEventListener('focusin', ({ target }) => {
    if (!(target instanceof Element)) return;
    place = placeOf(target);
    if (!target.closest(OVERLAYS)) placeInPage = place;
    observer.disconnect();
    for (const { element } of place) observer.observe(element, { childList: true, attributeFilter: ['disabled'] });
  });
}
