// Comforts for the account pages. Every page works without them.

/**
 * @template {Element} T
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => T} kind
 * @returns {T[]}
 */
function all(parent, selector, kind) {
  return [...parent.querySelectorAll(selector)].flatMap((element) => (element instanceof kind ? [element] : []));
}

/** @param {HTMLElement} field */
function offerToShow(field) {
  const [password, box] = all(field, 'input', HTMLInputElement);
  const [label] = all(field, '.reveal', HTMLElement);
  /** @param {boolean} isShown */
  const show = (isShown) => {
    box.checked = isShown;
    password.type = isShown ? 'text' : 'password';
  };
  Object.assign(password, { spellcheck: false, autocapitalize: 'none' });
  box.addEventListener('change', () => show(box.checked));
  // Browsers remember what is sent from a text field.
  password.form?.addEventListener('submit', () => show(false));
  label.hidden = false;
}

/** @param {HTMLElement} buttons */
function offerToKeepCodes(buttons) {
  const codes = all(document, '.codes code', HTMLElement).map((code) => code.textContent).join('\n');
  const [copy, save] = all(buttons, 'button', HTMLButtonElement);
  // Only HTTPS and localhost have a clipboard.
  copy.hidden = !navigator.clipboard;
  copy.addEventListener('click', async () => {
    await navigator.clipboard.writeText(codes);
    copy.textContent = copy.dataset.copied ?? '';
  });
  save.addEventListener('click', () => {
    const file = new Blob([`${document.title}\n\n${codes}\n`], { type: 'text/plain;charset=utf-8' });
    Object.assign(document.createElement('a'), { href: URL.createObjectURL(file), download: save.dataset.file }).click();
  });
  buttons.hidden = false;
}

/** @param {HTMLAnchorElement} link */
function takeEmailAlong(link) {
  link.addEventListener('click', () => {
    const typed = all(document, '[name=email]', HTMLInputElement)[0]?.value.trim() ?? '';
    if (!/^[^@\s]+@[^@\s]+\.[^@\s]+$/.test(typed)) return;
    const address = new URL(link.href);
    address.searchParams.set('email', typed);
    link.href = address.href;
  });
}

all(document, '.password', HTMLElement).forEach(offerToShow);
all(document, '.keep', HTMLElement).forEach(offerToKeepCodes);
all(document, '[data-takes-email]', HTMLAnchorElement).forEach(takeEmailAlong);
