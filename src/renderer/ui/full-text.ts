/** Text that is cut short gets the whole as its tooltip. It is measured only under the pointer, which costs tables nothing. */
export function startFullTextTips(): void {
  addEventListener('pointerover', ({ target }) => {
    const text = target instanceof Element ? target.closest<HTMLElement>('.truncate') : null;
    if (!text || text.closest('[title]') || text.scrollWidth <= text.clientWidth) return;
    text.title = text.innerText.slice(0, 1000);
    // The element may be reused for other text.
    text.addEventListener('pointerleave', () => text.removeAttribute('title'), { once: true });
  });
}
