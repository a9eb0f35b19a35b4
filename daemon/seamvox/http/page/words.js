// The text above the chart, in which the word being said is lit. Typed text reaches the page only as text nodes.

export class Words {
  #box = document.getElementById("words");
  #elements = new Map();
  #lit = null;

  show(plan) {
    const between = (start, end) => plan.characters.slice(start, end).join("");
    this.#elements.clear();
    const nodes = plan.words.flatMap((word, index) => {
      const element = document.createElement("span");
      element.textContent = word.text;
      this.#elements.set(word, element);
      return [between(plan.words[index - 1]?.end ?? 0, word.start), element];
    });
    this.#box.replaceChildren(...nodes, between(plan.words.at(-1)?.end ?? 0));
  }

  /** `word` is null in a pause. A long text scrolls within its box, so the chart does not move under a drag. */
  light(word) {
    const element = this.#elements.get(word);
    if (element === this.#lit) return;
    this.#lit?.classList.remove("lit");
    this.#lit = element;
    if (!element) return;
    element.classList.add("lit");
    this.#box.scrollTop = element.offsetTop - this.#box.clientHeight / 2 + element.getClientRects()[0].height / 2;
  }

  rewind() {
    this.#box.scrollTop = 0;
  }
}
