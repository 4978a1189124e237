// Streamlit drops a script that holds a "less than" sign before a letter, so there is none here.
(() => {
  if (window.labledgerReady) return;
  window.labledgerReady = true;

  // A link to another view redraws the page in place, as the Back button does, instead of loading it anew.
  document.addEventListener("click", (event) => {
    const link = event.target.closest?.('a[href^="./"]');
    if (!link || event.button || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    const leaves = link.pathname !== location.pathname || !link.closest(".ll-sections, .ll-languages");
    history.pushState({}, "", link.href);
    dispatchEvent(new PopStateEvent("popstate", { state: {} }));
    if (leaves) document.querySelector('[data-testid="stMain"]')?.scrollTo(0, 0);
  });

  // Streamlit's own English. Whatever may hold a user's text is left alone.
  const OWN = [
    '[data-testid="stFileUploaderDropzone"] button',
    '[data-testid="stFileUploaderDropzoneInstructions"]',
    '[data-testid="stTooltipContent"]',
    '[role="dialog"] h2',
    '[role="listbox"]',
    '[data-testid="stDownloadButtonError"]',
    '[role="spinbutton"]',
  ].join();
  let written, texts = {}, waiting = false;

  const translate = () => {
    const source = document.getElementById("ll-texts");
    if (!source) return;
    if (source.dataset.texts !== written) texts = JSON.parse((written = source.dataset.texts));
    document.documentElement.lang = source.lang;
    for (const input of document.querySelectorAll("input[placeholder]")) {
      if (Object.hasOwn(texts, input.placeholder)) input.placeholder = texts[input.placeholder];
    }
    for (const part of document.querySelectorAll(OWN)) {
      const walker = document.createTreeWalker(part, NodeFilter.SHOW_TEXT);
      while (walker.nextNode()) {
        const node = walker.currentNode, text = node.data;
        if (node.parentElement.closest('[role="option"][aria-selected], [data-testid="stFileChip"]')) continue;
        if (Object.hasOwn(texts, text)) node.data = texts[text];
        else if (texts["per file"] && /B per file/.test(text)) node.data = text.replace("per file", texts["per file"]);
      }
    }
  };

  // What a click brings up may be far from it: the message after an act, the results of a point.
  const shown = new Map([[".st-key-outcome .ll-callout", ""], [".st-key-run", ""], [".st-key-verdict .ll-callout", ""]]);
  const reveal = () => {
    for (const [selector, before] of shown) {
      const part = document.querySelector(selector);
      if (part && part.textContent !== before) part.scrollIntoView({ block: "nearest" });
      shown.set(selector, part?.textContent ?? "");
    }
  };

  // Vega writes plain text only, so s_I in a legend gets its subscript here.
  const lowerIndices = () => {
    for (const label of document.querySelectorAll("svg.marks .role-legend-label text")) {
      const found = label.textContent.match(/^(|.* )([sσG])_([rIhβγ])(|[ ,].*)$/);
      if (!found) continue;
      const index = document.createElementNS(label.namespaceURI, "tspan");
      index.setAttribute("class", "ll-index");
      index.textContent = found[3];
      label.replaceChildren(found[1] + found[2], index, found[4]);
    }
  };

  new MutationObserver(() => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      translate();
      reveal();
      lowerIndices();
    });
  }).observe(document.body, { childList: true, subtree: true, characterData: true });
  translate();
})();
